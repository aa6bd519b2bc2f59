from dataclasses import replace

import numpy as np
import pytest

from liqload.models import LoadingModel
from liqload.models.learning.calibration import estimate_shift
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
