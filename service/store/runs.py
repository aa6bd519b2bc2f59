"""Runs: one for each file or query that is scored into the database."""

from datetime import date, datetime
from typing import Any, Literal, cast, get_args

import sqlalchemy as sa
from typing_extensions import TypedDict

from liqload.service.ingest.sheet import Report
from liqload.service.language.errors import NotFoundError
from liqload.service.language.presentation import time_text
from liqload.service.scoring.prediction import Prediction
from liqload.service.scoring.readings import Kind
from liqload.service.scoring.scored import Scored
from liqload.service.store import predictions
from liqload.service.store.paging import Page, Window, page
from liqload.service.store.recording import Added
from liqload.service.store.tables import as_dict, now, run_rows, runs
from liqload.service.store.tables import predictions as prediction_table

State = Literal["queued", "running", "succeeded", "failed"]
Origin = Literal["upload", "command", "folder", "query"]
COUNTS = ("rows_done", "scored", "shut_in", "rejected")
_R, _P = runs.c, prediction_table.c
UNFINISHED = _R.state.in_(["queued", "running"])


class Run(TypedDict):
    """rows_done = scored + shut_in + rejected. `stored` counts those that were new."""

    id: int
    kind: Origin
    source: str | None
    name: str
    state: State
    attempt: int
    digest: str | None
    options: dict[str, Any]
    input_kind: Kind | None
    rows_total: int | None
    rows_done: int
    scored: int
    shut_in: int
    rejected: int
    stored: int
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


def _as_run(row: Any) -> Run:
    return cast(Run, as_dict(row))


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
        return _as_run(row)
    raise NotFoundError(f"there is no run {id_}")


def listing(
    connection: sa.Connection, window: Window, source: str | None = None, state: str | None = None
) -> Page[Run]:
    chosen = [_R[k] == v for k, v in {"source": source, "state": state}.items() if v is not None]
    return page(connection, runs.select().where(*chosen), [_R.id], window, _as_run, descending=True)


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
    return update(connection, run, state="running", attempt=run["attempt"] + 1)


def start_over(connection: sa.Connection, run: Run) -> Run:
    connection.execute(run_rows.delete().where(run_rows.c.run_id == run["id"]))
    return update(connection, run, **dict.fromkeys(COUNTS, 0))


def kin(connection: sa.Connection, run: Run) -> set[int]:
    """Earlier runs of a source's same file or query, or else of the very same bytes."""
    alike = _R.digest == (run["digest"] or "")
    if run["source"]:
        alike = (_R.source == run["source"]) & (_R.name == run["name"])
    earlier = sa.select(_R.id).where(alike, _R.stored > 0, _R.id != run["id"])
    return set(connection.execute(earlier).scalars())


def checkpoint(connection: sa.Connection, run: Run, scored: Scored, added: Added) -> Run:
    run = update(
        connection,
        run,
        rows_done=run["rows_done"] + len(scored),
        scored=run["scored"] + scored.count("loaded") + scored.count("unloaded"),
        shut_in=run["shut_in"] + scored.count("shut_in"),
        rejected=run["rejected"] + scored.count("rejected"),
        stored=run["stored"] + len(added.new),
    )
    readings, insert = scored.readings, run_rows.insert().values(run_id=run["id"])
    rejected = [
        {
            "row": readings.row[index],
            "well": readings.well[index],
            "time": (time := readings.time[index]) and time_text(time),
            "reason": reason.replace("\0", ""),
        }
        for index, (_, reason) in scored.rejections.items()
    ]
    if rejected:
        connection.execute(insert, rejected)
    # A query sees its look-back again on every tick, which is not worth a row each time.
    if added.earlier and run["kind"] != "query":
        connection.execute(
            insert, [{"row": k, "prediction_id": v} for k, v in added.earlier.items()]
        )
    return run


def tries_at_the_same_file(connection: sa.Connection, run: Run) -> set[int]:
    """This run, and any unfinished one whose predictions it will find already stored."""
    others = sa.select(_R.id).where(_R.digest == (run["digest"] or ""), UNFINISHED)
    return {run["id"], *connection.execute(others).scalars()}


def rejections(connection: sa.Connection, id_: int, window: Window) -> Page[RejectedRow]:
    c = run_rows.c
    query = sa.select(c.row, c.well, c.time, c.reason).where(c.run_id == id_, c.reason.is_not(None))
    return page(connection, query, [c.row], window, lambda row: cast(RejectedRow, as_dict(row)))


def results(connection: sa.Connection, id_: int, first: int, last: int) -> list[Prediction]:
    """One for each of those rows of the run's file, in order."""
    added = predictions.SELECT.where(_P.run_id == id_, _P.row.between(first, last))
    by_row = {row.row: predictions.as_prediction(row) for row in connection.execute(added)}
    others = connection.execute(
        run_rows.select().where(run_rows.c.run_id == id_, run_rows.c.row.between(first, last))
    ).all()
    earlier = predictions.by_id(connection, {row.prediction_id for row in others} - {None})
    for row in others:
        if row.reason is None:
            by_row[row.row] = earlier[row.prediction_id] | {"row": row.row}
        else:
            time = row.time and (datetime if "T" in row.time else date).fromisoformat(row.time)
            by_row[row.row] = Prediction(
                row=row.row, well=row.well, time=time, status="rejected", reason=row.reason
            )
    return [by_row[row] for row in sorted(by_row)]
