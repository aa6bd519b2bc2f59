"""The early warning's inputs, labels, fit and file."""

import json
from dataclasses import replace

import numpy as np
import pytest

from liqload.datasets.starting_warning import fit_starting_model, simulated_days
from liqload.models.classifier import LoadingModel, ModelFileError
from liqload.models.history.day import Day
from liqload.models.history.review import review
from liqload.models.warning.examples import Examples
from liqload.models.warning.fitting import fit
from liqload.models.warning.inputs import TERMS, Inputs, term_values
from liqload.models.warning.learning import learn, score
from liqload.models.warning.model import WarningModel
from tests.support.early_warning import Field

STARTING = WarningModel.starting()
QUIET = Inputs(None, 0, 3.0, 0.01, 0.0, None, False)


def made_up_examples(wells, model, seed=0):
    """A year of weeks for each well, which load exactly as often as this model says."""
    random, size = np.random.default_rng(seed), 52 * wells
    terms = random.normal(list(STARTING.typical.values()), 0.3, (size, len(TERMS)))
    day, loaded = 7 * (1 + np.arange(size) % 52), random.random(size) < model.chances(terms)
    names, ratios = list(map(str, range(wells))), random.random((size, 4))
    return Examples(names, np.arange(size) // 52, day, terms, ratios, loaded, day * loaded, ~loaded)


def test_no_later_day_reaches_an_earlier_days_inputs():
    random = np.random.default_rng(0)
    wells = (list(simulated_days(random, 500)) for _ in range(20))
    days = next(each for each in wells if review(each).watch.onsets)
    whole = review(days)
    for cut in (40, 200, whole.watch.onsets[0] - 2, 480):
        other_future = days[:cut] + [each._replace(rate=each.rate / 9) for each in days[cut:]]
        found = review(other_future)
        assert [e.warning_inputs for e in found.verdicts[:cut]] == [
            each.warning_inputs for each in whole.verdicts[:cut]
        ]
        earlier = (whole.watch.unpacked()["day"] <= cut).sum()
        assert found.watch.examples[:earlier] == whole.watch.examples[:earlier]


def test_labels_onsets_and_the_unfinished_month():
    low = {*range(100, 110), *range(118, 125), *range(200, 210)}
    days = [Day(n, 400 if n in low else 1000, 1e6, 1000, has_hours=True) for n in range(1, 301)]
    found = review(days)
    assert found.watch.onsets == [101, 201]  # each is called on its second day
    examples = Examples.of([("A", found.watch)])
    assert examples.day[examples.loaded].tolist() == [77, 84, 91, 98, 110, 112, 175, 182, 189, 196]
    assert (examples.day.max(), examples.onset_count) == (266, 2)
    assert found.verdicts[149].warning_inputs[:2] == (150 - 124, 9 + 6)
    assert found.verdicts[105].warning_inputs is None


def test_examples_that_run_into_a_gap_are_dropped():
    days = [Day(n, 1000, 1e6, 1000) for n in [*range(1, 101), *range(200, 300)]]
    kept = Examples.of([("A", review(days).watch)]).day
    assert kept[kept < 200].max() == 70


def test_a_warning_has_the_models_chance_and_its_weightiest_reasons():
    risky = QUIET._replace(over_critical=0.95, is_casing_rising=True, shortfall=0.15)
    low, high = STARTING.warn(QUIET), STARTING.warn(risky)
    assert (low.level, high.level) == ("low", "high")
    terms = dict(zip(TERMS, term_values(risky), strict=True))
    log_odds = sum(w * (terms[n] - STARTING.typical[n]) for n, w in STARTING.weights.items())
    assert high.probability == pytest.approx(1 / (1 + np.exp(-STARTING.intercept - log_odds)), 1e-3)
    assert "Its casing pressure is building, which raises the chance." in high.reasons
    assert (
        low.reasons[0]
        == "Its expected rate is 300% of the classifier's critical rate, which lowers the chance."
    )


def test_many_onsets_teach_the_truth_and_a_few_move_the_model_little():
    truth = replace(STARTING, weights=STARTING.weights | {"log_scatter": 3.0})
    many, few = made_up_examples(400, truth), made_up_examples(1, truth)
    few = few[np.cumsum(few.loaded) <= 2]
    assert fit(many, STARTING).weights["log_scatter"] == pytest.approx(3, abs=0.3)
    moved = fit(few, STARTING).weights["log_scatter"] - STARTING.weights["log_scatter"]
    assert abs(moved) < 1


def test_a_new_model_must_beat_the_present_one_on_what_it_has_not_seen():
    truth = replace(STARTING, weights=STARTING.weights | {"log_scatter": 3.0}, onsets=99)
    examples = made_up_examples(12, truth)
    assert learn(examples, STARTING).report["is_better"]
    assert not learn(examples, truth).report["is_better"]
    too_few = learn(examples, STARTING, is_unseen=examples.day > 10_000).report
    assert (too_few["is_better"], "too few onsets" in too_few["reason"]) == (False, True)


def test_the_weekly_list_counts_the_ten_likeliest_wells():
    examples = made_up_examples(40, STARTING)
    examples = replace(examples, loaded=examples.well < 3)
    best, worst = (score(examples, each / 40) for each in (40 - examples.well, examples.well))
    assert [each["rankings"]["warning"]["loaded_of_listed"] for each in (best, worst)] == [3, 0]
    assert (best["listed"], best["loaded_by_chance"]) == (10, 0.75)


@pytest.mark.parametrize(
    "text",
    [
        STARTING.to_json()[:-40],
        STARTING.to_json().replace('"onsets": 0', '"onsets": 50'),
        json.dumps(json.loads(STARTING.to_json()) | {"format": 3}),
        replace(STARTING, intercept=float("nan")).to_json(),
        replace(STARTING, weights={}).to_json(),
        LoadingModel.shipped().to_json(),
        b"\x80\x04\x95",
        "[1]",
    ],
    ids=range(8),
)
def test_a_damaged_or_foreign_file_is_refused(text):
    with pytest.raises(ModelFileError):
        WarningModel.from_json(text)


@pytest.mark.slow
def test_the_starting_model_is_that_of_the_simulated_wells():
    again = fit_starting_model(wells=60, seed=1)
    random = np.random.default_rng(2)
    terms = Examples.of((str(n), review(simulated_days(random)).watch) for n in range(20)).terms
    assert np.corrcoef(again.chances(terms), STARTING.chances(terms))[0, 1] > 0.7
    assert (STARTING.onsets, STARTING.is_from_own_fleet) == (0, False)


def test_on_shale_wells_that_it_has_not_seen_it_beats_the_own_critical_rate(check_data):
    field = Field.read(check_data / "histories")
    card = score(field.days, field.with_each_well_left_out())
    warning, own = (card["rankings"][n]["average_precision"] for n in ("warning", "own_critical"))
    assert warning >= 1.6 * own and card["brier_skill"] >= 0.2


def test_a_fresh_drop_raises_the_warning_and_a_day_between_cycles_keeps_it():
    def chance(rates, **more):
        days = [Day(n, rate, 1e6, 1000, **more) for n, rate in enumerate(rates, 1)]
        return STARTING.warn(review(days).verdicts[-1].warning_inputs).probability

    assert chance([500] * 100 + [200]) > 2 * chance([500] * 101)
    cycles = [300, 300, 0] * 40
    assert chance(cycles, is_intermittent=True) == pytest.approx(
        chance(cycles[:-1], is_intermittent=True), rel=0.5
    )


def test_holes_in_the_readings_of_a_dead_well_are_no_onsets():
    days = [Day(n, 1000 * (n < 100), 1e6, 1000) for n in range(1, 400) if n < 120 or n % 60 < 40]
    assert len(review(days).watch.onsets) == 1
