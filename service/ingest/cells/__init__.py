"""Parsers for a single cell or header: numbers, dates, choices and names of columns."""
