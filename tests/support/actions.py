"""Actions on simulated wells whose true gain is known, and on the real wells of one field."""

from datetime import timedelta

import numpy as np
import polars as pl

from liqload.datasets.mature import mature_well
from liqload.models.actions.campaign import Action
from liqload.models.actions.record import ActionHistory
from liqload.models.history.review import Reviewer
from liqload.service.language.units import MSCF_M3
from tests.support import mature_wells
from tests.support.early_warning import histories

TREATED_ON = mature_wells.DAYS - 100


def simulate(seed, each):
    """Loaded wells, and the gas in Mscf that an action on one day truly gains in each."""
    random, wells, truth = np.random.default_rng(seed), {}, {}
    for works in (True, False):
        for n in range(each):
            well = mature_well("sticks", random, mature_wells.DAYS, mature_wells.ONSET)
            held = slice(TREATED_ON + 1, TREATED_ON + 1 + random.integers(10, 60))
            gained = well.lost_mscf[held] * random.uniform(0.6, 1) * works
            gained *= well.hours_on[held] > 0
            well.gas_mscf[held] += gained
            name = f"{'works' if works else 'does nothing'} {n}"
            wells[name], truth[name] = well, gained.sum()
    return wells, truth


def gains(wells, folder):
    """The gas in Mscf that each well's action is found to gain."""
    mature_wells.daily_rows(wells).write_csv(folder / "readings.csv")
    mature_wells.described(wells).write_csv(folder / "wells.csv")
    day = (mature_wells.FIRST_DAY + timedelta(TREATED_ON)).toordinal()
    return {
        each.well: record_of(each, [(day, "soaped")]).campaigns[0].gas_gained / MSCF_M3
        for each in histories(folder / "readings.csv", folder / "wells.csv")
    }


def record_of(history, actions):
    """Follow a well through these days and actions, as the service does."""
    reviewer = Reviewer(
        actions=ActionHistory([Action(n, *each) for n, each in enumerate(sorted(actions))])
    )
    reviewer.take([each.day for each in history.verdicts])
    return reviewer.actions


def sulige_log(folder):
    """Each well's days and actions."""
    kinds = {"soap": "soaped", "shut in to build pressure": "shut_in_to_build"}
    log = pl.read_csv(folder / "actions.csv", try_parse_dates=True)
    return {
        well: [(day.toordinal(), kinds[action]) for _, day, action in own.rows()]
        for (well,), own in log.group_by("Well")
    }
