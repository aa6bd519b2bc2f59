"""Work out a well's present state from its scored readings, in order of time."""
