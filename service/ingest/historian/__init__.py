"""Roll a historian's tag samples up into an ordinary table of daily readings."""
