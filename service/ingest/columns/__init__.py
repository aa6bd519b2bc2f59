"""Stage 3: decide what each column holds and in which unit, or ask the user."""
