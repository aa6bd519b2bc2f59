"""The flags of a prediction, and what each means. An input's name may follow a colon."""

from collections import Counter
from collections.abc import Iterable, Mapping

import numpy as np

from liqload.models.limits import Mask

_SENTENCES = {
    "assumed_gas_gravity": (
        "No gas gravity was given, so 0.65 is used. Where that is too light for the CO₂ and H₂S "
        "given, 0.65 is used for the rest of the gas."
    ),
    "assumed_wellhead_temperature": "No wellhead temperature was given, so 100 °F is used.",
    "assumed_bottomhole_temperature": (
        "No bottomhole temperature was given, so the temperature is taken to rise by 1.5 °F per "
        "100 ft of depth."
    ),
    "assumed_condensate_gravity": "No condensate gravity was given, so 64.6 °API is used.",
    "assumed_water_gravity": (
        "No water gravity was given, so the pressure traverse and the liquid column use a water "
        "density of 1073 kg/m³."
    ),
    "assumed_no_packer": (
        "The well's description does not say whether it has a packer, so the liquid column "
        "assumes that it has none."
    ),
    "assumed_no_downhole_choke": (
        "The well's description does not say whether it has a downhole choke, so the liquid "
        "column assumes that it has none."
    ),
    "assumed_no_water": "No water rate was given, so it is taken as zero.",
    "assumed_no_condensate": "The condensate rate is blank, so it is taken as zero.",
    "assumed_liquid_is_water": (
        "No liquid is reported, so the critical rates are calculated for water."
    ),
    "assumed_flow_path": (
        "No flow path was given, so the gas is taken to flow up the tubing, or up the casing if "
        "the well has no tubing."
    ),
    "assumed_vertical": "The well has no deviation survey, so it is taken as vertical.",
    "assumed_tubing_depth": (
        "No tubing depth was given, so the tubing is taken to end at the top perforation."
    ),
    "assumed_bore_below_tubing": (
        "No casing ID was given, so the pressure traverse uses the tubing's ID below the end of "
        "the tubing too."
    ),
    "assumed_24_hours": (
        "A volume was given without the hours on production, so it is taken as the volume of "
        "one whole day."
    ),
    "assumed_atmospheric_pressure": (
        "A gauge pressure was converted to absolute with an atmospheric pressure of 14.696 psia."
    ),
    "assumed_latest_completion": (
        "The reading has no date or time, so the well's latest completion is used."
    ),
    "assumed_whole_period": (
        "A volume was given without the hours on production, so it is spread over the whole "
        "period that it covers."
    ),
    "assumed_unit": (
        "The column for {quantity} states no unit, so the units that you said to assume "
        "(--assume-units) are used. Check that they are right."
    ),
    "assumed_usual_pressure": (
        "The reading has no pressure, so the well's usual pressure is used."
    ),
    "screened_without": (
        "The row covers a month or more and lacks {quantity}, so it has no critical rate. Its gas "
        "is kept, and is screened against the well's own decline."
    ),
    "unknown_well": (
        "No well of this name has been described, so its monthly rows count as a well of their "
        "own. If the name is misspelt, correct it, or merge the two wells once they are stored."
    ),
    "carried_forward": (
        "The row has no value for {quantity}, so the last one that was read while the well flowed "
        "is used."
    ),
    "running_total": (
        "The file gives a meter's running total, so its rise since the row before is used."
    ),
    "total_dropped_out": (
        "The running total read zero and then went on from where it was, so the rise across the "
        "dropout is shared among its rows."
    ),
    "keeps_rising": (
        "The gas rises in every row, and is taken as each row's own volume. If it is a meter's "
        "running total, say so under the options for reading it."
    ),
    "assumed_water_from_liquids": (
        "The file gives the liquids but not the water, so they are taken as water, less any oil "
        "or condensate that it gives."
    ),
    "zones_added": (
        "The file has a row for each of several zones, so their rates are added: they share one "
        "tubing."
    ),
    "meter_drift": (
        "The meter read a little above or below zero while no gas flowed, so the rate is taken "
        "as zero."
    ),
    "assumed_no_lift_gas": (
        "The well is on gas lift, but no lift gas rate was given, so none is counted. Add the "
        "lift gas rate to the readings."
    ),
    "shallow_injection": (
        "The lift gas enters far up the string, so liqload's own method (the classifier) does "
        "not count it as helping to lift the liquid."
    ),
    "dropped": (
        "The value given for {quantity} was not a usable number, so the reading is scored "
        "without it. Check the value in your data."
    ),
    "bottomhole_pressure_unreliable": (
        "The calculated bottomhole pressure may be too low, because Gray's correlation does not "
        "allow for liquid standing in a loaded well."
    ),
    "part_day": (
        "The well flowed for only part of the day, and the rate given is taken as its rate "
        "while flowing."
    ),
    "wellhead_only": (
        "No depth is known for the well, so loading is assessed only at the wellhead. Add the "
        "tubing depth to assess it downhole too."
    ),
    "before_first_completion": (
        "The reading is older than the well's first completion, so that completion is used. "
        "Check the dates of both."
    ),
    "well_retired": "The well is retired, so its readings are scored but raise no alerts.",
    "repeated_time": (
        "A nearby row has the same well and time. If both are stored, the later row is used."
    ),
    "tubing_size_not_used": (
        "The reading gives a tubing size without an ID or a weight, so the bore recorded for "
        "the well is used. To replace it, give the ID or the weight."
    ),
    "time_in_future": (
        "The reading is dated more than a day ahead, so it is not used until that day comes. "
        "Check its date."
    ),
    "ambiguous_local_time": (
        "The clocks changed at this local time, so the UTC offset from before the change is used."
    ),
    "survey_tied_to_surface": (
        "The deviation survey starts deeper than 100 m, so its first station is joined to the "
        "surface."
    ),
    "survey_extended": (
        "The flow path goes deeper than the deviation survey, so the survey is extended in a "
        "straight line."
    ),
    "measured_bottomhole_pressure": (
        "The calculated pressure profile is scaled to match the measured bottomhole pressure."
    ),
    "bottomhole_pressure_ignored": (
        "The measured bottomhole pressure is zero, so it is not used. Check the gauge."
    ),
    "condensed_water_used": (
        "Less liquid is reported than would condense from the gas, so the critical rates are "
        "calculated with the condensed water instead."
    ),
    "assumed_condensed_water": (
        "No liquid is reported, and the well's depth does not show how much water condenses. "
        "The critical rates are calculated with the water that would condense in a well 2,000 m "
        "deep."
    ),
    "suspect_magnitude": (
        "The value given for {quantity} looks hundreds of times too large or too small. Check "
        "its unit."
    ),
    "faster_than_sound": (
        "At this rate and pressure, the gas would flow faster than sound at the wellhead. Check "
        "the gas rate, the pressure and their units."
    ),
    "outside_z_correlation": (
        "The pressure or temperature is outside the range of the correlation for the gas "
        "deviation factor (Z), so the gas density is less certain. Check both values."
    ),
    "outside_training_range": (
        "The value of {quantity} is outside the range of the data from which liqload's own "
        "method (the classifier) learned, so its answer is less certain. Check the inputs and "
        "their units. If they are right, compare the answer with those of the other methods."
    ),
    "outside_range": (
        "The value of {quantity} is outside the range in which this flow model was tested, so "
        "its answer is less certain."
    ),
    "angle_below_20_deg": (
        "The well is less than 20° from the horizontal here. There are no test data for such "
        "angles, so 20° is used."
    ),
    "no_liquid_film": (
        "There is no liquid to form a film on the pipe wall, so Barnea's film method gives a "
        "critical velocity of zero."
    ),
}
_UNNAMED = "one of the inputs"
MEANINGS = {flag: sentence.format(quantity=_UNNAMED) for flag, sentence in _SENTENCES.items()}

