"""Commands that fit, list, activate and roll back a field's calibrations."""

from typing import Annotated

import typer

from liqload.service.cli import options as shared
from liqload.service.cli.help import subcommands
from liqload.service.cli.terminal import note, pick, print_table

app = typer.Typer()
calibrations_app = subcommands(
    app, "calibrations", "Manage calibrations, which adjust the predictions to one field's wells."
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
    """Fit the critical rate to one field's loading. It has no effect until you activate it."""
    from liqload.service.cli.reports import print_calibration
    from liqload.service.use_cases import calibrations

    fitted = calibrations.fit(shared.open_service(), field, from_slumps)
    print_calibration(fitted["report"])
    note(f"To use it: liqload calibrations activate {fitted['id']}")


@calibrations_app.command("list")
def list_calibrations() -> None:
    """List the stored calibrations, newest first."""
    from liqload.service.store.paging import every_item
    from liqload.service.use_cases import calibrations

    service = shared.open_service()
    rows = [
        {
            **each,
            "inferred": each["report"]["inferred"],
            "labels": each["report"]["labels"],
            "factor": each["report"]["methods"]["classifier"]["factor"],
        }
        for each in every_item(lambda window: calibrations.listing(service, window, None))
    ]
    print_table(pick(rows, "id", "field", "active", "inferred", "labels", "factor"))


@calibrations_app.command("activate")
def activate_calibration(number: shared.IdArgument) -> None:
    """Use this calibration for its field, and score the field's wells again."""
    from liqload.service.use_cases import calibrations

    with shared.changing() as service:
        field = calibrations.activate(service, number)["field"]
    note(f"calibration {number} is active for '{field}'")


@calibrations_app.command("rollback")
def roll_back_calibration(number: shared.IdArgument) -> None:
    """Stop using this calibration, and go back to what its field used before."""
    from liqload.service.use_cases import calibrations

    with shared.changing() as service:
        calibrations.roll_back(service, number)
    note(f"calibration {number} is rolled back")
