"""Forecasts and values on real wells and on a simulated tank. The benchmark tries more of each."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from liqload.service.advice.cures.outcome import Change
from liqload.service.advice.well_study import FleetFacts
from liqload.service.advice.what_if import what_if
from liqload.service.cli.demo import EXAMPLE_PRICES
from tests.support import cures
from tests.support.subjects import shale_wells, sulige_wells


@pytest.mark.parametrize("field", [sulige_wells, shale_wells])
def test_the_untreated_forecast_beats_repeating_the_last_six_months(check_data, field):
    made, before, _, forecast, _ = np.array(list(cures.half_years(field(check_data), 270))).T
    assert np.median(np.abs(forecast / made - 1)) <= np.median(np.abs(before / made - 1))


def test_a_build_up_does_not_change_the_best_jobs_value(check_data):
    before, after = np.array(list(cures.build_ups(shale_wells(check_data), EXAMPLE_PRICES))).T
    assert np.sum(np.abs(after / before - 1) > 0.25) <= 1 < len(before)


def test_a_well_keeps_its_job_as_it_loads_and_is_then_closed(check_data):
    shale, values = shale_wells(check_data), []
    for day in (12, 15, 21, 24):
        study = replace(
            shale.study("HUMMINGBIRD", date(2011, 5, day)), fleet=FleetFacts(EXAMPLE_PRICES)
        )
        values.append(what_if(study, Change()).ranking[0].break_even_cost)
    assert values[0] > 0 and values[2:] == pytest.approx([values[1]] * 2, rel=0.05)


def test_real_tubing_jobs(check_data):
    jobs = [each[1:] for each in cures.tubing_jobs(shale_wells(check_data))]
    before, low, predicted, high, after = np.array(jobs).T
    assert np.mean(np.abs(predicted / after - 1)) <= np.mean(np.abs(before / after - 1))
    assert np.sum((low <= after) & (after <= high)) >= 7
    assert np.median(high / low) < 2


def test_no_cure_of_a_real_well_breaks_a_rule(check_data):
    answers = list(cures.sweep(shale_wells(check_data), 900))
    assert any(advice.recommended for advice, _ in answers)
    assert [rule for _, broken in answers for rule in broken] == []


@pytest.mark.slow
@pytest.mark.parametrize("loads", [True, False])
def test_the_five_year_gain_in_a_simulated_tank(tmp_path, loads):
    found = [e for seed in range(6) for _, e in cures.tank_cures(seed, tmp_path, loads, False)]
    true, low, predicted, high, gas_left, gained_in_all = np.array(found).T
    assert np.mean(np.abs(predicted / true - 1) <= 0.3) >= 0.8
    assert np.mean((low <= true) & (true <= high)) >= 0.8
    assert (gained_in_all < gas_left).all()
