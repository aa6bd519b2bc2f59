"""Build and run the web application, with its access control, limits, errors and metrics."""
