"""Fill the demo's own database with the literature table and a simulated fleet."""

import tempfile
from collections import deque
from pathlib import Path

from liqload.datasets.literature import LITERATURE_PATH
from liqload.datasets.simulated import write_simulated_fleet
from liqload.service.actions import fleet
from liqload.service.actions.running import begin, store_file
from liqload.service.actions.service import Service
from liqload.service.actions.wells import import_files
from liqload.service.advice.scorecard import literature_scorecard
from liqload.service.cli.reports import print_fleet, print_scorecard
from liqload.service.cli.terminal import note
from liqload.service.ingest.loading import Catalogue, NamedFile
from liqload.service.language.presentation import Units
from liqload.service.language.read_options import ReadOptions
from liqload.service.language.times import now
from liqload.service.settings import Settings
from liqload.service.store.fleet import Filter
from liqload.service.store.paging import Window

DATABASE = "liqload-demo.db"


def prepare_demo() -> Service:
    """It takes no settings, so that it cannot touch a real database, source or webhook."""
    service = Service(Settings(database_url=f"sqlite:///{DATABASE}"))
    service.database.migrate()
    is_filled = any(fleet.summary(service, Filter()).counts.values())
    if is_filled:
        note(f"Using {DATABASE} as it is. Delete it to start again.")
    else:
        note(f"Scoring the literature table and a simulated fleet into {DATABASE}")
        _fill(service)
    print_scorecard(literature_scorecard(), by_source=False)
    wells = fleet.listing(service, Filter(), Window(20)).items
    print_fleet(wells, Units.FIELD, "The simulated fleet, most pressing first")
    return service


def _fill(service: Service) -> None:
    with tempfile.TemporaryDirectory() as folder:
        paths = write_simulated_fleet(Path(folder), now().date())
        files = {role: NamedFile(path, path.name) for role, path in paths.items()}
        import_files(service, files["wells"], files["surveys"], ReadOptions())
        for file in (NamedFile(LITERATURE_PATH, LITERATURE_PATH.name), files["readings"]):
            catalogue = Catalogue(ReadOptions(), service.settings, service.find_wells)
            deque(
                store_file(service, begin(service, file), catalogue.open_readings(file), catalogue),
                maxlen=0,
            )
