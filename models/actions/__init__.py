"""Actions of a well: whether they worked, the gas that they vented, and their value."""
