import numpy as np
import pytest

from liqload.datasets import load_literature
from liqload.models import FlowConditions, ImpossibleInputError, barnea, barnea_fore, belfroid
from liqload.models.criteria.registry import CRITERIA
from tests.support.barnea_reference import barnea_velocity
from tests.support.inputs import CONDITIONS

# From an independent scalar implementation: m/s on rows 1, 15, 51, 131 and 187; right answers on
# all rows as printed, and on the status rows; mean error on the onset rows.
REFERENCE = {
    "turner": ([16.652, 16.643, 10.729, 11.794, 0.909], 90, 83, 0.270),
    "coleman": ([13.875, 13.868, 8.940, 9.828, 0.757], 66, 65, 0.380),
    "li": ([6.350, 6.346, 4.091, 4.498, 0.346], 58, 58, 0.715),
    "belfroid": ([16.652, 18.015, 13.764, 11.794, 0.909], 124, 83, 0.173),
    "wallis": ([24.939, 22.107, 19.821, 16.213, 1.270], 191, 107, 0.313),
    "barnea": ([29.501, 14.070, 25.708, 19.120, 1.820], 194, 104, 0.545),
    "barnea_fore": ([28.426, 12.690, 22.107, 18.200, 1.440], 187, 111, 0.358),
}


def point(**changes):
    return FlowConditions(**CONDITIONS | changes)


@pytest.mark.parametrize("name", REFERENCE)
def test_matches_the_reference_table(name):
    velocities, as_printed, of_status_rows, onset_error = REFERENCE[name]
    conditions, labels = load_literature()
    critical = CRITERIA[name].function(conditions)
    right = critical.loaded(conditions) == labels.loaded
    errors = np.abs(critical.velocity_m_s / conditions.vsg_m_s - 1)[labels.onset]

    assert critical.velocity_m_s[[0, 14, 50, 130, 186]] == pytest.approx(velocities, rel=0.002)
    assert (right.sum(), right[labels.status].sum()) == (as_printed, of_status_rows)
    assert errors.mean() == pytest.approx(onset_error, abs=0.0006)


def test_blockage_governs_at_a_high_liquid_rate():
    dense = {"gas_density_kg_m3": 20, "liquid_viscosity_pa_s": 1e-3, "gas_viscosity_pa_s": 1.3e-5}
    critical = barnea(point(diameter_m=0.05, vsl_m_s=[1.0, 0.01], **dense))
    assert critical.velocity_m_s[0] == pytest.approx(7.583, rel=0.002)
    assert critical.details["blockage_governs"].tolist() == [True, False]
    assert critical.details["film_thickness_m"][0] == pytest.approx(0.0641 * 0.05, rel=0.002)


@pytest.mark.parametrize("entrained", [0, 0.3, 0.9])
@pytest.mark.parametrize("criterion", [barnea, barnea_fore])
def test_barnea_agrees_with_root_finding_point_by_point(criterion, entrained):
    conditions = load_literature().conditions
    conditions = conditions[conditions.vsl_m_s > 0][::5]
    expected = [
        barnea_velocity(*row[:5], row[6], row[7], entrained, fore=criterion is barnea_fore)
        for row in conditions.to_matrix()
    ]
    conditions = conditions.replace(entrained_fraction=np.full(len(conditions), entrained))
    assert criterion(conditions).velocity_m_s == pytest.approx(expected, rel=1e-6)


def test_no_liquid_means_no_film():
    critical = barnea(point(vsl_m_s=0))
    assert critical.velocity_m_s == 0
    assert critical.flags["no_liquid_film"]


@pytest.mark.parametrize("criterion", [barnea, belfroid])
def test_flatter_than_20_degrees_is_taken_as_20_and_flagged(criterion):
    critical = criterion(point(angle_from_horizontal_deg=[20, 3, -10]))
    assert len(set(critical.velocity_m_s)) == 1
    assert critical.flags["angle_below_20_deg"].tolist() == [False, True, True]


@pytest.mark.parametrize(
    ("field", "value"), [("diameter_m", -1), ("gas_density_kg_m3", 1001), ("vsg_m_s", np.nan)]
)
def test_impossible_input_names_its_field(field, value):
    with pytest.raises(ImpossibleInputError) as refused:
        point(**{field: value})
    assert refused.value.field == field
