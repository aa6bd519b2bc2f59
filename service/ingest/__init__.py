"""Files and query results as engineers save them, read into readings and wells."""
