"""Store runs and their progress. A run is one file or query that is scored into the database."""

from collections import Counter
from collections.abc import Mapping
from datetime import date, datetime
from functools import partial
from typing import Any, Literal, NamedTuple, get_args

import sqlalchemy as sa
from typing_extensions import TypedDict

from liqload.service.ingest.layout import Report
from liqload.service.language.errors import NotFoundError
from liqload.service.language.presentation import time_text
from liqload.service.language.times import now
from liqload.service.language.who import who
from liqload.service.scoring.flags import tally
from liqload.service.scoring.prediction import Prediction
from liqload.service.scoring.readings import Kind
from liqload.service.scoring.scored import Scored
from liqload.service.settings import Settings
from liqload.service.store import bulk, events, predictions, readings
from liqload.service.store.paging import Page, Window, page
from liqload.service.store.recording import Added
from liqload.service.store.tables import as_dict, run_rows, runs
from liqload.service.store.tables import predictions as prediction_table
from liqload.service.store.tables import readings as reading_table
from liqload.service.well_state.repeats import Earlier

State = Literal["queued", "running", "succeeded", "failed"]
Origin = Literal["upload", "command", "folder", "query"]
COUNTS = ("rows_done", "scored", "shut_in", "rejected")
_R, _P = runs.c, prediction_table.c
ALL_REJECTED = "every row was rejected"
_OVERRULED_SHOWN = 100
UNFINISHED = _R.state.in_(["queued", "running"])


class Run(TypedDict):
    """A file or query that is scored into the database, with its progress and its counts.

    rows_done = scored + shut_in + rejected. `stored` counts the predictions that it added.
    Monthly rows that are only screened are among the `scored`.

    `overruled` rows repeat a value that has since been corrected or withdrawn, and change nothing.
    `suspect` rows are so far from their well's history that they wait to be accepted. `flags`
    counts the rows that have each, and `interruptions` the times that it was cut off since it last
    stored anything. A run that is queued with an `error` will be tried again. `timezone` is the
    zone in which it read times that name none.
    """

    id: int
    kind: Origin
    source: str | None
    name: str
    state: State
    attempt: int
    interruptions: int
    digest: str | None
    options: dict[str, Any]
    input_kind: Kind | None
    timezone: str | None
    rows_total: int | None
    rows_done: int
    scored: int
    shut_in: int
    rejected: int
    stored: int
    overruled: int
    suspect: int
    flags: dict[str, int]
    withdrawn_at: datetime | None
    files: dict[str, Report]
    error: str | None
    created_at: datetime
    updated_at: datetime
    created_by: str | None


class RejectedRow(TypedDict):
    """A row of a run that could not be scored, with the reason."""

    row: int
    well: str | None
    time: str | None
    reason: str


class OverruledRow(NamedTuple):
    """A row that changed nothing, with the prediction for the reading that it repeats."""

    row: int
    prediction: Prediction


class TakenOverError(Exception):
    """Another process has taken the run over, or finished it."""


def _as_run(row: Any, suspects: Mapping[int | None, int] = {}) -> Run:
    return as_dict(row) | {"suspect": suspects.get(row.id, 0)}


def create(connection: sa.Connection, kind: Origin, name: str, **values: Any) -> Run:
    by = f"source {values['source']}" if values.get("source") else who.get()
    zeros = dict.fromkeys((*COUNTS, "stored", "attempt"), 0)
    blank = {"state": "queued", "options": {}, "files": {}, **zeros}
    stamps = {"created_at": now(), "updated_at": now(), "created_by": by}
    insert = runs.insert().values(kind=kind, name=name, **{**blank, **stamps, **values})
    return _as_run(connection.execute(insert.returning(runs)).one())


def get(connection: sa.Connection, id_: int) -> Run:
    if row := connection.execute(runs.select().where(_R.id == id_)).first():
        return _as_run(row, readings.suspects_by_run(connection))
    raise NotFoundError(f"there is no run {id_}")


