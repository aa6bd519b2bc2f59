"""Runs: one for each file or query that is scored into the database."""

from collections import Counter
from collections.abc import Mapping
from datetime import date, datetime
from typing import Any, Literal, cast, get_args

import sqlalchemy as sa
from typing_extensions import TypedDict

from liqload.service.ingest.sheet import Report
from liqload.service.language.errors import NotFoundError
from liqload.service.language.presentation import time_text
from liqload.service.language.times import now
from liqload.service.scoring.flags import tally
from liqload.service.scoring.prediction import Prediction
from liqload.service.scoring.readings import Kind
from liqload.service.scoring.scored import Scored
from liqload.service.store import bulk, predictions, readings
from liqload.service.store.paging import Page, Window, page
from liqload.service.store.recording import Added
from liqload.service.store.tables import as_dict, run_rows, runs
from liqload.service.store.tables import predictions as prediction_table

State = Literal["queued", "running", "succeeded", "failed"]
Origin = Literal["upload", "command", "folder", "query"]
COUNTS = ("rows_done", "scored", "shut_in", "rejected")
_R, _P = runs.c, prediction_table.c
ALL_REJECTED = "every row was rejected"
UNFINISHED = _R.state.in_(["queued", "running"])


class Run(TypedDict):
    """rows_done = scored + shut_in + rejected. `stored` counts the predictions that it added.

    `overruled` rows repeat a value that has since been corrected or withdrawn, and change nothing.
    `suspect` rows are so far from their well's history that they wait to be accepted.
    `flags` counts the rows that have each, and `interruptions` the times that it was cut off since
    it last stored anything. One that is queued with an `error` will be tried again.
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


class RejectedRow(TypedDict):
    row: int
    well: str | None
    time: str | None
    reason: str


class TakenOverError(Exception):
    """Another process has taken the run up, or finished it."""


def _as_run(row: Any, suspect: int = 0) -> Run:
    return cast(Run, as_dict(row) | {"suspect": suspect})


def create(connection: sa.Connection, kind: Origin, name: str, **values: Any) -> Run:
    blank: dict[str, Any] = dict.fromkeys((*COUNTS, "stored", "attempt"), 0) | {
        "options": {},
        "files": {},
    }
    stamps = {"created_at": now(), "updated_at": now(), "state": "queued"}
    insert = runs.insert().values(kind=kind, name=name, **(blank | stamps | values))
    return _as_run(connection.execute(insert.returning(runs)).one())


def get(connection: sa.Connection, id_: int) -> Run:
    if row := connection.execute(runs.select().where(_R.id == id_)).first():
        return _as_run(row, readings.suspects_by_run(connection).get(id_, 0))
    raise NotFoundError(f"there is no run {id_}")


def listing(
    connection: sa.Connection, window: Window, source: str | None = None, state: str | None = None
) -> Page[Run]:
    chosen = [_R[k] == v for k, v in {"source": source, "state": state}.items() if v is not None]
    query, suspects = runs.select().where(*chosen), readings.suspects_by_run(connection)
    return page(
        connection,
        query,
        [_R.id],
        window,
        lambda row: _as_run(row, suspects.get(row.id, 0)),
        descending=True,
    )


def counts(connection: sa.Connection) -> dict[str, int]:
    found = connection.execute(sa.select(_R.state, sa.func.count()).group_by(_R.state))
    return dict.fromkeys(get_args(State), 0) | dict(found.all())


def unfinished(connection: sa.Connection) -> list[Run]:
    query = runs.select().where(UNFINISHED).order_by(_R.id)
    return [_as_run(row) for row in connection.execute(query)]


def update(connection: sa.Connection, run: Run, **values: Any) -> Run:
    """Succeeds only for the process that last took the run up."""
    mine = runs.update().where(_R.id == run["id"], _R.attempt == run["attempt"], UNFINISHED)
    if row := connection.execute(mine.values(updated_at=now(), **values).returning(runs)).first():
        return _as_run(row)
    raise TakenOverError


def take_up(connection: sa.Connection, id_: int) -> Run:
    run = get(connection, id_)
    counts = {
        "attempt": run["attempt"] + 1,
        "interruptions": run["interruptions"] + (run["state"] == "running"),
    }
    return update(connection, run, state="running", error=None, **counts)


def start_over(connection: sa.Connection, run: Run) -> Run:
    connection.execute(run_rows.delete().where(run_rows.c.run_id == run["id"]))
    return update(connection, run, flags={}, **dict.fromkeys((*COUNTS, "overruled"), 0))


def kin(connection: sa.Connection, run: Run) -> set[int]:
    """Earlier runs of a source's same file or query."""
    if run["source"] is None:
        return set()
    alike = _R.source == run["source"], _R.name == run["name"], _R.id != run["id"]
    return set(connection.scalars(sa.select(_R.id).where(*alike, _R.stored > 0)))


