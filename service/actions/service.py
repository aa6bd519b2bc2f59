"""The settings, the database and the model: what every action is given."""

import hashlib
from collections.abc import Collection
from functools import cached_property

from liqload.service.following import follower
from liqload.service.scoring.readings import Readings
from liqload.service.scoring.scored import Scored
from liqload.service.scoring.scorer import Scorer, load_model
from liqload.service.scoring.wells import Well, Wells, name_key
from liqload.service.settings import Settings
from liqload.service.store import calibrations, wells
from liqload.service.store.database import Database

_CACHED_WELLS = 20_000


class Service:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.database = Database(settings.database_url)
        self.model = load_model(settings.model_file)

    @cached_property
    def basis(self) -> str:
        """Names all that a well's state rests on, apart from its facts."""
        following = follower.METHOD_VERSION, self.settings.confirm_readings, self.settings.timezone
        text = f"{Scorer(self.settings, self.model).basis} {following}"
        return hashlib.sha256(text.encode()).hexdigest()[:12]

    def find_wells(self, names: Collection[str]) -> Wells:
        if not names:
            return {}
        with self.database.read() as connection:
            return wells.find(connection, names)


class Definitions:
    """The wells and calibrations as of one revision, each looked up once.

    What is scored with them may be stored only while that is still the revision.
    """

    def __init__(self, service: Service) -> None:
        self._service = service
        self._wells: dict[str, Well] = {}
        self._newcomers: dict[str, Well] = {}
        with service.database.read() as connection:
            self.revision, active = calibrations.active(connection)
        self.scorer = Scorer(service.settings, service.model, active)

    def find(self, names: Collection[str]) -> Wells:
        """A name that nobody knows starts a well, spelt as it was first seen."""
        if len(self._wells) > _CACHED_WELLS:
            self._wells, self._newcomers = {}, {}
        known = self._wells
        found = self._service.find_wells(unseen := [name for name in names if name not in known])
        for name in unseen:
            known[name] = found.get(name) or self._newcomers.setdefault(
                name_key(name), Well(name, None, None, [])
            )
        return {name: known[name] for name in names}

    def described(self, names: Collection[str]) -> Wells:
        return {well.name: well for well in self.find(names).values() if well.rows}

    def score(self, readings: Readings) -> Scored:
        wells = readings.adopt(self.find(dict.fromkeys(filter(None, readings.well))))
        return self.scorer.score(readings, wells)
