"""Every input of files, requests and the well's form. Their headers are in `spellings.toml`."""

from dataclasses import dataclass
from functools import partial
from typing import Literal, get_args

from liqload.models.conditions import POSSIBLE
from liqload.models.limits import Range
from liqload.models.well.survey import DEEPEST_M
from liqload.service.language.units import Dimension

FlowPath = Literal["tubing", "casing", "annulus"]
Lift = Literal["none", "gas_lift", "plunger", "foamer", "intermittent", "pump"]
Observed = Literal["loaded", "unloaded", "onset"]
YES_OR_NO = ("yes", "no")

_ANY = Range(float("-inf"), float("inf"))


@dataclass(frozen=True)
class Term:
    """The definition of one input: its dimension, its possible values and how it is read.

    dimension: what a number measures, or None for text.
    possible: the values that it can have, in the dimension's base unit.
    unit: the unit where none is written, because only one is in use.
    unit_in_name: the unit of a bare number in a request, where the input's name states it.
    label: its name on a form, if that is not simply its name in words.
    choices: the words that text may be. `YES_OR_NO` is held as a boolean.
    drop_if_bad: a bad value in a file is dropped and flagged, and its row is kept.
    skip_if_unclear: it changes no status, so an unclear column of it is ignored and not refused.
    """

    dimension: Dimension | None = None
    possible: Range = _ANY
    unit: str | None = None
    unit_in_name: str | None = None
    label: str | None = None
    choices: tuple[str, ...] = ()
    drop_if_bad: bool = False
    skip_if_unclear: bool = False

    def value_of(self, word: str) -> str | bool:
        return word == "yes" if self.choices == YES_OR_NO else word

    def word_for(self, value: str | bool) -> str:
        return value if isinstance(value, str) else YES_OR_NO[not value]


_PRESSURE = Range(1e3, 2.1e8)
_TEMPERATURE = Range(200, 600)
_DIAMETER = Range(0.005, 1.5)
_DEPTH = Range(1, DEEPEST_M)
_LIQUID_RATE = Range(0, 1e6)

IDENTITY = dict.fromkeys(("well", "time"), Term())
# A date in parts. A bare `days` is a day number, or the days on, as its values show.
DATE_PARTS = dict.fromkeys(("year", "quarter", "month", "day", "days"), Term())
MEASURED = {
    "gas_rate": Term(Dimension.GAS_RATE, Range(0, 1e9)),
    "water_rate": Term(Dimension.LIQUID_RATE, _LIQUID_RATE, drop_if_bad=True),
    "condensate_rate": Term(Dimension.LIQUID_RATE, _LIQUID_RATE, drop_if_bad=True),
    "hours_on": Term(Dimension.DURATION, Range(0, 366 * 24), unit_in_name="h"),
    "hours_down": Term(Dimension.DURATION, Range(0, 366 * 24), unit_in_name="h"),
    # The length of the row's period, such as a month. It is kept only if it is more than a day.
    "hours_covered": Term(Dimension.DURATION, Range(0, 367 * 24), unit_in_name="h"),
    "lift_gas_rate": Term(Dimension.GAS_RATE, Range(0, 1e9)),
    "line_pressure": Term(Dimension.PRESSURE, _PRESSURE, drop_if_bad=True, skip_if_unclear=True),
    "tubing_pressure": Term(Dimension.PRESSURE, _PRESSURE),
    "casing_pressure": Term(Dimension.PRESSURE, _PRESSURE),
    "wellhead_pressure": Term(Dimension.PRESSURE, _PRESSURE),
    "bottomhole_pressure": Term(Dimension.PRESSURE, _PRESSURE, drop_if_bad=True),
}
_fluid = partial(Term, drop_if_bad=True)
FLUID = {
    "wellhead_temperature": _fluid(Dimension.TEMPERATURE, _TEMPERATURE),
    "bottomhole_temperature": _fluid(Dimension.TEMPERATURE, _TEMPERATURE),
    "gas_gravity": _fluid(Dimension.GRAVITY, Range(0.5, 1.8), "sg"),
    "water_gravity": _fluid(Dimension.GRAVITY, Range(0.9, 1.5), "sg"),
    # No specific gravity falls in this range, so one cannot be mistaken for degrees API.
    "condensate_gravity": _fluid(Dimension.API_GRAVITY, Range(10, 120), "API"),
    "co2_fraction": _fluid(Dimension.FRACTION, Range(0, 0.6), unit_in_name="fraction", label="CO₂"),
    "h2s_fraction": _fluid(
        Dimension.FRACTION, Range(0, 0.35), unit_in_name="fraction", label="H₂S"
    ),
}
# The inputs for one section of a tubing string. A tapered string has several.
SECTION = {
    "tubing_id": Term(Dimension.LENGTH, _DIAMETER, label="Tubing ID"),
    "tubing_od": Term(Dimension.LENGTH, _DIAMETER, label="Tubing OD"),
    "tubing_weight": Term(Dimension.LINEAR_WEIGHT, Range(0.1, 200)),
    "casing_id": Term(Dimension.LENGTH, _DIAMETER, label="Casing ID"),
    "tubing_depth": Term(Dimension.LENGTH, _DEPTH),
}
PERFORATION = {"top_perforation": Term(Dimension.LENGTH, _DEPTH)}
RESERVOIR = dict.fromkeys(
    ("reservoir_pressure", "initial_reservoir_pressure"),
    Term(Dimension.PRESSURE, _PRESSURE, drop_if_bad=True, skip_if_unclear=True),
)
# The numbers for a whole completion. The usual pressure is used where a reading gives none.
OPERATION = {
    "lift_gas_depth": Term(Dimension.LENGTH, _DEPTH),
    "usual_pressure": Term(
        Dimension.PRESSURE, _PRESSURE, label="Usual wellhead pressure", skip_if_unclear=True
    ),
    **RESERVOIR,
}
# The inputs for a whole completion that are one of a few words. See `Completion.choices`.
CHOICES = {
    "flow_path": Term(choices=get_args(FlowPath)),
    "lift": Term(choices=get_args(Lift)),
    "packer": Term(choices=YES_OR_NO),
    "downhole_choke": Term(choices=YES_OR_NO),
}
DESCRIPTION = {
    **CHOICES,
    "days_after_first": Term(),
    "field": Term(),
    "first_production": Term(),
    "effective_from": Term(),
}
# The columns of the literature table. A header with no unit is in SI, as that table is.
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
LABELS = dict.fromkeys(("observed", "source", "kind", "note"), Term())
ACTION_LOG = {"action": Term(), "hours_open": Term(Dimension.DURATION, Range(0, 744), "h")}

