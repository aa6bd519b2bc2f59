"""Commands that score and review files of readings, and copy out the sample files."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from liqload.service.cli import options as shared
from liqload.service.cli.terminal import note
from liqload.service.language.errors import ConflictError

app = typer.Typer()
_Output = Annotated[
    Path | None,
    typer.Option(
        help="Write the results to this .csv, .tsv, .xlsx, .json, .jsonl or .parquet file."
    ),
]
_SaveLayout = Annotated[
    Path | None,
    typer.Option(help="Write how the first file is read, as TOML to correct and give as --layout."),
]
_Strict = Annotated[bool, typer.Option("--strict", help="Exit with code 1 if any row is rejected.")]


@app.command()
@shared.reads_files
def score(
    files: Annotated[
        list[Path], typer.Argument(help="Files of field readings or of flow conditions.")
    ],
    wells: shared.WellsOption = None,
    surveys: shared.SurveysOption = None,
    units: shared.UnitsOption = "field",
    model: shared.ModelOption = None,
    output: _Output = None,
    store: Annotated[
        bool, typer.Option("--store", help="Keep the results in the database.")
    ] = False,
    strict: _Strict = False,
    all_methods: Annotated[
        bool, typer.Option("--all-methods", help="Show all eight methods in the terminal's table.")
    ] = False,
    tags: shared.TagsOption = None,
    save_layout: _SaveLayout = None,
    *,
    options: "shared.ReadOptions",
) -> None:
    """Score each reading in some files by Turner, Barnea and the classifier.

    The results are printed as a table on a terminal, and as CSV when they are piped.
    """
    from liqload.service.cli.score_job import ScoreJob
    from liqload.service.cli.scorer_pool import ScorerPool

    with ScorerPool() as pool:
        job = ScoreJob(pool, files, wells, surveys, model, store, options, tags, save_layout)
        job.run(units, output, all_methods)
    job.warn_of_rejected_files()
    if strict and job.counts["rejected"]:
        sys.exit(1)


@app.command()
@shared.reads_files
def review(
    files: Annotated[list[Path], typer.Argument(help="Files of dated field readings.")],
    wells: shared.WellsOption = None,
    surveys: shared.SurveysOption = None,
    units: shared.UnitsOption = "field",
    model: shared.ModelOption = None,
    output: _Output = None,
    episodes: Annotated[
        bool,
        typer.Option(
            "--episodes",
            help="Give one row for each slump (a sudden fall in rate), not for each day.",
        ),
    ] = False,
    warning: Annotated[
        Path | None,
        typer.Option(help="Use this early warning model, written by 'liqload learn --output'."),
    ] = None,
    strict: _Strict = False,
    tags: shared.TagsOption = None,
    save_layout: _SaveLayout = None,
    *,
    options: "shared.ReadOptions",
) -> None:
    """Diagnose each well day by day from files of readings, with the evidence and lost gas.

    A terminal shows only each well's latest day. For every day, use --output or a pipe.
    """
    from liqload.service.cli.review_job import ReviewJob
    from liqload.service.cli.scorer_pool import ScorerPool

    with ScorerPool() as pool:
        job = ReviewJob(pool, files, wells, surveys, model, False, options, tags, save_layout)
        job.review(units, output, episodes, warning)
    job.warn_of_rejected_files()
    if strict and job.counts["rejected"]:
        sys.exit(1)


@app.command()
def samples(
    folder: Annotated[Path, typer.Argument(help="The folder to copy the files into.")] = Path(
        "samples"
    ),
) -> None:
    """Copy simulated sample files into a folder, to try liqload on or to use as templates."""
    from liqload.datasets import SAMPLES
    from liqload.service.export.saving import save_bytes

    originals = sorted(SAMPLES.glob("*.csv"))
    for original in originals:
        copy = folder / original.name
        if copy.exists() and copy.read_bytes() != original.read_bytes():
            raise ConflictError(f"{copy} exists and has been changed; name another folder")
    folder.mkdir(parents=True, exist_ok=True)
    for original in originals:
        save_bytes(original.read_bytes(), copy := folder / original.name)
        note(f"wrote {copy}")
