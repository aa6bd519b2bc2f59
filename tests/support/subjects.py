"""Wells to ask questions of, straight from files."""

from collections import defaultdict
from datetime import date

import orjson

from liqload.models import LoadingModel
from liqload.service.advice.well_study import WellStudy
from liqload.service.ingest.catalogue import Catalogue, NamedFile
from liqload.service.language.read_options import ReadOptions
from liqload.service.language.times import instant
from liqload.service.scoring.inputs import given_json
from liqload.service.scoring.scorer import Scorer
from liqload.service.settings import Settings
from liqload.service.well_state.replay import StoredReading


class Wells:
    def __init__(self, readings, wells, surveys=None):
        catalogue = Catalogue(ReadOptions(), Settings())
        catalogue.add_files(NamedFile.at(wells), NamedFile.at(surveys))
        self.scorer, self.wells = Scorer(Settings(), LoadingModel.shipped()), catalogue.wells
        self.readings = defaultdict(list)
        for batch, _ in catalogue.open_readings(NamedFile.at(readings)).batches(catalogue.find):
            rows = zip(batch.row, batch.well, batch.time, given_json(batch), strict=True)
            for row, well, time, given in rows:
                values = orjson.loads(given)
                self.readings[well].append(
                    StoredReading(row, well, time, instant(time), 0, "reading", values, [])
                )

    def study(self, well, time: date | None = None):
        return WellStudy.of(well, self.readings[well], self.scorer, self.wells, time)


def sulige_wells(check_data):
    return Wells(*(check_data / "sulige" / f"{name}.csv" for name in ("readings", "wells")))


def shale_wells(check_data):
    folder = check_data / "histories"
    return Wells(*(folder / f"{name}.csv" for name in ("readings", "wells", "surveys")))
