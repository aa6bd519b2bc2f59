"""Names, units, errors, and how values are shown. Every other floor speaks it."""
