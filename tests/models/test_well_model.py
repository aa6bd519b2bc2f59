"""The well model, against a tank with a known truth that shares no code with it."""

import numpy as np
import pytest
from scipy.optimize import brentq

from liqload.models.history.day import Day
from liqload.models.history.review import Reviewer, fitted_well

DEPTH_M, HEAD_PA_M, FRICTION, LINE_PA = 2440, 8500, 1000.0, 1e6
PRODUCTIVITY, NEAR_WELL, NEAR_DAYS = 3e-10, 6e-10, 10


class Tank:
    """A depleting tank that feeds the well through a small tank around it. Gas is in Sm³/d."""

    def __init__(self, gas_in_place=4e7):
        self.pressure = self.first_pressure = 7e6
        self.gas_in_place, self.near, self.days = gas_in_place, None, []
        self.random = np.random.default_rng(0)

    def lasting_gas(self, line=LINE_PA, head=3e5):
        return self._meet(lambda p: PRODUCTIVITY * (self.pressure**2 - p**2), line + head)[0]

    def flow(self, days, line=LINE_PA, head=3e5, is_open=True):
        for _ in range(days):
            gas, bottom = self._meet(self._inflow, line + head)
            if not is_open:
                gas, bottom = 0.0, brentq(self._inflow, 0, self.pressure + 1)
            self.near = (self.near or bottom**2) + (
                bottom**2 - (self.near or bottom**2)
            ) / NEAR_DAYS
            self.pressure -= self.first_pressure * gas / self.gas_in_place
            tubing = line if is_open else bottom - (head - 3e5)
            dry = np.sqrt(tubing**2 + FRICTION * gas**2)
            day = Day(len(self.days) + 1, gas * self.random.lognormal(0, 0.03), tubing, 20_000)
            self.days.append(
                day._replace(
                    casing_pressure=bottom * self.random.lognormal(0, 0.003),
                    hours=24 * is_open,
                    has_hours=True,
                    depth=DEPTH_M,
                    friction=FRICTION,
                    column=(bottom - dry) / HEAD_PA_M,
                    no_column=None,
                )
            )
        return self

    def _inflow(self, p):
        stored = NEAR_WELL * (p**2 - self.near) if self.near else 0
        return PRODUCTIVITY * (self.pressure**2 - p**2) - stored

    @staticmethod
    def _meet(inflow, top):
        def bottom(gas):
            return np.sqrt(top**2 + FRICTION * gas**2)

        gas = brentq(lambda q: inflow(bottom(q)) - q, 0, 1e6) if inflow(top) > 0 else 0.0
        return gas, bottom(gas)


def reviewed(tank):
    return Reviewer().judge(tank.days), fitted_well(tank.days)


def test_a_shut_in_teaches_the_inflow_and_then_pressure_acts_both_ways():
    tank = Tank().flow(100, 3e6).flow(20, is_open=False).flow(100, 3e6)
    _, well = reviewed(tank)
    for line in (1e6, 3e6, 4.5e6):
        assert well.lasting_gas(line) == pytest.approx(tank.lasting_gas(line), rel=0.15)
    assert well.lasting_gas(1.15 * tank.pressure) == 0 < well.lasting_gas(0.85 * tank.pressure)


def test_stored_gas_is_made_but_not_expected():
    tank = Tank().flow(150).flow(15, is_open=False).flow(60).flow(15, is_open=False).flow(3)
    last = reviewed(tank)[0][-1]
    assert last.day.rate > 1.5 * tank.lasting_gas()
    assert last.expected_rate == pytest.approx(tank.lasting_gas(), rel=0.15)


def test_a_well_loaded_from_its_first_day_has_no_loss_until_its_inflow_is_known():
    tank = Tank().flow(60, head=3.5e6)
    verdicts, _ = reviewed(tank)
    assert {(e.diagnosis, e.rule.is_chronic, e.expected_rate) for e in verdicts} == {
        ("loading", True, None)
    }
    truth = tank.lasting_gas() - tank.lasting_gas(head=3.5e6)
    told = [each._replace(reservoir_pressure=tank.pressure) for each in tank.days]
    assert Reviewer().judge(told)[-1].lost_rate == pytest.approx(truth, rel=0.2)
    last = reviewed(tank.flow(15, head=3.5e6, is_open=False).flow(60, head=3.5e6))[0][-1]
    low, high = last.expected_range
    assert last.lost_rate == pytest.approx(truth, rel=0.35) and low < tank.lasting_gas() < high


def test_gas_that_a_shut_in_stores_and_gives_back_is_not_lost():
    tank = Tank(gas_in_place=1e12).flow(100).flow(15, is_open=False).flow(100)
    clear = tank.lasting_gas()
    tank.flow(15, head=4.2e6).flow(10, head=4.2e6, is_open=False).flow(60)
    verdicts = reviewed(tank)[0][-85:]
    assert {each.diagnosis for each in verdicts[15:25]} == {"down"}
    net_loss = 85 * clear - sum(each.day.gas for each in verdicts)
    twice = sum(clear - each.day.gas for each in verdicts[:25])
    assert net_loss < sum(each.lost_rate for each in verdicts) < 0.9 * twice


def test_days_taken_one_at_a_time_give_what_they_give_all_at_once():
    days = Tank().flow(40).flow(5, is_open=False).flow(30, head=4e6).days
    reviewer = Reviewer()
    singly = [repr(reviewer.judge([day])[0]) for day in days]
    assert singly == list(map(repr, Reviewer().judge(days)))
