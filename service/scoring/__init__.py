"""Turn readings into predictions of loading, the same way for files, requests and frames."""
