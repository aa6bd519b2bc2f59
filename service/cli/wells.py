"""Commands that import, list, show, retire, rename and merge the stored wells."""

import unicodedata
from pathlib import Path
from typing import Annotated

import typer

from liqload.service.cli import options as shared
from liqload.service.cli.help import subcommands
from liqload.service.cli.terminal import describe_files, note, print_json, print_table

app = typer.Typer()
wells_app = subcommands(app, "wells", "Import, list and change the stored wells.")


@wells_app.command("import")
@shared.reads_files
def import_wells(
    file: Annotated[
        Path | None, typer.Argument(help="A file of wells and their completions.")
    ] = None,
    surveys: shared.SurveysOption = None,
    *,
    options: "shared.ReadOptions",
) -> None:
    """Create or update wells from a file, and score their readings again."""
    from liqload.service.ingest.catalogue import NamedFile
    from liqload.service.use_cases import wells_files

    with shared.changing() as service:
        catalogue = wells_files.import_files(
            service, NamedFile.at(file), NamedFile.at(surveys), options
        )
    describe_files(catalogue.reports)
    note(f"{len(catalogue.wells)} wells saved")


@wells_app.command("list")
def list_wells() -> None:
    """List the stored wells."""
    from liqload.service.store.paging import every_item
    from liqload.service.use_cases import wells

    service = shared.open_service()
    rows = [
        {
            "well": well.name,
            "field": well.field,
            "completions": len(well.completions),
            "survey": well.survey is not None,
            "retired": well.retired,
        }
        for well in every_item(lambda window: wells.listing(service, window))
    ]
    print_table(rows)


@wells_app.command("show")
def show_well(name: shared.WellArgument, units: shared.UnitsOption = "field") -> None:
    """Print a well's details as JSON, in the form that the API accepts."""
    from liqload.service.language.presentation import Units
    from liqload.service.use_cases import wells

    print_json(wells.get(shared.open_service(), name).document(Units(units)))


@wells_app.command("retire")
def retire_well(
    name: shared.WellArgument,
    undo: Annotated[
        bool, typer.Option("--undo", help="Put a retired well back in service.")
    ] = False,
) -> None:
    """Retire a well, which takes it off the fleet list and stops its alerts. Nothing is deleted."""
    from liqload.service.use_cases import wells

    wells.retire(shared.open_service(), name, retired=not undo)
    note(f"'{name}' is {'back in service' if undo else 'retired'}.")


@wells_app.command("rename")
def rename_well(
    name: shared.WellArgument, new_name: Annotated[str, typer.Argument(help="The name to give it.")]
) -> None:
    """Rename a well. It keeps its history, and readings under the old name still reach it."""
    from liqload.service.use_cases import wells

    new_name = unicodedata.normalize("NFC", new_name.strip())
    with shared.changing() as service:
        wells.rename(service, name, new_name)
    note(f"'{name}' is now '{new_name}'.")


@wells_app.command("merge")
def merge_wells(
    name: shared.WellArgument,
    into: Annotated[str, typer.Argument(help="The well to merge it into, which remains.")],
) -> None:
    """Merge a well into another, which takes over its history and answers to its name too."""
    from liqload.service.use_cases import wells

    with shared.changing() as service:
        note(f"'{name}' is now part of '{wells.merge(service, name, into)}'.")
