"""Runs on the caller's connection, inside a transaction that holds the writers' lock."""

from alembic import context

context.configure(
    connection=context.config.attributes["connection"],
    version_table="liqload_version",
    render_as_batch=True,
    transactional_ddl=True,
)
context.run_migrations()
