"""Commands for the fleet list, the morning report, studies of one well, and flow models."""

import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from liqload.service.cli import options as shared
from liqload.service.cli.terminal import pick, print_json, print_table
from liqload.service.language.errors import InputError

app = typer.Typer()


@app.command()
@shared.filters_the_fleet
def fleet(
    units: shared.UnitsOption = "field",
    output: shared.OutputOption = None,
    as_json: shared.JsonOption = False,
    as_csv: Annotated[bool, typer.Option("--csv", help="Print CSV, with every column.")] = False,
    *,
    filters: dict[str, Any],
) -> None:
    """List the wells and their diagnoses.

    By default, those losing the most gas come first, and then those likeliest to load.
    """
    from liqload.service.cli.reports import print_fleet
    from liqload.service.export import formats, tables
    from liqload.service.language.presentation import Units, present
    from liqload.service.store.paging import every_item
    from liqload.service.use_cases.fleet import filter_of, listing

    chosen = filter_of(service := shared.open_service(), filters)
    shared.catch_up(service)
    entries = every_item(lambda window: listing(service, chosen, window))
    if output:
        formats.save([tables.fleet_frame(entries, Units(units))], output)
    elif as_csv:
        formats.write([tables.fleet_frame(entries, Units(units))], "csv", sys.stdout.buffer)
    elif as_json:
        print_json(present(entries, Units(units)))
    else:
        print_fleet(entries, Units(units))


@app.command()
def report(
    field: Annotated[
        str | None,
        typer.Option(help="Report on this field only. By default, every well is included."),
    ] = None,
    days: Annotated[
        int,
        typer.Option(
            min=0, max=366, help="Report changes since the start of the day this many days ago."
        ),
    ] = 1,
    limit: Annotated[int, typer.Option(min=1, help="How many wells to print in each list.")] = 20,
    units: shared.UnitsOption = "field",
    output: Annotated[
        Path | None,
        typer.Option(help="Write the report to this .xlsx file, with every well in each list."),
    ] = None,
    as_json: shared.JsonOption = False,
    route: Annotated[str | None, typer.Option(help="Report on this route only.")] = None,
) -> None:
    """Print the morning report on what has changed and which wells need attention.

    It lists new slumps (sudden falls in rate), recoveries, the largest losses, the wells that are
    due to load, and those whose readings have stopped.
    """
    from liqload.service.cli.reports import print_report
    from liqload.service.export.report import sheets
    from liqload.service.export.saving import whole_file
    from liqload.service.export.workbook import write_workbook
    from liqload.service.language.presentation import Units, present
    from liqload.service.use_cases import morning

    if output and output.suffix.lower() != ".xlsx":
        raise InputError(f"{output}: the name must end in .xlsx", "output")
    shared.catch_up(service := shared.open_service())
    found = morning.report(service, field, days, None if output else limit, route)
    if output:
        with whole_file(output) as file:
            write_workbook(sheets(found, Units(units)), file)
    elif as_json:
        print_json(present(found, Units(units)))
    else:
        print_report(found, Units(units))


@app.command()
def profile(
    well: shared.WellArgument,
    units: shared.UnitsOption = "field",
    as_json: shared.JsonOption = False,
) -> None:
    """Show the pressure, velocities and flow regime down a stored well, to see where it loads."""
    from liqload.service.advice.depth_profile import depth_profile
    from liqload.service.language.presentation import Units, present
    from liqload.service.use_cases.well_studies import study

    found = present(depth_profile(study(shared.open_service(), well)), Units(units))
    if as_json:
        return print_json(found)
    suffix = "ft_s" if units == "field" else "m_s"
    rows = [
        point | {f"{k}_{suffix}": v for k, v in point[f"critical_velocity_{suffix}"].items()}
        for point in found["points"]
    ]
    columns = ("md", "angle", "pressure", "gas_velocity", "turner", "barnea", "regime", "below")
    return print_table(pick(rows, *columns), f"{well} on {found['time']}: {found['status']}")


