"""Money, venting, and the effect of an action."""

import pytest

from liqload.models.treatment.money import cash_flow, gas_by_year, payout_days
from liqload.models.treatment.venting import Wellbore, vented_sm3
from tests.support import treatments

INCH, FOOT, PSI, MSCF = 0.0254, 0.3048, 6894.757, 28.316847


def test_epas_plunger_example():
    years = cash_flow([(365, 63_168)] * 5, 1, 0, 0.1)
    assert sum(each.present_value for each in years) - 7772 == pytest.approx(231_684, abs=1)
    assert payout_days(years, 7772) == 45  # 7772 / 63168 of a year, rounded up
    assert payout_days(years, 5 * 63_168 + 1) is None


def test_a_gain_declines_and_its_last_year_may_be_short():
    by_day = [100 / (1 + 0.002 * (day + 0.5)) for day in range(400)]
    assert gas_by_year(100, 0.002, 400) == [
        (365, pytest.approx(sum(by_day[:365]), rel=1e-5)),
        (35, pytest.approx(sum(by_day[365:]), rel=1e-5)),
    ]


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
