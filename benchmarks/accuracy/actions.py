"""Measure the gas gained by actions, on simulated wells and in one real field's log."""

import tempfile
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import polars as pl

from benchmarks.report import print_table
from liqload.models.actions.campaign import Campaign
from liqload.service.language.units import MSCF_M3
from tests.support import actions
from tests.support.early_warning import histories
from tests.support.environment import CHECK_DATA


def simulated() -> Iterator[list[object]]:
    """Yield the error of the estimated gain, on simulated wells whose true gain is known."""
    wells, truth = actions.simulate(seed=2027, each=100)
    with tempfile.TemporaryDirectory() as folder:
        found = actions.gains(wells, Path(folder))
    errors = np.abs([found[name] / truth[name] - 1 for name in wells if truth[name]])
    yield ["Median error, where it works", f"{np.median(errors):.1%}"]
    yield ["Within 25% of the truth", f"{np.mean(errors <= 0.25):.0%}"]
    idle = np.abs([found[n] / wells[n].gas_mscf[-120:].mean() for n in wells if not truth[n]])
    yield ["Where it does nothing, days of gas: median, most", np.quantile(idle, [0.5, 1]).round(2)]


def sulige_campaigns() -> dict[str, list[Campaign]]:
    """Return the Sulige field's campaigns, grouped by the kinds of action in them.

    Planned shut-ins are measured as if they were unloadings, where no action was near them.
    """
    folder, found = CHECK_DATA / "sulige", defaultdict(list)
    log = actions.sulige_log(folder)
    stops = pl.read_csv(folder / "shut_ins.csv", try_parse_dates=True).filter(Reason="planned")
    for history in histories(folder / "readings.csv", folder / "wells.csv"):
        done = log.get(history.well, [])
        record = actions.record_of(history, done)
        for each in record.campaigns:
            found[" and ".join(sorted({action.kind for action in each.actions}))].append(each)
        found["untreated"] += record.untreated
        planned = [(day.toordinal(), "planned") for day in stops.filter(Well=history.well)["Date"]]
        found["planned"] += [
            each
            for each in actions.record_of(history, done + planned).campaigns
            if {action.kind for action in each.actions} == {"planned"}
        ]
    return found


def sulige() -> Iterator[list[object]]:
    """Yield the success rate and the gas gained for each kind of campaign in the Sulige field."""
    for name, every in sorted(sulige_campaigns().items()):
        judged = [each for each in every if each.outcome in ("worked", "no_gain")]
        held = [each.days_held for each in judged if each.outcome == "worked"]
        gas = np.array([(each.gross, each.gas_gained) for each in judged]) / MSCF_M3
        yield [
            *(name, len(judged), f"{len(held) / len(judged):.0%}", np.median(held)),
            *gas.mean(axis=0).round(),
            *np.median(gas, axis=0).round(),
        ]


def main() -> None:
    print_table("Simulated", ["", "Measured"], simulated())
    header = ["", "Campaigns", "Worked", "Median days held", "Mean gross", "Mean net"]
    print_table("Sulige, in Mscf", [*header, "Median gross", "Median net"], sulige())


if __name__ == "__main__":
    main()
