"""Work that outlives a request: runs, scheduled sources and webhook deliveries."""
