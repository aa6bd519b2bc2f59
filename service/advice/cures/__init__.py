"""The steps in comparing cures for loading: the base case, its inflow, and each change's effect."""
