"""Commands that train, evaluate and calibrate the loading classifier from labelled files."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from liqload.service.cli import options as shared
from liqload.service.cli.terminal import describe_files, note, print_json
from liqload.service.language.errors import InputError

if TYPE_CHECKING:
    from liqload.models.classifier import LoadingModel
    from liqload.service.advice.labelled import Labelled

app = typer.Typer()

_Table = Annotated[
    Path | None,
    typer.Argument(
        help="A table whose rows are marked as loaded or unloaded. By default, the published "
        "data that comes with liqload is used."
    ),
]
_Output = Annotated[Path, typer.Option(help="The model file to write.")]


def _labelled(
    file: Path,
    wells: Path | None,
    surveys: Path | None,
    model: Path | None,
    options: "shared.ReadOptions",
) -> tuple["Labelled", "LoadingModel"]:
    """Return a file's labelled readings, and the classifier from `model` or the settings."""
    from liqload.service.advice.labelled import Labelled
    from liqload.service.ingest.catalogue import Catalogue, NamedFile
    from liqload.service.language.errors import naming
    from liqload.service.scoring.scorer import Scorer, load_model

    settings = shared.settings_with(model)
    scorer = Scorer(settings, load_model(settings.model_file))
    catalogue = Catalogue(options, settings)
    catalogue.add_files(NamedFile.at(wells), NamedFile.at(surveys))
    table = catalogue.open_readings(NamedFile(file, str(file)), labelled=True)
    describe_files(catalogue.reports)
    with naming(str(file)):
        return Labelled.of(table.batches(catalogue.find), scorer), scorer.model


def _write(model: "LoadingModel", output: Path, source: Path | None) -> None:
    from liqload.service.export.saving import save_bytes

    if source and output.exists() and output.samefile(source):
        raise InputError(f"{output} is the input; name another output")
    save_bytes(model.to_json().encode(), output)
    note(f"wrote model {model.version} to {output}")


@app.command()
@shared.reads_files
def train(file: _Table = None, *, output: _Output, options: "shared.ReadOptions") -> None:
    """Fit the loading classifier to a table laid out like the published data in liqload."""
    from liqload.models import ImpossibleInputError
    from liqload.models.learning import training
    from liqload.service.advice.scorecard import literature
    from liqload.service.cli.reports import note_left_out

    data = _labelled(file, None, None, None, options)[0] if file else literature()
    note_left_out(data.left_out)
    try:
        _write(training.fit(data.conditions, data.labels), output, file)
    except ImpossibleInputError as error:
        raise InputError(f"{file}: {error}") from None


@app.command()
@shared.reads_files
def evaluate(
    file: _Table = None,
    wells: shared.WellsOption = None,
    surveys: shared.SurveysOption = None,
    model: shared.ModelOption = None,
    as_json: shared.JsonOption = False,
    *,
    options: "shared.ReadOptions",
) -> None:
    """Compare every method, and three simple baselines, on wells whose true state is known."""
    from liqload.service.advice import scorecard
    from liqload.service.cli.reports import print_scorecard

    if file:
        card = scorecard.evaluate(*_labelled(file, wells, surveys, model, options))
    elif model or wells or surveys:
        raise InputError("--model, --wells and --surveys need a FILE to evaluate")
    else:
        card = scorecard.literature_scorecard()
    if as_json:
        print_json(card)
    else:
        print_scorecard(card, by_source=True)


@app.command()
@shared.reads_files
def calibrate(
    file: Annotated[
        Path,
        typer.Argument(
            help="A file of readings, with a column Observed that says what was seen in the well."
        ),
    ],
    output: _Output,
    wells: shared.WellsOption = None,
    surveys: shared.SurveysOption = None,
    model: shared.ModelOption = None,
    as_json: shared.JsonOption = False,
    *,
    options: "shared.ReadOptions",
) -> None:
    """Calibrate the classifier to one field's observations, for 'liqload score --model'."""
    from liqload.service.advice.calibration import fit_field
    from liqload.service.cli.reports import print_calibration

    calibrated, report = fit_field(*_labelled(file, wells, surveys, model, options))
    _write(calibrated, output, file)
    (print_json if as_json else print_calibration)(report)
