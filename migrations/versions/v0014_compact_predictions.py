"""Predictions get typed columns, and refer to their reading, setup and flags, not copies.

The table is copied in the one transaction of the upgrade, so a process that is killed leaves the
database as it was. The views keep their columns, and in PostgreSQL their grants.
"""

import sys
import time
from collections.abc import Iterator
from hashlib import blake2b
from typing import Any

import orjson
import sqlalchemy as sa
from alembic import op

from liqload.migrations.versions import v0002_views, v0007_diagnosis, v0008_warning

revision = "0014"
down_revision = "0013"

_BIG = sa.BigInteger().with_variant(sa.Integer(), "sqlite")
_TIME = sa.DateTime(timezone=True)
_AT_ONCE = 5000
_REPORT_EVERY_S = 5
_INDEXES = {"well": ["well"], "time": ["as_of"], "run": ["run_id", "row"]}
# Widest first, since PostgreSQL pads each value to its own width. Each says if it may be null.
_COPIED: dict[str, tuple[Any, bool]] = {
    "reading_id": (_BIG, False),
    **dict.fromkeys(("superseded_by", "run_id", "calibration"), (_BIG, True)),
    **dict.fromkeys(("as_of", "created_at"), (_TIME, False)),
    **dict.fromkeys(
        (
            *("probability_loaded", "rate_ratio", "gas_rate_sm3_d", "critical_rate_sm3_d"),
            *("gas_velocity_m_s", "bottomhole_pressure_pa", "below_tubing_critical_rate_sm3_d"),
        ),
        (sa.Double, True),
    ),
    "row": (sa.Integer, True),
    "methods_loaded": (sa.Integer, False),
    **dict.fromkeys(("at_risk", "methods_disagree"), (sa.Boolean, False)),
    **dict.fromkeys(("time_kind", "status"), (sa.Text, False)),
    **dict.fromkeys(("well", "below_tubing_status"), (sa.Text, True)),
}
_POWERS = dict(zip(v0002_views.NUMBERS, (7, 3, 4), strict=True))
_FILMS = ("barnea", "barnea_fore")
# The power of ten by which each result is multiplied, to be kept as an integer.
_SCALED = {
    **{(m, name): power for m in v0002_views.METHODS for name, power in _POWERS.items()},
    **{(method, "film_thickness_m"): 11 for method in _FILMS},
    **{("classifier", f"critical_velocity_{end}_m_s"): 7 for end in ("low", "high")},
}
_NUMBER_COLUMNS = [f"{method}_{name}_e{power}" for (method, name), power in _SCALED.items()]
_BOOLEAN_COLUMNS = [f"{method}_loaded" for method in v0002_views.METHODS]
_BOOLEAN_COLUMNS += [f"{method}_blockage_governs" for method in _FILMS]


def upgrade() -> None:
    is_sqlite = op.get_bind().dialect.name == "sqlite"
    if is_sqlite:
        op.execute("DROP VIEW prediction_results")
        op.execute("DROP VIEW prediction_methods")
        # Or SQLite would point the other views, and any of the user's own, at the old table.
        op.execute("PRAGMA legacy_alter_table = ON")
    op.rename_table("predictions", "old_predictions")
    if is_sqlite:
        op.execute("PRAGMA legacy_alter_table = OFF")
    else:
        op.execute("ALTER INDEX predictions_pkey RENAME TO old_predictions_pkey")
    for name in _INDEXES:
        op.drop_index(f"predictions_by_{name}")
    _create_tables()
    _copy()
    for name, columns in _INDEXES.items():
        op.create_index(f"predictions_by_{name}", "predictions", columns)
    _create_views("CREATE VIEW" if is_sqlite else "CREATE OR REPLACE VIEW")
    v0007_diagnosis.replace_status_view(v0008_warning.SHOWN)
    op.drop_table("old_predictions")
    if not is_sqlite:
        op.execute("ANALYZE predictions, prediction_setups, flag_sets")


def _key() -> sa.Column[Any]:
    return sa.Column("id", _BIG, primary_key=True, autoincrement=False)


