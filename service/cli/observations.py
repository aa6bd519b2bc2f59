"""Commands that record when wells were seen to be loaded or unloaded."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from liqload.service.cli import options as shared
from liqload.service.cli.help import subcommands
from liqload.service.cli.terminal import note, pick, print_table

app = typer.Typer()
observations_app = subcommands(
    app,
    "observations",
    "Record when wells were seen to be loaded or unloaded, for use in calibrations.",
)


@observations_app.command("add")
def add_observation(
    well: shared.WellArgument,
    time: Annotated[str, typer.Argument(help="When it was seen, such as 2026-03-14.")],
    observed: Annotated[
        Literal["loaded", "unloaded", "onset"], typer.Argument(help="What was seen.")
    ],
    text: Annotated[str | None, typer.Option("--note", help="A note to keep with it.")] = None,
) -> None:
    """Record that a well was loaded, was unloaded, or began to load (onset)."""
    from liqload.service.ingest.reading.quantities import parse_time
    from liqload.service.use_cases import observations

    seen = observations.record(shared.open_service(), well, parse_time(time), observed, text)
    note(f"recorded observation {seen['id']}")
    if old := seen["replaces"]:
        note(f"it replaces observation {old['id']} ({old['observed']}), of the same time")
    if seen["warning"]:
        note(f"warning: the well has {seen['warning']}, so a calibration will leave this out")


@observations_app.command("import")
@shared.reads_files
def import_observations(
    file: Annotated[Path, typer.Argument(help="The file of observations.")],
    *,
    options: "shared.ReadOptions",
) -> None:
    """Import observations from a file with the columns Well, Date and Observed."""
    from liqload.service.ingest.catalogue import NamedFile
    from liqload.service.use_cases import observations

    count = observations.import_file(shared.open_service(), NamedFile(file, str(file)), options)
    note(f"recorded {count} observations")


@observations_app.command("list")
def list_observations(
    well: shared.WellArgument,
    withdrawn: Annotated[
        bool, typer.Option("--withdrawn", help="List the withdrawn observations instead.")
    ] = False,
) -> None:
    """List when a well was seen to be loaded, unloaded or starting to load, newest first."""
    from liqload.service.store.paging import every_item
    from liqload.service.use_cases import observations

    service = shared.open_service()
    seen = every_item(lambda window: observations.of_well(service, well, window, withdrawn))
    print_table(pick(seen, "id", "time", "observed", "note"))


@observations_app.command("withdraw")
def withdraw_observation(well: shared.WellArgument, number: shared.IdArgument) -> None:
    """Withdraw an observation of a well's loading, so that new calibrations leave it out."""
    from liqload.service.use_cases import observations

    observations.withdraw(shared.open_service(), well, number)
    note(f"observation {number} is withdrawn")


@observations_app.command("restore")
def restore_observation(well: shared.WellArgument, number: shared.IdArgument) -> None:
    """Restore a withdrawn observation, so that new calibrations use it again."""
    from liqload.service.use_cases import observations

    observations.withdraw(shared.open_service(), well, number, withdrawn=False)
    note(f"observation {number} is restored")
