"""Two-phase diagnostics around the well. They never change a well's status."""
