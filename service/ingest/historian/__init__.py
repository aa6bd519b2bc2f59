"""A historian's tag samples, rolled up to an ordinary table of daily readings."""
