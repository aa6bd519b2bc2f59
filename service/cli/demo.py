"""Fill the demo's own database with the literature table and a simulated fleet."""

import tempfile
from collections import deque
from pathlib import Path

from liqload.datasets.literature import LITERATURE_PATH
from liqload.datasets.simulated import write_simulated_fleet
from liqload.service.advice.scorecard import literature_scorecard
from liqload.service.cli.reports import print_fleet, print_scorecard
from liqload.service.cli.terminal import note
from liqload.service.core import Service
from liqload.service.ingest.loading import Catalogue, NamedFile
from liqload.service.jobs.running import store_file
from liqload.service.language.presentation import Units
from liqload.service.language.read_options import ReadOptions
from liqload.service.settings import Settings
from liqload.service.store import fleet
from liqload.service.store.paging import Window
from liqload.service.store.tables import now

DATABASE = "liqload-demo.db"


def prepare_demo() -> Service:
    """It takes no settings, so that it cannot touch a real database, source or webhook."""
    service = Service(Settings(database_url=f"sqlite:///{DATABASE}"))
    service.database.migrate()
    with service.database.read() as connection:
        is_filled = any(fleet.counts(connection).values())
    if is_filled:
        note(f"Using {DATABASE} as it is. Delete it to start again.")
    else:
        note(f"Scoring the literature table and a simulated fleet into {DATABASE}")
        _fill(service)
    print_scorecard(literature_scorecard(), by_source=False)
    with service.database.read() as connection:
        wells = fleet.listing(connection, fleet.Filter(), Window(20)).items
    print_fleet(wells, Units.FIELD, "The simulated fleet, most pressing first")
    return service


def _fill(service: Service) -> None:
    with tempfile.TemporaryDirectory() as folder:
        paths = write_simulated_fleet(Path(folder), now().date())
        files = {role: NamedFile(path, path.name) for role, path in paths.items()}
        service.import_wells(files["wells"], files["surveys"], ReadOptions())
        for file in (NamedFile(LITERATURE_PATH, LITERATURE_PATH.name), files["readings"]):
            catalogue = Catalogue(ReadOptions(), service.settings, service.find_wells)
            deque(store_file(service, file, catalogue.open_readings(file), catalogue), maxlen=0)
