"""Actions on a well: whether they worked, and the gas that they vented."""
