"""Prices, the outcome of each campaign of actions, and what each well's next step depends on."""

import sqlalchemy as sa
from alembic import op

revision = "0009"
down_revision = "0008"

_BIG = sa.BigInteger().with_variant(sa.Integer(), "sqlite")


def upgrade() -> None:
    op.create_table(
        "economics",
        sa.Column("id", _BIG, primary_key=True),
        sa.Column("document", sa.JSON, nullable=False),
        sa.Column("created_by", sa.Text),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
    )
    op.create_table(
        "campaigns",
        sa.Column("well", sa.Text, nullable=False),
        sa.Column("start", sa.Date, nullable=False),
        sa.Column("actions", sa.Text, nullable=False),
        sa.Column("outcome", sa.Text, nullable=False),
        sa.Column("gas_gained_sm3", sa.Double, nullable=False),
        sa.Column("days_held", sa.Integer, nullable=False),
        sa.Column("days_of_gas", sa.Double),
        sa.Column("shortfall", sa.Double),
        sa.Column("recovered_share", sa.Double),
        sa.Column("vented", sa.JSON, nullable=False),
    )
    op.create_index("campaigns_by_well", "campaigns", ["well"])
    op.create_index("campaigns_by_actions", "campaigns", ["actions"])
    for table, name, kind in (
        ("well_actions", "hours_open", sa.Double),
        ("well_status", "campaigns_digest", sa.Text),
        ("well_status", "situation", sa.JSON),
        ("well_status", "last_action", sa.Text),
        ("well_status", "last_action_day", sa.Date),
    ):
        op.add_column(table, sa.Column(name, kind))
