from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from liqload.service.cli import options as shared
from liqload.service.cli.terminal import note, pick, print_table

if TYPE_CHECKING:
    from liqload.service.language.read_options import ReadOptions

app = typer.Typer()
observations_app = typer.Typer(no_args_is_help=True)
app.add_typer(observations_app, name="observations", help="What was seen in stored wells.")


@observations_app.command("add")
def add_observation(
    well: str,
    time: Annotated[str, typer.Argument(help="Such as 2026-03-14.")],
    observed: Literal["loaded", "unloaded", "onset"],
    text: Annotated[str | None, typer.Option("--note")] = None,
) -> None:
    """Record that a well was loaded, was unloaded, or began to load (onset)."""
    from liqload.service.actions import observations
    from liqload.service.ingest.quantities import parse_time

    seen = observations.record(shared.open_service(), well, parse_time(time), observed, text)
    note(f"recorded observation {seen['id']}")
    if seen["warning"]:
        note(f"warning: the well has {seen['warning']}, so a calibration will leave this out")


@observations_app.command("import")
@shared.reads_files
def import_observations(file: Path, *, options: "ReadOptions") -> None:
    """Record the observations in a file with the columns Well, Date and Observed."""
    from liqload.service.actions import observations
    from liqload.service.ingest.loading import NamedFile

    count = observations.import_file(shared.open_service(), NamedFile(file, str(file)), options)
    note(f"recorded {count} observations")


@observations_app.command("list")
def list_observations(
    well: str,
    withdrawn: Annotated[bool, typer.Option("--withdrawn", help="List these instead.")] = False,
) -> None:
    """List a well's observations, newest first."""
    from liqload.service.actions import observations
    from liqload.service.store.paging import every_item

    service = shared.open_service()
    seen = every_item(lambda window: observations.of_well(service, well, window, withdrawn))
    print_table(pick(seen, "id", "time", "observed", "note"))


@observations_app.command("withdraw")
def withdraw_observation(well: str, number: int) -> None:
    """Leave an observation out of calibrations that are fitted from now on."""
    from liqload.service.actions import observations

    observations.withdraw(shared.open_service(), well, number)
    note(f"observation {number} is withdrawn")


@observations_app.command("restore")
def restore_observation(well: str, number: int) -> None:
    """Undo a withdrawal."""
    from liqload.service.actions import observations

    observations.withdraw(shared.open_service(), well, number, withdrawn=False)
    note(f"observation {number} is restored")
