from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from liqload.service.cli import options as shared
from liqload.service.cli.terminal import note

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


@observations_app.command("import")
@shared.reads_files
def import_observations(file: Path, *, options: "ReadOptions") -> None:
    """Record the observations in a file with the columns Well, Date and Observed."""
    from liqload.service.actions import observations
    from liqload.service.ingest.loading import NamedFile

    count = observations.import_file(shared.open_service(), NamedFile(file, str(file)), options)
    note(f"recorded {count} observations")
