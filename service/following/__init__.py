"""Follows a well through its scored readings, in order of time, to its present state."""
