"""Look at runs and what became of their rows, and withdraw or restore them."""

from collections.abc import Iterator

from liqload.service.language.errors import ConflictError
from liqload.service.language.times import now
from liqload.service.scoring.prediction import Prediction
from liqload.service.store import readings, runs, wells_files
from liqload.service.store.paging import Page, Window
from liqload.service.store.runs import Run
from liqload.service.use_cases.changes import making
from liqload.service.use_cases.service import Service

_ROWS_AT_ONCE = 2000


def listing(
    service: Service, window: Window, source: str | None = None, state: str | None = None
) -> Page[Run]:
    with service.database.read() as connection:
        return runs.listing(connection, window, source, state)


def get(service: Service, id_: int) -> Run:
    with service.database.read() as connection:
        return runs.get(connection, id_)


def rejections(service: Service, id_: int, window: Window) -> Page[runs.RejectedRow]:
    with service.database.read() as connection:
        runs.get(connection, id_)
        return runs.rejections(connection, id_, window)


def results(service: Service, run: Run) -> Iterator[list[Prediction]]:
    """Yield the prediction or rejection of each row of a finished run, in chunks."""
    _require_finished(run)
    for first in range(1, max(run["rows_done"], 1) + 1, _ROWS_AT_ONCE):
        with service.database.read() as connection:
            found = runs.results(connection, run["id"], first, first + _ROWS_AT_ONCE - 1)
        yield found


def withdraw(service: Service, id_: int, withdrawn: bool = True) -> Run:
    """Withdraw or restore a run's readings and wells file, keeping what another run also gave."""
    with making(service, "withdrawal") as change:
        _require_finished(run := runs.get(change.connection, id_))
        change.call(f"{'Withdrew' if withdrawn else 'Restored'} run {id_} ({run['name']})")
        change.amend("run", [id_], withdrawn=withdrawn)
        wells_files.follow_runs(change)
        change.rewind(run["created_at"] if withdrawn else run["withdrawn_at"] or now())
    return get(service, id_)


def accept(service: Service, id_: int) -> Run:
    with making(service, "acceptance") as change:
        name = runs.get(change.connection, id_)["name"]
        change.call(f"Accepted the suspect readings of run {id_} ({name})")
        change.amend("reading", readings.suspects_of_run(change.connection, id_), accepted=True)
    return get(service, id_)


def overruled(service: Service, id_: int) -> list[runs.OverruledRow]:
    """Return the first of a run's rows that repeat a value which was corrected or withdrawn."""
    with service.database.read() as connection:
        return runs.overruled(connection, id_)


def wells_left(service: Service, id_: int) -> list[str]:
    """Return the wells whose details a withdrawn upload's wells file could not take back."""
    with service.database.read() as connection:
        return wells_files.left_in_force(connection, id_)


def _require_finished(run: Run) -> None:
    if run["state"] in ("queued", "running"):
        raise ConflictError(f"run {run['id']} has not finished")
