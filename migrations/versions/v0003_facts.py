"""Readings become facts of their own, apart from the predictions that are made of them.

Each stored prediction gives one reading, with the same id. Every well is left due, so that it is
concluded afresh at the next start; until then it shows what it showed before.
"""

import re
from datetime import UTC, datetime, timedelta
from hashlib import blake2b
from typing import Any

import orjson
import sqlalchemy as sa
from alembic import op

from liqload.migrations.versions import v0002_views

revision = "0003"
down_revision = "0002"

BIG = sa.BigInteger().with_variant(sa.Integer(), "sqlite")
TIME = sa.DateTime(timezone=True)
EPOCH = datetime(1899, 1, 1, tzinfo=UTC)
# Raised as a reading is read, and so not raised again when it is scored again.
FLAGS_FROM_READING = (
    *("assumed_24_hours", "assumed_atmospheric_pressure", "assumed_no_condensate", "part_day"),
    *("ambiguous_local_time", "repeated_time", "suspect_magnitude"),
)
AT_ONCE = 5000


def upgrade() -> None:
    for view in ("prediction_results", "well_latest_status"):
        op.execute(f"DROP VIEW {view}")
    _add_readings()
    _rebuild_status()
    _add_names()
    _add_withdrawals()
    _create_views()


def _required(name: str, kind: Any, default: Any = None) -> sa.Column[Any]:
    return sa.Column(name, kind, nullable=False, server_default=default)


def _key(name: str, kind: Any = sa.Text) -> sa.Column[Any]:
    return sa.Column(name, kind, primary_key=True, autoincrement=False)


def _partial_index(name: str, table: str, filled: str, column: str) -> None:
    where = sa.text(f"{filled} IS NOT NULL")
    op.create_index(name, table, [column], sqlite_where=where, postgresql_where=where)


def _add_readings() -> None:
    readings = op.create_table(
        "readings",
        _key("id", BIG),
        _required("well", sa.Text),
        _required("as_of", TIME),
        _required("time_kind", sa.Text),
        sa.Column("slot", sa.BigInteger),
        _required("digest", sa.BigInteger),
        _required("kind", sa.Text),
        _required("given", sa.Text),
        _required("flags", sa.Text),
        sa.Column("run_id", BIG),
        sa.Column("row", sa.Integer),
        _required("is_withdrawn", sa.Boolean, sa.false()),
        _required("is_accepted", sa.Boolean, sa.false()),
        _required("stands", sa.Boolean, sa.true()),
        _required("is_current", sa.Boolean),
        sa.Column("prediction_id", BIG),
        sa.Column("basis", sa.BigInteger),
        sa.Column("suspect", sa.Text),
        sa.Column("reason", sa.Text),
    )
    select = sa.text(
        'SELECT id, well, as_of, time_kind, slot, run_id, "row", superseded_by, flags, inputs'
        f" FROM predictions WHERE id > :after ORDER BY id LIMIT {AT_ONCE}"
    ).columns(as_of=TIME, flags=sa.JSON, inputs=sa.JSON)
    connection, after = op.get_bind(), 0
    while rows := connection.execute(select, {"after": after}).all():
        connection.execute(readings.insert(), [_reading(row) for row in rows])
        after = rows[-1].id
    op.create_index("readings_by_well", "readings", ["well", "slot"])
    op.create_index("readings_by_run", "readings", ["run_id"])
    _partial_index("readings_set_aside", "readings", "reason", "well")

    op.drop_index("predictions_by_slot")
    op.execute("ALTER TABLE predictions DROP COLUMN slot")
    op.execute("ALTER TABLE predictions DROP COLUMN fingerprint")
    op.add_column("predictions", _required("reading_id", BIG, "0"))
    op.execute("UPDATE predictions SET reading_id = id")


def _reading(row: Any) -> dict[str, Any]:
    kind = "reading" if "reading" in row.inputs else "conditions"
    given = orjson.dumps(row.inputs[kind])
    as_of = row.as_of.astimezone(UTC) if row.as_of.tzinfo else row.as_of.replace(tzinfo=UTC)
    is_dated = row.well and row.time_kind != "none"
    return {
        "id": row.id,
        "well": row.well or "",
        "as_of": as_of,
        "time_kind": row.time_kind,
        "slot": _slot(as_of, row.time_kind) if is_dated else row.slot,
        "digest": int.from_bytes(blake2b(given, digest_size=8).digest(), signed=True),
        "kind": kind,
        "given": given.decode(),
        "flags": " ".join(flag for flag in row.flags if flag.startswith(FLAGS_FROM_READING)),
        "run_id": row.run_id,
        "row": row.row,
        "is_current": row.superseded_by is None,
        "prediction_id": row.id,
    }