def listing(
    connection: sa.Connection, window: Window, source: str | None = None, state: str | None = None
) -> Page[Run]:
    chosen = [_R[k] == v for k, v in {"source": source, "state": state}.items() if v is not None]
    as_run = partial(_as_run, suspects=readings.suspects_by_run(connection))
    return page(connection, runs.select().where(*chosen), [_R.id], window, as_run, descending=True)


def counts(connection: sa.Connection) -> dict[str, int]:
    found = connection.execute(sa.select(_R.state, sa.func.count()).group_by(_R.state))
    return dict.fromkeys(get_args(State), 0) | dict(found.all())


def unfinished(connection: sa.Connection) -> list[Run]:
    query = runs.select().where(UNFINISHED).order_by(_R.id)
    return [_as_run(row) for row in connection.execute(query)]


def update(connection: sa.Connection, run: Run, **values: Any) -> Run:
    """Change an unfinished run, or raise TakenOverError if another process has taken it up."""
    mine = runs.update().where(_R.id == run["id"], _R.attempt == run["attempt"], UNFINISHED)
    if row := connection.execute(mine.values(updated_at=now(), **values).returning(runs)).first():
        return _as_run(row)
    raise TakenOverError


def take_up(connection: sa.Connection, id_: int) -> Run:
    """Claim a run for this process and mark it as running, so that no other can write to it."""
    run = get(connection, id_)
    counts = {
        "attempt": run["attempt"] + 1,
        "interruptions": run["interruptions"] + (run["state"] == "running"),
    }
    return update(connection, run, state="running", error=None, **counts)


def start_over(connection: sa.Connection, run: Run) -> Run:
    """Forget a run's counts and rows, so that its file can be read again from the start."""
    connection.execute(run_rows.delete().where(run_rows.c.run_id == run["id"]))
    return update(connection, run, flags={}, **dict.fromkeys((*COUNTS, "overruled"), 0))


def earlier_runs(connection: sa.Connection, run: Run) -> set[int]:
    """Return the other runs of the same source and name that scored at least one reading."""
    if run["source"] is None:
        return set()
    alike = _R.source == run["source"], _R.name == run["name"], _R.id != run["id"]
    # A failed run's count stays at 0, even if its readings are scored later.
    own = reading_table.c.run_id == _R.id, reading_table.c.prediction_id.is_not(None)
    has_scored = (_R.stored > 0) | ((_R.state == "failed") & sa.exists().where(*own))
    return set(connection.scalars(sa.select(_R.id).where(*alike, has_scored)))


def last_options(connection: sa.Connection, run: Run) -> dict[str, Any]:
    """Return the options of the last run of this run's query that got as far as reading rows."""
    alike = _R.source == run["source"], _R.kind == "query", _R.timezone.is_not(None)
    query = sa.select(_R.options).where(*alike).order_by(_R.id.desc()).limit(1)
    return connection.scalar(query) or {}


def other_zones(connection: sa.Connection, zone: str) -> dict[int | None, str]:
    """Return the time zone of each run that stored readings in a zone other than this."""
    has_readings = sa.exists().where(reading_table.c.run_id == _R.id)
    query = sa.select(_R.id, _R.timezone).where(_R.timezone != zone, has_readings)
    return dict(connection.execute(query).all())


def assume_zones(connection: sa.Connection, settings: Settings) -> None:
    """Fill in the time zone of runs from older releases, which did not record one."""
    of_sources = {each.name: each.data_timezone for each in settings.sources}
    unknown = _R.timezone.is_(None), _R.input_kind.is_not(None)
    changes = [
        {
            "run": id_,
            "timezone": given.get("data_timezone") or of_sources.get(source) or settings.timezone,
        }
        for id_, source, given in connection.execute(
            sa.select(_R.id, _R.source, _R.options).where(*unknown)
        )
    ]
    if changes:
        connection.execute(runs.update().where(_R.id == sa.bindparam("run")), changes)


