"""Commands that fit the early warning, and list, activate and roll back its versions."""

from pathlib import Path
from typing import Annotated

import typer

from liqload.service.cli import options as shared
from liqload.service.cli.help import subcommands
from liqload.service.cli.terminal import note, print_json, print_table
from liqload.service.language.errors import InputError

app = typer.Typer()
versions_app = subcommands(
    app,
    "warning-models",
    "Manage the versions of the early warning, which gives a well's chance of loading.",
)


@app.command()
@shared.reads_files
def learn(
    files: Annotated[
        list[Path] | None,
        typer.Argument(
            help="Files of dated field readings. If you give none, the stored wells are used."
        ),
    ] = None,
    wells: shared.WellsOption = None,
    surveys: shared.SurveysOption = None,
    model: shared.ModelOption = None,
    tags: shared.TagsOption = None,
    output: Annotated[
        Path | None,
        typer.Option(
            help="Write the better of the new and the current model to this file, for use with "
            "'liqload review --warning'."
        ),
    ] = None,
    as_json: shared.JsonOption = False,
    *,
    options: "shared.ReadOptions",
) -> None:
    """Fit the early warning model to your own wells, and show how accurate it is.

    The early warning gives a flowing well's chance of loading within 30 days.

    With no files, the new version is stored, and put to use if it beats the one in use.
    With files, nothing is kept unless you give --output.
    """
    from liqload.service.cli.reports import print_learning

    if files:
        from liqload.service.cli.review_job import ReviewJob
        from liqload.service.cli.scorer_pool import ScorerPool

        with ScorerPool() as pool:
            job = ReviewJob(pool, files, wells, surveys, model, False, options, tags)
            job.refuse_to_overwrite(output)
            better, report = job.learn()
    elif wells or surveys or model or tags:
        raise InputError("--wells, --surveys, --model and --tags need a file of readings")
    else:
        from liqload.service.use_cases import early_warning

        shared.catch_up(service := shared.open_service())
        report, better = early_warning.learn(service)["report"], early_warning.in_force(service)
    print_json(report) if as_json else print_learning(report)
    if output:
        from liqload.service.export.saving import save_bytes

        save_bytes(better.to_json().encode(), output)
        note(f"wrote {output}")
    elif files:
        note("Nothing was kept. Add --output FILE, and then use it with review --warning FILE.")


@versions_app.command("list")
def list_versions() -> None:
    """List the early warning's versions, newest first. With none active, liqload's own is used."""
    from liqload.service.store.paging import every_item
    from liqload.service.use_cases import early_warning

    service = shared.open_service()
    print_table(
        [
            {"id": each["id"], "active": each["active"], "fitted": f"{each['created_at']:%Y-%m-%d}"}
            | {"onsets": each["report"]["onsets"], "outcome": each["report"]["reason"]}
            for each in every_item(lambda window: early_warning.listing(service, window))
        ]
    )


@versions_app.command("activate")
def activate_version(number: shared.IdArgument) -> None:
    """Use this version of the early warning model to give each well's chance of loading."""
    from liqload.service.use_cases import early_warning

    early_warning.activate(shared.open_service(), number)
    note(f"version {number} of the early warning is active")


@versions_app.command("rollback")
def roll_back_version(number: shared.IdArgument) -> None:
    """Stop using this version of the early warning model, and go back to the one used before it."""
    from liqload.service.use_cases import early_warning

    early_warning.roll_back(shared.open_service(), number)
    note(f"version {number} of the early warning is rolled back")