def _slot(as_of: datetime, time_kind: str) -> int:
    return 2 * ((as_of - EPOCH) // timedelta(microseconds=1)) + (time_kind == "date")


def _rebuild_status() -> None:
    op.execute("CREATE TABLE old_status AS SELECT * FROM well_status")
    op.drop_table("well_status")
    status = op.create_table(
        "well_status",
        _key("well"),
        _required("version", BIG, "0"),
        sa.Column("due_at", TIME),
        _required("is_outdated", sa.Boolean, sa.false()),
        sa.Column("basis", sa.Text),
        sa.Column("memory", sa.Text),
        sa.Column("reading_id", BIG),
        sa.Column("flowing_reading_id", BIG),
        sa.Column("field", sa.Text),
        _required("has_moved", sa.Boolean, sa.false()),
        sa.Column("standing", sa.Text),
        sa.Column("since", TIME),
        sa.Column("days_in_state", sa.Integer),
        sa.Column("priority", sa.Double),
        _required("alert_state", sa.Text, "unloaded"),
        _required("announced_state", sa.Text, "unloaded"),
    )
    _partial_index("well_status_by_due", "well_status", "due_at", "due_at")
    kept = "well, field, standing, since, days_in_state, priority, alert_state, announced_state"
    op.execute(f"""
        INSERT INTO well_status ({kept}, reading_id, flowing_reading_id)
        SELECT {kept}, prediction_id, flowing_prediction_id FROM old_status""")
    op.drop_table("old_status")
    # A run that is unfinished has stored readings for wells that have no status yet.
    op.execute("""
        INSERT INTO well_status (well) SELECT DISTINCT well FROM readings
        WHERE well <> '' AND well NOT IN (SELECT well FROM well_status)""")
    op.execute(status.update().values(due_at=EPOCH, is_outdated=True))
    op.create_table("run_wells", _key("well"), _key("run_id", BIG))
    op.execute("""
        INSERT INTO run_wells SELECT DISTINCT well, run_id FROM readings WHERE well <> ''
        AND run_id IN (SELECT id FROM runs WHERE state IN ('queued', 'running'))""")


def _add_names() -> None:
    """Wells that differ only in letter case stay apart, each under its exact name."""
    names = op.create_table(
        "well_names", _key("name"), _required("folded", sa.Text), _required("well", sa.Text)
    )
    op.create_index("well_names_by_folded", "well_names", ["folded"])
    known = op.get_bind().scalars(
        sa.text("SELECT name FROM wells UNION SELECT well FROM well_status")
    )
    op.bulk_insert(names, [{"name": n, "folded": _folded(n), "well": n} for n in known])
    op.drop_index("wells_by_folded_name")
    op.execute("ALTER TABLE wells DROP COLUMN folded_name")

    op.create_table(
        "well_versions",
        sa.Column("id", BIG, primary_key=True),
        _required("well", sa.Text),
        _required("replaced_at", TIME),
        sa.Column("field", sa.Text),
        sa.Column("first_production", sa.Date),
        _required("completions", sa.JSON),
        sa.Column("survey", sa.JSON),
    )
    op.create_index("well_versions_by_well", "well_versions", ["well"])
    op.create_table(
        "well_statements", _key("name"), _key("part"), _key("source"), _required("digest", sa.Text)
    )
    op.bulk_insert(op.create_table("revision", _required("number", BIG)), [{"number": 0}])


def _folded(name: str) -> str:
    if re.fullmatch(r"\d\d?[- ]?\d{3}[- ]?\d{5}([- ]?\d\d){0,2}", name, re.ASCII):  # an API number
        digits = re.sub(r"\D", "", name)
        return digits.zfill(len(digits) + len(digits) % 2).ljust(14, "0")
    return name.casefold()


def _add_withdrawals() -> None:
    op.add_column("runs", _required("overruled", sa.Integer, "0"))
    op.add_column("runs", sa.Column("withdrawn_at", TIME))
    op.add_column("run_rows", sa.Column("reading_id", BIG))
    op.execute("UPDATE run_rows SET reading_id = prediction_id")
    _partial_index("run_rows_by_reading", "run_rows", "reading_id", "reading_id")
    with op.batch_alter_table("observations") as observations:
        observations.drop_constraint("one_observation_at_a_time", type_="unique")
        observations.add_column(sa.Column("withdrawn_at", TIME))
    op.create_index("observations_by_well", "observations", ["well", "as_of"])


def _create_views() -> None:
    text, number, common = v0002_views._text, v0002_views._number, v0002_views._common
    methods, numbers = v0002_views.METHODS, v0002_views.NUMBERS
    columns = [f"{text('methods', name, 'status')} AS {name}_status" for name in methods]
    columns += [f"{number('methods', name, n)} AS {name}_{n}" for name in methods for n in numbers]
    columns += [
        f"{number('inputs', 'reading', name)} AS {name}_{unit}"
        for name, unit in v0002_views.READING.items()
    ]
    op.execute(f"""
        CREATE VIEW prediction_results AS
        SELECT id, {common("p")}, field, superseded_by IS NULL AND r.counts AS is_current,
            decided_by, bottomhole_pressure_pa, {", ".join(columns)},
            CAST(flags AS TEXT) AS flags, CAST(inputs AS TEXT) AS inputs,
            model_version, calibration, run_id, created_at, r.withdrawn, r.suspect
        FROM predictions AS p JOIN (
            SELECT id AS reading, is_current AND stands AS counts, NOT stands AS withdrawn,
                suspect IS NOT NULL AS suspect
            FROM readings
        ) AS r ON r.reading = p.reading_id""")
    op.execute(f"""
        CREATE VIEW well_latest_status AS
        SELECT {common("s")}, COALESCE(w.field, s.field) AS field, since AS status_since,
            alert_state, priority, r.prediction_id
        FROM well_status AS s
        JOIN (SELECT id, prediction_id FROM readings) AS r ON r.id = s.reading_id
        JOIN predictions AS p ON p.id = r.prediction_id
        LEFT JOIN wells AS w ON w.name = s.well
        WHERE w.retired IS NOT TRUE""")
