"""Carry out `liqload what-if`: compare one well's cures, or list every well's best job."""

from pathlib import Path
from typing import Any

from liqload.service.advice.cures.outcome import Change
from liqload.service.advice.funding.request import funding_request
from liqload.service.advice.funding.workbook import request_workbook
from liqload.service.advice.what_if import what_if
from liqload.service.cli.options import catch_up
from liqload.service.cli.terminal import note, pick, print_json, print_table
from liqload.service.export import formats, tables
from liqload.service.export.saving import save_bytes
from liqload.service.language.errors import InputError
from liqload.service.language.presentation import Units, counted, present
from liqload.service.use_cases import well_studies
from liqload.service.use_cases.service import Service

_MONEY = ("break_even_cost", "cost", "npv", "npv_low", "npv_high")
_CASES = {"today": "as it is, if clear"}


def compare(
    service: Service,
    well: str,
    own: tuple[str | None, str | None, str | None],
    job: str | None,
    units: Units,
    output: Path | None,
    as_json: bool,
) -> None:
    """Print a well's options, with any change of the user's `own`, or write its workbook."""
    if output and output.suffix.lower() != ".xlsx":
        raise InputError(f"{output}: the name must end in .xlsx", "output")
    asked = Change.of(service.settings.reference, *own)
    study = well_studies.study(service, well)
    if output:
        request = funding_request(study, asked, job, units)
        save_bytes(request_workbook(request), output)
        note("\n".join([f"Wrote {output}: {request.job.name}.", *request.cautions]))
    if as_json:
        print_json(present(what_if(study, asked, units), units))
    elif not output:
        _print_what_if(present(what_if(study, asked, units), units))


def list_best_jobs(service: Service, units: Units, output: Path | None, as_json: bool) -> None:
    if output:
        formats.format_of(output)  # refused before the long work
    catch_up(service)
    jobs = [vars(each) for each in well_studies.best_jobs(service, None, units)]
    if output:
        return formats.save([tables.to_frame(jobs, tables.JOB_COLUMNS, units)], output)
    if as_json:
        return print_json(present(jobs, units))
    found = present([each for each in jobs if each["job"]], units)
    columns = _filled(found, "value_per_cost", *_MONEY, "payout_days")
    if found:
        print_table(
            pick(found, "well", "last_flowed", "job", *columns, "five_year_gain"),
            _valued_at(found[0]),
        )
    others = counted(len(jobs) - len(found), "well")
    return print(f"No job is recommended for {others}. --json and --output say why.")


def _print_what_if(found: dict[str, Any]) -> None:
    names = ("today", "tubing_cure", "pressure_option", "lift_gas_option", "asked")
    cases = [
        found[name] | {"case": _CASES.get(name) or name.replace("_", " ")}
        for name in names
        if found[name]
    ]
    _print_cures(found, cases)
    _print_screens(found)
    _print_ranking(found)
    if least := next(v for name, v in found.items() if name.startswith("least_lift_gas")):
        print(f"The least lift gas that keeps it unloaded is {least:,.0f} {_rate_unit(found)}.")
    if found["next_step"]:
        print(f"Today: {found['next_step'].replace('_', ' ')}. {found['next_step_reason']}")
    print(found["advice"])
    note("\n".join([*found["assumptions"], "--json gives each range, figure and curve."]))


def _print_cures(found: dict[str, Any], cases: list[dict[str, Any]]) -> None:
    results = ("cures", "gas_rate", "gas_gained", "days_unloaded")
    changes = ("tubing_id", "wellhead_pressure", "lift_gas")
    print_table(pick(cases, "case", *changes, *results), _title(found))
    print_table(pick(found["tubing_options"], "tubing", *results, "bottomhole_pressure_change"))
    for each in (*cases, *found["tubing_options"]):
        remarks = each["warnings" if "case" in each else "faults"]
        if each["compressor_hp"]:
            remarks = [f"It needs a compressor of {each['compressor_hp']:g} hp.", *remarks]
        if each.get("case") == "asked" and each["tubing"]:
            remarks = [f"The string is {each['tubing']}.", *remarks]
        if remarks:
            print(f"{each.get('case') or each['tubing']}: {' '.join(remarks)}")


def _title(found: dict[str, Any]) -> str:
    now = next(value for name, value in found.items() if name.startswith("gas_rate_now"))
    return (
        f"{found['well']} on {found['time']}. Rates are free of liquid, and gains are over the "
        f"{now:,.0f} {_rate_unit(found)} that it has lately made."
    )


def _print_screens(found: dict[str, Any]) -> None:
    for name in ("plunger", "foamer"):
        tests = ", ".join(f"{t['name'].lower()} {t['verdict']}" for t in found[name]["tests"])
        missing = f"; it needs {found[name]['missing']}" * bool(found[name]["missing"])
        print(f"{name}: {found[name]['verdict']} ({tests}){missing}")
    foamer = found["foamer"]
    if gain := next(v for name, v in foamer.items() if name.startswith("break_even_gain")):
        print(
            f"To break even, a foamer must add {gain:,.1f} {_rate_unit(found)} for "
            f"{foamer['years_used']:g} years."
        )


def _print_ranking(found: dict[str, Any]) -> None:
    valued = [each for each in found["ranking"] if not each["left_out"]]
    if (asked := found["asked"]) and asked["life_days"] is not None:
        valued.append(asked | {"name": f"Asked: {asked['name']}"})
    if not valued:
        return
    columns = _filled(valued, *_MONEY, "five_year_npv")
    print()
    print_table(pick(valued, "name", "five_year_gain", *columns), _valued_at(found))
    left_out: dict[str, list[str]] = {}
    for each in found["ranking"]:
        left_out.setdefault(each["left_out"], []).append(each["name"])
    for reason, names in left_out.items():
        if reason:
            print(f"Left out: {', '.join(names)}. {reason}")


def _filled(rows: list[dict[str, Any]], *names: str) -> list[str]:
    return [name for name in names if any(each[name] is not None for each in rows)]


def _valued_at(found: dict[str, Any]) -> str:
    words = found["valued_at"]
    return f"Valued at {words}" if words else "In gas alone, since no price is entered"


def _rate_unit(found: dict[str, Any]) -> str:
    return "Mscf/d" if "gas_rate_now_mscf_d" in found else "Sm3/d"
