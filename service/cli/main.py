import os
import shlex
import subprocess
import sys
from typing import Annotated

import typer

from liqload.service.cli import (
    advice,
    calibrations,
    observations,
    operating,
    process,
    record,
    score,
    training,
    wells,
)
from liqload.service.cli.terminal import note
from liqload.service.language.errors import InputError, UnavailableError, UnclearError

_QUOTE = subprocess.list2cmdline if os.name == "nt" else shlex.join
app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
for module in (score, operating, wells, advice, record, training, observations, calibrations):
    app.add_typer(module.app)


def _show_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(version("liqload"))
        raise typer.Exit


@app.callback()
def _about(
    version: Annotated[bool, typer.Option("--version", callback=_show_version)] = False,
) -> None:
    """Find the gas wells that are loading up with liquid."""


def main() -> None:
    process.tune()
    try:
        app()
    except (InputError, UnavailableError, OSError) as error:
        note(f"error: {error}")
        if isinstance(error, UnclearError) and error.options:
            note("Check each added option against the file, and then run:")
            note(f"  {_QUOTE(['liqload', *sys.argv[1:], *error.options])}")
        sys.exit(2)