def _create_tables() -> None:
    op.create_table("flag_sets", _key(), sa.Column("flags", sa.JSON, nullable=False))
    op.create_table(
        "prediction_setups",
        _key(),
        sa.Column("field", sa.Text),
        sa.Column("model_version", sa.Text, nullable=False),
        sa.Column("decided_by", sa.Text, nullable=False),
        sa.Column("completion", sa.Text, nullable=False),
    )
    op.create_table(
        "predictions",
        _key(),
        sa.Column("setup_id", _BIG, nullable=False),
        sa.Column("flag_set_id", _BIG, nullable=False),
        *(
            sa.Column(name, kind, nullable=may_be_null)
            for name, (kind, may_be_null) in _COPIED.items()
        ),
        *(sa.Column(name, sa.Boolean) for name in _BOOLEAN_COLUMNS),
        *(sa.Column(name, sa.Integer) for name in _NUMBER_COLUMNS),
        sa.Column("more_results", sa.JSON(none_as_null=True)),
    )


def _copy() -> None:
    names = [
        "id",
        *_COPIED,
        "setup_id",
        "flag_set_id",
        *_BOOLEAN_COLUMNS,
        *_NUMBER_COLUMNS,
        "more_results",
    ]
    seen: set[int] = set()
    for rows in _old_rows():
        setups, flag_sets, new = {}, {}, []
        for *copied, field, version, decided_by, flags, methods, inputs in rows:
            old = dict(zip(("id", *_COPIED), copied, strict=True))
            completion = orjson.dumps(orjson.loads(inputs).get("well")).decode()
            setup = field, version, decided_by, completion
            setups[setup_id := _hash(orjson.dumps(setup))] = setup
            flag_sets[flag_set_id := _hash(flags.encode())] = (flags,)
            new.append((*copied, setup_id, flag_set_id, *_results(orjson.loads(methods), old)))
        for table, columns, found in (
            ("prediction_setups", ["field", "model_version", "decided_by", "completion"], setups),
            ("flag_sets", ["flags"], flag_sets),
        ):
            _insert(table, ["id", *columns], [(i, *found[i]) for i in found.keys() - seen])
            seen |= found.keys()
        _insert("predictions", names, new)


def _old_rows() -> Iterator[list[Any]]:
    """Yield the old table in parts, with values as the driver gives them, and show the progress."""
    connection, after, done, reported = op.get_bind(), 0, 0, -float(_REPORT_EVERY_S)
    total = connection.scalar(sa.text("SELECT count(*) FROM old_predictions"))
    names = ", ".join(
        f'"{name}"' for name in ("id", *_COPIED, "field", "model_version", "decided_by")
    )
    texts = ", ".join(f"CAST({name} AS TEXT)" for name in ("flags", "methods", "inputs"))
    query = sa.text(
        f"SELECT {names}, {texts} FROM old_predictions WHERE id > :id ORDER BY id LIMIT {_AT_ONCE}"
    )
    while rows := list(connection.execute(query, {"id": after})):
        yield rows
        after, done = rows[-1].id, done + len(rows)
        if done == total or time.monotonic() - reported > _REPORT_EVERY_S:
            print(f"Upgrading the database: {done:,} of {total:,} predictions", file=sys.stderr)
            reported = time.monotonic()


def _results(methods: dict[str, dict[str, Any]], old: dict[str, Any]) -> list[Any]:
    """Return the new columns of the methods' results. What none holds exactly stays as JSON."""
    is_flowing = old["status"] != "shut_in"
    cells: list[Any] = []
    for method in v0002_views.METHODS:
        status = methods.get(method, {}).pop("status", None)
        cells.append(status == "loaded" if is_flowing else None)
    for method in _FILMS:
        has_value = methods.get(method, {}).get("blockage_governs") is not None
        cells.append(methods[method].pop("blockage_governs") if has_value else None)
    for (method, name), power in _SCALED.items():
        value, scale = methods.get(method, {}).get(name), 10.0**power
        scaled = None if value is None else round(value * scale)
        if fits := scaled is not None and abs(scaled) < 2**31 and scaled / scale == value:
            del methods[method][name]
        cells.append(scaled if fits else None)
    if (own := old["probability_loaded"]) is not None and methods["classifier"].get(
        "probability_loaded"
    ) == own:
        del methods["classifier"]["probability_loaded"]
    more = {method: results for method, results in methods.items() if results}
    return [*cells, orjson.dumps(more).decode() if more else None]


