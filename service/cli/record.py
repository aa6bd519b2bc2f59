"""Commands that list, withdraw, restore, accept and rescore stored readings."""

from typing import Annotated

import typer

from liqload.service.cli import options as shared
from liqload.service.cli.help import subcommands
from liqload.service.cli.terminal import note, pick, print_table

app = typer.Typer()
runs_app = subcommands(
    app,
    "runs",
    "List, withdraw or restore runs, each of which stored one file or query of readings.",
)
predictions_app = subcommands(
    app, "predictions", "List, withdraw or accept the stored results of scoring single readings."
)

_Limit = Annotated[int, typer.Option(min=1, help="Show at most this many, the newest first.")]


@app.command()
def rescore(
    wells: Annotated[
        list[str] | None,
        typer.Argument(help="The wells to score again. By default, every well is scored."),
    ] = None,
) -> None:
    """Score the stored readings again, with the present well details, model and calibrations."""
    from liqload.service.cli.progress import progress_bar
    from liqload.service.language.presentation import counted
    from liqload.service.use_cases import rescoring

    service, total = shared.open_service(), 0
    names = rescoring.wells_named(service, wells or [])
    with progress_bar("Scoring wells again", len(names)) as advance:
        for done, added in rescoring.rescore(service, names):
            advance(done)
            total += added
    note(f"{counted(len(names), 'well')} gone through; {counted(total, 'new prediction')}")


@runs_app.command("list")
def list_runs(limit: _Limit = 50) -> None:
    """List the runs, newest first. A run is one import of readings, from a file or a query."""
    from liqload.service.store.paging import Window
    from liqload.service.use_cases import runs

    rows = [
        {**run, "started": f"{run['created_at']:%Y-%m-%d %H:%M}"}
        | ({"state": "withdrawn"} if run["withdrawn_at"] else {})
        for run in runs.listing(shared.open_service(), Window(limit)).items
    ]
    print_table(pick(rows, "id", "name", "started", "state", "stored", "rejected", "suspect"))


@runs_app.command("withdraw")
def withdraw_run(number: shared.IdArgument) -> None:
    """Withdraw all of a run's readings. Any earlier ones that they replaced are used again."""
    from liqload.service.use_cases import runs

    with shared.changing() as service:
        runs.withdraw(service, number)
    note(f"run {number} is withdrawn")


@runs_app.command("restore")
def restore_run(number: shared.IdArgument) -> None:
    """Restore the readings that a withdrawn run imported, so that they are used again."""
    from liqload.service.use_cases import runs

    with shared.changing() as service:
        runs.withdraw(service, number, withdrawn=False)
    note(f"run {number} is restored")


@runs_app.command("accept")
def accept_run(number: shared.IdArgument) -> None:
    """Accept and use a run's readings that were suspect, for being far from a well's history."""
    from liqload.service.use_cases import runs

    with shared.changing() as service:
        runs.accept(service, number)
    note(f"the suspect readings of run {number} are accepted")


@predictions_app.command("list")
def list_predictions(
    well: shared.WellArgument,
    limit: _Limit = 50,
    units: shared.UnitsOption = "field",
    current: Annotated[
        bool, typer.Option("--current", help="Leave out those that were replaced or withdrawn.")
    ] = False,
) -> None:
    """List a well's predictions with their ids, the most recently stored first."""
    from liqload.service.language.presentation import Units, present
    from liqload.service.store.paging import Window
    from liqload.service.store.predictions import Filter
    from liqload.service.use_cases import predictions

    found = predictions.listing(
        shared.open_service(), Filter(well, current=current or None), Window(limit)
    ).items
    shown = ("id", "time", "status", "gas_rate", "run_id", "superseded_by", "withdrawn", "suspect")
    print_table(pick(present(found, Units(units)), *shown))


@predictions_app.command("set-aside")
def list_set_aside() -> None:
    """List the readings that are not used, because they are suspect or can no longer be scored."""
    from liqload.service.store.paging import every_item
    from liqload.service.use_cases import predictions

    service = shared.open_service()
    found = every_item(lambda window: predictions.set_aside(service, window))
    print_table(pick(found, "prediction_id", "well", "time", "run_id", "reason"))


@predictions_app.command("withdraw")
def withdraw_prediction(number: shared.IdArgument) -> None:
    """Withdraw the reading behind a prediction, so that its well's diagnosis no longer uses it."""
    from liqload.service.use_cases import predictions

    with shared.changing() as service:
        predictions.withdraw(service, number)
    note(f"the reading of prediction {number} is withdrawn")


@predictions_app.command("restore")
def restore_prediction(number: shared.IdArgument) -> None:
    """Restore the withdrawn reading behind a prediction, so that the diagnosis uses it again."""
    from liqload.service.use_cases import predictions

    with shared.changing() as service:
        predictions.withdraw(service, number, withdrawn=False)
    note(f"the reading of prediction {number} is restored")


@predictions_app.command("accept")
def accept_prediction(number: shared.IdArgument) -> None:
    """Accept and use a reading that was suspect, for being far from its well's history."""
    from liqload.service.use_cases import predictions

    with shared.changing() as service:
        predictions.accept(service, number)
    note(f"the reading of prediction {number} is accepted")
