"""The views that BI tools read."""

from alembic import op

revision = "0002"
down_revision = "0001"

METHODS = ("turner", "coleman", "li", "belfroid", "wallis", "barnea", "barnea_fore", "classifier")
NUMBERS = ("critical_velocity_m_s", "critical_rate_sm3_d", "controlling_depth_m")
READING = {
    "water_rate": "m3_d",
    "condensate_rate": "m3_d",
    "tubing_pressure": "pa",
    "casing_pressure": "pa",
    "wellhead_pressure": "pa",
}
MSCF_M3 = 28.316846592


def _text(column: str, *path: str) -> str:
    if op.get_bind().dialect.name == "sqlite":
        return f"json_extract({column}, '$.{'.'.join(path)}')"
    return f"({column} #>> '{{{','.join(path)}}}')"


def _number(column: str, *path: str) -> str:
    return f"CAST({_text(column, *path)} AS DOUBLE PRECISION)"


def _common(table: str) -> str:
    return f"""
        {table}.well, CASE WHEN time_kind <> 'none' THEN as_of END AS time,
        time_kind = 'date' AS time_is_date, status, probability_loaded, at_risk, rate_ratio,
        gas_rate_sm3_d, gas_rate_sm3_d / {MSCF_M3} AS gas_rate_mscf_d,
        critical_rate_sm3_d, critical_rate_sm3_d / {MSCF_M3} AS critical_rate_mscf_d,
        methods_loaded, methods_disagree"""


def upgrade() -> None:
    columns = [f"{_text('methods', name, 'status')} AS {name}_status" for name in METHODS]
    columns += [f"{_number('methods', name, n)} AS {name}_{n}" for name in METHODS for n in NUMBERS]
    columns += [f"{_number('inputs', 'reading', k)} AS {k}_{unit}" for k, unit in READING.items()]
    op.execute(f"""
        CREATE VIEW prediction_results AS
        SELECT id, {_common("predictions")}, field, superseded_by IS NULL AS is_current,
            decided_by, bottomhole_pressure_pa, {", ".join(columns)},
            CAST(flags AS TEXT) AS flags, CAST(inputs AS TEXT) AS inputs,
            model_version, calibration, run_id, created_at
        FROM predictions""")

    numbers = ", ".join(f"{_number('m.value', name)} AS {name}" for name in NUMBERS)
    op.execute(f"""
        CREATE VIEW prediction_methods AS
        SELECT p.id AS prediction_id, p.well, m.key AS method,
            {_text("m.value", "status")} AS status, {numbers}
        FROM predictions AS p, json_each(p.methods) AS m""")

    op.execute(f"""
        CREATE VIEW well_latest_status AS
        SELECT {_common("s")}, COALESCE(w.field, s.field) AS field, since AS status_since,
            alert_state, priority, prediction_id
        FROM well_status AS s JOIN predictions AS p ON p.id = s.prediction_id
        LEFT JOIN wells AS w ON w.name = s.well
        WHERE w.retired IS NOT TRUE""")