def _hash(content: bytes) -> int:
    return int.from_bytes(blake2b(content, digest_size=8).digest(), signed=True)


def _insert(table: str, names: list[str], rows: list[tuple[Any, ...]]) -> None:
    connection, target = op.get_bind(), f"""{table} ("{'", "'.join(names)}")"""
    if connection.dialect.name == "postgresql":
        driver: Any = connection.connection.driver_connection
        with driver.cursor() as cursor, cursor.copy(f"COPY {target} FROM STDIN") as copy:
            for row in rows:
                copy.write_row(row)
    elif rows:
        marks = ", ".join("?" * len(names))
        connection.exec_driver_sql(f"INSERT INTO {target} VALUES ({marks})", rows)


def _status(method: str) -> str:
    return f"""CASE WHEN p.status = 'shut_in' THEN 'shut_in'
        WHEN {method}_loaded THEN 'loaded' ELSE 'unloaded' END"""


def _number(method: str, name: str) -> str:
    power = _POWERS[name]
    stored = f"{method}_{name}_e{power} / CAST({10**power} AS DOUBLE PRECISION)"
    return f"COALESCE({stored}, {v0002_views._number('more_results', method, name)})"


def _create_views(create: str) -> None:
    methods, numbers = v0002_views.METHODS, v0002_views.NUMBERS
    columns = [f"{_status(method)} AS {method}_status" for method in methods]
    columns += [f"{_number(method, n)} AS {method}_{n}" for method in methods for n in numbers]
    given = "r.given" if op.get_bind().dialect.name == "sqlite" else "CAST(r.given AS JSON)"
    columns += [
        f"{v0002_views._number(given, name)} AS {name}_{unit}"
        for name, unit in v0002_views.READING.items()
    ]
    inputs = """'{"' || r.kind || '":' || r.given
        || CASE WHEN r.kind = 'reading' THEN ',"well":' || s.completion ELSE '' END || '}'"""
    op.get_bind().exec_driver_sql(f"""
        {create} prediction_results AS
        SELECT p.id, {v0002_views._common("p")}, s.field,
            superseded_by IS NULL AND r.counts AS is_current,
            s.decided_by, bottomhole_pressure_pa, {", ".join(columns)},
            CAST(f.flags AS TEXT) AS flags, {inputs} AS inputs,
            s.model_version, calibration, run_id, created_at, r.withdrawn, r.suspect
        FROM predictions AS p JOIN (
            SELECT id AS reading, kind, given, is_current AND stands AS counts,
                NOT stands AS withdrawn, suspect IS NOT NULL AS suspect
            FROM readings
        ) AS r ON r.reading = p.reading_id
        LEFT JOIN prediction_setups AS s ON s.id = p.setup_id
        LEFT JOIN flag_sets AS f ON f.id = p.flag_set_id""")

    def by_method(name: str) -> str:
        cases = (
            f"WHEN '{m}' THEN {_status(m) if name == 'status' else _number(m, name)}"
            for m in methods
        )
        return f"CASE m.method {' '.join(cases)} END AS {name}"

    listed = " UNION ALL ".join(f"SELECT '{method}' AS method" for method in methods)
    op.get_bind().exec_driver_sql(f"""
        {create} prediction_methods AS
        SELECT p.id AS prediction_id, p.well, m.method,
            {", ".join(map(by_method, ("status", *numbers)))}
        FROM predictions AS p CROSS JOIN ({listed}) AS m
        UNION ALL
        SELECT p.id, p.well, m.key, {v0002_views._text("m.value", "status")},
            {", ".join(v0002_views._number("m.value", name) for name in numbers)}
        FROM predictions AS p, json_each(p.more_results) AS m
        WHERE m.key NOT IN {methods}""")
