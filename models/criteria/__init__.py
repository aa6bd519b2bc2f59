"""Mechanistic criteria: the gas velocity below which a well loads."""
