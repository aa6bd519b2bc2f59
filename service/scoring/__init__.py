"""The one path from readings to predictions, shared by every way in."""
