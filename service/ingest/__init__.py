"""Read files and query results, as engineers save them, into readings and wells."""
