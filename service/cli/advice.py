import sys
from pathlib import Path
from typing import Annotated

import typer

from liqload.service.cli import options as shared
from liqload.service.cli.terminal import pick, print_json, print_table
from liqload.service.language.errors import InputError
from liqload.service.language.fleet_order import Behaviour, Sort, Standing

app = typer.Typer()
_Quantity = Annotated[str | None, typer.Option(help="A change of your own, with its unit.")]


@app.command()
def fleet(
    status: Standing | None = None,
    field: str | None = None,
    search: Annotated[str | None, typer.Option(help="Part of a well's name.")] = None,
    disagree: Annotated[
        bool, typer.Option("--disagree", help="Only where methods differ.")
    ] = False,
    behaviour: Behaviour | None = None,
    casing_rising: Annotated[
        bool, typer.Option("--casing-rising", help="Only where it is.")
    ] = False,
    min_lost_rate: Annotated[str | None, typer.Option(help="Such as '100 Mscf/d'.")] = None,
    min_lost_gas: Annotated[str | None, typer.Option(help="In 30 days, such as '2 MMscf'.")] = None,
    sort: Sort = "priority",
    reverse: bool = False,
    units: shared.UnitsOption = "field",
    output: Annotated[
        Path | None, typer.Option(help="Write .csv, .xlsx, .json or .parquet.")
    ] = None,
    as_json: shared.JsonOption = False,
    as_csv: Annotated[bool, typer.Option("--csv", help="Print CSV, with every column.")] = False,
) -> None:
    """Which wells first: by the gas that each is losing now, then by what it is likely to lose."""
    from liqload.service.actions.fleet import listing
    from liqload.service.cli.reports import print_fleet
    from liqload.service.cli.waiting import catch_up
    from liqload.service.export import formats, tables
    from liqload.service.ingest.quantities import gas_amount
    from liqload.service.language.presentation import Units, present
    from liqload.service.store.fleet import Filter
    from liqload.service.store.paging import every_item

    service = shared.open_service()
    chosen = Filter(
        status=status,
        field=field,
        search=search,
        methods_disagree=disagree or None,
        sort=sort,
        reverse=reverse,
        behaviour=behaviour,
        casing_rising=casing_rising or None,
        min_lost_rate=gas_amount("min_lost_rate", min_lost_rate, service.settings.basis, False),
        min_lost_gas=gas_amount("min_lost_gas", min_lost_gas, service.settings.basis, True),
    )
    catch_up(service)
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
    field: Annotated[str | None, typer.Option(help="By default, the whole fleet.")] = None,
    days: Annotated[
        int, typer.Option(min=0, max=366, help="Changes since the start of so many days ago.")
    ] = 1,
    limit: Annotated[int, typer.Option(min=1, help="How many wells to print in each list.")] = 20,
    units: shared.UnitsOption = "field",
    output: Annotated[Path | None, typer.Option(help="Write .xlsx, with every well.")] = None,
    as_json: shared.JsonOption = False,
) -> None:
    """New slumps, recoveries, the largest losses, wells due to load, and wells gone silent."""
    from liqload.service.actions import morning
    from liqload.service.cli.reports import print_report
    from liqload.service.cli.waiting import catch_up
    from liqload.service.export.formats import whole_file
    from liqload.service.export.report import sheets
    from liqload.service.export.workbook import write_workbook
    from liqload.service.language.presentation import Units, present

    if output and output.suffix.lower() != ".xlsx":
        raise InputError(f"{output}: the name must end in .xlsx", "output")
    catch_up(service := shared.open_service())
    found = morning.report(service, field, days, None if output else limit)
    if output:
        with whole_file(output) as file:
            write_workbook(sheets(found, Units(units)), file)
    elif as_json:
        print_json(present(found, Units(units)))
    else:
        print_report(found, Units(units))


@app.command()
def profile(
    well: str, units: shared.UnitsOption = "field", as_json: shared.JsonOption = False
) -> None:
    """Where: pressure, velocities and flow regime down a stored well."""
    from liqload.service.actions.questions import subject
    from liqload.service.advice.depth_profile import depth_profile
    from liqload.service.language.presentation import Units, present

    found = present(depth_profile(subject(shared.open_service(), well)), Units(units))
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
    well: str, units: shared.UnitsOption = "field", as_json: shared.JsonOption = False
) -> None:
    """When: the date at which a stored well's declining rate meets its own critical rate."""
    from liqload.service.actions.questions import subject
    from liqload.service.advice import forecast as advice
    from liqload.service.language.presentation import Units, present

    found = advice.forecast(subject(shared.open_service(), well))
    if as_json:
        print_json(present(found, Units(units)))
    else:
        print("\n".join([found.sentence(), *found.assumptions]))


@app.command("what-if")
def what_if(
    well: str,
    tubing_id: _Quantity = None,
    wellhead_pressure: _Quantity = None,
    lift_gas_rate: _Quantity = None,
    units: shared.UnitsOption = "field",
    as_json: shared.JsonOption = False,
) -> None:
    """What to do: the tubing, wellhead pressure or lift gas that would unload a stored well."""
    from liqload.service.actions.questions import subject
    from liqload.service.advice import what_if as advice
    from liqload.service.advice.cures.outcome import Change
    from liqload.service.cli.reports import print_what_if
    from liqload.service.language.presentation import Units, present

    service = shared.open_service()
    asked = Change.of(service.settings.basis, tubing_id, wellhead_pressure, lift_gas_rate)
    found = present(advice.what_if(subject(service, well), asked), Units(units))
    if as_json:
        print_json(found)
    else:
        print_what_if(found)


@app.command()
def flow(
    model: Annotated[str | None, typer.Argument(help="Leave out to list the models.")] = None,
    values: Annotated[
        list[str] | None,
        typer.Argument(help="Flow conditions and parameters in SI, as NAME=VALUE."),
    ] = None,
) -> None:
    """Two-phase diagnostics at one point: regime, holdup and pressure gradient."""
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