@app.command()
def forecast(
    well: shared.WellArgument,
    units: shared.UnitsOption = "field",
    as_json: shared.JsonOption = False,
) -> None:
    """Forecast the date on which a stored well's declining rate meets its own critical rate."""
    from liqload.service.advice.forecast import forecast_from
    from liqload.service.language.presentation import Units, present
    from liqload.service.use_cases.well_studies import study

    found = forecast_from(study(shared.open_service(), well).history)
    if as_json:
        print_json(present(found, Units(units)))
    else:
        print("\n".join([found.sentence(), *found.assumptions]))


@app.command("what-if")
def what_if(
    well: Annotated[str | None, typer.Argument(help="The name of a stored well.")] = None,
    tubing_id: Annotated[
        str | None,
        typer.Option(help="Try this bore, such as '1.5 in', or string, such as '1.900 in tubing'."),
    ] = None,
    wellhead_pressure: Annotated[
        str | None, typer.Option(help="Try this wellhead pressure, such as '80 psia'.")
    ] = None,
    lift_gas_rate: Annotated[
        str | None, typer.Option(help="Try this lift gas rate, such as '300 Mscf/d'.")
    ] = None,
    units: shared.UnitsOption = "field",
    as_json: shared.JsonOption = False,
    every_well: Annotated[
        bool, typer.Option("--all", help="List every well's best job, by value for its cost.")
    ] = False,
    output: Annotated[
        Path | None,
        typer.Option(
            help="Write the well's funding workbook to this .xlsx file. With --all, write the list "
            "to this .csv, .xlsx, .json or .parquet file."
        ),
    ] = None,
    job: Annotated[
        str | None,
        typer.Option(help="The workbook's job, such as 'plunger'. By default, it is the best."),
    ] = None,
) -> None:
    """Compare the ways to unload a stored well and what each is worth, and recommend one.

    They are smaller tubing, lower wellhead pressure, lift gas, a plunger and a foamer.
    """
    from liqload.service.cli import cures
    from liqload.service.language.presentation import Units

    own = tubing_id, wellhead_pressure, lift_gas_rate
    if every_well and (well or job or any(own)):
        raise InputError("--all takes no well, --job or change to try", "all")
    if job and not output:
        raise InputError("--job chooses the workbook's job, so give --output too", "job")
    if every_well:
        cures.list_best_jobs(shared.open_service(), Units(units), output, as_json)
    elif well is None:
        raise InputError("name a well, or give --all", "well")
    else:
        cures.compare(shared.open_service(), well, own, job, Units(units), output, as_json)


@app.command()
def flow(
    model: Annotated[
        str | None, typer.Argument(help="The flow model to run. Leave it out to list the models.")
    ] = None,
    values: Annotated[
        list[str] | None,
        typer.Argument(
            help="The flow conditions and the model's parameters, in SI units, each as NAME=VALUE."
        ),
    ] = None,
) -> None:
    """Run a two-phase flow model at one point, for the regime, holdup and pressure gradient."""
    from liqload.models.classifier import LoadingModel
    from liqload.models.conditions import POSSIBLE, REQUIRED_FIELDS
    from liqload.service.advice import diagnostics

    if model is None:
        return print_json(diagnostics.catalogue(LoadingModel.shipped(), "classifier").flow_models)
    given = {
        name: _number(text) for name, _, text in (each.partition("=") for each in values or [])
    }
    conditions = {k: v for k, v in given.items() if k in POSSIBLE and isinstance(v, float)}
    if missing := [name for name in REQUIRED_FIELDS if name not in conditions]:
        raise InputError(f"give a number for each of these, as NAME=VALUE: {', '.join(missing)}")
    parameters = {name: value for name, value in given.items() if name not in conditions}
    return print_json(diagnostics.diagnose(model, conditions, parameters))


def _number(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text
