"""The liquid column, chronic loading, the expected range and the screen. Rescoring fills them."""

import sqlalchemy as sa
from alembic import op

from liqload.migrations.versions import v0002_views

revision = "0016"
down_revision = "0015"

_FOOT_M = 0.3048
_EARLIER_AMOUNTS = (
    *("expected_rate_sm3_d", "lost_rate_sm3_d", "lost_gas_30d_sm3", "own_critical_rate_sm3_d"),
)
_NEW_AMOUNTS = (
    *("daily_gas_rate_sm3_d", "expected_rate_low_sm3_d", "expected_rate_high_sm3_d"),
    *("gas_made_sm3_d", "gas_expected_sm3_d"),
)


def upgrade() -> None:
    for table in ("predictions", "well_status"):
        op.add_column(table, sa.Column("liquid_column_m", sa.Double))
        op.add_column(table, sa.Column("liquid_column_reason", sa.Text))
    for name in ("expected_hours_on", "expected_rate_low_sm3_d", "expected_rate_high_sm3_d"):
        op.add_column("well_status", sa.Column(name, sa.Double))
    for name in ("loading_is_chronic", "warning_is_stale", "screened"):
        column = sa.Column(name, sa.Boolean, nullable=False, server_default=sa.false())
        op.add_column("well_status", column)
    # They are for terms that the early warning no longer has.
    op.execute("UPDATE well_status SET warning_inputs = NULL")

    create = "CREATE OR REPLACE VIEW"  # which keeps its grants, and any views that rest on it
    if op.get_bind().dialect.name == "sqlite":
        op.execute("DROP VIEW well_latest_status")
        create = "CREATE VIEW"
    op.execute(f"""
        {create} well_latest_status AS
        SELECT {v0002_views._common("s")}, COALESCE(w.field, s.field) AS field,
            since AS status_since,
            CASE WHEN status <> 'rejected' THEN alert_state END AS alert_state,
            priority, r.prediction_id,
            behaviour, reason, casing_rising, {_in_both_units(_EARLIER_AMOUNTS)}, lift,
            diagnosis, diagnosis_reason, CAST(evidence AS TEXT) AS evidence, losing_since,
            probability_loading_30d, warning_level, warning_from_own_fleet, loading_is_chronic,
            s.liquid_column_m, s.liquid_column_m / {_FOOT_M} AS liquid_column_ft,
            s.liquid_column_reason, {_in_both_units(_NEW_AMOUNTS)}, expected_hours_on, screened
        FROM well_status AS s
        JOIN (SELECT id, prediction_id FROM readings) AS r ON r.id = s.reading_id
        JOIN predictions AS p ON p.id = r.prediction_id
        LEFT JOIN wells AS w ON w.name = s.well
        WHERE w.retired IS NOT TRUE""")
    for view in ("prediction_results", "prediction_methods"):
        _leave_screened_rows_unjudged(view)


def _leave_screened_rows_unjudged(view: str) -> None:
    """Make a view's methods say nothing of a row that is only screened, in place of "unloaded"."""
    connection = op.get_bind()
    definition = sa.inspect(connection).get_view_definition(view)
    definition = definition.replace(
        "ELSE 'unloaded'", "WHEN p.status <> 'rejected' THEN 'unloaded'"
    )
    if connection.dialect.name == "sqlite":  # whose definition is the whole statement
        op.execute(f"DROP VIEW {view}")
        connection.exec_driver_sql(definition)
    else:
        connection.exec_driver_sql(f"CREATE OR REPLACE VIEW {view} AS {definition}")


def _in_both_units(names: tuple[str, ...]) -> str:
    return ", ".join(
        f"{name}, {name} / {v0002_views.MSCF_M3} AS {name.replace('sm3', 'mscf')}" for name in names
    )