WELL_NUMBERS = FLUID | SECTION | PERFORATION | OPERATION
READING_NUMBERS = MEASURED | WELL_NUMBERS
RATES = ("gas_rate", "water_rate", "condensate_rate")
SURFACE_PRESSURES = ("tubing_pressure", "casing_pressure", "wellhead_pressure")
TERMS = IDENTITY | DATE_PARTS | READING_NUMBERS | DESCRIPTION | CONDITIONS | SURVEY | LABELS
TERMS |= ACTION_LOG | {"route": Term()}
_RATIO = Term(Dimension.LIQUID_RATIO, Range(0, 1), drop_if_bad=True, skip_if_unclear=True)
# Only files give these. The liquids become water and condensate, and a well's zones are summed.
OF_FILES = {
    **dict.fromkeys(("oil_rate", "liquid_rate"), MEASURED["condensate_rate"]),
    **dict.fromkeys(("water_gas_ratio", "condensate_gas_ratio"), _RATIO),
    **dict.fromkeys(("zone", "filing", "period_end"), Term()),
}
TERMS |= OF_FILES

_OBSERVED: dict[str, Observed | None] = {
    **dict.fromkeys(("loaded", "near loading", "loaded up", "loading", "near load up"), "loaded"),
    **dict.fromkeys(("unloaded", "not loaded"), "unloaded"),
    **dict.fromkeys(("onset", "began loading"), "onset"),
    **dict.fromkeys(("", "questionable"), None),
}


def label_of(name: str) -> str:
    return TERMS[name].label or name.replace("_", " ").capitalize()


def bare_unit(name: str) -> str | None:
    """Return the unit of a plain number in a request, or None if it must be stated."""
    return TERMS[name].unit or TERMS[name].unit_in_name


def observed_named(text: str | None) -> Observed | None:
    """Return what an observation such as "loaded up" means, or None to leave its row out."""
    words = " ".join((text or "").lower().replace("_", " ").replace("-", " ").split())
    if words not in _OBSERVED:
        raise ValueError(
            f"observed is {text!r}; it must be loaded, near loading, unloaded, onset, "
            "questionable or blank"
        )
    return _OBSERVED[words]