def close_earlier_failures(connection: sa.Connection, run: Run) -> None:
    """Close the failure alerts of this source's earlier runs with the same name or contents."""
    events.close_failures_named(connection, run["source"], run["name"], before=run["id"])
    if run["digest"]:
        same = _R.digest == run["digest"], _R.source == run["source"], _R.id < run["id"]
        events.close_failures_of(connection, sa.select(_R.id).where(*same))


def checkpoint(connection: sa.Connection, run: Run, scored: Scored, added: Added) -> Run:
    """Add a stored batch to a run's counts and rows, and return the run."""
    repeats = {i: match for i, match in added.repeats.items() if i not in scored.rejections}

    late = {
        match.id: (added.predictions[index], scored.results.status[index] != "shut_in")
        for index, match in repeats.items()
        if index in added.predictions and match.prediction_id is None
    }
    credit(connection, late)
    flowing = scored.count("loaded") + scored.count("unloaded")
    run = update(
        connection,
        run,
        rows_done=run["rows_done"] + len(scored),
        scored=run["scored"] + flowing + scored.screened_count,
        shut_in=run["shut_in"] + scored.count("shut_in"),
        rejected=run["rejected"] + len(scored.rejections),
        stored=run["stored"] + len(added.predictions),
        overruled=run["overruled"] + len(added.overruled(scored.rejections)),
        interruptions=0 if added.readings else run["interruptions"],
        flags=dict(Counter(run["flags"]) + Counter(tally(scored.results.flags))),
    )
    _list_rows(connection, run, scored, added, repeats)
    return run


def _list_rows(
    connection: sa.Connection, run: Run, scored: Scored, added: Added, repeats: dict[int, Earlier]
) -> None:
    """Store in `run_rows` the batch's rows that were rejected, or that repeat a stored reading."""
    # A query sees its look-back again on every tick, which is not worth a row each time.
    is_query = run["kind"] == "query"
    repeated_ids = {i: m.id for i, m in added.repeats.items() if m.stands and not is_query}
    rows = sorted([*scored.rejections, *(() if is_query else repeats)])
    given, why = scored.readings, scored.rejections
    columns: dict[str, list[Any]] = {
        "run_id": [run["id"]] * len(rows),
        "row": [given.row[i] for i in rows],
        "reading_id": [added.readings.get(i) or repeated_ids.get(i) for i in rows],
        "prediction_id": [
            None if i in why else added.predictions.get(i) or repeats[i].prediction_id for i in rows
        ],
        "well": [given.well[i] if i in why else None for i in rows],
        "time": [time_text(t) if i in why and (t := given.time[i]) else None for i in rows],
        "reason": [why[i].reason.replace("\0", "") if i in why else None for i in rows],
    }
    bulk.insert(connection, run_rows, columns)


def reject_rows(connection: sa.Connection, run: Run, reasons: dict[int, str]) -> None:
    if rows := [{"run_id": run["id"], "row": row, "reason": why} for row, why in reasons.items()]:
        connection.execute(run_rows.insert(), rows)


def drop_repeated_rejections(connection: sa.Connection, run: Run) -> None:
    """List a bad row that a source gives every time under its latest run alone."""
    c, again = run_rows.c, run_rows.alias().c

    def identity(of: Any) -> list[Any]:
        return [sa.func.coalesce(of[name], "") for name in ("well", "time", "reason")]

    earlier = _R.source == run["source"], _R.id < run["id"], _R.rejected > 0
    previous = connection.scalar(sa.select(sa.func.max(_R.id)).where(*earlier))
    repeated = sa.tuple_(*identity(c)).in_(
        sa.select(*identity(again)).where(again.run_id == run["id"])
    )
    connection.execute(
        run_rows.delete().where(c.run_id == previous, c.reading_id.is_(None), repeated)
    )


