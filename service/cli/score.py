import shutil
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from liqload.service.cli import options as shared
from liqload.service.cli.terminal import note
from liqload.service.language.errors import ConflictError

if TYPE_CHECKING:
    from liqload.service.language.read_options import ReadOptions

app = typer.Typer()
_Output = Annotated[
    Path | None, typer.Option(help="Write .csv, .tsv, .xlsx, .json, .jsonl or .parquet.")
]
_Strict = Annotated[bool, typer.Option("--strict", help="Exit 1 if a row is rejected.")]
_Tags = Annotated[
    Path | None, typer.Option(help="A historian's tag map; the files then hold tag samples.")
]


@app.command()
@shared.reads_files
def score(
    files: Annotated[list[Path], typer.Argument(help="Field readings or flow conditions.")],
    wells: shared.WellsOption = None,
    surveys: shared.SurveysOption = None,
    units: shared.UnitsOption = "field",
    model: shared.ModelOption = None,
    output: _Output = None,
    store: Annotated[
        bool, typer.Option("--store", help="Keep the results in the database.")
    ] = False,
    strict: _Strict = False,
    tags: _Tags = None,
    *,
    options: "ReadOptions",
) -> None:
    """Score files of readings: a table on a terminal, CSV when piped."""
    from liqload.service.cli.score_job import ScoreJob

    job = ScoreJob(files, wells, surveys, model, store, options, tags)
    job.run(units, output)
    if strict and job.counts["rejected"]:
        sys.exit(1)


@app.command()
@shared.reads_files
def review(
    files: Annotated[list[Path], typer.Argument(help="Dated field readings.")],
    wells: shared.WellsOption = None,
    surveys: shared.SurveysOption = None,
    units: shared.UnitsOption = "field",
    model: shared.ModelOption = None,
    output: _Output = None,
    episodes: Annotated[bool, typer.Option("--episodes", help="One row for each slump.")] = False,
    strict: _Strict = False,
    tags: _Tags = None,
    *,
    options: "ReadOptions",
) -> None:
    """Read each well's history: its behaviour day by day, lost gas and own critical rate."""
    from liqload.service.cli.review_job import ReviewJob

    job = ReviewJob(files, wells, surveys, model, False, options, tags)
    job.review(units, output, episodes)
    if strict and job.counts["rejected"]:
        sys.exit(1)


@app.command()
def samples(folder: Annotated[Path, typer.Argument()] = Path("samples")) -> None:
    """Copy sample files (simulated) into a folder, to try or to start from."""
    from liqload.datasets import SAMPLES

    originals = sorted(SAMPLES.glob("*.csv"))
    for original in originals:
        copy = folder / original.name
        if copy.exists() and copy.read_bytes() != original.read_bytes():
            raise ConflictError(f"{copy} exists and has been changed; name another folder")
    folder.mkdir(parents=True, exist_ok=True)
    for original in originals:
        note(f"wrote {shutil.copyfile(original, folder / original.name)}")
