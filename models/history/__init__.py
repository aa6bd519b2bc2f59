"""What a well's history says of it."""
