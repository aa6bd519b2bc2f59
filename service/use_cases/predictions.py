"""Score readings one by one or in a batch, and look at stored predictions."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from typing import NamedTuple

import sqlalchemy as sa

from liqload.service.language.errors import RejectedError
from liqload.service.language.presentation import time_text
from liqload.service.scoring.prediction import Prediction
from liqload.service.scoring.readings import Readings
from liqload.service.store import alerts, predictions, readings, wells
from liqload.service.store.paging import Page, Window
from liqload.service.use_cases import rescoring
from liqload.service.use_cases.changes import making
from liqload.service.use_cases.intake import Intake, Prepared
from liqload.service.use_cases.service import Service
from liqload.service.well_state.replay import StoredReading


class Retry(NamedTuple):
    """An idempotency key, and a digest of the request that it came with."""

    key: str
    digest: str


def predict(
    service: Service, batches: Sequence[Readings], retry: Retry | None = None
) -> list[Prediction]:
    """Score and store readings, or raise `RejectedError` and store none.

    A `retry` of an earlier request gets that request's answer.
    """
    if retry:
        with service.database.read() as connection:
            if first := predictions.first_answer(connection, *retry):
                return first
    intake = Intake(service)
    prepared = [intake.prepare(batch) for batch in batches]
    _refuse_rejected(prepared)
    with service.database.write() as connection:
        if retry and (first := predictions.first_answer(connection, *retry)):
            return first
        written = [intake.write(connection, batch) for batch in prepared]
        _refuse_rejected([batch for batch, _ in written])
        for each in written:
            intake.update_states(each)
        changed = {
            name for rows in intake.updaters.finish() for name in intake.save(connection, rows)
        }
        due = intake.make_rest_due(connection)
        alerts.forgive(connection, changed | due)
        alerts.announce(connection, changed)
        ids = [id_ for _, added in written for id_ in added.predictions.values()]
        if retry:
            predictions.remember_answer(connection, *retry, ids)

    if due or len(written) > 1:
        rescoring.at_once(service, due)
        with service.database.read() as connection:
            return predictions.between(connection, ids[0], ids[-1])
    ((batch, added),) = written
    stored = Prediction(run_id=None, created_at=batch.arrived, withdrawn=False, suspect=False)
    return [
        each | stored | {"id": id_, "superseded_by": added.superseded.get(id_)}
        for each, id_ in zip(batch.scored.predictions(), ids, strict=True)
    ]


def _refuse_rejected(batches: Sequence[Prepared]) -> None:
    rejected = [
        (batch.scored.readings.row[index], *why)
        for batch in batches
        for index, why in batch.scored.rejections.items()
    ]
    if rejected:
        raise RejectedError(sorted(rejected))


def listing(
    service: Service, chosen: predictions.Filter, window: Window, newest_first: bool = True
) -> Page[Prediction]:
    with service.database.read() as connection:
        chosen = replace(chosen, well=_own_name(connection, chosen.well))
        return predictions.listing(connection, chosen, window, newest_first)


def get(service: Service, id_: int) -> Prediction:
    with service.database.read() as connection:
        return predictions.get(connection, id_)


def withdraw(service: Service, id_: int, withdrawn: bool = True) -> Prediction:
    with making(service, "withdrawal") as change:
        reading, stored_at = readings.behind(change.connection, id_)
        change.call(f"{'Withdrew' if withdrawn else 'Restored'} {in_words(reading)}")
        change.amend("reading", [reading.id], withdrawn=withdrawn)
        if withdrawn:
            change.rewind(stored_at)
        else:
            readings.check_restored(change.connection, reading.id)
    return get(service, id_)


def accept(service: Service, id_: int) -> Prediction:
    with making(service, "acceptance") as change:
        reading, _ = readings.behind(change.connection, id_)
        change.call(f"Accepted {in_words(reading)}")
        change.amend("reading", [reading.id], accepted=True)
    return get(service, id_)


def in_words(reading: StoredReading) -> str:
    when = f" for {time_text(reading.time)}" if reading.time else ""
    return f"the reading of {reading.well or 'no well'}{when}"


def readings_of(
    service: Service, well: str, window: Window, until: date | None
) -> Page[Prediction]:
    """Return a page of a well's readings by time, newest first, with those that do not count."""
    with service.database.read() as connection:
        chosen = predictions.Filter(wells.named(connection, well).name, time_to=until)
        return predictions.of_each_reading(connection, chosen, window)


def set_aside(
    service: Service, window: Window, well: str | None = None, run_id: int | None = None
) -> Page[readings.SetAside]:
    """Return the readings that do not count because they are suspect or cannot be scored."""
    with service.database.read() as connection:
        return readings.set_aside(connection, window, _own_name(connection, well), run_id)


def _own_name(connection: sa.Connection, name: str | None) -> str | None:
    """Return the name under which a well is stored, or the given name if it is unknown."""
    found = wells.find(connection, [name]) if name else {}
    return found[name].name if name and name in found else name
