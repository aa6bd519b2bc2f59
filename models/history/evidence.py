"""Put a day's verdict into words: its reason, its evidence, and its behaviour.

Every sentence that quotes a shortfall quotes the same one, so that a page agrees with itself.
"""

import math
import tomllib
from collections.abc import Iterator
from importlib.resources import files
from typing import NamedTuple

from liqload.models.history.verdict import Verdict

_TEXT = (files("liqload.models.history") / "evidence.toml").read_text(encoding="utf-8")
# Each kind of evidence, with its topic, the way that it points, and its sentence.
MEANINGS: dict[str, tuple[str, int, str]] = {
    name: (topic, points, sentence)
    for topic, kinds in tomllib.loads(_TEXT).items()
    for name, (points, sentence) in kinds.items()
}
FIGURE_DIGITS = 3


class Sign(NamedTuple):
    """A piece of evidence: a key of `MEANINGS`, and the figure that its sentence quotes."""

    name: str
    figure: float | None = None

    @property
    def sentence(self) -> str:
        sentence = MEANINGS[self.name][2]
        if "{days}" not in sentence:
            return sentence.format(self.figure)
        return sentence.format(days=_days(self.figure or 0))


def reason_for(verdict: Verdict) -> str:
    reason, short = verdict.rule.reason, _shortfall(verdict)
    if "{" not in reason:
        return reason
    is_part_day = verdict.signs.part_day and not verdict.signs.screened
    if "{less}" in reason and (is_part_day or short is None or short < 0.005):
        state = "loading" if verdict.is_losing else "short of gas"
        return f"It has been {state}, and this day does not yet show a recovery."
    no_gas = "only a trickle" if verdict.day.rate else "no gas"
    return reason.format(less=f"{short or 0:.0%} less", no_gas=no_gas)


def behaviour_reason(verdict: Verdict) -> str:
    signs, day, behaviour = verdict.signs, verdict.day, verdict.behaviour
    if behaviour == "shut_in":
        return ("only a trickle" if day.rate else "no gas") + " since it slumped" * signs.slumping
    if behaviour == "unknown":
        few = (
            "the readings are too far apart" if signs.sparse else "too few days on this completion"
        )
        return "every value repeats the day before" if signs.frozen else few
    if behaviour == "slumping" and verdict.slump:
        days = _days(day.number - verdict.slump.start + 1)
        return f"down {max(_shortfall(verdict) or 0, 0):.0%} in {days}"
    if behaviour == "held_back":
        return f"on for {day.hours:.3g} hours" if signs.part_day else "the wellhead pressure is up"
    return "the rate swings from day to day" if behaviour == "cycling" else "no sudden fall"


def evidence_for(verdict: Verdict) -> list[Sign]:
    """Return the evidence behind a day's diagnosis, the weightiest first."""
    signs = verdict.signs
    if signs.screened:
        return list(_of_the_screen(verdict))
    if signs.stopped:
        return list(_of_a_stop(verdict))
    if signs.frozen:
        return [Sign("frozen")]
    if (signs.too_new or signs.sparse) and not verdict.is_losing:
        return []
    return [*_of_the_rate(verdict), *_of_the_liquid(verdict), *_of_the_model(verdict)]


def _shortfall(verdict: Verdict) -> float | None:
    expected = verdict.expected_gas
    return round(1 - verdict.figures.made_gas / expected, FIGURE_DIGITS) if expected else None


def _of_the_screen(verdict: Verdict) -> Iterator[Sign]:
    signs, day = verdict.signs, verdict.day
    if signs.stopped:
        yield from _of_a_stop(verdict)
    elif (short := _shortfall(verdict)) is not None:
        name = "on" if abs(short) < 0.005 else "below" if short > 0 else "above"
        yield Sign(f"{name}_decline", abs(short))
    if signs.part_day:
        yield Sign("days_on", day.days * day.hours / 24)
    elif (signs.short or verdict.is_losing) and not day.has_hours:
        yield Sign("no_days_on")
    if signs.short and day.critical_rate:
        ratio = day.over_critical(day.rate)
        name = "below" if ratio <= 1 else "near" if signs.may_load else "above"
        yield Sign(f"{name}_critical", ratio)
    yield Sign("gas_alone" if day.is_unscored else "screened", day.days)


