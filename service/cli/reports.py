"""Print results as terminal tables: the fleet list, the report and model accuracy."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from liqload.models.learning.report import CalibrationReport
from liqload.models.warning.scorecard import RANKING_NAMES, LearningReport
from liqload.service.advice.scorecard import VALIDATIONS, Scorecard
from liqload.service.cli.terminal import note, pick, print_table
from liqload.service.export.report import PARTS, sheets
from liqload.service.language.presentation import Units, present

if TYPE_CHECKING:
    from liqload.service.use_cases.morning import MorningReport


def print_fleet(
    entries: Sequence[Mapping[str, Any]], units: Units, title: str | None = None
) -> None:
    rows = present(entries, units)
    for row in rows:
        row["status"] = "at risk" if row["at_risk"] else row["status"]
        row["status"] = "screened" if row["status"] == "rejected" else row["status"]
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
    (_, summary), *lists = sheets(report, units)
    for heading, value in summary.row(0, named=True).items():
        print(f"{heading}: {value:,.0f}" if isinstance(value, float) else f"{heading}: {value}")
    print()
    for part, (title, frame) in zip(PARTS, lists, strict=True):
        total = getattr(report, part.name).total
        shown = f", of which the first {frame.height}" * (total > frame.height)
        if total:
            rows = frame.drop("Field", "Route").to_dicts()
            print_table(rows, f"{title}: {total:,}{shown}. {part.about}".strip())
        else:
            print(f"{title}: none.\n")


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


def print_learning(report: LearningReport) -> None:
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
    if reasons:
        note(f"{len(reasons)} left out: {'; '.join(reasons[:5])}{'; ...' if reasons[5:] else ''}")
