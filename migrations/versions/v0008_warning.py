"""The early warning: its versions, and each well's chance of loading."""

import sqlalchemy as sa
from alembic import op

from liqload.migrations.versions.v0007_diagnosis import replace_status_view

revision = "0008"
down_revision = "0007"

_BIG = sa.BigInteger().with_variant(sa.Integer(), "sqlite")
SHOWN = ", probability_loading_30d, warning_level, warning_from_own_fleet"


def upgrade() -> None:
    op.create_table(
        "warning_models",
        sa.Column("id", _BIG, primary_key=True),
        sa.Column("active", sa.Boolean, nullable=False),
        sa.Column("replaced", _BIG),
        sa.Column("model", sa.Text, nullable=False),
        sa.Column("report", sa.JSON, nullable=False),
        sa.Column("fitted_to", sa.JSON, nullable=False),
        sa.Column("fleet_onsets", sa.Integer, nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
    )
    for name, kind, default in (
        ("probability_loading_30d", sa.Double, None),
        ("warning_level", sa.Text, None),
        ("warning_reasons", sa.JSON, "[]"),
        ("warning_from_own_fleet", sa.Boolean, sa.false()),
        ("warning_inputs", sa.JSON, None),
        ("onsets", sa.Integer, "0"),
    ):
        op.add_column(
            "well_status", sa.Column(name, kind, nullable=default is None, server_default=default)
        )
    replace_status_view(SHOWN)
