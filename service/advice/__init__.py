"""Engineering studies: where and when a well loads, what would cure it, and method accuracy."""
