"""Commands that fit, list, activate and roll back a field's calibrations."""

from typing import Annotated

import typer

from liqload.service.cli import options as shared
from liqload.service.cli.help import Commands
from liqload.service.cli.terminal import note, print_table

app = typer.Typer()
calibrations_app = typer.Typer(cls=Commands, no_args_is_help=True)
_Number = Annotated[
    int, typer.Argument(help="The calibration's id, from 'liqload calibrations list'.")
]
app.add_typer(
    calibrations_app,
    name="calibrations",
    help="Manage calibrations, which adjust the predictions to one field's wells.",
)


@calibrations_app.command("fit")
def fit_calibration(
    field: Annotated[str, typer.Argument(help="The name of the field.")],
    from_slumps: Annotated[
        bool,
        typer.Option(
            "--from-slumps",
            help="Instead of using observations, infer from each well's history when it began to "
            "load.",
        ),
    ] = False,
) -> None:
    """Fit a calibration, which adjusts the critical rate to the loading seen in one field's wells.
    It has no effect until you activate it.
    """
    from liqload.service.cli.reports import print_calibration
    from liqload.service.use_cases import calibrations

    fitted = calibrations.fit(shared.open_service(), field, from_slumps)
    print_calibration(fitted["report"])
    note(f"To use it: liqload calibrations activate {fitted['id']}")


@calibrations_app.command("list")
def list_calibrations() -> None:
    """List the stored calibrations, newest first."""
    from liqload.service.store.paging import every_page
    from liqload.service.use_cases import calibrations

    service = shared.open_service()
    pages = list(every_page(lambda window: calibrations.listing(service, window, None)))
    print_table(
        [
            {"id": each["id"], "field": each["field"], "active": each["active"]}
            | {
                "inferred": each["report"]["inferred"],
                "labels": each["report"]["labels"],
                "factor": each["report"]["methods"]["classifier"]["factor"],
            }
            for found in pages
            for each in found
        ]
    )


@calibrations_app.command("activate")
def activate_calibration(number: _Number) -> None:
    """Make this calibration the one that adjusts its field's predictions, and score the field's
    wells again.
    """
    from liqload.service.use_cases import calibrations

    with shared.changing() as service:
        field = calibrations.activate(service, number)["field"]
    note(f"calibration {number} is active for '{field}'")


@calibrations_app.command("rollback")
def roll_back_calibration(number: _Number) -> None:
    """Stop using this calibration, and go back to what its field used before."""
    from liqload.service.use_cases import calibrations

    with shared.changing() as service:
        calibrations.roll_back(service, number)
    note(f"calibration {number} is rolled back")
