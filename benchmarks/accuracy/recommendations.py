"""Count the cures recommended for real wells, at the demo's example prices and with none."""

from collections import Counter
from dataclasses import replace
from datetime import date

from benchmarks.report import print_table
from liqload.service.advice.cures.outcome import Change
from liqload.service.advice.well_study import FleetFacts
from liqload.service.advice.what_if import what_if
from liqload.service.cli.demo import EXAMPLE_PRICES
from tests.support.environment import CHECK_DATA
from tests.support.subjects import Wells, shale_wells


def main() -> None:
    """Print counts of wells' best options, on their last day and their day of most lost gas."""
    folder, found = CHECK_DATA / "sulige", Counter[tuple[str, str, str, str]]()
    for wells in (Wells(folder / "readings.csv", folder / "wells.csv"), shale_wells(CHECK_DATA)):
        for name in wells.readings:
            last = wells.study(name)
            worst = max(last.history.verdicts[::-1], key=lambda each: each.lost_rate).day
            for when, study in (
                ("last", last),
                ("worst", wells.study(name, date.fromordinal(worst.number))),
            ):
                priced = replace(study, fleet=FleetFacts(EXAMPLE_PRICES))
                best = (str(what_if(each, Change()).best_option) for each in (priced, study))
                found[when, study.state.present.diagnosis, *best] += 1
    header = ["Day", "Diagnosis", "At the example prices", "With no prices", "Wells"]
    print_table("Best option", header, ([*key, n] for key, n in sorted(found.items())))


if __name__ == "__main__":
    main()
