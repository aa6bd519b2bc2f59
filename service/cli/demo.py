"""Fill the demo's own database with the literature table and a simulated fleet."""

from collections import deque

from liqload.datasets.literature import LITERATURE_PATH
from liqload.datasets.simulated import write_simulated_fleet
from liqload.service.advice.scorecard import literature_scorecard
from liqload.service.cli.options import catch_up
from liqload.service.cli.reports import print_fleet, print_scorecard
from liqload.service.cli.terminal import note
from liqload.service.ingest.catalogue import Catalogue, NamedFile
from liqload.service.language.economics import Economics, JobCost
from liqload.service.language.presentation import Units
from liqload.service.language.read_options import ReadOptions
from liqload.service.language.scratch import scratch_folder
from liqload.service.language.times import now
from liqload.service.settings import Settings
from liqload.service.store.fleet import Filter
from liqload.service.store.paging import Window
from liqload.service.use_cases import actions, fleet
from liqload.service.use_cases.run_execution import begin, store_file
from liqload.service.use_cases.service import Service
from liqload.service.use_cases.wells_files import import_files

DATABASE = "liqload-demo.db"
EXAMPLE_PRICES = Economics(
    currency="USD",
    gas_price_per_mscf=3,
    discount_rate=0.1,
    net_revenue_interest=0.8,
    production_tax_rate=0.05,
    cost_per_mscf=0.4,
    cost_per_month=500,
    jobs={
        "tubing": JobCost(cost=90_000),
        "pressure": JobCost(cost=30_000, cost_per_year=40_000),
        "lift_gas": JobCost(cost=80_000, cost_per_year=50_000),
        "plunger": JobCost(cost=15_000, cost_per_year=3000),
        "foamer": JobCost(cost=8000, cost_per_year=9000),
        "soap": JobCost(cost=100),
        "blow_down": JobCost(cost=300),
    },
    note="These prices are made-up examples. Enter your own.",
)


def prepare_demo() -> Service:
    """Fill the demo's database if it is empty, print a summary, and return the service.

    The user's settings are not loaded, so that no real database, source or webhook is touched.
    """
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
    with scratch_folder() as folder:
        paths = write_simulated_fleet(folder, now().date())
        files = {role: NamedFile(path, path.name) for role, path in paths.items()}
        import_files(service, files["wells"], files["surveys"], ReadOptions())
        actions.import_file(service, files["actions"], ReadOptions())
        actions.set_prices(service, EXAMPLE_PRICES)
        for file in (NamedFile(LITERATURE_PATH, LITERATURE_PATH.name), files["readings"]):
            catalogue = Catalogue(ReadOptions(), service.settings, service.find_wells)
            deque(
                store_file(service, begin(service, file), catalogue.open_readings(file), catalogue),
                maxlen=0,
            )
    catch_up(service)
