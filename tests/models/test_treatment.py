"""Money, venting, and the effect of an action."""

import pytest

from liqload.models.treatment.venting import Wellbore, vented_sm3
from tests.support import treatments

INCH, FOOT, PSI, MSCF = 0.0254, 0.3048, 6894.757, 28.316847


@pytest.mark.parametrize(
    ("bore", "psia", "hours", "has_plunger", "scf"),
    [(4.892, 300, 3, False, 46_251), (1.995, 114.7, 1, True, 7601)],
)
def test_gas_vented(bore, psia, hours, has_plunger, scf):
    wellbore = Wellbore(bore * INCH, 8000 * FOOT, has_plunger)
    vented = vented_sm3(wellbore, psia * PSI, 300 * MSCF, hours)
    assert 1000 * vented / MSCF == pytest.approx(scf, abs=1)


@pytest.mark.slow
def test_a_simulated_gain_is_found_and_none_is_invented(tmp_path):
    wells, truth = treatments.simulate(seed=1, each=6)
    for name, gained in treatments.gains(wells, tmp_path).items():
        if truth[name]:
            assert gained == pytest.approx(truth[name], rel=0.25)
        else:
            assert abs(gained) < wells[name].gas_mscf[-120:].mean() * 2
