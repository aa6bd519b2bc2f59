"""Choose today's step for a well that is losing gas, or is likely to. Cures are in `advice`."""

from collections import Counter
from collections.abc import Mapping
from typing import Literal, NamedTuple

from liqload.service.language.economics import JOB_NAMES, UnloadingName
from liqload.service.language.events import ActionKind
from liqload.service.language.presentation import counted
from liqload.service.well_state.state import WellState

Step = Literal[UnloadingName, "check_gauge", "check_lift", "reopen", "wait", "plan_fix"]
STEP_NAMES: dict[Step, str] = {
    "soap": "Drop soap",
    "shut_in": "Shut it in to build pressure",
    "blow_down": "Blow it down",
    "swab": "Swab it",
    "check_gauge": "Check the meter and gauges",
    "check_lift": "Check its lift",
    "reopen": "Open it again",
    "wait": "Wait",
    "plan_fix": "Plan a cure",
}


class Unloading(NamedTuple):
    """A way to unload a well: the action that records it, and the reason to try it."""

    kind: ActionKind
    rule_of_thumb: str


UNLOADINGS: dict[UnloadingName, Unloading] = {
    "soap": Unloading("soaped", "soap is the cheapest way to unload a well that still flows"),
    "shut_in": Unloading(
        "shut_in_to_build", "a shut-in builds the pressure to lift the liquid out"
    ),
    "blow_down": Unloading(
        "blown_down", "a blowdown unloads a well that will not lift into the line"
    ),
    "swab": Unloading("swabbed", "swabbing is what is left for a well that will not flow"),
}
_FOR_FLOWING: tuple[UnloadingName, ...] = ("soap", "shut_in", "blow_down")
_FOR_DEAD: tuple[UnloadingName, ...] = ("shut_in", "blow_down", "swab")
_ENOUGH_IN_FLEET = 5  # campaigns, before the fleet's record of an unloading counts
_WORKS_OFTEN, _WORKS_SELDOM = 0.5, 1 / 3  # shares of the campaigns that included it
_LEAST_WATER_CUT = 0.5  # soap foams water, and not condensate
_BUILD_UP_DAYS = 7  # as a rule of thumb, this builds most of the pressure
_DAYS_TO_ACT = 14  # an action this soon after the last reading is still awaited
_TRIES_KEPT = 6


class Tally(NamedTuple):
    """The number of campaigns that included an action, and how many of those worked."""

    tried: int = 0
    worked: int = 0

    @property
    def share(self) -> float:
        return self.worked / self.tried if self.tried else 0.0


class Situation(NamedTuple):
    """The facts about a well on which its next step depends. They are saved with its row.

    state: `flowing` and losing gas, `flush` though loaded, `dead`, `closed` after loading,
        `unexplained`, `frozen`, `underperforming`, `building` casing pressure, or `fine`. One that
        the monthly screen lists is `screened`, or `unscored` if it has no critical rate.
    is_awaited: something was done, and it is too soon to tell what came of it.
    tries: by action, over the last few campaigns that included it.
    has_just_failed: the actions of the last campaign, if it gained nothing in the present loss.
    """

    state: str
    days_closed: int
    is_awaited: bool
    lift: str | None
    suits_soap: bool
    tries: dict[str, tuple[int, int]]
    has_just_failed: list[str]


class NextStep(NamedTuple):
    step: Step
    reason: str


def situation_of(state: WellState) -> Situation | None:
    """Return the facts that decide a well's next step, or None if it has no daily history."""
    if not (verdict := state.verdict):
        return None
    day, signs, reviewer = verdict.day, verdict.signs, state.reviewer
    if signs.screened and verdict.diagnosis in ("loading", "underperforming"):
        name = "unscored" if day.is_unscored else "screened"
    elif signs.screened and verdict.diagnosis == "down":
        name = "unexplained"
    elif verdict.diagnosis == "down":
        is_liquid = verdict.died_of_liquid
        name = "closed" if signs.closed else "dead" if is_liquid else "unexplained"
    elif verdict.is_losing:
        name = "flush" if signs.flush else "flowing"
    elif verdict.diagnosis == "underperforming":
        name = "underperforming"
    else:
        is_building = verdict.diagnosis == "normal" and signs.casing_rising
        name = "frozen" if signs.frozen else "building" if is_building else "fine"

    record, tried, worked = reviewer.actions, Counter[str](), Counter[str]()
    judged = [each for each in record.campaigns if each.outcome in ("worked", "no_gain")]
    for campaign in reversed(judged):
        actions = {each.kind for each in campaign.actions if tried[each.kind] < _TRIES_KEPT}
        tried.update(actions)
        worked.update(actions if campaign.outcome == "worked" else ())
    last = record.campaigns[-1] if record.campaigns else None
    loss_began = reviewer.losing_since or day.number
    has_failed = last and last.outcome == "no_gain" and last.last_action >= loss_began
    flowed = reviewer.flowed or day
    water, condensate = flowed.water or 0, flowed.condensate or 0
    return Situation(
        name,
        verdict.figures.stop_days,
        any(each.day <= day.number + _DAYS_TO_ACT for each in record.pending)
        or bool(last and last.outcome_of(last.actions[-1]) == "too_soon"),
        record.lift_fitted or state.lift,
        water >= _LEAST_WATER_CUT * (water + condensate),
        {action: (tried[action], worked[action]) for action in sorted(tried)},
        sorted({each.kind for each in last.actions}) if last and has_failed else [],
    )


