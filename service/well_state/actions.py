"""Convert a well's actions for the models, and their measured effects for users."""

from collections.abc import Iterable, Mapping
from datetime import date
from typing import Any

import numpy as np
from typing_extensions import TypedDict

from liqload.models.actions.campaign import Action, Campaign, CampaignResult
from liqload.models.actions.record import ActionHistory, lift_fitted
from liqload.models.actions.venting import NOT_YET, Assumed, Kind, Missing, Vented, Wellbore
from liqload.service.language.events import ActionFlag
from liqload.service.language.presentation import counted
from liqload.service.scoring.wells import Completion, Well

_MISSING: dict[Missing, str] = {
    "casing_id": "the casing's bore",
    "tubing_id": "the tubing's bore",
    "depth": "the well's depth",
    "casing_pressure": "a casing or shut-in pressure in the week before",
    "tubing_pressure": "a tubing pressure in the week before",
    "line_pressure": "a line pressure in the week before",
    "gas_rate": "an earlier gas rate",
    "hours_open": "the hours open",
    "later_reading": "a reading on or after its day",
}
_ASSUMED: dict[Assumed, str] = {
    "no_packer": "no packer",
    "vertical": "a vertical well",
    "depth": "that the tubing ends at the top perforation",
    "spring_at_tubing_end": "a bumper spring at the tubing's end",
    "tubing_pressure": "that the well was opened at its tubing pressure, with no build-up",
}


class Effect(TypedDict):
    """The measured result of an action. It is not a trial: some wells recover unaided.

    Actions close together are one campaign, and share its gas equally, so that none is counted
    twice. The gas gained is over what the well would have made untreated, net of the hours shut in
    and the gas vented. It is null while it is too soon to tell. `days_held` is the campaign's.

    A blowdown has `gas_vented_sm3` and what that assumes, or else what is missing to estimate it.
    """

    outcome: CampaignResult
    summary: str
    gas_gained_sm3: float | None
    days_held: int | None
    still_holding: bool
    gas_vented_sm3: float | None
    venting_missing: list[Missing]
    venting_assumed: list[Assumed]
    untreated_rate_sm3_d: float | None
    campaign_start: date | None
    campaign_actions: int
    campaign_gas_gained_sm3: float | None
    campaign_shut_in_loss_sm3: float | None


NOT_MEASURED = Effect(
    outcome="unknown",
    summary="It is kept as a note, and its effect is not measured.",
    gas_gained_sm3=None,
    days_held=None,
    still_holding=False,
    gas_vented_sm3=None,
    venting_missing=[],
    venting_assumed=[],
    untreated_rate_sm3_d=None,
    campaign_start=None,
    campaign_actions=0,
    campaign_gas_gained_sm3=None,
    campaign_shut_in_loss_sm3=None,
)
NOT_DONE_YET: Effect = {
    **NOT_MEASURED,
    "outcome": "too_soon",
    "summary": "It is dated in the future, and does not count until that day.",
}


def as_actions(
    actions: Iterable[Mapping[str, Any]], well: Well | None, today: date
) -> list[Action]:
    """Convert stored actions, in order of day, leaving out mere notes and those after `today`."""
    done: list[Action] = []
    for each in sorted(actions, key=lambda each: (each["day"], each["id"])):
        action, day = each["action"], each["day"]
        if action != "other" and day <= today:
            # A foamer does not take a plunger out.
            fitted = lift_fitted([past for past in done if past.kind != "foamer_fitted"])
            wellbore = _wellbore(well, day, fitted) if action == "blown_down" else None
            done.append(Action(each["id"], day.toordinal(), action, each["hours_open"], wellbore))
    return done


def effects(record: ActionHistory) -> dict[int, Effect]:
    """Return the measured effect of each action, by its id."""
    waiting = (Campaign(each.day, None, [each]) for each in record.pending)
    return {
        each.id: _effect(campaign, each, "too_soon" if is_waiting else campaign.outcome_of(each))
        for is_waiting, campaigns in ((False, record.campaigns), (True, waiting))
        for campaign in campaigns
        for each in campaign.actions
    }


def last_action(record: ActionHistory) -> dict[str, Any]:
    done = record.pending or (record.campaigns[-1].actions if record.campaigns else [])
    return {
        "last_action": done[-1].kind if done else None,
        "last_action_day": date.fromordinal(done[-1].day) if done else None,
    }


def campaign_rows(record: ActionHistory) -> list[dict[str, Any]]:
    rows = []
    for each in (*record.campaigns, *record.untreated):
        before, has_loss = each.before, each.lost_untreated > 0
        rows.append(
            {
                "start": date.fromordinal(each.start),
                "actions": "+".join(sorted({done.kind for done in each.actions})),
                "outcome": each.outcome,
                "gas_gained_sm3": round(each.gas_gained, 3),
                "days_held": each.days_held,
                "days_of_gas": round(each.gas_gained / before.expected_gas, 3) if before else None,
                "shortfall": round(before.shortfall, 3) if before else None,
                "recovered_share": round(each.gross / each.lost_untreated, 3) if has_loss else None,
                "vented": [
                    [id_, gas and round(gas, 3), *notes]
                    for id_, (gas, *notes) in each.vented.items()
                ],
            }
        )
    return rows


