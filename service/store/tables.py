"""The schema. A change here needs a migration; a test compares the two."""

from datetime import UTC, datetime
from typing import Any

import sqlalchemy as sa


class UtcTime(sa.TypeDecorator[datetime]):
    """Takes and gives only times that know their zone; SQLite itself keeps none."""

    impl = sa.DateTime(timezone=True)
    cache_ok = True

    def process_bind_param(self, value: datetime | None, dialect: object = None) -> datetime | None:
        if value is not None and value.tzinfo is None:
            raise ValueError("a naive time cannot be stored")
        return value and value.astimezone(UTC)

    def process_result_value(self, value: datetime | None, dialect: sa.Dialect) -> datetime | None:
        return value and (value.astimezone(UTC) if value.tzinfo else value.replace(tzinfo=UTC))


def now() -> datetime:
    return datetime.now(UTC)


def as_dict(row: Any) -> dict[str, Any]:
    """With plain strings as keys; SQLAlchemy's own kind cannot be written as JSON."""
    return dict(zip(map(str, row._fields), row, strict=True))


metadata = sa.MetaData()
_BIG = sa.BigInteger().with_variant(sa.Integer(), "sqlite")


def _id() -> sa.Column[Any]:
    return sa.Column("id", _BIG, primary_key=True)


def _required(name: str, kind: Any, *rest: Any) -> sa.Column[Any]:
    return sa.Column(name, kind, *rest, nullable=False)