def next_step(
    well: Situation | None, warning_level: str | None, fleet: Mapping[str, Tally]
) -> NextStep | None:
    """Return today's step and why, or None for a well neither losing gas nor likely to."""
    if well is None:
        return None
    if well.state == "frozen":
        return NextStep("check_gauge", "Its readings have stopped changing. Check the meter.")
    if well.state in ("screened", "unscored"):
        reason = "Measure its flowing tubing and casing pressures and its daily rates for two weeks"
        return NextStep(
            "check_gauge", reason + ", and enter its bore" * (well.state == "unscored") + "."
        )
    if well.state == "underperforming":
        reason = "The signs do not point to liquid. Check the meter and the choke, then the inflow."
        return NextStep("check_gauge", reason)
    if well.state in ("fine", "building") and warning_level in (None, "low"):
        return None
    if well.state == "closed" and well.days_closed >= _BUILD_UP_DAYS:
        return NextStep(
            "reopen",
            f"It has been closed for {well.days_closed} days. As a rule of thumb a week builds "
            "most of the pressure, so open it unless it is closed for another reason.",
        )
    if well.state == "closed":
        return NextStep(
            "wait",
            f"It has been closed for {counted(well.days_closed, 'day')}. As a rule of thumb a week "
            "builds most of the pressure, so open it "
            f"{counted(_BUILD_UP_DAYS - well.days_closed, 'day')} after its latest reading.",
        )
    if well.is_awaited:
        return NextStep(
            "wait", "Something has just been done to it, and it is too soon to tell the effect."
        )
    if well.state == "unexplained":
        reason = "Nothing shows why it stopped. Check the valves, the meter and the gauges first."
        return NextStep("check_gauge", reason)
    if well.state == "flush":
        return NextStep("wait", "It is making more than usual. Unload it when the rate falls back.")
    if well.state == "fine":
        return NextStep("wait", "It is not loading today, but may soon. Watch its rate and casing.")
    if well.lift in ("plunger", "pump", "foamer", "gas_lift", "intermittent"):
        lift = "timer" if well.lift == "intermittent" else well.lift.replace("_", " ")
        return NextStep("check_lift", f"Its {lift} is not keeping it unloaded. Check that first.")
    step, reason = _unloading(well, fleet)
    return NextStep(step, "Its casing pressure is building. " * (well.state == "building") + reason)


def _unloading(well: Situation, fleet: Mapping[str, Tally]) -> NextStep:
    """Choose an unloading by what worked on this well, else in the fleet, else by rule of thumb."""
    own = {step: Tally(*well.tries.get(each.kind, (0, 0))) for step, each in UNLOADINGS.items()}
    usual = _FOR_DEAD if well.state == "dead" else _FOR_FLOWING
    steps = [
        step
        for step in dict.fromkeys([*usual, *(step for step in UNLOADINGS if own[step].worked)])
        if UNLOADINGS[step].kind not in well.has_just_failed
        and (step != "soap" or well.suits_soap or own[step].worked)
        and (own[step].tried < 2 or own[step].share >= _WORKS_SELDOM)
    ]
    if not steps:
        return NextStep("plan_fix", "The usual ways to unload it have not worked. See its cures.")
    if proven := [step for step in steps if own[step].share >= _WORKS_OFTEN]:
        step = max(proven, key=lambda step: (own[step].worked + 1) / (own[step].tried + 2))
        tally, name = own[step], JOB_NAMES[step]
        return NextStep(
            step, f"{name} has worked on this well, {_times(tally, tally.tried == _TRIES_KEPT)}."
        )
    known = {step: fleet.get(UNLOADINGS[step].kind, Tally()) for step in steps}
    known = {step: tally for step, tally in known.items() if tally.tried >= _ENOUGH_IN_FLEET}
    best = max(known, key=lambda step: known[step].share, default=None)
    if best and known[best].share >= _WORKS_SELDOM:
        name = JOB_NAMES[best]
        return NextStep(best, f"{name} has worked in this fleet, {_times(known[best])}.")
    step = next((each for each in steps if each not in known), steps[0])
    record = "It has seldom worked" if step in known else "It has not been tried enough to judge"
    rule = UNLOADINGS[step].rule_of_thumb
    return NextStep(step, f"As a rule of thumb, {rule}. {record} in this fleet.")


def _times(tally: Tally, is_latest_only: bool = False) -> str:
    if tally.tried == 1:
        return "in the one campaign that included it"
    last = "last " * is_latest_only
    return f"in {tally.worked} of the {last}{tally.tried} campaigns that included it"
