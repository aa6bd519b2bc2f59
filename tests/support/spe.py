"""The seven wells of the SPE Data Repository, data set 1, scored as they are."""

from python_calamine import CalamineWorkbook

from liqload.models import LoadingModel
from liqload.service.ingest.catalogue import Catalogue, NamedFile
from liqload.service.language.read_options import ReadOptions
from liqload.service.language.units import PSI_PA
from liqload.service.scoring.scorer import Scorer
from liqload.service.settings import Settings


def scored_wells(data):
    """Each well's name, its predictions, and its relative errors in bottomhole pressure."""
    for path in sorted((data / "spe").glob("*.xlsx")):
        catalogue = Catalogue(ReadOptions(), Settings())
        catalogue.add_files(NamedFile.at(data / "spe" / "wells.csv"), None)
        batches = catalogue.open_readings(NamedFile.at(path)).batches(catalogue.find)
        scorer = Scorer(Settings(), LoadingModel.shipped())
        scored = [each for batch in batches for each in scorer.score(*batch).predictions()]
        _, _, *rows = (
            CalamineWorkbook.from_path(path).get_sheet_by_name("Production Data").to_python()
        )
        errors = [
            abs(each["bottomhole_pressure_pa"] / PSI_PA / row[12] - 1)
            for each, row in zip(scored, rows, strict=True)
            if each["status"] != "rejected"
            and each["inputs"]["well"]["flow_path"] == "tubing"
            and row[3] > 0.05
            and row[12]
        ]
        yield scored[0]["well"], scored, errors