# The inputs whose names do not read well with spaces in place of the underscores.
_QUANTITIES = {
    "diameter_m": "the pipe's inside diameter",
    "liquid_density_kg_m3": "the liquid's density",
    "gas_density_kg_m3": "the gas's density",
    "liquid_viscosity_pa_s": "the liquid's viscosity",
    "gas_viscosity_pa_s": "the gas's viscosity",
    "surface_tension_n_m": "the surface tension",
    "angle_from_horizontal_deg": "the angle from the horizontal",
    "vsl_m_s": "the superficial liquid velocity",
    "vsg_m_s": "the superficial gas velocity",
}
_CAPITALS = {"id": "ID", "od": "OD", "api": "API", "co2": "CO₂", "h2s": "H₂S", "n2": "N₂"}


# Flags that only note the usual assumption for data that few files have. Any other flag may mean
# that the answer is wrong.
_ROUTINE = {
    *(f"assumed_{name}" for name in ("gas_gravity", "water_gravity", "condensate_gravity")),
    *(f"assumed_{name}" for name in ("wellhead_temperature", "bottomhole_temperature")),
    *(f"assumed_{name}" for name in ("no_water", "no_condensate", "liquid_is_water")),
    *(f"assumed_{name}" for name in ("flow_path", "vertical", "tubing_depth", "bore_below_tubing")),
    *(f"assumed_{name}" for name in ("24_hours", "atmospheric_pressure", "latest_completion")),
    *("assumed_no_packer", "assumed_no_downhole_choke"),
    *("bottomhole_pressure_unreliable", "part_day", "wellhead_only", "survey_tied_to_surface"),
    *("measured_bottomhole_pressure", "condensed_water_used", "no_liquid_film", "well_retired"),
    *("survey_extended", "angle_below_20_deg", "assumed_condensed_water"),
}
_WRONG_UNIT = ("suspect_magnitude", "faster_than_sound")


def is_routine(flag: str) -> bool:
    return flag.partition(":")[0] in _ROUTINE


def is_alarming(flag: str) -> bool:
    return flag.startswith(_WRONG_UNIT)


def by_weight(flags: Iterable[str]) -> list[str]:
    return sorted(flags, key=lambda flag: (not is_alarming(flag), is_routine(flag), flag))


def tally(flags_of_rows: Iterable[list[str]]) -> dict[str, int]:
    counts: Counter[str] = Counter()
    for flags, rows in Counter(map(tuple, flags_of_rows)).items():
        counts.update(dict.fromkeys(flags, rows))
    return dict(counts)


def meaning(flag: str) -> str:
    kind, _, name = flag.partition(":")
    return _SENTENCES.get(kind, "").format(quantity=_in_words(name) if name else _UNNAMED)


def _in_words(name: str) -> str:
    words = (_CAPITALS.get(word, word) for word in name.split("_"))
    return _QUANTITIES.get(name) or f"the {' '.join(words)}"


def flags_by_row(flags: Mapping[str, Mask], size: int) -> list[list[str]]:
    """Return each row's sorted flags. Rows with the same flags share one list."""
    if not flags:
        return [[]] * size
    codes, table = np.array(list(flags)), np.array(list(flags.values()))
    packed = np.ascontiguousarray(np.packbits(table, axis=0).T)
    patterns = packed.view(f"V{packed.shape[1]}").ravel().tolist()
    examples = dict(zip(patterns, range(size), strict=True))
    lists = {pattern: sorted(codes[table[:, row]].tolist()) for pattern, row in examples.items()}
    return [lists[pattern] for pattern in patterns]
