"""Each well's route, its latest day's gas, and the gas that it lost in each month."""

import sqlalchemy as sa
from alembic import op

revision = "0010"
down_revision = "0009"


def upgrade() -> None:
    op.add_column("wells", sa.Column("route", sa.Text))
    op.add_column("well_versions", sa.Column("route", sa.Text))
    op.add_column("well_status", sa.Column("monthly_losses", sa.JSON))
    op.add_column("well_status", sa.Column("gas_made_sm3_d", sa.Double))
    op.add_column("well_status", sa.Column("gas_expected_sm3_d", sa.Double))
