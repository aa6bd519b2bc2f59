"""What each flag on a prediction means. Some carry the input's name after a colon."""

from collections import Counter
from collections.abc import Iterable, Mapping

import numpy as np

from liqload.models.limits import Mask

MEANINGS = {
    "assumed_gas_gravity": "No gas gravity was given; 0.65 is used. Where that is too light for "
    "the CO₂ and H₂S given, it is used for the rest of the gas.",
    "assumed_wellhead_temperature": "No wellhead temperature was given; 100 °F is used.",
    "assumed_bottomhole_temperature": "No bottomhole temperature; 1.5 °F per 100 ft is used.",
    "assumed_condensate_gravity": "No condensate gravity was given; 64.6 °API is used.",
    "assumed_water_gravity": "No water gravity was given; the traverse uses 1073 kg/m³.",
    "assumed_no_water": "No water rate was given; it is taken as zero.",
    "assumed_no_condensate": "The condensate rate is blank; it is taken as zero.",
    "assumed_liquid_is_water": "No liquid is reported, so the criteria assume water.",
    "assumed_flow_path": "No flow path was given: tubing if there is any, else casing.",
    "assumed_vertical": "There is no survey, so the well is taken as vertical.",
    "assumed_tubing_depth": "No tubing depth was given; it is taken to the top perforation.",
    "assumed_bore_below_tubing": "No casing ID was given; the traverse keeps the tubing's bore.",
    "assumed_24_hours": "A volume without hours on is taken as one whole day's.",
    "assumed_atmospheric_pressure": "A gauge pressure was made absolute with 14.696 psia.",
    "assumed_latest_completion": "The reading has no time, so the latest completion is used.",
    "assumed_whole_period": "A volume without hours on is spread over its hour or its month.",
    "assumed_unit": "The column has no unit; that of --assume-units is used.",
    "assumed_usual_pressure": "The reading has no pressure, so the well's usual one is used.",
    "assumed_no_lift_gas": "The well is on gas lift, but no lift gas was given; none is counted.",
    "shallow_injection": "Lift gas enters far up the string, so the classifier leaves it out.",
    "dropped": "This optional value was not a usable number, and is left out.",
    "bottomhole_pressure_unreliable": "Gray's correlation does not see the liquid that stands in "
    "a loaded well.",
    "part_day": "The well flowed for part of the day; the rate is taken as the flowing rate.",
    "wellhead_only": "No depth is known, so only the wellhead is assessed.",
    "before_first_completion": "The reading is older than the first completion, which is used.",
    "well_retired": "The well is retired: it is scored, but raises no alerts.",
    "repeated_time": "Another row nearby has this well and time; stored, the later one counts.",
    "tubing_size_not_used": "A size without an ID or weight does not replace the well's bore.",
    "time_in_future": "The reading is dated more than a day ahead, and waits for its day.",
    "ambiguous_local_time": "The clocks changed at this local time; the earlier offset is used.",
    "survey_tied_to_surface": "The survey starts below 100 m and is joined to the surface.",
    "survey_extended": "The flow path is deeper than the survey, which is carried straight on.",
    "measured_bottomhole_pressure": "The pressure profile is scaled to the measured value.",
    "bottomhole_pressure_ignored": "The measured bottomhole pressure is zero and is not used.",
    "condensed_water_used": "Less liquid is reported than condenses, so the criteria use that.",
    "suspect_magnitude": "The value looks hundreds of times off. Check its unit.",
    "faster_than_sound": "The gas would be supersonic at the wellhead. Check rate and pressure.",
    "outside_z_correlation": "Pressure or temperature is beyond the Z correlation's range.",
    "outside_training_range": "The classifier was trained on no such value.",
    "angle_below_20_deg": "No data lie below 20° from the horizontal, so 20° is used.",
    "no_liquid_film": "With no liquid there is no film, and Barnea's critical velocity is 0.",
}


# Flags that say only what usually stands in for data that few files have. Any other may mean
# that the answer is wrong.
_ROUTINE = {
    *(f"assumed_{name}" for name in ("gas_gravity", "water_gravity", "condensate_gravity")),
    *(f"assumed_{name}" for name in ("wellhead_temperature", "bottomhole_temperature")),
    *(f"assumed_{name}" for name in ("no_water", "no_condensate", "liquid_is_water")),
    *(f"assumed_{name}" for name in ("flow_path", "vertical", "tubing_depth", "bore_below_tubing")),
    *(f"assumed_{name}" for name in ("24_hours", "atmospheric_pressure", "latest_completion")),
    *("bottomhole_pressure_unreliable", "part_day", "wellhead_only", "survey_tied_to_surface"),
    *("measured_bottomhole_pressure", "condensed_water_used", "no_liquid_film", "well_retired"),
    *("survey_extended", "angle_below_20_deg"),
}
_WRONG_UNIT = ("suspect_magnitude", "faster_than_sound")


def is_routine(flag: str) -> bool:
    return flag.partition(":")[0] in _ROUTINE


def is_alarming(flag: str) -> bool:
    """It is how a wrong unit shows."""
    return flag.startswith(_WRONG_UNIT)


def by_weight(flags: Iterable[str]) -> list[str]:
    return sorted(flags, key=lambda flag: (not is_alarming(flag), is_routine(flag), flag))


def tally(flags_of_rows: Iterable[list[str]]) -> dict[str, int]:
    """How many rows have each flag."""
    counts: Counter[str] = Counter()
    for flags, rows in Counter(map(tuple, flags_of_rows)).items():
        counts.update(dict.fromkeys(flags, rows))
    return dict(counts)


def meaning(flag: str) -> str:
    return MEANINGS.get(flag.partition(":")[0], "")


def flags_by_row(flags: Mapping[str, Mask], size: int) -> list[list[str]]:
    """Rows with the same flags share one list."""
    if not flags:
        return [[]] * size
    codes, table = np.array(list(flags)), np.array(list(flags.values()))
    packed = np.ascontiguousarray(np.packbits(table, axis=0).T)
    patterns = packed.view(f"V{packed.shape[1]}").ravel().tolist()
    examples = dict(zip(patterns, range(size), strict=True))
    lists = {pattern: sorted(codes[table[:, row]].tolist()) for pattern, row in examples.items()}
    return [lists[pattern] for pattern in patterns]
