"""Everything that a file or request can tell liqload: names, limits and the usual spellings."""

from dataclasses import dataclass
from typing import Literal

from liqload.models.conditions import POSSIBLE
from liqload.models.limits import Range
from liqload.models.well.survey import DEEPEST_M
from liqload.service.language.units import Dimension

FlowPath = Literal["tubing", "casing", "annulus"]
Observed = Literal["loaded", "unloaded", "onset"]


_ANY = Range(float("-inf"), float("inf"))


@dataclass(frozen=True)
class Term:
    """Text has no dimension. `unit` is taken where none is written, because only one is in use.

    Spellings are headers in lower case without spaces, best first. One that implies its unit
    is written `spelling:unit`.
    """

    spellings: str
    dimension: Dimension | None = None
    possible: Range = _ANY
    unit: str | None = None


_PRESSURE = Range(1e3, 2.1e8)
_TEMPERATURE = Range(200, 600)
_DIAMETER = Range(0.005, 1.5)
_DEPTH = Range(1, DEEPEST_M)
_LIQUID_RATE = Range(0, 1e6)

IDENTITY = {
    "well": Term(
        "wellname wellid wellbore wellborename npdwellborename lease leasename entity entityname "
        "uwi wellnumber wellno api apinumber api10 api14 name"
    ),
    "time": Term(
        "datetime timestamp daytime date dateprd proddate productiondate readingdate reportdate "
        "testdate gasday datum dato month productionmonth day days daynumber t ts"
    ),
}
MEASURED = {
    "gas_rate": Term(
        "gasflowrate gasflow qg qgas gas gasvolume gasvol gasproduced boregasvol "
        "mcfd:Mscf/d mcfpd:Mscf/d mscfd:Mscf/d mmscfd:MMscf/d mmcfd:MMscf/d mcf:Mscf",
        Dimension.GAS_RATE,
        Range(0, 1e9),
    ),
    "water_rate": Term(
        "waterflowrate waterflow qw qwater h2orate wtrrate water wtr wat h2o watervolume watervol "
        "h2ovol h2ovolume wtrvol waterproduced borewatvol bwpd:bbl/d",
        Dimension.LIQUID_RATE,
        _LIQUID_RATE,
    ),
    "condensate_rate": Term(
        "condrate qc qcond condensate cond condensatevolume condensatevol condvol oilrate qo qoil "
        "oil oilvolume oilvol boreoilvol bcpd:bbl/d bopd:bbl/d",
        Dimension.LIQUID_RATE,
        _LIQUID_RATE,
    ),
    "hours_on": Term(
        "hourson:h hrson:h onhours:h onhrs:h onstreamhours:h onstreamhrs:h hoursonline:h "
        "hoursonstream:h hoursflowed:h flowhours:h flowhrs:h producinghours:h hoursproduced:h "
        "hours:h hrs:h dayson:d daysonline:d daysproduced:d producingdays:d proddays:d "
        "uptime runtime timeon ontime flowtime",
        Dimension.DURATION,
        Range(0, 366 * 24),
    ),
    "tubing_pressure": Term(
        "tubingheadpressure thp fthp ftp tp ptbg ptf pt tbgpressure tubing tbg",
        Dimension.PRESSURE,
        _PRESSURE,
    ),
    "casing_pressure": Term(
        "casingheadpressure chp fchp fcp cp pcsg pcf pc csgpressure annuluspressure casing csg",
        Dimension.PRESSURE,
        _PRESSURE,
    ),
    "wellhead_pressure": Term(
        "whp fwhp whpp pwh whpressure surfacepressure", Dimension.PRESSURE, _PRESSURE
    ),
    "bottomhole_pressure": Term(
        "bhp fbhp pwf pbh downholepressure dhp", Dimension.PRESSURE, _PRESSURE
    ),
}
FLUID = {
    "wellhead_temperature": Term(
        "wht fwht whtp tht ftht ftt twh tubingheadtemperature tubingtemperature surfacetemperature",
        Dimension.TEMPERATURE,
        _TEMPERATURE,
    ),
    "bottomhole_temperature": Term(
        "bht tbh tres reservoirtemperature downholetemperature", Dimension.TEMPERATURE, _TEMPERATURE
    ),
    "gas_gravity": Term(
        "gasspecificgravity gassg sggas gammag specificgravity sg",
        Dimension.GRAVITY,
        Range(0.5, 1.8),
        "sg",
    ),
    "water_gravity": Term(
        "waterspecificgravity watersg sgwater", Dimension.GRAVITY, Range(0.9, 1.5), "sg"
    ),
    # No specific gravity falls in this range, so one cannot be mistaken for degrees API.
    "condensate_gravity": Term(
        "apigravity oilgravity condensateapi oilapi", Dimension.API_GRAVITY, Range(10, 120), "API"
    ),
    "co2_fraction": Term("co2fraction:fraction co2", Dimension.FRACTION, Range(0, 0.6)),
    "h2s_fraction": Term("h2sfraction:fraction h2s", Dimension.FRACTION, Range(0, 0.35)),
}
SECTION = {
    "tubing_id": Term(
        "tbgid tubinginnerdiameter tubinginsidediameter tubinginternaldiameter",
        Dimension.LENGTH,
        _DIAMETER,
    ),
    "tubing_od": Term(
        "tbgod tubingouterdiameter tubingoutsidediameter tubingsize tubingnominalsize nominalsize",
        Dimension.LENGTH,
        _DIAMETER,
    ),
    "tubing_weight": Term("tbgweight tbgwt tubingwt", Dimension.LINEAR_WEIGHT, Range(0.1, 200)),
    "casing_id": Term(
        "csgid casinginnerdiameter casinginsidediameter", Dimension.LENGTH, _DIAMETER
    ),
    "tubing_depth": Term(
        "tbgdepth endoftubing eot tubingsettingdepth tubingend sectiondepth sectionend",
        Dimension.LENGTH,
        _DEPTH,
    ),
}
PERFORATION = {
    "top_perforation": Term(
        "topperf topperfs perftop topperforationdepth perforationdepth perfdepth",
        Dimension.LENGTH,
        _DEPTH,
    )
}
DESCRIPTION = {
    "field": Term("fieldname"),
    "flow_path": Term("flowtype flowconduit"),
    "first_production": Term("firstproductiondate firstprod firstproddate firstgas"),
    "effective_from": Term("effectivedate effective completiondate installdate daterun"),
}
# A bare header of the literature table is in SI, as the table is.
CONDITIONS = {
    name: Term(spellings, dimension, POSSIBLE[name], dimension.value)
    for name, spellings, dimension in (
        ("diameter_m", "diameter", Dimension.LENGTH),
        ("liquid_density_kg_m3", "liquiddensity rhol", Dimension.DENSITY),
        ("gas_density_kg_m3", "gasdensity rhog", Dimension.DENSITY),
        ("liquid_viscosity_pa_s", "liquidviscosity mul", Dimension.VISCOSITY),
        ("gas_viscosity_pa_s", "gasviscosity mug", Dimension.VISCOSITY),
        ("surface_tension_n_m", "surfacetension sigma", Dimension.TENSION),
        ("angle_from_horizontal_deg", "anglefromhorizontal alpha", Dimension.ANGLE),
        ("vsl_m_s", "vsl superficialliquidvelocity", Dimension.VELOCITY),
        ("vsg_m_s", "vsg superficialgasvelocity", Dimension.VELOCITY),
        ("entrained_fraction", "", Dimension.FRACTION),
    )
}
SURVEY = {
    "md": Term("measureddepth depthmd depth", Dimension.LENGTH),
    "inclination": Term("inc incl deviation devi holeangle", Dimension.ANGLE, unit="deg"),
    "azimuth": Term("azi azim az azm azimuthgrid azimuthtrue", Dimension.ANGLE, unit="deg"),
    "tvd": Term("trueverticaldepth verticaldepth depthtvd", Dimension.LENGTH),
}
LABELS = {
    "observed": Term("observation label status"),
    "source": Term("reference"),
    "kind": Term(""),
    "note": Term("notes comment comments"),
}

WELL_NUMBERS = FLUID | SECTION | PERFORATION
READING_NUMBERS = MEASURED | WELL_NUMBERS
RATES = ("gas_rate", "water_rate", "condensate_rate")
TERMS = IDENTITY | READING_NUMBERS | DESCRIPTION | CONDITIONS | SURVEY | LABELS

_FLOW_PATHS: dict[str, FlowPath] = {
    **dict.fromkeys(("tubing", "tbg", "tubular"), "tubing"),
    **dict.fromkeys(("casing", "csg"), "casing"),
    **dict.fromkeys(("annulus", "annular"), "annulus"),
}


def flow_path_named(text: str) -> FlowPath | None:
    return _FLOW_PATHS.get(text.lower().removesuffix(" flow"))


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
