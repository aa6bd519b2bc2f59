"""Each well's diagnosis. The values come when the well is next concluded."""

import sqlalchemy as sa
from alembic import op

from liqload.migrations.versions import v0002_views

revision = "0007"
down_revision = "0006"


def upgrade() -> None:
    for table, name, kind, default in (
        ("well_status", "diagnosis", sa.Text, "unknown"),
        ("well_status", "diagnosis_reason", sa.Text, ""),
        ("well_status", "evidence", sa.JSON, "[]"),
        ("well_status", "losing_since", sa.Date, None),
        ("well_status", "daily_gas_rate_sm3_d", sa.Double, None),
        ("well_status", "loss_state", sa.Text, "none"),
        ("well_status", "announced_loss", sa.Text, "none"),
        ("snoozes", "loss_state", sa.Text, "none"),
    ):
        op.add_column(
            table, sa.Column(name, kind, nullable=default is None, server_default=default)
        )
    # A well that was snoozed in a slump is no worse for now being called loading.
    op.execute("UPDATE snoozes SET loss_state = 'losing_gas' WHERE is_slumping")
    replace_status_view()


def replace_status_view(more_columns: str = "") -> None:
    amounts = ", ".join(
        f"{name}, {name} / {v0002_views.MSCF_M3} AS {name.replace('sm3', 'mscf')}"
        for name in (
            *("expected_rate_sm3_d", "lost_rate_sm3_d"),
            *("lost_gas_30d_sm3", "own_critical_rate_sm3_d"),
        )
    )
    op.execute("DROP VIEW well_latest_status")
    # The evidence is cast because PostgreSQL cannot compare JSON, as SELECT DISTINCT must.
    op.execute(f"""
        CREATE VIEW well_latest_status AS
        SELECT {v0002_views._common("s")}, COALESCE(w.field, s.field) AS field,
            since AS status_since, alert_state, priority, r.prediction_id,
            behaviour, reason, casing_rising, {amounts}, lift,
            diagnosis, diagnosis_reason, CAST(evidence AS TEXT) AS evidence, losing_since
            {more_columns}
        FROM well_status AS s
        JOIN (SELECT id, prediction_id FROM readings) AS r ON r.id = s.reading_id
        JOIN predictions AS p ON p.id = r.prediction_id
        LEFT JOIN wells AS w ON w.name = s.well
        WHERE w.retired IS NOT TRUE""")
