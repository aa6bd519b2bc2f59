"""Checkpoints in the daily series, which rescoring fills, and quicker compression of states."""

import sqlalchemy as sa
from alembic import op

revision = "0019"
down_revision = "0018"

_HAS_LZ4 = "SELECT 'lz4' = ANY(enumvals) FROM pg_settings WHERE name = 'default_toast_compression'"


def upgrade() -> None:
    op.add_column("well_days", sa.Column("checkpoint", sa.Text))
    connection = op.get_bind()
    # Every well's state is written each day, and the usual compression takes half of that time.
    if connection.dialect.name == "postgresql" and connection.scalar(sa.text(_HAS_LZ4)):
        op.execute("ALTER TABLE well_memory ALTER COLUMN memory SET COMPRESSION lz4")
