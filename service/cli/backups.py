"""Commands that back up and restore the database. Neither migrates it."""

from pathlib import Path
from typing import Annotated

import typer

from liqload.service.cli.options import settings_with
from liqload.service.cli.terminal import note

app = typer.Typer()


@app.command()
def backup(
    file: Annotated[Path, typer.Argument(help="The file to write, or to replace.")],
) -> None:
    """Copy the database to a file, even while the service is writing to it."""
    from liqload.service.use_cases import backups

    backups.back_up(settings_with(None), file)
    note(f"Backed up to {file} ({file.stat().st_size / 1e6:,.1f} MB).")


@app.command()
def restore(
    file: Annotated[Path, typer.Argument(help="A file that 'liqload backup' wrote.")],
    overwrite: Annotated[
        bool, typer.Option("--overwrite", help="Replace all that is in the database now.")
    ] = False,
) -> None:
    """Put a backup into the database. Stop the service first."""
    from liqload.service.use_cases import backups

    backups.restore(settings_with(None), file, overwrite)
    note(f"Restored {file}. Before you start the service:")
    note("- Keys that were revoked since the backup work again, and newer keys do not.")
    note("- Messages that were waiting then will be sent, and later alerts may be raised again.")
