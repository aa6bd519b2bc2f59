"""Everything that a user can do or ask, as one function each.

Only these functions and the background jobs open a transaction.
"""
