"""All that a user can do or ask, one function each. Only these and jobs open a transaction."""
