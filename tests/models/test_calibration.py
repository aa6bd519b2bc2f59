from dataclasses import replace

import numpy as np
import pytest
from scipy import integrate, stats

from liqload.models import LoadingModel
from liqload.models.learning.calibration import calibrate, estimate_shift
from liqload.models.learning.labels import Labels
from tests.support.environment import PROJECT
from tests.support.simulations import field

MODEL = LoadingModel.shipped()


def shifts(factor, size, onset):
    random = np.random.default_rng(3)
    return np.array(
        [estimate_shift(MODEL, *field(random, factor, size, onset))[0] for _ in range(100)]
    )


@pytest.mark.parametrize("onset", [False, True])
def test_twenty_observations_recover_most_of_a_shift(onset):
    assert np.median(shifts(0.6, 20, onset)) / np.log(0.6) > 0.7


@pytest.mark.parametrize("onset", [False, True])
def test_three_labels_move_it_a_little_and_thirty_a_lot(onset):
    few, many = (np.median(shifts(0.6, size, onset)) / np.log(0.6) for size in (3, 30))
    assert 0 < few < 0.4
    assert 0.8 < many < 1.1


@pytest.mark.parametrize("onset", [False, True])
def test_a_field_that_already_agrees_is_hardly_moved(onset):
    assert np.abs(shifts(1, 20, onset)).mean() < 0.06


@pytest.mark.parametrize("onset", [False, True])
def test_one_wrong_label_does_little_harm(onset):
    ratio, labels = field(np.random.default_rng(5), 0.8, 20, onset)
    spoiled = ratio.copy()
    spoiled[0] = 0.1  # loaded, at ten times the critical velocity
    wrong = replace(labels, loaded=np.append(True, labels.loaded[1:]))
    expected = estimate_shift(MODEL, ratio[1:], labels[np.arange(1, 20)])[0]
    assert estimate_shift(MODEL, spoiled, wrong)[0] == pytest.approx(expected, abs=0.02)


def alike(size, velocity, loaded, onset=False):
    """Labels that all say the same, at this multiple of the model's critical velocity."""
    labels = Labels(*(np.full(size, each) for each in (loaded, onset, False, 0)))
    return np.full(size, 1 / velocity), labels


def test_the_shift_and_its_doubt_are_quantiles_of_the_posterior():
    def density(shift):
        spread = MODEL.field_spread_low if shift < 0 else MODEL.field_spread
        prior = stats.t.pdf(shift, 3, scale=spread * 1.6449 / 2.3534)
        one_label = 0.97 * stats.norm.pdf(np.log(0.7), shift, MODEL.well_spread) + 0.015
        return prior * one_label ** (4**3 / (4**2 + 100))

    def mass_below(shift):
        return integrate.quad(density, -50, shift, points=[-2, min(shift, 0)])[0]

    local = calibrate(MODEL, *alike(4, 0.7, True, onset=True))
    ends = local.field_shift + 1.6449 * np.array([-local.field_spread_low, 0, local.field_spread])
    shares = [mass_below(end) / mass_below(5) for end in ends]
    assert shares == pytest.approx([0.05, 0.5, 0.95], abs=0.002)


def test_onsets_narrow_both_sides():
    local = calibrate(MODEL, *alike(45, 0.5, True, onset=True))
    standard_error = MODEL.well_spread / np.sqrt(45**3 / (45**2 + 100))
    assert np.exp(local.field_shift) == pytest.approx(0.5, abs=0.005)
    assert (local.field_spread_low, local.field_spread) == pytest.approx(
        (standard_error, standard_error), rel=0.05
    )
    assert LoadingModel.from_json(local.to_json()) == local


def test_labels_that_say_nothing_change_nothing():
    local = calibrate(MODEL, *alike(20, 50, False))
    assert local.field_shift == pytest.approx(0, abs=0.01)
    assert (local.spread_low, local.spread) == pytest.approx(
        (MODEL.spread_low, MODEL.spread), rel=0.01
    )


def test_labels_that_bound_from_one_side_leave_the_other_wide():
    unloaded, loaded = (calibrate(MODEL, *alike(30, 1, each)) for each in (False, True))
    assert unloaded.field_spread_low > 0.8 * MODEL.field_spread_low
    assert unloaded.field_spread < unloaded.field_spread_low / 2
    assert loaded.field_spread > MODEL.field_spread
    assert loaded.field_spread_low < loaded.field_spread / 2


def test_a_format_1_model_calibrates_as_it_did_in_release_0_1_0():
    """The numbers are from that release's own code."""
    base = LoadingModel.from_json((PROJECT / "tests/fixtures/0.1.0/model.json").read_text())
    loaded, onset = np.arange(4) < 2, np.arange(4) < 1
    labels = Labels(loaded, onset, np.zeros(4, bool), np.zeros(4))
    local = calibrate(base, np.array([1.5, 1.3, 1.8, 0.9]), labels)
    assert (local.field_shift, local.field_spread) == (-0.4526, 0.1556)
    assert (local.file_format, local.version) == (1, "a7afe248ead1")
