"""Tell a meter's running total from a well whose gas is rising."""

from dataclasses import replace

import numpy as np

from liqload.service.ingest.cells.header_words import ideas_in, words_of
from liqload.service.ingest.layout import WARNING, Layout
from liqload.service.ingest.reading.overview import Overview
from liqload.service.ingest.reading.running_totals import (
    Climb,
    climbs_of,
    could_be_running,
    running_columns,
)
from liqload.service.language.questions import settle_option
from liqload.service.language.spellings import Spellings
from liqload.service.language.units import MSCF_M3

# Counts of rises. A real well can ramp up for a month, but not in steps as even as a meter's.
_LONGEST_RAMP = 31
_TO_NOTICE, _TO_NOTICE_IF_DOUBLED = 9, 6
_UNDER_TOTAL, _UNDER_TODAY = 4, 2  # fewer will do under a header with one of these words
_TO_BE_SURE = 28  # under "Total gas", which may as well be each day's total
_EVEN, _SHARE_EVEN = 1.5, 0.55  # a step's ratio to the usual one, and the share of such steps
# A total starts at about one step, or at very many. A ramp that starts in between is a well's.
_RAMPS_START = 2, 40
_MORE_THAN_A_DAYS_GAS = 200_000 * MSCF_M3
_A_LARGE_DAYS_GAS = 10_000 * MSCF_M3
_LEAST_DAILY_RISE = 5 * MSCF_M3  # less than this would be no well's gas


def with_running_totals(overview: Overview, spellings: Spellings) -> Layout:
    layout = overview.layout
    header, volumes = layout.columns["gas_rate"].header, layout.options.volumes
    if not overview.is_volume.any() or volumes not in (None, "running_total"):
        return layout
    is_named_so = volumes or "running" in ideas_in(header, spellings)
    verdict = "total" if is_named_so else _judge(climbs_of(overview, "gas_rate"), words_of(header))
    if verdict == "total":
        headers = (layout.columns[name].header for name in running_columns(overview))
        notes = {f"'{each}'": "is a running total" for each in headers}
        return layout.found(notes, volumes="running_total")
    if verdict == "ramp":
        warning = f"'{header}' keeps rising; if it is a running total, give --volumes running_total"
        return replace(layout, flags=("keeps_rising",)).found({WARNING: warning})
    problem = f"column '{header}' keeps rising, as a meter's running total does"
    asked = f"'{header}' keeps rising. What does each row hold?"
    need = settle_option(problem, "volumes", asked, ["running_total", "per_row"])
    return layout.asking(need) if verdict == "unclear" else layout


def _judge(climbs: list[Climb], words: list[str]) -> str:
    """Return whether the wells' gas is a "total", a "ramp", "unclear" or "ordinary"."""
    if not could_be_running(climbs):
        return "ordinary"
    climbs = [Climb(*(each[values > 0] for each in (days, values))) for days, values in climbs]
    climbs = [each for each in climbs if (each.steps > 0).any()]
    rises = max(int((each.steps > 0).sum()) for each in climbs)
    has_doubled = any(each.values.max() >= 2 * each.values.min() for each in climbs)
    is_hourly = any(np.diff(each.days).min() < 0.75 for each in climbs)
    if "today" in words and is_hourly and rises >= _UNDER_TODAY:
        return "total"
    if all(map(_is_creeping, climbs)):
        return "ordinary"
    is_large = max(each.values.max() for each in climbs) > _A_LARGE_DAYS_GAS
    if "total" in words and rises >= _TO_BE_SURE and is_large and has_doubled:
        return "total"
    is_noticed = rises >= (_TO_NOTICE_IF_DOUBLED if has_doubled else _TO_NOTICE)
    is_hinted = "total" in words and rises >= _UNDER_TOTAL
    is_too_large = all(_levels(each)[0] > _MORE_THAN_A_DAYS_GAS for each in climbs)
    even = [each for each in climbs if _counts_evenly(each, is_noticed or is_hinted)]
    is_counting = any(is_hinted or not _starts_as_a_ramp(each) for each in even)
    if is_too_large or is_counting or rises > _LONGEST_RAMP or (is_noticed and is_hourly):
        return "unclear"
    return "ramp" if is_noticed or is_hinted or even else "ordinary"


def _starts_as_a_ramp(climb: Climb) -> bool:
    start = climb.values[0] / np.median(climb.steps[climb.steps > 0])
    return bool(_RAMPS_START[0] < start < _RAMPS_START[1] and np.diff(climb.days).max() > 0.75)


def _levels(climb: Climb) -> tuple[float, float]:
    """Return the least and the most gas a day, if each value were its own row's."""
    days = max(np.median(np.diff(climb.days)), 1)
    return climb.values.min() / days, climb.values.max() / days


def _is_creeping(climb: Climb) -> bool:
    """Return whether the rises are too small to be a well's gas."""
    (lowest, highest), paces = _levels(climb), climb.steps / np.diff(climb.days)
    is_level = highest < min(2 * lowest, _A_LARGE_DAYS_GAS)
    return bool(is_level and np.median(paces[paces > 0]) < _LEAST_DAILY_RISE)


def _counts_evenly(climb: Climb, is_suspected: bool) -> bool:
    (lowest, highest), gaps = _levels(climb), np.diff(climb.days)
    paces = (climb.steps / gaps)[climb.steps > 0]
    is_suspected |= lowest > _A_LARGE_DAYS_GAS or (gaps.max() < 0.75 and highest >= 3 * lowest)
    is_even = np.mean(np.abs(np.log(paces / np.median(paces))) < np.log(_EVEN)) >= _SHARE_EVEN
    return bool(len(paces) >= _UNDER_TOTAL and is_even and is_suspected)
