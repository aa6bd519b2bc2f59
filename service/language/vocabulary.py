"""Everything that a file or request can tell liqload: names and limits. Spellings are apart."""

from dataclasses import dataclass
from typing import Literal

from liqload.models.conditions import POSSIBLE
from liqload.models.limits import Range
from liqload.models.well.survey import DEEPEST_M
from liqload.service.language.units import Dimension

FlowPath = Literal["tubing", "casing", "annulus"]
Lift = Literal["none", "gas_lift", "plunger", "foamer", "intermittent", "pump"]
Observed = Literal["loaded", "unloaded", "onset"]


_ANY = Range(float("-inf"), float("inf"))


@dataclass(frozen=True)
class Term:
    """Text has no dimension. `unit` is taken where none is written, because only one is in use."""

    dimension: Dimension | None = None
    possible: Range = _ANY
    unit: str | None = None


_PRESSURE = Range(1e3, 2.1e8)
_TEMPERATURE = Range(200, 600)
_DIAMETER = Range(0.005, 1.5)
_DEPTH = Range(1, DEEPEST_M)
_LIQUID_RATE = Range(0, 1e6)

IDENTITY = {
    "well": Term(),
    "time": Term(),
}
# A date in parts. A bare `days` is a day number, or the days on, as its values show.
DATE_PARTS = {"year": Term(), "month": Term(), "day": Term(), "days": Term()}
MEASURED = {
    "gas_rate": Term(Dimension.GAS_RATE, Range(0, 1e9)),
    "water_rate": Term(Dimension.LIQUID_RATE, _LIQUID_RATE),
    "condensate_rate": Term(Dimension.LIQUID_RATE, _LIQUID_RATE),
    "hours_on": Term(Dimension.DURATION, Range(0, 366 * 24)),
    "hours_down": Term(Dimension.DURATION, Range(0, 366 * 24)),
    "lift_gas_rate": Term(Dimension.GAS_RATE, Range(0, 1e9)),
    "line_pressure": Term(Dimension.PRESSURE, _PRESSURE),
    "tubing_pressure": Term(Dimension.PRESSURE, _PRESSURE),
    "casing_pressure": Term(Dimension.PRESSURE, _PRESSURE),
    "wellhead_pressure": Term(Dimension.PRESSURE, _PRESSURE),
    "bottomhole_pressure": Term(Dimension.PRESSURE, _PRESSURE),
}
FLUID = {
    "wellhead_temperature": Term(Dimension.TEMPERATURE, _TEMPERATURE),
    "bottomhole_temperature": Term(Dimension.TEMPERATURE, _TEMPERATURE),
    "gas_gravity": Term(Dimension.GRAVITY, Range(0.5, 1.8), "sg"),
    "water_gravity": Term(Dimension.GRAVITY, Range(0.9, 1.5), "sg"),
    # No specific gravity falls in this range, so one cannot be mistaken for degrees API.
    "condensate_gravity": Term(Dimension.API_GRAVITY, Range(10, 120), "API"),
    "co2_fraction": Term(Dimension.FRACTION, Range(0, 0.6)),
    "h2s_fraction": Term(Dimension.FRACTION, Range(0, 0.35)),
}
SECTION = {
    "tubing_id": Term(Dimension.LENGTH, _DIAMETER),
    "tubing_od": Term(Dimension.LENGTH, _DIAMETER),
    "tubing_weight": Term(Dimension.LINEAR_WEIGHT, Range(0.1, 200)),
    "casing_id": Term(Dimension.LENGTH, _DIAMETER),
    "tubing_depth": Term(Dimension.LENGTH, _DEPTH),
}
PERFORATION = {"top_perforation": Term(Dimension.LENGTH, _DEPTH)}
RESERVOIR = {
    "reservoir_pressure": Term(Dimension.PRESSURE, _PRESSURE),
    "initial_reservoir_pressure": Term(Dimension.PRESSURE, _PRESSURE),
}
# Of a completion as a whole. The usual pressure stands in where a reading gives none.
OPERATION = {
    "lift_gas_depth": Term(Dimension.LENGTH, _DEPTH),
    "usual_pressure": Term(Dimension.PRESSURE, _PRESSURE),
    **RESERVOIR,
}
DESCRIPTION = {
    "lift": Term(),
    "packer": Term(),
    "days_after_first": Term(),
    "field": Term(),
    "flow_path": Term(),
    "first_production": Term(),
    "effective_from": Term(),
}
# A bare header of the literature table is in SI, as the table is.
CONDITIONS = {
    name: Term(dimension, POSSIBLE[name], dimension.value)
    for name, dimension in {
        "diameter_m": Dimension.LENGTH,
        "liquid_density_kg_m3": Dimension.DENSITY,
        "gas_density_kg_m3": Dimension.DENSITY,
        "liquid_viscosity_pa_s": Dimension.VISCOSITY,
        "gas_viscosity_pa_s": Dimension.VISCOSITY,
        "surface_tension_n_m": Dimension.TENSION,
        "angle_from_horizontal_deg": Dimension.ANGLE,
        "vsl_m_s": Dimension.VELOCITY,
        "vsg_m_s": Dimension.VELOCITY,
        "entrained_fraction": Dimension.FRACTION,
    }.items()
}
SURVEY = {
    "md": Term(Dimension.LENGTH),
    "inclination": Term(Dimension.ANGLE, unit="deg"),
    "azimuth": Term(Dimension.ANGLE, unit="deg"),
    "tvd": Term(Dimension.LENGTH),
}
LABELS = {
    "observed": Term(),
    "source": Term(),
    "kind": Term(),
    "note": Term(),
}

WELL_NUMBERS = FLUID | SECTION | PERFORATION | OPERATION
READING_NUMBERS = MEASURED | WELL_NUMBERS
RATES = ("gas_rate", "water_rate", "condensate_rate")
SURFACE_PRESSURES = ("tubing_pressure", "casing_pressure", "wellhead_pressure")
TERMS = IDENTITY | DATE_PARTS | READING_NUMBERS | DESCRIPTION | CONDITIONS | SURVEY | LABELS

_OBSERVED: dict[str, Observed | None] = {
    **dict.fromkeys(("loaded", "near loading", "loaded up", "loading", "near load up"), "loaded"),
    **dict.fromkeys(("unloaded", "not loaded"), "unloaded"),
    **dict.fromkeys(("onset", "began loading"), "onset"),
    **dict.fromkeys(("", "questionable"), None),
}


def observed_named(text: str | None) -> Observed | None:
    """None for a row that is to be left out."""
    words = " ".join((text or "").lower().replace("_", " ").replace("-", " ").split())
    if words not in _OBSERVED:
        raise ValueError(
            f"observed is {text!r}; it must be loaded, near loading, unloaded, onset, "
            "questionable or blank"
        )
    return _OBSERVED[words]
