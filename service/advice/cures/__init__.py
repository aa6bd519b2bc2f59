"""The parts of a what-if: the well to start from, its inflow, and what a change would do."""
