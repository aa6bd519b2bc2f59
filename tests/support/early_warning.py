"""The early warning on real wells. The tests and the accuracy study share this."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from liqload.models import LoadingModel
from liqload.models.warning.examples import Examples, outcomes
from liqload.models.warning.fitting import fit
from liqload.models.warning.inputs import term_values
from liqload.models.warning.model import ENOUGH_ONSETS, WarningModel
from liqload.models.warning.watch import HORIZON_DAYS
from liqload.service.advice.gathering import histories_of
from liqload.service.ingest.catalogue import Catalogue, NamedFile
from liqload.service.language.read_options import ReadOptions
from liqload.service.scoring.scorer import Scorer
from liqload.service.settings import Settings


def histories(readings, wells, surveys=None):
    settings, catalogue = Settings(), Catalogue(ReadOptions(), Settings())
    catalogue.add_files(NamedFile.at(wells), NamedFile.at(surveys))
    scorer = Scorer(settings, LoadingModel.shipped())
    batches = catalogue.open_readings(NamedFile.at(readings)).batches(catalogue.find)
    return histories_of((scorer.score(*batch) for batch in batches), settings.calendar)


@dataclass
class Field:
    """Models are fitted to the `weekly` examples, as in the product, and tried on all `days`."""

    weekly: Examples
    days: Examples

    @classmethod
    def read(cls, folder):
        files = [folder / f"{name}.csv" for name in ("readings", "wells", "surveys")]
        found = list(histories(*(each for each in files if each.exists())))
        weekly = Examples.of((each.well, each.watch) for each in found)
        columns = zip(*(_every_day(*each) for each in enumerate(found)), strict=True)
        return cls(weekly, Examples(weekly.names, *map(np.concatenate, columns)))

    def with_each_well_left_out(self):
        chances = np.empty(len(self.days))
        for well in np.unique(self.days.well):
            model = fit(self.weekly[self.weekly.well != well], WarningModel.starting())
            chances[self.days.well == well] = model.chances(self.days.terms[self.days.well == well])
        return chances

    def forward_in_time(self):
        """The days of each year that follows enough onsets, and their chances by an earlier fit."""
        chances = np.full(len(self.days), np.nan)
        years = np.array([date.fromordinal(each).year for each in self.days.day.tolist()])
        for year in np.unique(years).tolist():
            known = self.weekly[self.weekly.day < date(year, 1, 1).toordinal() - HORIZON_DAYS]
            if known.onset_count >= ENOUGH_ONSETS:
                model = fit(known, WarningModel.starting())
                chances[years == year] = model.chances(self.days.terms[years == year])
        return self.days[~np.isnan(chances)], chances[~np.isnan(chances)]


def _every_day(number, history):
    last = history.watch.last_day - HORIZON_DAYS
    warned = [each for each in history.verdicts if each.warning_inputs and each.day.rate]
    verdicts = [each for each in warned if each.day.number <= last]
    days = np.array([each.day.number for each in verdicts])
    critical = [
        (
            each.own.median * each.day.critical_rate,
            each.day.critical_rate,
            *each.day.turner_and_barnea,
        )
        for each in verdicts
    ]
    return (
        np.full(len(days), number),
        days,
        np.array([term_values(each.warning_inputs) for each in verdicts]),
        np.array([[each.day.rate] for each in verdicts]) / critical,
        *outcomes(days, history.watch),
    )
