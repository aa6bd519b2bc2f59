"""The tables that more than one command prints."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from liqload.models.learning.report import CalibrationReport
from liqload.service.advice.scorecard import VALIDATIONS, Scorecard
from liqload.service.cli.terminal import note, pick, print_table
from liqload.service.export.report import PARTS, sheets
from liqload.service.language.presentation import Units, present

if TYPE_CHECKING:
    from liqload.service.actions.morning import MorningReport


def print_fleet(
    entries: Sequence[Mapping[str, Any]], units: Units, title: str | None = None
) -> None:
    rows = present(entries, units)
    for row in rows:
        row["status"] = "at risk" if row["at_risk"] else row["status"]
        row["behaviour"] = (
            row["behaviour"].replace("_", " ") + ", casing rising" * row["casing_rising"]
        )
        if row["lift"] not in (None, "none"):
            row["behaviour"] += f", on {row['lift'].replace('_', ' ')}"
    columns = ("behaviour", "status", "gas_rate", "lost_rate", "lost_gas", "data_age")
    print_table(pick(rows, "well", *columns), title)


def print_report(report: "MorningReport", units: Units) -> None:
    (_, summary), *lists = sheets(report, units)
    print_table(summary.to_dicts())
    for part, (title, frame) in zip(PARTS, lists, strict=True):
        total = getattr(report, part.name).total
        shown = f", of which the first {frame.height}" * (total > frame.height)
        if total:
            rows = frame.drop("Field").to_dicts()
            print_table(rows, f"{title}: {total:,}{shown}. {part.about}".strip())
        else:
            print(f"{title}: none.\n")


def print_what_if(found: dict[str, Any]) -> None:
    names = ("today", "tubing_cure", "pressure_option", "lift_gas_option", "asked")
    cases = [found[name] | {"case": name.replace("_", " ")} for name in names if found[name]]
    results = ("cures", "gas_rate", "gas_gained", "days_unloaded")
    changes = ("tubing_id", "wellhead_pressure", "lift_gas")
    print_table(pick(cases, "case", *changes, *results), f"{found['well']} on {found['time']}")
    print_table(pick(found["tubing_options"], "tubing", *results, "bottomhole_pressure_change"))
    for each in (*cases, *found["tubing_options"]):
        remarks = each["faults"] if "case" not in each else each["warnings"]
        if each["compressor_hp"]:
            remarks = [f"It needs a compressor of {each['compressor_hp']:g} hp.", *remarks]
        if remarks:
            print(f"{each.get('case') or each['tubing']}: {' '.join(remarks)}")
    for name in ("plunger", "foamer"):
        tests = ", ".join(f"{t['name'].lower()} {t['verdict']}" for t in found[name]["tests"])
        print(f"{name}: {found[name]['verdict']} ({tests})")
    if least := next(v for name, v in found.items() if name.startswith("least_lift_gas")):
        unit = "Mscf/d" if "least_lift_gas_mscf_d" in found else "Sm3/d"
        print(f"The least lift gas that keeps it unloaded is {least:,.0f} {unit}.")
    print(found["advice"])
    note("\n".join([*found["assumptions"], "--json gives each range, figure and curve."]))


def print_scorecard(card: Scorecard, by_source: bool) -> None:
    scores = [
        ({"method": name, "tested": VALIDATIONS[kind]}, score)
        for name, results in card.methods.items()
        for kind, score in results.items()
    ]
    print_table([head | score.overall.summary() for head, score in scores], f"All {card.rows} rows")
    for source in scores[0][1].by_source if by_source else ():
        rows = [head | score.by_source[source].summary(intervals=False) for head, score in scores]
        if any(row["right"] or row["onset error"] for row in rows):
            print_table(rows, source)
    note("Right: of the status rows. Onset error: mean, on rows that measure the critical rate.")
    note("Brackets hold 95% intervals. Coverage: onset rows inside the model's 90% interval.")
    note_left_out(card.left_out)


def print_calibration(report: CalibrationReport) -> None:
    rows = [
        {"method": method, "factor": found["factor"]}
        | {
            f"{name} {when}": metrics.summary(intervals=False)[name] if metrics else ""
            for name in ("right", "onset error")
            for when, metrics in (("before", found["before"]), ("after", found["after"]))
        }
        for method, found in report["methods"].items()
    ]
    print_table(rows, f"{report['labels']} labels on {report['wells']} wells")
    note("After: each well is scored by a fit that left it out.")
    for warning in report["warnings"]:
        note(warning)
    note_left_out(report["left_out"])


def note_left_out(reasons: Sequence[str]) -> None:
    if reasons:
        note(f"{len(reasons)} left out: {'; '.join(reasons[:5])}{'; ...' if reasons[5:] else ''}")
