"""Stage 1: open a file of any format as rows of plain cells."""
