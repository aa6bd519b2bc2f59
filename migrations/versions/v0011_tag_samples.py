"""A historian's samples, packed by tag and day."""

import sqlalchemy as sa
from alembic import op

revision = "0011"
down_revision = "0010"
_BIG = sa.BigInteger().with_variant(sa.Integer(), "sqlite")


def upgrade() -> None:
    op.create_table(
        "tag_samples",
        sa.Column("id", _BIG, primary_key=True),
        sa.Column("run_id", _BIG, nullable=False),
        sa.Column("tag", sa.Text, nullable=False),
        sa.Column("day", sa.Integer, nullable=False),
        sa.Column("content", sa.LargeBinary, nullable=False),
    )
    op.create_index("tag_samples_by_tag", "tag_samples", ["tag", "day"])
    op.create_index("tag_samples_by_run", "tag_samples", ["run_id"])
