"""The service with its database: what the API, the pages, the commands and the workers share."""

from collections.abc import Collection, Sequence
from datetime import date
from operator import itemgetter
from typing import NamedTuple

from liqload.models.history.decline import HISTORY_DAYS
from liqload.service.advice.subject import Subject
from liqload.service.ingest.loading import Catalogue, NamedFile
from liqload.service.language.errors import InputError, NotFoundError, RejectedError
from liqload.service.language.read_options import ReadOptions
from liqload.service.scoring.prediction import Prediction
from liqload.service.scoring.readings import Readings
from liqload.service.scoring.scorer import Scorer, load_model
from liqload.service.scoring.wells import Wells
from liqload.service.settings import Settings
from liqload.service.store import calibrations, predictions, recording, status, wells
from liqload.service.store.database import Database

_MOST_READINGS = 24 * HISTORY_DAYS


class Retry(NamedTuple):
    """An idempotency key, and a digest of the request that it came with."""

    key: str
    digest: str


class Service:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.database = Database(settings.database_url)
        self.model = load_model(settings.model_file)

    def find_wells(self, names: Collection[str]) -> Wells:
        if not names:
            return {}
        with self.database.read() as connection:
            return wells.find(connection, names)

    def import_wells(
        self, of_wells: NamedFile | None, of_surveys: NamedFile | None, options: ReadOptions
    ) -> Catalogue:
        if not (of_wells or of_surveys):
            raise InputError("give a wells file, a surveys file, or both", "wells")
        catalogue = Catalogue(options, self.settings, self.find_wells)
        catalogue.add_files(of_wells, of_surveys)
        with self.database.write() as connection:
            wells.save(connection, catalogue.wells.values())
        return catalogue

    def scorer(self) -> Scorer:
        """With the calibrations that are active now."""
        with self.database.read() as connection:
            return Scorer(self.settings, self.model, calibrations.active(connection))

    def predict(self, batches: Sequence[Readings], retry: Retry | None = None) -> list[Prediction]:
        """Store all of the readings, in the order of their rows, or none of them."""
        with self.database.read() as connection:
            if retry and (answer := predictions.first_answer(connection, *retry)):
                return answer
            names = {name for readings in batches for name in readings.well if name}
            found = wells.find(connection, names)
            has_field = any(well.field for well in found.values())
            has_field |= any("field" in readings.text for readings in batches)
            active = calibrations.active(connection) if has_field else {}
        scorer = Scorer(self.settings, self.model, active)
        scored = [scorer.score(readings, readings.adopt(found)) for readings in batches]
        if rejected := [
            (s.readings.row[i], *why) for s in scored for i, why in s.rejections.items()
        ]:
            raise RejectedError(sorted(rejected))

        encoded = sorted(row for each in scored for row in recording.encode(each))
        answer = sorted((p for each in scored for p in each.predictions()), key=itemgetter("row"))
        with self.database.write() as connection:
            if retry and (first := predictions.first_answer(connection, *retry)):
                return first
            added, tally = (
                recording.add(connection, encoded),
                status.Tally(self.settings.confirm_readings),
            )
            tally.add(connection, added)
            status.announce(connection, tally.save(connection, others_may_have_written=False))
            for prediction, id_ in zip(answer, added.new, strict=True):
                prediction["id"], prediction["superseded_by"] = id_, added.superseded.get(id_)
                prediction["run_id"], prediction["created_at"] = None, added.created_at
            if retry:
                predictions.remember_answer(connection, *retry, answer)
        return answer

    def subject(self, name: str, time: date | None = None, with_history: bool = False) -> Subject:
        """The well as of its last flowing reading up to `time`."""
        with self.database.read() as connection:
            found = {well.name: well for well in wells.find(connection, [name]).values()}
            last = predictions.history(connection, name, most=1, time_to=time)
            if not (last or name in found or predictions.history(connection, name, most=1)):
                raise NotFoundError(f"there is no well '{name}'", "well")
            most = _MOST_READINGS if with_history else 1
            history = predictions.history(connection, name, most, time, HISTORY_DAYS, flowing=True)
        readings = [each for each in history if "reading" in each["inputs"]]
        return Subject(name, readings, self.scorer(), found, last[0] if last else None)
