"""One Alembic history for SQLite and PostgreSQL. The service applies it when it starts."""
