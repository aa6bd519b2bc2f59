"""Stage 4: read and check the values, as batches of readings ready to score."""
