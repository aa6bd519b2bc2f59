"""The database's tables. A change here needs a migration, and a test compares the two."""

from datetime import UTC, date, datetime
from typing import Any

import sqlalchemy as sa

from liqload.service.store import method_columns
from liqload.service.well_state.state import FIGURES, Figure


class UtcTime(sa.TypeDecorator[datetime]):
    """A column type for times in UTC. It refuses a time with no zone, since SQLite keeps none."""

    impl = sa.DateTime(timezone=True)
    cache_ok = True

    def process_bind_param(self, value: datetime | None, dialect: object = None) -> datetime | None:
        if value is not None and value.tzinfo is None:
            raise ValueError("a naive time cannot be stored")
        return value and value.astimezone(UTC)

    def process_result_value(self, value: datetime | None, dialect: sa.Dialect) -> datetime | None:
        return value and (value.astimezone(UTC) if value.tzinfo else value.replace(tzinfo=UTC))


def as_dict(row: Any) -> Any:
    """Return a row as a dictionary with plain string keys, since SQLAlchemy's cannot go in JSON."""
    return dict(zip(map(str, row._fields), row, strict=True))


metadata = sa.MetaData()
_BIG = sa.BigInteger().with_variant(sa.Integer(), "sqlite")
_SQL_TYPES: dict[type, Any] = {
    float: sa.Double,
    int: sa.Integer,
    bool: sa.Boolean,
    str: sa.Text,
    date: sa.Date,
    list: sa.JSON,
}


def _id() -> sa.Column[Any]:
    return sa.Column("id", _BIG, primary_key=True)


def _given_id() -> sa.Column[Any]:
    return sa.Column("id", _BIG, primary_key=True, autoincrement=False)


def _required(name: str, kind: Any, *rest: Any) -> sa.Column[Any]:
    return sa.Column(name, kind, *rest, nullable=False)


def _flag(name: str, default: bool) -> sa.Column[Any]:
    return sa.Column(
        name, sa.Boolean, nullable=False, server_default=sa.true() if default else sa.false()
    )


def _named() -> sa.Column[Any]:
    """Define the key of the other name, if any, under which a well's record was filed."""
    return sa.Column("named", sa.Text)


def _figure_column(name: str, figure: Figure) -> sa.Column[Any]:
    kind = _SQL_TYPES[figure.kind]
    if figure.is_optional:
        return sa.Column(name, kind)
    if figure.kind is bool:
        return _flag(name, figure.default)
    default = f"{figure.default:g}" if figure.kind is float else str(figure.default)
    return sa.Column(name, kind, nullable=False, server_default=default)


def _partial_index(name: str, filled: str, column: str) -> sa.Index:
    where = sa.text(f"{filled} IS NOT NULL")
    return sa.Index(name, column, sqlite_where=where, postgresql_where=where)


