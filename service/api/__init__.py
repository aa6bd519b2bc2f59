"""The routes of the JSON API. Each parses a request, calls one action, and presents the result."""
