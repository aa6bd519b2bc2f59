"""Score readings one by one or in a batch, and look at stored predictions."""

from collections.abc import Sequence
from operator import itemgetter
from typing import NamedTuple

from liqload.service.actions.service import Service
from liqload.service.language.errors import RejectedError
from liqload.service.scoring.prediction import Prediction
from liqload.service.scoring.readings import Readings
from liqload.service.scoring.scorer import Scorer
from liqload.service.store import calibrations, predictions, recording, status, wells
from liqload.service.store.paging import Page, Window


class Retry(NamedTuple):
    """An idempotency key, and a digest of the request that it came with."""

    key: str
    digest: str


def predict(
    service: Service, batches: Sequence[Readings], retry: Retry | None = None
) -> list[Prediction]:
    """Store all of the readings, in the order of their rows, or none of them."""
    with service.database.read() as connection:
        if retry and (answer := predictions.first_answer(connection, *retry)):
            return answer
        names = {name for readings in batches for name in readings.well if name}
        found = wells.find(connection, names)
        has_field = any(well.field for well in found.values())
        has_field |= any("field" in readings.text for readings in batches)
        active = calibrations.active(connection) if has_field else {}
    scorer = Scorer(service.settings, service.model, active)
    scored = [scorer.score(readings, readings.adopt(found)) for readings in batches]
    if rejected := [(s.readings.row[i], *why) for s in scored for i, why in s.rejections.items()]:
        raise RejectedError(sorted(rejected))

    encoded = sorted(row for each in scored for row in recording.encode(each))
    answer = sorted((p for each in scored for p in each.predictions()), key=itemgetter("row"))
    with service.database.write() as connection:
        if retry and (first := predictions.first_answer(connection, *retry)):
            return first
        added, tally = (
            recording.add(connection, encoded),
            status.Tally(service.settings.confirm_readings),
        )
        tally.add(connection, added)
        status.announce(connection, tally.save(connection, others_may_have_written=False))
        for prediction, id_ in zip(answer, added.new, strict=True):
            prediction["id"], prediction["superseded_by"] = id_, added.superseded.get(id_)
            prediction["run_id"], prediction["created_at"] = None, added.created_at
        if retry:
            predictions.remember_answer(connection, *retry, answer)
    return answer


def listing(
    service: Service, chosen: predictions.Filter, window: Window, newest_first: bool = True
) -> Page[Prediction]:
    with service.database.read() as connection:
        return predictions.listing(connection, chosen, window, newest_first)


def get(service: Service, id_: int) -> Prediction:
    with service.database.read() as connection:
        return predictions.get(connection, id_)
