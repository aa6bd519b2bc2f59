"""The studies behind the figures in docs/."""
