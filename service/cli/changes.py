"""Commands that list who changed what, and undo a change."""

from typing import Annotated

import typer

from liqload.service.cli import options as shared
from liqload.service.cli.help import subcommands
from liqload.service.cli.terminal import note, pick, print_table

app = typer.Typer()
changes_app = subcommands(app, "changes", "List who changed what, or undo a change.")


@changes_app.command("list")
def list_changes(
    well: Annotated[str | None, typer.Option(help="Show only the changes to this well.")] = None,
    limit: Annotated[int, typer.Option(min=1, help="Show at most this many.")] = 50,
) -> None:
    """List the changes, newest first."""
    from liqload.service.language.presentation import Units
    from liqload.service.store.paging import Window
    from liqload.service.use_cases import changes

    found = changes.listing(shared.open_service(), Window(limit), Units.FIELD, well).items
    rows = [
        {**c, "when": f"{c['created_at']:%Y-%m-%d %H:%M}", "who": c["created_by"]} for c in found
    ]
    print_table(pick(rows, "id", "when", "who", "summary", "undone_by"))


@changes_app.command()
def show(number: shared.IdArgument, units: shared.UnitsOption = "field") -> None:
    """Show each detail that a change altered, before and after."""
    from liqload.service.export.differences import lines_of
    from liqload.service.language.presentation import Units
    from liqload.service.use_cases import changes

    change = changes.get(shared.open_service(), number, Units(units))
    rows = [
        {"of": f"{each['fact']} {each['key']}", "detail": label, "before": before, "after": after}
        for each in change["details"]
        for label, before, after in lines_of(each)
    ]
    print_table(rows, change["summary"])


@changes_app.command()
def undo(number: shared.IdArgument) -> None:
    """Undo a change. It is refused if a later change is in the way."""
    from liqload.service.use_cases import changes

    with shared.changing() as service:
        note(f"change {number} is undone, by change {changes.undo(service, number)}")
