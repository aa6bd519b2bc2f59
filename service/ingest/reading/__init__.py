"""Carry a layout out: turn a table into checked batches of readings."""
