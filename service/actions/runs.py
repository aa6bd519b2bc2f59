"""Look at runs and what became of their rows, and withdraw or restore them."""

from collections.abc import Iterator

from liqload.service.actions import rescoring
from liqload.service.actions.service import Service
from liqload.service.language.errors import ConflictError
from liqload.service.scoring.prediction import Prediction
from liqload.service.store import alerts, readings, runs, status
from liqload.service.store.paging import Page, Window
from liqload.service.store.runs import Run

_ROWS_AT_ONCE = 2000


def listing(
    service: Service, window: Window, source: str | None = None, state: str | None = None
) -> Page[Run]:
    """Return a page of runs, optionally of one source or in one state."""
    with service.database.read() as connection:
        return runs.listing(connection, window, source, state)


def get(service: Service, id_: int) -> Run:
    with service.database.read() as connection:
        return runs.get(connection, id_)


def rejections(service: Service, id_: int, window: Window) -> Page[runs.RejectedRow]:
    """Return a page of the rows that a run rejected, with the reasons."""
    with service.database.read() as connection:
        runs.get(connection, id_)
        return runs.rejections(connection, id_, window)


def results(service: Service, run: Run) -> Iterator[list[Prediction]]:
    """Yield the prediction or rejection for each input row of a finished run, in order and in
    chunks.
    """
    _require_finished(run)
    for first in range(1, max(run["rows_done"], 1) + 1, _ROWS_AT_ONCE):
        with service.database.read() as connection:
            found = runs.results(connection, run["id"], first, first + _ROWS_AT_ONCE - 1)
        yield found


def withdraw(service: Service, id_: int, withdrawn: bool = True) -> Run:
    """Withdraw or restore all the readings that a run stored, and rescore their wells.

    A reading that another run also gave is kept.
    """
    with service.database.write() as connection:
        _require_finished(runs.get(connection, id_))
        due = status.make_due(connection, readings.withdraw_run(connection, id_, withdrawn))
        alerts.unmute(connection, [id_] if withdrawn else [])
    rescoring.at_once(service, due)
    return get(service, id_)


def accept(service: Service, id_: int) -> Run:
    """Accept all of a run's suspect readings, so that they count in their wells' histories."""
    with service.database.write() as connection:
        runs.get(connection, id_)
        due = status.make_due(connection, readings.accept_run(connection, id_))
    rescoring.at_once(service, due)
    return get(service, id_)


def _require_finished(run: Run) -> None:
    if run["state"] in ("queued", "running"):
        raise ConflictError(f"run {run['id']} has not finished")
