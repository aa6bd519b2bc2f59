"""Builds the application and runs it: access, limits, errors and metrics."""
