"""Commands that import what was done to wells, and report on its effect and the gas vented."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from liqload.service.cli import options as shared
from liqload.service.cli.help import subcommands
from liqload.service.cli.terminal import note, print_table

app = typer.Typer()
actions_app = subcommands(app, "actions", "Record what was done to wells, and see what it gained.")
_LISTED_REJECTIONS = 20


@actions_app.command("import")
@shared.reads_files
def import_actions(
    file: Annotated[
        Path, typer.Argument(help="A file with columns for the well, the date and the action.")
    ],
    *,
    options: "shared.ReadOptions",
) -> None:
    """Import a file of actions, such as blowdowns, and skip those that are stored already.

    If any row is rejected, the others are still stored, and the exit code is 1.
    """
    from liqload.service.ingest.catalogue import NamedFile
    from liqload.service.use_cases import actions

    with shared.changing() as service:
        added, already, other, rejected, flags = actions.import_file(
            service, NamedFile(file, str(file)), options
        )
    for row, reason in rejected[:_LISTED_REJECTIONS]:
        note(f"{file}: row {row} rejected: {reason}")
    note(f"{added} added, {already} stored already, {len(rejected)} rejected")
    for sentence in actions.flags_in_words(flags):
        note(sentence)
    if other:
        note(
            f"These name no known action, so their rows are kept as notes: {'; '.join(other[:20])}"
        )
    if rejected:
        sys.exit(1)


@actions_app.command("summary")
def sum_up(
    well: Annotated[
        str | None, typer.Argument(help="Show this well only. By default, every well is included.")
    ] = None,
    units: shared.UnitsOption = "field",
) -> None:
    """Show how often each action brought gas back and for how long, against doing nothing."""
    from liqload.service.language.presentation import Units, present
    from liqload.service.use_cases import actions

    shared.catch_up(service := shared.open_service())
    rows = present(actions.records(service, well), Units(units))
    print_table([each | {"actions": " and ".join(each["actions"]) or "untreated"} for each in rows])
    note(
        "This is what was observed, and not a trial. The gas is net of shut-ins, and of any"
        " venting that could be estimated."
    )


@actions_app.command("blowdowns")
def export_blowdowns(
    year: Annotated[int, typer.Argument(min=1900, max=2199, help="The calendar year to list.")],
    units: shared.UnitsOption = "field",
    output: shared.OutputOption = None,
) -> None:
    """List each well's blowdowns in a year, with an estimate of the gas vented."""
    from liqload.service.export import formats, tables
    from liqload.service.language.presentation import Units
    from liqload.service.use_cases import actions

    shared.catch_up(service := shared.open_service())
    frame = tables.to_frame(actions.blowdowns(service, year), tables.BLOWDOWN_COLUMNS, Units(units))
    formats.save([frame], output) if output else print_table(frame.to_dicts())
    note("The gas vented is an estimate, and no claim of compliance with any rule.")
    if left_out := frame["not_estimated"].sum():
        note(f"It leaves out {left_out} of the {frame['blowdowns'].sum()} blowdowns.")
