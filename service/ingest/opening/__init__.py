"""Open a file of any format as rows of plain cells."""
