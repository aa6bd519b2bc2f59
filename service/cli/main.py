"""The entry point of the `liqload` command, which brings all the subcommands together."""

import getpass
import sys
from contextlib import suppress
from typing import Annotated

import typer

from liqload.service.cli import (
    actions,
    advice,
    backups,
    calibrations,
    changes,
    early_warning,
    observations,
    operating,
    record,
    score,
    training,
    wells,
)
from liqload.service.cli.help import GroupedCommands
from liqload.service.cli.terminal import escape_what_cannot_be_encoded, flush_output, note
from liqload.service.language.commands import command_lines
from liqload.service.language.errors import InputError, UnavailableError, UnclearError, in_words
from liqload.service.language.who import who
from liqload.service.tuning import tune

app = typer.Typer(
    cls=GroupedCommands,
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,  # Rich's boxes cut long options short, and keep a docstring's line ends
    context_settings={"max_content_width": 100},
)
for module in (
    *(score, operating, wells, advice, actions, record, changes, backups),
    *(training, observations, calibrations, early_warning),
):
    app.add_typer(module.app)


def _show_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(version("liqload"))
        raise typer.Exit


@app.callback()
def _about(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Print the version and exit.")
    ] = False,
) -> None:
    """Find the gas wells that are loading up with liquid.

    To start, run 'liqload demo'. Each command has its own --help.
    """


def main() -> None:
    """Run the command line, and turn an input or system error into a message and exit code 2."""
    tune()
    escape_what_cannot_be_encoded()
    with suppress(OSError, KeyError, ImportError):  # a container's user may have no name
        who.set(f"{getpass.getuser()} (command line)")
    try:
        try:
            app()
        finally:
            flush_output()
    except (InputError, UnavailableError, OSError) as error:
        note(f"error: {in_words(error) if isinstance(error, OSError) else error}")
        if isinstance(error, UnclearError) and error.options:
            note("Keep the right choice in each added option, and then run:")
            for line in command_lines(["liqload", *sys.argv[1:], *error.options]):
                note(f"  {line}")
        sys.exit(2)