# `as_of` is the reading's time, or when it arrived if `time_kind` is "none".
# `slot` is a hash of the well and time, and `fingerprint` one of all that decides the answer.
predictions = sa.Table(
    "predictions",
    metadata,
    sa.Column("id", _BIG, primary_key=True, autoincrement=False),
    sa.Column("well", sa.Text),
    sa.Column("field", sa.Text),
    _required("as_of", UtcTime),
    _required("time_kind", sa.Text),
    _required("status", sa.Text),
    sa.Column("probability_loaded", sa.Double),
    _required("at_risk", sa.Boolean),
    sa.Column("rate_ratio", sa.Double),
    sa.Column("gas_rate_sm3_d", sa.Double),
    sa.Column("critical_rate_sm3_d", sa.Double),
    _required("methods_loaded", sa.Integer),
    _required("methods_disagree", sa.Boolean),
    _required("decided_by", sa.Text),
    sa.Column("gas_velocity_m_s", sa.Double),
    sa.Column("bottomhole_pressure_pa", sa.Double),
    sa.Column("below_tubing_status", sa.Text),
    sa.Column("below_tubing_critical_rate_sm3_d", sa.Double),
    _required("model_version", sa.Text),
    sa.Column("calibration", _BIG),
    sa.Column("run_id", _BIG),
    sa.Column("row", sa.Integer),
    sa.Column("slot", sa.BigInteger),
    _required("fingerprint", sa.BigInteger),
    sa.Column("superseded_by", _BIG),
    _required("created_at", UtcTime),
    _required("flags", sa.JSON),
    _required("methods", sa.JSON),
    _required("inputs", sa.JSON),
    sa.Index("predictions_by_well", "well", "as_of"),
    sa.Index("predictions_by_time", "as_of"),
    sa.Index("predictions_by_slot", "slot"),
    sa.Index("predictions_by_run", "run_id", "row"),
)
idempotency_keys = sa.Table(
    "idempotency_keys",
    metadata,
    sa.Column("key", sa.Text, primary_key=True),
    _required("request_digest", sa.Text),
    _required("first_id", _BIG),
    _required("last_id", _BIG),
)
well_status = sa.Table(
    "well_status",
    metadata,
    sa.Column("well", sa.Text, primary_key=True),
    _required("prediction_id", _BIG),
    sa.Column("flowing_prediction_id", _BIG),
    sa.Column("field", sa.Text),
    _required("standing", sa.Text),
    _required("since", UtcTime),
    _required("days_in_state", sa.Integer),
    _required("priority", sa.Double),
    _required("alert_state", sa.Text),
    _required("announced_state", sa.Text),
    _required("memory", sa.JSON),
)
wells = sa.Table(
    "wells",
    metadata,
    sa.Column("name", sa.Text, primary_key=True),
    _required("folded_name", sa.Text),
    sa.Column("field", sa.Text),
    sa.Column("first_production", sa.Date),
    _required("retired", sa.Boolean),
    _required("completions", sa.JSON),
    sa.Index("wells_by_folded_name", "folded_name"),
)
surveys = sa.Table(
    "surveys",
    metadata,
    sa.Column("well", sa.Text, sa.ForeignKey("wells.name"), primary_key=True),
    _required("first_md_m", sa.Double),
    _required("last_md_m", sa.Double),
    _required("path", sa.LargeBinary),
    _required("given", sa.JSON),
)
# `attempt` rises each time a process takes the run up, and only the latest may write.
runs = sa.Table(
    "runs",
    metadata,
    _id(),
    _required("kind", sa.Text),
    sa.Column("source", sa.Text),
    _required("name", sa.Text),
    _required("state", sa.Text),
    _required("attempt", sa.Integer),
    sa.Column("digest", sa.Text),
    _required("options", sa.JSON),
    sa.Column("input_kind", sa.Text),
    sa.Column("rows_total", sa.Integer),
    *(
        _required(name, sa.Integer)
        for name in ("rows_done", "scored", "shut_in", "rejected", "stored")
    ),
    _required("files", sa.JSON),
    sa.Column("error", sa.Text),
    _required("created_at", UtcTime),
    _required("updated_at", UtcTime),
    sa.Index("runs_by_state", "state"),
    sa.Index("runs_by_digest", "digest"),
)
run_uploads = sa.Table(
    "run_uploads",
    metadata,
    sa.Column("run_id", _BIG, sa.ForeignKey("runs.id"), primary_key=True),
    sa.Column("role", sa.Text, primary_key=True),
    sa.Column("part", sa.Integer, primary_key=True),
    _required("name", sa.Text),
    _required("content", sa.LargeBinary),
)
# Rows of a run that added no prediction: rejected, or stored already.
run_rows = sa.Table(
    "run_rows",
    metadata,
    sa.Column("run_id", _BIG, sa.ForeignKey("runs.id"), primary_key=True),
    sa.Column("row", sa.Integer, primary_key=True),
    sa.Column("prediction_id", _BIG),
    sa.Column("well", sa.Text),
    sa.Column("time", sa.Text),
    sa.Column("reason", sa.Text),
)
# `watermark` is the time of the newest reading that the source has committed.
sources = sa.Table(
    "sources",
    metadata,
    sa.Column("name", sa.Text, primary_key=True),
    _required("polled_at", UtcTime),
    sa.Column("watermark", UtcTime),
)
source_files = sa.Table(
    "source_files",
    metadata,
    sa.Column("source", sa.Text, primary_key=True),
    sa.Column("name", sa.Text, primary_key=True),
    _required("stamp", sa.Text),
    _required("digest", sa.Text),
    _required("setup", sa.Text),
    _required("run_id", _BIG, sa.ForeignKey("runs.id")),
)
workers = sa.Table(
    "workers", metadata, sa.Column("id", sa.Text, primary_key=True), _required("seen_at", UtcTime)
)
events = sa.Table(
    "events",
    metadata,
    _id(),
    _required("message_id", sa.Text),
    _required("type", sa.Text),
    _required("data", sa.JSON),
    _required("created_at", UtcTime),
)
webhook_cursors = sa.Table(
    "webhook_cursors",
    metadata,
    sa.Column("webhook", sa.Text, primary_key=True),
    _required("event_id", _BIG),
)
deliveries = sa.Table(
    "deliveries",
    metadata,
    _id(),
    _required("event_id", _BIG, sa.ForeignKey("events.id")),
    _required("webhook", sa.Text),
    _required("state", sa.Text),
    _required("attempts", sa.JSON),
    sa.Column("due_at", UtcTime),
    sa.Index("deliveries_by_due", "webhook", "due_at"),
)
api_keys = sa.Table(
    "api_keys",
    metadata,
    _id(),
    _required("name", sa.Text),
    _required("scope", sa.Text),
    sa.Column("digest", sa.Text, nullable=False, unique=True),
    _required("created_at", UtcTime),
    sa.Column("revoked_at", UtcTime),
)
sessions = sa.Table(
    "sessions",
    metadata,
    sa.Column("digest", sa.Text, primary_key=True),
    _required("key_id", _BIG, sa.ForeignKey("api_keys.id")),
    _required("expires_at", UtcTime),
)
observations = sa.Table(
    "observations",
    metadata,
    _id(),
    _required("well", sa.Text),
    _required("as_of", UtcTime),
    _required("time_kind", sa.Text),
    _required("observed", sa.Text),
    sa.Column("note", sa.Text),
    _required("created_at", UtcTime),
    sa.UniqueConstraint("well", "as_of", name="one_observation_at_a_time"),
)
# `replaced` is the calibration that was active before this one, for rolling back.
calibrations = sa.Table(
    "calibrations",
    metadata,
    _id(),
    _required("field", sa.Text),
    _required("active", sa.Boolean),
    sa.Column("replaced", _BIG),
    _required("model", sa.Text),
    _required("report", sa.JSON),
    _required("created_at", UtcTime),
)