# The readings, as users gave them. `as_of` is the reading's time, or when it arrived if `time_kind`
# is "none". `well` is empty where none is named. Readings with the same well and `slot` correct
# each other, and `digest` is a hash of `given`. A reading `stands` unless it, or every run that
# gave it, is withdrawn, or the run in `moved_by` has stored it again in a corrected time zone.
# From `is_current` on, the columns are worked out: `basis` is a hash of all that its latest
# prediction rests on, and `reason` says why it is set aside, as `suspect` or as unscorable.
readings = sa.Table(
    "readings",
    metadata,
    _given_id(),
    _required("well", sa.Text),
    _required("as_of", UtcTime),
    _required("time_kind", sa.Text),
    sa.Column("slot", sa.BigInteger),
    _required("digest", sa.BigInteger),
    _required("kind", sa.Text),
    _required("given", sa.Text),
    _required("flags", sa.Text),
    sa.Column("run_id", _BIG),
    sa.Column("row", sa.Integer),
    _flag("is_withdrawn", False),
    sa.Column("moved_by", _BIG),
    _flag("is_accepted", False),
    _flag("stands", True),
    _required("is_current", sa.Boolean),
    sa.Column("prediction_id", _BIG),
    sa.Column("basis", sa.BigInteger),
    sa.Column("suspect", sa.Text),
    sa.Column("reason", sa.Text),
    _named(),
    sa.Index("readings_by_well", "well", "slot"),
    sa.Index("readings_by_run", "run_id"),
    _partial_index("readings_moved", "moved_by", "moved_by"),
    _partial_index("readings_set_aside", "reason", "well"),
)
# What many predictions share. Each id is a hash of the row, so a writer need not look it up.
# `completion` is the JSON of the well's description as it applied to the reading.
flag_sets = sa.Table("flag_sets", metadata, _given_id(), _required("flags", sa.JSON))
prediction_setups = sa.Table(
    "prediction_setups",
    metadata,
    _given_id(),
    sa.Column("field", sa.Text),
    _required("model_version", sa.Text),
    _required("decided_by", sa.Text),
    _required("completion", sa.Text),
)
# The methods' results are laid out in `method_columns.py`. The SQL views give them in plain units.
predictions = sa.Table(
    "predictions",
    metadata,
    _given_id(),
    sa.Column("well", sa.Text),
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
    sa.Column("gas_velocity_m_s", sa.Double),
    sa.Column("bottomhole_pressure_pa", sa.Double),
    sa.Column("below_tubing_status", sa.Text),
    sa.Column("below_tubing_critical_rate_sm3_d", sa.Double),
    sa.Column("liquid_column_m", sa.Double),
    sa.Column("liquid_column_reason", sa.Text),
    sa.Column("calibration", _BIG),
    sa.Column("run_id", _BIG),
    sa.Column("row", sa.Integer),
    _required("reading_id", _BIG),
    _required("setup_id", _BIG),
    _required("flag_set_id", _BIG),
    sa.Column("superseded_by", _BIG),
    _required("created_at", UtcTime),
    *(sa.Column(name, kind) for name, kind in method_columns.COLUMN_TYPES.items()),
    sa.Column("more_results", sa.JSON(none_as_null=True)),
    sa.Index("predictions_by_well", "well"),
    sa.Index("predictions_by_time", "as_of"),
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
# Each well's state; `reading_id` is null if none of its readings counts. The state must be worked
# out again from `due_at` on, and `is_outdated` if even its latest prediction must be. `version`
# rises with each write, and `basis` is a hash of the settings.
# The `announced_` columns hold the state that the well's last events reported. Those since
# `rewind_to` may rest on something that has been undone.
well_status = sa.Table(
    "well_status",
    metadata,
    sa.Column("well", sa.Text, primary_key=True),
    sa.Column("version", _BIG, nullable=False, server_default="0"),
    sa.Column("due_at", UtcTime),
    sa.Column("rewind_to", UtcTime),
    _flag("is_outdated", False),
    sa.Column("basis", sa.Text),
    sa.Column("reading_id", _BIG),
    sa.Column("flowing_reading_id", _BIG),
    sa.Column("field", sa.Text),
    _flag("has_moved", False),
    sa.Column("standing", sa.Text),
    sa.Column("since", UtcTime),
    sa.Column("days_in_state", sa.Integer),
    sa.Column("priority", sa.Double),
    sa.Column("alert_state", sa.Text, nullable=False, server_default="unloaded"),
    sa.Column("announced_state", sa.Text, nullable=False, server_default="unloaded"),
    *(_figure_column(name, figure) for name, figure in FIGURES.items()),
    _flag("is_slumping", False),
    _flag("announced_slump", False),
    sa.Column("recent_rates_sm3_d", sa.JSON),
    sa.Column("slump_start", sa.Date),
    _flag("has_slumped", False),
    # In seconds: the Unix time of its latest reading, and the usual time between its readings.
    sa.Column("heard_s", sa.Double),
    sa.Column("usual_gap_s", sa.Double, nullable=False, server_default="0"),
    _flag("announced_silence", False),
    sa.Column("loss_state", sa.Text, nullable=False, server_default="none"),
    sa.Column("announced_loss", sa.Text, nullable=False, server_default="none"),
    sa.Column("probability_loading_30d", sa.Double),
    sa.Column("warning_level", sa.Text),
    sa.Column("warning_reasons", sa.JSON, nullable=False, server_default="[]"),
    _flag("warning_from_own_fleet", False),
    _flag("warning_is_stale", False),
    # What a new version of the warning needs, so that it reads no history.
    sa.Column("warning_inputs", sa.JSON(none_as_null=True)),
    sa.Column("onsets", sa.Integer, nullable=False, server_default="0"),
    sa.Column("campaigns_digest", sa.Text),
    # What the next step needs of the well. The step also depends on the rest of the fleet.
    sa.Column("situation", sa.JSON(none_as_null=True)),
    sa.Column("last_action", sa.Text),
    sa.Column("last_action_day", sa.Date),
    sa.Column("monthly_losses", sa.JSON(none_as_null=True)),
    _partial_index("well_status_by_due", "due_at", "due_at"),
    sa.Index("well_status_by_priority", "priority", "well"),
)
# Each well's `StateUpdater`, as JSON. It is large, and in `well_status` would slow every scan.
well_memory = sa.Table(
    "well_memory",
    metadata,
    sa.Column("well", sa.Text, primary_key=True),
    sa.Column("memory", sa.Text),
)
# A well's daily series, in numbered blocks of days. The latest days are in its `memory`.
well_days = sa.Table(
    "well_days",
    metadata,
    sa.Column("well", sa.Text, primary_key=True),
    sa.Column("number", sa.Integer, primary_key=True),
    _required("content", sa.LargeBinary),
    sa.Column("checkpoint", sa.Text),
)
wells = sa.Table(
    "wells",
    metadata,
    sa.Column("name", sa.Text, primary_key=True),
    sa.Column("field", sa.Text),
    sa.Column("first_production", sa.Date),
    _required("retired", sa.Boolean),
    _required("completions", sa.JSON),
    sa.Column("route", sa.Text),
)
# Every name that a well goes by: its own, and those from before it was renamed or merged.
well_names = sa.Table(
    "well_names",
    metadata,
    sa.Column("name", sa.Text, primary_key=True),
    _required("folded", sa.Text),
    _required("well", sa.Text),
    sa.Index("well_names_by_folded", "folded"),
    sa.Index("well_names_by_well", "well"),
)
# Descriptions that an edit or a merge has replaced.
well_versions = sa.Table(
    "well_versions",
    metadata,
    _id(),
    _required("well", sa.Text),
    _required("replaced_at", UtcTime),
    sa.Column("field", sa.Text),
    sa.Column("first_production", sa.Date),
    _required("completions", sa.JSON),
    sa.Column("survey", sa.JSON),
    sa.Column("route", sa.Text),
    _named(),
    sa.Index("well_versions_by_well", "well"),
)
# What the files of each source, or of no source (""), last said of a well or its survey.
well_statements = sa.Table(
    "well_statements",
    metadata,
    sa.Column("name", sa.Text, primary_key=True),
    sa.Column("part", sa.Text, primary_key=True),
    sa.Column("source", sa.Text, primary_key=True),
    _required("digest", sa.Text),
)
# One row, whose number rises with each change to a well or a calibration.
revision = sa.Table("revision", metadata, _required("number", _BIG))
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
    sa.Column("timezone", sa.Text),
    sa.Column("rows_total", sa.Integer),
    *(
        _required(name, sa.Integer)
        for name in ("rows_done", "scored", "shut_in", "rejected", "stored")
    ),
    sa.Column("overruled", sa.Integer, nullable=False, server_default="0"),
    sa.Column("interruptions", sa.Integer, nullable=False, server_default="0"),
    sa.Column("withdrawn_at", UtcTime),
    sa.Column("flags", sa.JSON, nullable=False, server_default="{}"),
    _required("files", sa.JSON),
    sa.Column("error", sa.Text),
    _required("created_at", UtcTime),
    _required("updated_at", UtcTime),
    sa.Column("created_by", sa.Text),
    sa.Index("runs_by_state", "state"),
    sa.Index("runs_by_digest", "digest"),
)
WITHDRAWN_RUNS = sa.select(runs.c.id).where(runs.c.withdrawn_at.is_not(None))
run_uploads = sa.Table(
    "run_uploads",
    metadata,
    sa.Column("run_id", _BIG, sa.ForeignKey("runs.id"), primary_key=True),
    sa.Column("role", sa.Text, primary_key=True),
    sa.Column("part", sa.Integer, primary_key=True),
    _required("name", sa.Text),
    _required("content", sa.LargeBinary),
)
# A historian's samples of one tag on one day, as `ingest/historian/joining.py` packs them.
tag_samples = sa.Table(
    "tag_samples",
    metadata,
    _id(),
    _required("run_id", _BIG),
    _required("tag", sa.Text),
    _required("day", sa.Integer),
    _required("content", sa.LargeBinary),
    sa.Index("tag_samples_by_tag", "tag", "day"),
    sa.Index("tag_samples_by_run", "run_id"),
)
# Rows of a run that added no prediction: rejected, or stored already. `reading_id` is the
# reading that the row repeats or added.
run_rows = sa.Table(
    "run_rows",
    metadata,
    sa.Column("run_id", _BIG, sa.ForeignKey("runs.id"), primary_key=True),
    sa.Column("row", sa.Integer, primary_key=True),
    sa.Column("prediction_id", _BIG),
    sa.Column("well", sa.Text),
    sa.Column("time", sa.Text),
    sa.Column("reason", sa.Text),
    sa.Column("reading_id", _BIG),
    _partial_index("run_rows_by_reading", "reading_id", "reading_id"),
)
# Wells whose history a run has stored only a part of. They raise no alerts.
run_wells = sa.Table(
    "run_wells",
    metadata,
    sa.Column("well", sa.Text, primary_key=True),
    sa.Column("run_id", _BIG, primary_key=True),
)
# `watermark` is the time of the newest reading that the source has committed. `read_to` is that of
# its newest row, even a rejected one, and holds only for the settings whose hash is `read_with`.
sources = sa.Table(
    "sources",
    metadata,
    sa.Column("name", sa.Text, primary_key=True),
    _required("polled_at", UtcTime),
    sa.Column("watermark", UtcTime),
    sa.Column("failing_since", UtcTime),
    sa.Column("read_to", UtcTime),
    sa.Column("read_with", sa.Text),
    sa.Column("caught_up_at", UtcTime),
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
# An event `is_current` until its well has a newer event on the same matter. An event that is
# `only_for` a target is in no listing. One is retracted when what caused it is undone.
events = sa.Table(
    "events",
    metadata,
    _id(),
    _required("message_id", sa.Text),
    _required("type", sa.Text),
    _required("data", sa.JSON),
    _required("created_at", UtcTime),
    sa.Column("well", sa.Text),
    _flag("is_current", True),
    sa.Column("only_for", sa.Text),
    sa.Column("acknowledged_at", UtcTime),
    sa.Column("acknowledged_by", sa.Text),
    sa.Column("note", sa.Text),
    sa.Column("retracted_at", UtcTime),
    _named(),
    sa.Index("events_by_well", "well", "id"),
    sa.Index("events_by_currency", "is_current", "created_at"),
)
# One row for each target: a webhook, a notification or the broker. It has had deliveries made of
# the events up to `event_id`, and after `failures` in a row it is left alone until `retry_at`.
# `address` stands for a webhook's URL.
targets = sa.Table(
    "webhook_cursors",
    metadata,
    sa.Column("webhook", sa.Text, primary_key=True),
    _required("event_id", _BIG),
    sa.Column("failures", sa.Integer, nullable=False, server_default="0"),
    sa.Column("retry_at", UtcTime),
    sa.Column("reported_at", UtcTime),
    sa.Column("address", sa.Text),
    sa.Column("paused_at", UtcTime),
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
    sa.Column("queued_at", UtcTime),
    sa.Index("deliveries_by_due", "webhook", "due_at"),
    sa.Index("deliveries_by_event", "event_id"),
)


def _notes_table(name: str, *columns: sa.Column[Any]) -> sa.Table:
    return sa.Table(
        name,
        metadata,
        _id(),
        _required("well", sa.Text),
        sa.Column("note", sa.Text),
        sa.Column("created_by", sa.Text),
        _required("created_at", UtcTime),
        *columns,
        _named(),
        sa.Index(f"{name}_by_well", "well"),
    )


# From `alert_state` to `loss_state` are the limits beyond which the well counts as worse.
snoozes = _notes_table(
    "snoozes",
    sa.Column("until", sa.Date),
    sa.Column("ends_at", UtcTime),
    _required("until_worse", sa.Boolean),
    _required("alert_state", sa.Text),
    _required("is_slumping", sa.Boolean),
    _required("worse_loss_sm3_d", sa.Double),
    sa.Column("loss_state", sa.Text, nullable=False, server_default="none"),
    sa.Column("worsened_at", UtcTime),
)
well_actions = _notes_table(
    "well_actions",
    _required("day", sa.Date),
    _required("action", sa.Text),
    sa.Column("withdrawn_at", UtcTime),
    sa.Column("hours_open", sa.Double),
)
# Worked out from the actions and the readings. An untreated period of loading has no `actions`.
campaigns = sa.Table(
    "campaigns",
    metadata,
    _required("well", sa.Text),
    _required("start", sa.Date),
    _required("actions", sa.Text),
    _required("outcome", sa.Text),
    _required("gas_gained_sm3", sa.Double),
    _required("days_held", sa.Integer),
    sa.Column("days_of_gas", sa.Double),
    sa.Column("shortfall", sa.Double),
    sa.Column("recovered_share", sa.Double),
    _required("vented", sa.JSON),
    sa.Index("campaigns_by_well", "well"),
    sa.Index("campaigns_by_actions", "actions"),
)
economics = sa.Table(
    "economics",
    metadata,
    _id(),
    _required("document", sa.JSON),
    sa.Column("created_by", sa.Text),
    _required("created_at", UtcTime),
)
changes = sa.Table(
    "changes",
    metadata,
    _id(),
    _required("kind", sa.Text),
    _required("summary", sa.Text),
    sa.Column("created_by", sa.Text),
    _required("created_at", UtcTime),
    *(sa.Column(name, _BIG) for name in ("run_id", "undoes", "undone_by")),
    sa.Index("changes_by_run", "run_id"),
)
# What a change did to one fact. Where the fact existed before and after, only the details that
# differ are kept. A part `is_withdrawn` while the run whose wells file made it is.
change_parts = sa.Table(
    "change_parts",
    metadata,
    _id(),
    _required("change_id", _BIG),
    _required("fact", sa.Text),
    _required("key", sa.Text),
    sa.Column("well", sa.Text),
    _named(),
    sa.Column("before", sa.JSON(none_as_null=True)),
    sa.Column("after", sa.JSON(none_as_null=True)),
    _flag("is_withdrawn", False),
    sa.Index("change_parts_by_change", "change_id"),
    sa.Index("change_parts_by_well", "well"),
    sa.Index("change_parts_by_key", "key"),
    sa.Index("change_parts_withdrawn", "is_withdrawn"),
)
# The wells file that came with a run. The first with a `digest` has what it `said` of each well.
wells_files = sa.Table(
    "wells_files",
    metadata,
    sa.Column("run_id", _BIG, primary_key=True, autoincrement=False),
    _required("digest", sa.Text),
    sa.Column("said", sa.JSON(none_as_null=True)),
)
# A user's answers about the last file with these headers. `layout` is a hash of the headers.
file_answers = sa.Table(
    "file_answers",
    metadata,
    sa.Column("layout", sa.Text, primary_key=True),
    _required("answers", sa.JSON),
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
# A session is opened with a key, or else by a person who is a member of some groups.
sessions = sa.Table(
    "sessions",
    metadata,
    sa.Column("digest", sa.Text, primary_key=True),
    sa.Column("key_id", _BIG, sa.ForeignKey("api_keys.id")),
    _required("expires_at", UtcTime),
    sa.Column("person", sa.Text),
    sa.Column("member_of", sa.JSON),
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
    sa.Column("withdrawn_at", UtcTime),
    _named(),
    sa.Index("observations_by_well", "well", "as_of"),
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
# Versions of the early warning. `fitted_to` is the last day that it learned from, by well, and
# `fleet_onsets` is how many onsets the fleet had had by then.
warning_models = sa.Table(
    "warning_models",
    metadata,
    _id(),
    _required("active", sa.Boolean),
    sa.Column("replaced", _BIG),
    _required("model", sa.Text),
    _required("report", sa.JSON),
    _required("fitted_to", sa.JSON),
    _required("fleet_onsets", sa.Integer),
    _required("created_at", UtcTime),
)