def checkpoint(connection: sa.Connection, run: Run, scored: Scored, added: Added) -> Run:
    repeats = {i: match for i, match in added.repeats.items() if i not in scored.rejections}
    overruled = sum(
        not ((match.is_current and match.stands) or index in added.predictions)
        for index, match in repeats.items()
    )
    late = {
        match.id: (added.predictions[index], scored.results.status[index] != "shut_in")
        for index, match in repeats.items()
        if index in added.predictions and match.prediction_id is None
    }
    credit(connection, late)
    run = update(
        connection,
        run,
        rows_done=run["rows_done"] + len(scored),
        scored=run["scored"] + scored.count("loaded") + scored.count("unloaded"),
        shut_in=run["shut_in"] + scored.count("shut_in"),
        rejected=run["rejected"] + scored.count("rejected"),
        stored=run["stored"] + len(added.predictions),
        overruled=run["overruled"] + overruled,
        interruptions=0 if added.readings else run["interruptions"],
        flags=dict(Counter(run["flags"]) + Counter(tally(scored.results.flags))),
    )
    # A query sees its look-back again on every tick, which is not worth a row each time.
    is_query = run["kind"] == "query"
    vouched = {i: m.id for i, m in added.repeats.items() if m.stands and not is_query}
    rows = sorted([*scored.rejections, *(() if is_query else repeats)])
    given, why = scored.readings, scored.rejections
    columns: dict[str, list[Any]] = {
        "run_id": [run["id"]] * len(rows),
        "row": [given.row[i] for i in rows],
        "reading_id": [added.readings.get(i) or vouched.get(i) for i in rows],
        "prediction_id": [
            None if i in why else added.predictions.get(i) or repeats[i].prediction_id for i in rows
        ],
        "well": [given.well[i] if i in why else None for i in rows],
        "time": [time_text(t) if i in why and (t := given.time[i]) else None for i in rows],
        "reason": [why[i].reason.replace("\0", "") if i in why else None for i in rows],
    }
    bulk.insert(connection, run_rows, columns)
    return run


def drop_repeated_rejections(connection: sa.Connection, run: Run) -> None:
    """A row that a query gives on every tick is listed under its latest run alone."""
    c, again = run_rows.c, run_rows.alias().c

    def told(of: Any) -> list[Any]:
        return [sa.func.coalesce(of[name], "") for name in ("well", "time", "reason")]

    earlier = _R.source == run["source"], _R.id < run["id"], _R.rejected > 0
    previous = connection.scalar(sa.select(sa.func.max(_R.id)).where(*earlier))
    repeated = sa.tuple_(*told(c)).in_(sa.select(*told(again)).where(again.run_id == run["id"]))
    connection.execute(
        run_rows.delete().where(c.run_id == previous, c.reading_id.is_(None), repeated)
    )


def stalled_since(connection: sa.Connection) -> datetime | None:
    """The last sign of life of the run that has gone longest without one."""
    last = sa.case((_R.error.is_(None), _R.updated_at), else_=_R.created_at)
    return connection.scalar(sa.select(sa.func.min(last)).where(UNFINISHED))


def credit(connection: sa.Connection, late: Mapping[int, tuple[int, bool]]) -> None:
    """Rows that were rejected have now been scored: by reading, its prediction and if it flows."""
    c = run_rows.c
    waiting = [
        row
        for group in bulk.groups(late)
        for row in connection.execute(run_rows.select().where(c.reading_id.in_(group)))
        if row.prediction_id is None
    ]
    if not waiting:
        return
    connection.execute(
        run_rows.update().where(c.run_id == sa.bindparam("run"), c.row == sa.bindparam("number")),
        [
            {
                "run": r.run_id,
                "number": r.row,
                "reason": None,
                "prediction_id": late[r.reading_id][0],
            }
            for r in waiting
        ],
    )
    credits = Counter((row.run_id, late[row.reading_id][1]) for row in waiting if row.reason)
    for (run_id, is_flowing), count in credits.items():
        column, run = _R.scored if is_flowing else _R.shut_in, runs.update().where(_R.id == run_id)
        counts = {column: column + count, _R.rejected: _R.rejected - count}
        connection.execute(run.values(counts | {_R.stored: _R.stored + count}))
        mended = run.where(_R.error.startswith(ALL_REJECTED))
        connection.execute(mended.values(state="succeeded", error=None))


def rejections(connection: sa.Connection, id_: int, window: Window) -> Page[RejectedRow]:
    c = run_rows.c
    query = sa.select(c.row, c.well, c.time, c.reason).where(c.run_id == id_, c.reason.is_not(None))
    return page(connection, query, [c.row], window, lambda row: cast(RejectedRow, as_dict(row)))


def results(connection: sa.Connection, id_: int, first: int, last: int) -> list[Prediction]:
    """One for each of those rows of the run's file, in order."""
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
