"""The JSON routes. Each parses, calls one action, and presents."""
