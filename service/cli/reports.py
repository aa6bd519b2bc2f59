"""Print results as terminal tables: the fleet list, the report, cures and model accuracy."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from liqload.models.learning.report import CalibrationReport
from liqload.models.warning.scorecard import RANKING_NAMES, LearningReport
from liqload.service.advice.scorecard import VALIDATIONS, Scorecard
from liqload.service.cli.terminal import note, pick, print_table
from liqload.service.export.report import PARTS, sheets
from liqload.service.language.presentation import Units, present

if TYPE_CHECKING:
    from liqload.service.actions.morning import MorningReport


def print_fleet(
    entries: Sequence[Mapping[str, Any]], units: Units, title: str | None = None
) -> None:
    """Print a table of wells, each with its diagnosis, gas rate and lost gas."""
    rows = present(entries, units)
    for row in rows:
        row["status"] = "at risk" if row["at_risk"] else row["status"]
        row["diagnosis"] = (
            row["diagnosis"].replace("_", " ")
            + ", chronic" * row["loading_is_chronic"]
            + ", slumping" * (row["behaviour"] == "slumping")
            + ", casing rising" * row["casing_rising"]
        )
        if row["loading_is_chronic"] and row["expected_hours_on"] is None:  # its loss is not known
            row |= {name: None for name in row if name.startswith("lost_rate")}
        row["warning"] = row["warning_level"]
        if row["lift"] not in (None, "none"):
            row["diagnosis"] += f", on {row['lift'].replace('_', ' ')}"
    columns = ("diagnosis", "warning", "status", "gas_rate", "lost_rate", "lost_gas", "data_age")
    print_table(pick(rows, "well", *columns), title)


def print_report(report: "MorningReport", units: Units) -> None:
    """Print the morning report's summary, and then each of its lists of wells."""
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


_MONEY = ("break_even_cost", "cost", "npv", "payout_days")


def print_what_if(found: dict[str, Any]) -> None:
    """Print the options for unloading a well, what each is worth, and the advice."""
    names = ("today", "tubing_cure", "pressure_option", "lift_gas_option", "asked")
    cases = [found[name] | {"case": name.replace("_", " ")} for name in names if found[name]]
    _print_cures(found, cases)
    _print_screens(found)
    _print_worth(found, cases)
    if least := next(v for name, v in found.items() if name.startswith("least_lift_gas")):
        unit = "Mscf/d" if "least_lift_gas_mscf_d" in found else "Sm3/d"
        print(f"The least lift gas that keeps it unloaded is {least:,.0f} {unit}.")
    if found["next_step"]:
        print(f"Today: {found['next_step'].replace('_', ' ')}. {found['next_step_reason']}")
    print(found["advice"])
    note("\n".join([*found["assumptions"], "--json gives each range, figure and curve."]))


def _print_cures(found: dict[str, Any], cases: list[dict[str, Any]]) -> None:
    """Print the effect of each cure and each tubing size, with any faults and warnings."""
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


def _print_screens(found: dict[str, Any]) -> None:
    """Print whether a plunger and a foamer suit the well, test by test."""
    for name in ("plunger", "foamer"):
        tests = ", ".join(f"{t['name'].lower()} {t['verdict']}" for t in found[name]["tests"])
        missing = f"; it needs {found[name]['missing']}" * bool(found[name]["missing"])
        print(f"{name}: {found[name]['verdict']} ({tests}){missing}")


def _print_worth(found: dict[str, Any], cases: list[dict[str, Any]]) -> None:
    """Print the lifetime gain in gas and money of each proposed change to a well that has no
    faults, and of a plunger and a foamer, whether or not they suit it.
    """
    lifts = [found[name] | {"case": name} for name in ("plunger", "foamer")]
    options = [each for each in (*cases, *lifts) if each["life_days"] and not each.get("faults")]
    money = [name for name in _MONEY if any(each[name] is not None for each in options)]
    rows = [
        row | {name: each[name] for name in money}
        for each, row in zip(
            options, pick(options, "case", "life_days", "gas_over_life"), strict=True
        )
    ]
    print_table(
        rows, "What each is worth" + f", in {found['currency']}" * bool(money and found["currency"])
    )


def print_scorecard(card: Scorecard, by_source: bool) -> None:
    """Print each loading method's accuracy on all the test data and, if asked, on each source of
    it.
    """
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
    """Print each method's accuracy before and after a calibration."""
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


def print_learning(report: LearningReport) -> None:
    """Print how well the early warning model picks out the wells that go on to load, and how its
    stated probabilities compare with what happened.
    """
    print(report["reason"])
    if not (card := report["scorecard"]):
        return
    rows = [
        {"ranked by": RANKING_NAMES[name], "loaded, of those listed": each["loaded_of_listed"]}
        | {"AUC": each["auc"], "average precision": each["average_precision"]}
        for name, each in card["rankings"].items()
    ]
    print_table(
        rows,
        f"Of the {card['listed']:g} wells listed each week, "
        f"{card['rankings']['warning']['loaded_of_listed']:.1f} began to load within 30 days. "
        f"At random, {card['loaded_by_chance']:.1f} would.",
    )
    bands = [
        {"chance stated": f"{each['stated']:.0%}", "share that loaded": f"{each['happened']:.0%}"}
        | {"weeks of wells": each["examples"], "onsets": each["onsets"]}
        for each in card["bands"]
    ]
    print_table(bands, f"Do the chances come true? The Brier skill is {card['brier_skill']:.2f}.")


def note_left_out(reasons: Sequence[str]) -> None:
    """Print how many input rows could not be used, with the reasons for the first five."""
    if reasons:
        note(f"{len(reasons)} left out: {'; '.join(reasons[:5])}{'; ...' if reasons[5:] else ''}")
