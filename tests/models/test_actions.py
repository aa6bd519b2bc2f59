"""Money, venting, and the effect of an action."""

import pytest

from liqload.models.actions.venting import Vented, Wellbore, estimate, pressures_of
from liqload.models.history.day import Day
from tests.support import actions

INCH, FOOT, PSI, MSCF = 0.0254, 0.3048, 6894.757, 28.316847


FLOWING = Day(0, 300 * MSCF, pressure=150 * PSI)
GAUGED = FLOWING._replace(casing_pressure=300 * PSI, line_pressure=114.7 * PSI)


@pytest.mark.parametrize(
    ("kind", "bore", "hours", "scf"),
    [("open_annulus", 4.892, 3, 46_251), ("plunger", 1.995, 1, 7601)],
)
def test_gas_vented(kind, bore, hours, scf):
    wellbore = Wellbore(kind, bore * INCH, 8000 * FOOT)
    vented = estimate(wellbore, pressures_of(GAUGED, False), 300 * MSCF, hours)
    assert 1000 * vented.gas_sm3 / MSCF == pytest.approx(scf, abs=1)


def test_all_that_a_blowdown_lacks_is_named():
    assert estimate(Wellbore(), pressures_of(FLOWING, False), None, 3) == Vented(
        None, ("casing_id", "depth", "casing_pressure", "gas_rate")
    )


@pytest.mark.slow
def test_a_simulated_gain_is_found_and_none_is_invented(tmp_path):
    wells, truth = actions.simulate(seed=1, each=6)
    for name, gained in actions.gains(wells, tmp_path).items():
        if truth[name]:
            assert gained == pytest.approx(truth[name], rel=0.25)
        else:
            assert abs(gained) < wells[name].gas_mscf[-120:].mean() * 2
