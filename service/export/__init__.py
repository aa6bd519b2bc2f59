"""Results out, as tables."""
