"""Stage 2: find the table among a file's sheets, titles and header rows."""
