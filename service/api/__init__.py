"""The routes of the JSON API. Each parses a request, calls a use case, and presents the result."""
