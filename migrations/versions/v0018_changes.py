"""The log of changes, and the marks that let a merge or an alert be taken back."""

import sqlalchemy as sa
from alembic import op

revision = "0018"
down_revision = "0017"

_BIG = sa.BigInteger().with_variant(sa.Integer(), "sqlite")
_TIME = sa.DateTime(timezone=True)


def upgrade() -> None:
    op.create_table(
        "changes",
        sa.Column("id", _BIG, primary_key=True),
        sa.Column("kind", sa.Text, nullable=False),
        sa.Column("summary", sa.Text, nullable=False),
        sa.Column("created_by", sa.Text),
        sa.Column("created_at", _TIME, nullable=False),
        *(sa.Column(name, _BIG) for name in ("run_id", "undoes", "undone_by")),
        sa.Index("changes_by_run", "run_id"),
    )
    op.create_table(
        "change_parts",
        sa.Column("id", _BIG, primary_key=True),
        sa.Column("change_id", _BIG, nullable=False),
        sa.Column("fact", sa.Text, nullable=False),
        sa.Column("key", sa.Text, nullable=False),
        sa.Column("well", sa.Text),
        sa.Column("named", sa.Text),
        sa.Column("before", sa.JSON(none_as_null=True)),
        sa.Column("after", sa.JSON(none_as_null=True)),
        sa.Column("is_withdrawn", sa.Boolean, nullable=False, server_default=sa.false()),
        sa.Index("change_parts_by_change", "change_id"),
        sa.Index("change_parts_by_well", "well"),
        sa.Index("change_parts_by_key", "key"),
        sa.Index("change_parts_withdrawn", "is_withdrawn"),
    )
    op.create_table(
        "wells_files",
        sa.Column("run_id", _BIG, primary_key=True, autoincrement=False),
        sa.Column("digest", sa.Text, nullable=False),
        sa.Column("said", sa.JSON(none_as_null=True)),
    )
    for table in ("readings", "observations", "well_versions", "events", "snoozes", "well_actions"):
        op.add_column(table, sa.Column("named", sa.Text))
    op.create_index("well_names_by_well", "well_names", ["well"])
    op.add_column("runs", sa.Column("created_by", sa.Text))
    op.add_column("events", sa.Column("retracted_at", _TIME))
    op.add_column("snoozes", sa.Column("worsened_at", _TIME))
    op.add_column("well_status", sa.Column("rewind_to", _TIME))