def _effect(campaign: Campaign, action: Action, outcome: CampaignResult) -> Effect:
    is_judged, size = outcome in ("worked", "no_gain"), len(campaign.actions)
    is_holding = outcome == "worked" and not (campaign.is_over or campaign.waiting)
    sharing = sum(campaign.outcome_of(each) == outcome for each in campaign.actions)
    summary = _summary(campaign, outcome, is_holding)
    vented = Vented(None)
    if action.kind == "blown_down":
        vented = campaign.vented.get(action.id, NOT_YET)
    if vented.missing:
        summary += (
            f" The gas vented has no estimate, for want of {_listed(vented.missing, _MISSING)}."
        )
    if vented.assumed:
        summary += f" The gas vented assumes {_listed(vented.assumed, _ASSUMED)}."
    if is_judged and (left_out := sum(each.gas_sm3 is None for each in campaign.vented.values())):
        summary += f" The gain leaves out the gas vented by {counted(left_out, 'blowdown')}."
    return Effect(
        outcome=outcome,
        summary=summary,
        gas_gained_sm3=campaign.gas_gained / sharing if is_judged else None,
        days_held=campaign.days_held if is_judged else None,
        still_holding=is_holding,
        gas_vented_sm3=vented.gas_sm3,
        venting_missing=list(vented.missing),
        venting_assumed=list(vented.assumed),
        untreated_rate_sm3_d=campaign.before.gas if campaign.before else None,
        campaign_start=date.fromordinal(campaign.start),
        campaign_actions=size,
        campaign_gas_gained_sm3=campaign.gas_gained if is_judged else None,
        campaign_shut_in_loss_sm3=campaign.shut_in_loss if is_judged else None,
    )


def _summary(campaign: Campaign, outcome: CampaignResult, is_holding: bool) -> str:
    if outcome == "too_soon":
        return "It is too soon to tell."
    if outcome == "unknown":
        return "There are too few readings around it to tell."
    held, size = counted(campaign.days_held, "day"), len(campaign.actions)
    who = "It" if size == 1 else f"It shares the gas of a campaign of {size} actions, which"
    if outcome == "worked":
        return f"{who} worked, and held for {held}{' so far' * is_holding}."
    if campaign.days_held and campaign.gross > 0 >= campaign.gas_gained:
        return f"{who} raised the rate for {held}, but the shut-in or the venting cost more gas."
    return f"{who} gave no clear and lasting gain."


def _listed(codes: Iterable[Any], words: Mapping[Any, str]) -> str:
    *rest, last = (words[each] for each in codes)
    return f"{', '.join(rest)} and {last}" if rest else last


def _wellbore(well: Well | None, day: date, fitted: str | None) -> Wellbore:
    """Return the pipe that a blowdown on this day emptied. `fitted` is the lift in the log."""
    if well is None:
        return Wellbore("plunger" if fitted == "plunger" else "open_annulus")
    completion = well.completion_on(day)
    kind, sections = _kind(completion, fitted), completion.sections
    in_tubing = kind in ("plunger", "packer")
    ends = [completion.values.get("top_perforation"), sections[-1].get("tubing_depth")]
    own_end, other_end = ends[::-1] if in_tubing else ends
    bores = [each.get("tubing_id" if in_tubing else "casing_id", 0) for each in sections]
    if not (end := own_end or other_end):
        return Wellbore(kind, min(bores) or None)
    depths = np.minimum([0, *(each.get("tubing_depth", end) for each in sections[:-1]), end], end)
    if well.survey and kind != "plunger":
        md, tvd, *_ = well.survey.path.stations
        depths = np.interp(depths, md, tvd) + np.maximum(depths - md[-1], 0)
    # The one bore that holds as much as a tapered string.
    bore = float(np.sqrt(np.square(bores) @ np.diff(depths) / depths[-1])) if all(bores) else None
    applies: dict[Assumed, bool] = {
        "no_packer": kind == "open_annulus" and completion.packer is None,
        "vertical": kind != "plunger" and not well.survey,
        "depth": not own_end,
        "spring_at_tubing_end": kind == "plunger",
    }
    return Wellbore(kind, bore, float(depths[-1]), tuple(filter(applies.get, applies)))


def _kind(completion: Completion, fitted: str | None) -> Kind:
    if "plunger" in (completion.lift, fitted):
        return "plunger"
    has_tubing = completion.sections[0].keys() & {"tubing_id", "tubing_od", "tubing_depth"}
    is_bare_casing = "casing_id" in completion.sections[0] and not has_tubing
    if completion.flow_path in ("casing", "annulus") or (
        is_bare_casing and not completion.flow_path
    ):
        return "casing_flow"
    return "packer" if completion.packer else "open_annulus"


def action_flags(actions: Iterable[Mapping[str, Any]], today: date) -> dict[int, list[ActionFlag]]:
    """Return what is odd about each stored action, by its id. A mere note is never a repeat."""
    seen, found = set(), {}
    for each in sorted(actions, key=lambda each: each["id"]):
        key = each["well"], each["day"], each["action"]
        applies: dict[ActionFlag, bool] = {
            "in_future": each["day"] > today,
            "repeated": key in seen and each["action"] != "other",
        }
        found[each["id"]] = [flag for flag, is_so in applies.items() if is_so]
        seen.add(key)
    return found