def _of_a_stop(verdict: Verdict) -> Iterator[Sign]:
    signs, figures = verdict.signs, verdict.figures
    if verdict.is_losing and (signs.fall_confirmed or not signs.closed):
        yield Sign("was_loading" if signs.fall_confirmed else "unexplained", figures.stop_days)
    if signs.closed:
        yield Sign("died_first" if signs.died_first else "closed", figures.stop_days)
    if figures.stored_gas > 0.005 * figures.expected_gas:
        yield Sign("stored", figures.stored_gas / figures.expected_gas)
    if signs.liquid_in_stop and verdict.day.column and verdict.day.depth:
        yield Sign("column", verdict.day.column / verdict.day.depth)
    if signs.seen_loaded:
        yield Sign("seen_loaded")


def _of_the_rate(verdict: Verdict) -> Iterator[Sign]:
    signs, figures, day = verdict.signs, verdict.figures, verdict.day
    if (short := _shortfall(verdict)) is not None:
        name = "as_expected" if abs(short) < 0.005 else "below" if short > 0 else "above"
        yield Sign(name + "_on_average" * signs.intermittent, abs(short))
    if signs.part_day and day.rate:
        yield Sign("part_day", day.hours)
    elif signs.fewer_hours:
        yield Sign("fewer_hours", figures.usual_hours)
    if signs.slumping and verdict.slump:
        yield Sign("sudden", day.number - verdict.slump.start + 1)
    if signs.short and signs.choked_back and day.line_pressure:
        yield Sign("choked_back", day.pressure / day.line_pressure)
    elif signs.pressure_up or (signs.short and figures.pressure_cost > 0.02):
        yield Sign("pressure_up", figures.pressure_cost)


def _of_the_liquid(verdict: Verdict) -> Iterator[Sign]:
    signs, figures = verdict.signs, verdict.figures
    if signs.seen_loaded or signs.seen_clear:
        yield Sign("seen_loaded" if signs.seen_loaded else "seen_clear")
    is_measured = not (signs.downhole_choke or math.isnan(figures.column_share))
    if is_measured:
        yield _of_the_column(verdict)
    elif not math.isnan(figures.shut_in_share):
        yield Sign("shut_in_column" if signs.column_is_wide else "levelled", figures.shut_in_share)
    if signs.downhole_choke:
        yield Sign("suspected_choke" if verdict.day.has_choke is None else "choke")
    if signs.casing_rising:
        yield Sign("casing_rising", figures.casing_rise)
    elif not (signs.has_casing or is_measured):
        yield Sign("no_casing")
    elif verdict.day.no_column == "no_depth":
        yield Sign("no_depth")
    elif signs.far_short and not is_measured:
        yield Sign(
            "tubing_harder" if signs.loss_in_tubing else "tubing_as_usual", figures.conductance
        )
    if figures.over_critical > 1 and not signs.may_load:
        yield Sign("above_critical", figures.over_critical)
    elif figures.over_critical > 1:
        yield Sign("near_critical", figures.over_critical)
    elif figures.over_critical > 0:
        yield Sign("below_critical" if signs.may_load else "fell_from_above", figures.over_critical)


def _of_the_column(verdict: Verdict) -> Sign:
    signs, share = verdict.signs, verdict.figures.column_share
    is_for = (signs.column_is_wide and signs.liquid_stands) or signs.had_fallen
    if not signs.loss_in_tubing:
        return Sign("no_column", share)
    if verdict.day.no_column == "friction" and not verdict.is_losing:
        return Sign("column_or_friction", share)
    if is_for or not (signs.column_is_wide or signs.on_lift):
        return Sign("column", share)
    if signs.column_is_wide:
        return Sign("column_overruled" if signs.seen_clear else "column_or_friction", share)
    return Sign("column_on_lift", share)


def _of_the_model(verdict: Verdict) -> Iterator[Sign]:
    signs = verdict.signs
    if verdict.expected_gas is None:
        is_measured = signs.loss_in_tubing and verdict.figures.column_share > 0
        yield Sign("loss_unknown" if is_measured else "loss_unmeasured")
        return
    if verdict.is_losing and signs.liquid_stands and signs.downhole_choke and not signs.flush:
        yield Sign("loss_at_least")
    if not signs.has_casing:
        yield Sign("by_traverse")
    if not signs.inflow_known:
        yield Sign("by_priors")


def _days(count: float) -> str:
    return "1 day" if round(count) == 1 else f"{round(count)} days"
