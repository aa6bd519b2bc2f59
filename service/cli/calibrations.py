from typing import TYPE_CHECKING, Annotated

import typer

from liqload.service.cli import options as shared
from liqload.service.cli.terminal import note, print_table

if TYPE_CHECKING:
    pass

app = typer.Typer()
calibrations_app = typer.Typer(no_args_is_help=True)
app.add_typer(calibrations_app, name="calibrations", help="Stored calibrations of fields.")


@calibrations_app.command("fit")
def fit_calibration(
    field: str,
    from_slumps: Annotated[
        bool, typer.Option("--from-slumps", help="Infer onsets from the histories instead.")
    ] = False,
) -> None:
    """Fit a new version to a field's observations. It has no effect until it is activated."""
    from liqload.service.actions import calibrations
    from liqload.service.cli.reports import print_calibration

    fitted = calibrations.fit(shared.open_service(), field, from_slumps)
    print_calibration(fitted["report"])
    note(f"To use it: liqload calibrations activate {fitted['id']}")


@calibrations_app.command("list")
def list_calibrations() -> None:
    """List the versions, newest first."""
    from liqload.service.actions import calibrations
    from liqload.service.store.paging import every_page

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
def activate_calibration(number: int) -> None:
    """Use this version for its field, and score the field's wells again."""
    from liqload.service.actions import calibrations

    with shared.changing() as service:
        field = calibrations.activate(service, number)["field"]
    note(f"calibration {number} is active for '{field}'")


@calibrations_app.command("rollback")
def roll_back_calibration(number: int) -> None:
    """Go back to what was in force before this version."""
    from liqload.service.actions import calibrations

    with shared.changing() as service:
        calibrations.roll_back(service, number)
    note(f"calibration {number} is rolled back")
