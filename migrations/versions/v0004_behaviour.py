"""What each well's history says of it. The values come when the well is next concluded."""

import sqlalchemy as sa
from alembic import op

from liqload.migrations.versions import v0002_views

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    for name, kind, default in (
        ("behaviour", sa.Text, "unknown"),
        ("reason", sa.Text, ""),
        ("casing_rising", sa.Boolean, sa.false()),
        ("expected_rate_sm3_d", sa.Double, None),
        ("lost_rate_sm3_d", sa.Double, "0"),
        ("lost_gas_30d_sm3", sa.Double, "0"),
        ("own_critical_rate_sm3_d", sa.Double, None),
        ("lift", sa.Text, None),
        ("is_slumping", sa.Boolean, sa.false()),
        ("announced_slump", sa.Boolean, sa.false()),
    ):
        column = sa.Column(name, kind, nullable=default is None, server_default=default)
        op.add_column("well_status", column)

    amounts = ", ".join(
        f"{name}, {name} / {v0002_views.MSCF_M3} AS {name.replace('sm3', 'mscf')}"
        for name in (
            *("expected_rate_sm3_d", "lost_rate_sm3_d"),
            *("lost_gas_30d_sm3", "own_critical_rate_sm3_d"),
        )
    )
    op.execute("DROP VIEW well_latest_status")
    op.execute(f"""
        CREATE VIEW well_latest_status AS
        SELECT {v0002_views._common("s")}, COALESCE(w.field, s.field) AS field,
            since AS status_since, alert_state, priority, r.prediction_id,
            behaviour, reason, casing_rising, {amounts}, lift
        FROM well_status AS s
        JOIN (SELECT id, prediction_id FROM readings) AS r ON r.id = s.reading_id
        JOIN predictions AS p ON p.id = r.prediction_id
        LEFT JOIN wells AS w ON w.name = s.well
        WHERE w.retired IS NOT TRUE""")
