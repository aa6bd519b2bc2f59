"""Across everything that is accepted: a finite answer or a clear refusal."""

import math

import numpy as np
import pint
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from liqload.models import FlowConditions, LoadingModel
from liqload.models.conditions import POSSIBLE
from liqload.models.criteria.registry import CRITERIA
from liqload.models.flow.registry import FLOW_MODELS
from liqload.service.advice.diagnostics import diagnose
from liqload.service.language.errors import InputError
from liqload.service.language.presentation import Units, shown_input
from liqload.service.language.units import Dimension, ReferenceConditions, find_unit
from liqload.service.language.vocabulary import READING_NUMBERS, TERMS
from liqload.service.scoring.readings import Readings, Record
from liqload.service.scoring.scorer import Scorer
from liqload.service.settings import Settings


def within(limit):
    """Evenly, and evenly in the logarithm, so that ordinary sizes come up too."""
    by_size = st.floats(math.log(max(limit.low, 1e-6)), math.log(limit.high)).map(math.exp)
    return st.floats(limit.low, limit.high) | by_size.filter(lambda x: limit.low <= x <= limit.high)


conditions = st.fixed_dictionaries(
    {name: within(limit) for name, limit in POSSIBLE.items()}
).filter(lambda point: point["gas_density_kg_m3"] < point["liquid_density_kg_m3"])
SCORER = Scorer(Settings(), LoadingModel.shipped())


@settings(max_examples=300)
@given(conditions)
@pytest.mark.slow
def test_every_criterion_is_finite(point):
    for criterion in CRITERIA.values():
        assert 0 <= criterion.function(FlowConditions(**point)).velocity_m_s.item() < math.inf


@given(conditions)
def test_the_probability_never_rises_with_gas_velocity(point):
    flow = FlowConditions(**point | {"vsg_m_s": np.geomspace(1e-4, 1000, 50)})
    probability = SCORER.model.critical(flow).details["probability_loaded"]
    assert (np.diff(probability) <= 0).all()
    assert 0 <= probability[-1] <= probability[0] <= 1


@given(conditions, st.sampled_from(list(FLOW_MODELS)), st.floats(1e-3, 0.999))
def test_a_flow_model_answers_or_names_a_field(point, name, value):
    needed = {
        each.name: value for each in FLOW_MODELS[name].parameters if each.default is each.empty
    }
    try:
        values = diagnose(name, point, needed).values.values()
    except InputError as error:
        assert error.field.startswith(("conditions", "parameters"))
    else:
        assert all(math.isfinite(each) for each in values if isinstance(each, float))


NEEDED = ("gas_rate", "wellhead_pressure", "tubing_id")
readings = st.fixed_dictionaries(
    {name: within(TERMS[name].possible) for name in NEEDED},
    optional={
        name: within(term.possible) for name, term in READING_NUMBERS.items() if name not in NEEDED
    },
)


@settings(max_examples=150)
@given(st.lists(readings, min_size=1, max_size=8))
@pytest.mark.slow
def test_a_field_reading_is_scored_in_full_or_rejected_with_a_reason(batch):
    scored = SCORER.score(
        Readings.of("reading", [Record(None, None, each) for each in batch]), {}
    ).predictions()
    for prediction, values in zip(scored, batch, strict=True):
        if prediction["status"] == "rejected":
            assert prediction["rejected_field"] in TERMS
        elif values["gas_rate"]:
            assert 0 <= prediction["probability_loaded"] <= 1
            assert all(each["critical_rate_sm3_d"] >= 0 for each in prediction["methods"].values())


@settings(max_examples=40)
@given(readings)
def test_the_probability_of_a_well_never_rises_with_its_rate(values):
    records = [
        Record(None, None, values | {"gas_rate": rate}) for rate in np.geomspace(10, 1e7, 12)
    ]
    scored = SCORER.score(Readings.of("reading", records), {}).predictions()
    probability = [each["probability_loaded"] for each in scored if each["status"] != "rejected"]
    assert probability == sorted(probability, reverse=True)


@given(st.sampled_from(list(READING_NUMBERS)), st.sampled_from(list(Units)), st.floats(0, 1))
def test_units_round_trip(name, units, share):
    term, how = TERMS[name], shown_input(name, units)
    assume(how)
    value = term.possible.low + share * (term.possible.high - term.possible.low)
    back = find_unit(term.dimension, how.label).to_base(how.value(value), ReferenceConditions())
    assert back == pytest.approx(value, rel=1e-6, abs=1e-9)


def test_unit_factors_agree_with_pint():
    quantity = pint.UnitRegistry().Quantity
    for dimension, ours, theirs, base in [
        (Dimension.GAS_RATE, "Mscf/d", "1000 ft**3/day", "m**3/day"),
        (Dimension.GAS_RATE, "MMSCFD", "1e6 ft**3/day", "m**3/day"),
        (Dimension.GAS_RATE, "10³m³/d", "1000 m**3/day", "m**3/day"),
        (Dimension.GAS_RATE, "Sm3/h", "m**3/hour", "m**3/day"),
        (Dimension.LIQUID_RATE, "BWPD", "oil_barrel/day", "m**3/day"),
        (Dimension.LIQUID_RATE, "bbls", "oil_barrel", "m**3"),
        (Dimension.PRESSURE, "psi(a)", "psi", "Pa"),
        (Dimension.PRESSURE, "kgf/cm2 abs", "kgf/cm**2", "Pa"),
        (Dimension.DENSITY, "lb/ft³", "lb/ft**3", "kg/m**3"),
        (Dimension.TENSION, "dyn/cm", "dyn/cm", "N/m"),
        (Dimension.LINEAR_WEIGHT, "lb/ft", "lb/ft", "kg/m"),
    ]:
        found = find_unit(dimension, ours).to_base(1.0, ReferenceConditions())
        assert found == pytest.approx(quantity(theirs).to(base).magnitude, rel=1e-9), ours
    found = find_unit(Dimension.TEMPERATURE, "°F").to_base(100.0, ReferenceConditions())
    assert found == pytest.approx(quantity(100, "degF").to("K").magnitude)
