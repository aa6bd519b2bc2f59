"""The zone in which each run read its times, and the run that moved a reading to another."""

import sqlalchemy as sa
from alembic import op

revision = "0012"
down_revision = "0011"


def upgrade() -> None:
    op.add_column("runs", sa.Column("timezone", sa.Text))
    op.add_column(
        "readings", sa.Column("moved_by", sa.BigInteger().with_variant(sa.Integer(), "sqlite"))
    )
    moved = sa.text("moved_by IS NOT NULL")
    op.create_index(
        "readings_moved", "readings", ["moved_by"], sqlite_where=moved, postgresql_where=moved
    )
