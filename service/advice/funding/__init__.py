"""What an engineer takes to be signed: one job's funding request, and every well's best job."""
