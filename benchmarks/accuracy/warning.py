"""Test the early warning on two real fields, with wells left out and forward in time."""

from collections.abc import Iterator
from dataclasses import replace

from benchmarks.report import print_table
from liqload.models.warning.learning import bands, score
from liqload.models.warning.model import WarningModel
from tests.support import early_warning
from tests.support.environment import CHECK_DATA


def scores(field: early_warning.Field) -> Iterator[list[object]]:
    """Yield the scores of the fitted and the starting early warning on one field."""
    days, fitted = field.days, field.with_each_well_left_out()
    everywhere, starting = days.day > 0, WarningModel.starting().chances(days.terms)
    for name, examples, chances, chosen in (
        ("Fitted, each well left out", days, fitted, everywhere),
        ("The same, before a well's first loss", days, fitted, days.is_before_first),
        ("The same, counting no relapse", replace(days, loaded=days.onset > 0), fitted, everywhere),
        ("Starting model", days, starting, everywhere),
    ):
        card = score(examples[chosen], chances[chosen])
        warning, own = (card["rankings"][each] for each in ("warning", "own_critical"))
        precision = warning["average_precision"], own["average_precision"]
        yield [
            *(name, f"{card['share_loaded']:.1%}", warning["auc"], *precision),
            *(f"{precision[0] / precision[1]:.2f}", card["brier_skill"]),
        ]


def rankings(field: early_warning.Field) -> Iterator[list[object]]:
    """Yield the scores of each way of ranking a field's wells."""
    card = score(field.days, field.with_each_well_left_out())
    return (
        [name, each["auc"], each["average_precision"]] for name, each in card["rankings"].items()
    )


def forward(field: early_warning.Field) -> Iterator[list[object]]:
    """Yield predicted against actual shares of loading, by models fitted to earlier years."""
    for band in bands(*field.forward_in_time()):
        shares = (f"{band[name]:.0%}" for name in ("stated", "happened"))
        yield [
            f"{band['low']:.0%} to {band['high']:.0%}",
            band["examples"],
            band["onsets"],
            *shares,
        ]


def main() -> None:
    for name in ("histories", "sulige"):
        field = early_warning.Field.read(CHECK_DATA / name)
        title = f"{name}: {len(field.days):,} days, {field.days.onset_count} onsets"
        header = [
            "",
            "Loaded",
            "AUC",
            "Average precision",
            "Own critical's",
            "Times",
            "Brier skill",
        ]
        print_table(title, header, scores(field))
        print_table("Each way of ranking", ["", "AUC", "Average precision"], rankings(field))
        header = ["Band", "Days", "Onsets", "Stated", "Happened"]
        print_table("Each year, by a fit to the years before", header, forward(field))


if __name__ == "__main__":
    main()
