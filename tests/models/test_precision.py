"""Single precision in the wellbore changes no answer much, and none from batch to batch."""

from dataclasses import replace

import numpy as np
import pytest

from liqload.models import LoadingModel
from liqload.models.arrays import first_largest
from liqload.service.scoring.readings import Readings, Record
from liqload.service.scoring.scorer import Scorer
from liqload.service.settings import Settings
from tests.support.varied_wells import varied_readings

SCORER = Scorer(Settings(), LoadingModel.shipped())
RECORDS, WELLS = varied_readings(wells=300, each=10)


def score(records, **changes):
    return replace(SCORER, **changes).score(Readings.of("reading", records), WELLS)


def answers(scored):
    """Return a column for each answer."""
    names = "bottomhole_pressure_pa", "below_tubing_critical_rate_sm3_d", "probability_loaded"
    rates = [each.numbers["critical_rate_sm3_d"] for each in scored.methods.values()]
    return np.column_stack([*rates, *(getattr(scored.results, name) for name in names)])


def test_single_precision_moves_no_answer_by_a_part_in_ten_thousand():
    single, double = score(RECORDS), score(RECORDS, precision=np.float64)
    assert not single.rejections
    assert single.results.flags == double.results.flags
    np.testing.assert_allclose(answers(single), answers(double), rtol=1e-4, atol=1e-10)


def test_the_usual_steps_are_within_one_percent_of_a_fine_grid_at_any_pressure():
    records = RECORDS[::3]
    usual, fine = (answers(score(records, steps=n, precision=np.float64)) for n in (20, 500))
    errors = np.abs(usual - fine) / np.maximum(fine, 1e-6)
    assert (np.nanquantile(errors, 0.9, axis=0) < 0.005).all()
    is_lifted = np.array(["lift_gas_rate" in each.values for each in records])
    assert errors[~is_lifted, -3].max() < 0.01 and np.quantile(errors[is_lifted, -3], 0.99) < 0.01


@pytest.mark.slow
def test_a_reading_gets_the_same_figures_alone_as_anywhere_in_any_batch():
    no_depth = [Record(None, None, each.values | {"tubing_id": 0.05}) for each in RECORDS[::30]]
    records = RECORDS + no_depth

    def predicted(positions):
        found = score([records[each] for each in positions]).predictions()
        return [each | {"row": None, "inputs": None} for each in found]

    together = predicted(range(len(records)))
    shuffled = np.random.default_rng(0).permutation(len(records))
    for batch in np.split(shuffled, [*range(1, 150), 152, 155, 162, 179, 400, 1400])[:-1]:
        assert predicted(batch) == [together[each] for each in batch]


def test_what_was_given_comes_back_exactly():
    records = [each for each in RECORDS if "bottomhole_pressure" in each.values]
    scored = score(
        [
            each._replace(values=each.values | {"bottomhole_pressure": 9.876543e7})
            for each in records
        ]
    )
    assert set(scored.results.bottomhole_pressure_pa) == {9.876543e7}


def test_a_trace_of_gas_is_scored_until_its_share_of_the_flow_overflows():
    well = {"wellhead_pressure": 1e6, "tubing_id": 0.05, "tubing_depth": 1000}
    traces = {"gas_rate": 1e-20}, {"gas_rate": 1e-310, "lift_gas_rate": 1e4}
    scored = score([Record(None, None, well | each) for each in traces])
    assert scored.results.status.tolist() == ["loaded", "rejected"]


@pytest.mark.parametrize("width", [1, 1000])
def test_the_first_largest_is_that_of_argmax(width):
    rows = np.random.default_rng(0).choice(
        [0, 1, 2, np.nan], (300, width), p=[0.9, 0.09, 0.008, 0.002]
    )
    assert (first_largest(rows) // width == rows.argmax(axis=0)).all()