def stalled_since(connection: sa.Connection) -> datetime | None:
    """Return when the longest idle run last made progress. A failed try is not progress."""
    last = sa.case((_R.error.is_(None), _R.updated_at), else_=_R.created_at)
    return connection.scalar(sa.select(sa.func.min(last)).where(UNFINISHED))


def credit(connection: sa.Connection, late: Mapping[int, tuple[int, bool]]) -> None:
    """Correct the counts and rows of runs whose rejected readings have now been scored.

    `late` gives each reading's prediction, and whether the well flows. A failed run is left as it
    is, but if it failed because no row could be scored, its alert closes.
    """
    c = run_rows.c
    rows = bulk.rows_in(connection, run_rows.select(), c.reading_id, late)
    waiting = [row for row in rows if row.prediction_id is None]
    failed: set[int] = set()
    for group in bulk.groups({row.run_id for row in waiting}):
        query = sa.select(_R.id).where(_R.id.in_(group), _R.state == "failed")
        failed.update(connection.scalars(query))
        events.close_failures_of(connection, query.where(_R.error.startswith(ALL_REJECTED)))
    if not (waiting := [row for row in waiting if row.run_id not in failed]):
        return
    same_row = c.run_id == sa.bindparam("run"), c.row == sa.bindparam("number")
    answers = [
        {"run": r.run_id, "number": r.row, "reason": None, "prediction_id": late[r.reading_id][0]}
        for r in waiting
    ]
    connection.execute(run_rows.update().where(*same_row), answers)
    credits = Counter((row.run_id, late[row.reading_id][1]) for row in waiting if row.reason)
    for (run_id, is_flowing), count in credits.items():
        column, run = _R.scored if is_flowing else _R.shut_in, runs.update().where(_R.id == run_id)
        counts = {column: column + count, _R.rejected: _R.rejected - count}
        connection.execute(run.values(counts | {_R.stored: _R.stored + count}))


def rejections(connection: sa.Connection, id_: int, window: Window) -> Page[RejectedRow]:
    c = run_rows.c
    query = sa.select(c.row, c.well, c.time, c.reason).where(c.run_id == id_, c.reason.is_not(None))
    return page(connection, query, [c.row], window)


def overruled(connection: sa.Connection, id_: int) -> list[OverruledRow]:
    c, is_old = run_rows.c, ~(reading_table.c.is_current & reading_table.c.stands)
    query = predictions.SELECT.join(run_rows, c.prediction_id == _P.id).where(
        c.run_id == id_, is_old
    )
    query = query.add_columns(c.row.label("own_row")).order_by(c.row).limit(_OVERRULED_SHOWN)
    found = connection.execute(query)
    return [OverruledRow(row.own_row, predictions.as_prediction(row)) for row in found]


def results(connection: sa.Connection, id_: int, first: int, last: int) -> list[Prediction]:
    """Return the prediction or rejection for each row of a run from `first` to `last`, in order."""
    added = predictions.SELECT.where(_P.run_id == id_, _P.row.between(first, last))
    # A reading may have been scored again since; the run's own answer is the first.
    found = sorted(connection.execute(added), key=lambda row: -row.id)
    by_row = {row.row: predictions.as_prediction(row) for row in found}
    others = connection.execute(
        run_rows.select().where(run_rows.c.run_id == id_, run_rows.c.row.between(first, last))
    ).all()
    earlier = predictions.by_id(connection, {row.prediction_id for row in others} - {None})
    for row in others:
        if row.prediction_id:
            by_row[row.row] = earlier[row.prediction_id] | {"row": row.row}
        elif row.reason:
            time = row.time and (datetime if "T" in row.time else date).fromisoformat(row.time)
            by_row[row.row] = Prediction(
                row=row.row, well=row.well, time=time, status="rejected", reason=row.reason
            )
    return [by_row[row] for row in sorted(by_row)]
