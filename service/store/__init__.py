"""The service's SQL. Functions take a connection, and the caller owns the transaction."""
