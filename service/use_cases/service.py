"""The context that every use case is given: the settings, the database and the loading model."""

import hashlib
from collections.abc import Collection
from functools import cached_property, partial

from liqload.models.classifier import LoadingModel
from liqload.models.compiled import layout
from liqload.models.history.daily import Memory
from liqload.models.warning.model import WarningModel
from liqload.service.processes import Processes
from liqload.service.scoring.readings import Readings
from liqload.service.scoring.scored import Scored
from liqload.service.scoring.scorer import Scorer, load_model
from liqload.service.scoring.wells import Well, Wells, by_any_case, name_key
from liqload.service.settings import Settings
from liqload.service.store import calibrations, wells
from liqload.service.store.database import Database
from liqload.service.well_state import updater

_CACHED_WELLS = 20_000


class Service:
    def __init__(self, settings: Settings, model: LoadingModel | None = None) -> None:
        self.settings = settings
        self.database = Database(settings.database_url)
        self.model = model or load_model(settings.model_file)

    @cached_property
    def basis(self) -> str:
        """Return a hash of the methods, models and settings that a well's state depends on."""
        updating = updater.METHOD_VERSION, self.settings.confirm_readings, self.settings.calendar
        models = Scorer(self.settings, self.model).basis, WarningModel.starting().version
        # A well's saved memory is raw bytes, which another layout would misread.
        text = f"{models} {updating} {layout(Memory).descr}"
        return hashlib.sha256(text.encode()).hexdigest()[:12]

    def find_wells(self, names: Collection[str]) -> Wells:
        """Return the stored well for each of these names. Unknown names are left out."""
        if not names:
            return {}
        with self.database.read() as connection:
            return wells.find(connection, names)

    def processes(self, is_worth_sharing: bool) -> Processes["Service"]:
        """Return a child for each core, each with its own service, or else just this process."""
        if not (is_worth_sharing and self.settings.processes > 1):
            return Processes(1, lambda: self)
        # The model goes too, since its file may have changed since this process began.
        return Processes(self.settings.processes, partial(Service, self.settings, self.model))


class Definitions:
    """A cache of the wells and calibrations at one revision of the database, for scoring.

    What is scored with them may be stored only while that is still the revision.
    """

    def __init__(self, service: Service, assumed: Wells | None = None) -> None:
        """`assumed` wells are taken as if they had been stored, for a preview."""
        self._service, self._assumed = service, assumed or {}
        self._wells: dict[str, Well] = {}
        self._newcomers: dict[str, Well] = {}
        with service.database.read() as connection:
            self.revision, active = calibrations.active(connection)
        self.scorer = Scorer(service.settings, service.model, active)

    def find(self, names: Collection[str]) -> Wells:
        """Look up each name. An unknown one gets a bare well, spelt as it was first seen."""
        if len(self._wells) > _CACHED_WELLS:
            self._wells, self._newcomers = {}, {}
        known = self._wells
        found = self._service.find_wells(unseen := [name for name in names if name not in known])
        if assumed := self._assumed:
            own = {name: found[name].name if name in found else name for name in unseen}
            planned = by_any_case(assumed, own.values())
            found = {**found, **{n: planned[each] for n, each in own.items() if each in planned}}
        for name in unseen:
            known[name] = found.get(name) or self._newcomers.setdefault(
                name_key(name), Well(name, None, None, [])
            )
        return {name: known[name] for name in names}

    def described(self, names: Collection[str]) -> Wells:
        """Return those of these wells that have a description, by their stored names."""
        return {well.name: well for well in self.find(names).values() if well.rows}

    def score(self, readings: Readings) -> Scored:
        """Score a batch, and change its well names to their stored spellings."""
        wells = readings.adopt(self.find(dict.fromkeys(filter(None, readings.well))))
        return self.scorer.score(readings, wells)
