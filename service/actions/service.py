"""The settings, the database and the model: what every action is given."""

from collections.abc import Collection

from liqload.service.scoring.scorer import Scorer, load_model
from liqload.service.scoring.wells import Wells
from liqload.service.settings import Settings
from liqload.service.store import calibrations, wells
from liqload.service.store.database import Database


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

    def scorer(self) -> Scorer:
        """With the calibrations that are active now."""
        with self.database.read() as connection:
            return Scorer(self.settings, self.model, calibrations.active(connection))
