"""Convert a well's actions for the models, and their measured effects for users."""

from collections.abc import Iterable, Mapping
from datetime import date
from typing import Any

import numpy as np
from typing_extensions import TypedDict

from liqload.models.treatment.campaign import Campaign, CampaignResult, Treatment
from liqload.models.treatment.record import TreatmentRecord
from liqload.models.treatment.venting import Wellbore
from liqload.service.language.events import ActionFlag
from liqload.service.language.presentation import counted
from liqload.service.scoring.wells import Well


class Effect(TypedDict):
    """The measured result of an action. It is not a trial: some wells recover unaided.

    Actions close together are one campaign, and share its gas equally, so that none is counted
    twice. The gas gained is over what the well would have made untreated, net of the hours shut in
    and the gas vented. It is null while it is too soon to tell. `days_held` is the campaign's.
    """

    outcome: CampaignResult
    summary: str
    gas_gained_sm3: float | None
    days_held: int | None
    still_holding: bool
    gas_vented_sm3: float | None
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


def as_treatments(
    actions: Iterable[Mapping[str, Any]], well: Well | None, today: date
) -> list[Treatment]:
    """Convert a well's stored actions to treatments for the models, in order of day.

    An action of the kind `other` is only a note, and is left out, as is one dated after `today`.
    """
    return [
        Treatment(
            each["id"],
            each["day"].toordinal(),
            each["action"],
            each["hours_open"],
            _wellbore(well, each["day"]) if well and each["action"] == "blown_down" else None,
        )
        for each in sorted(actions, key=lambda each: (each["day"], each["id"]))
        if each["action"] != "other" and each["day"] <= today
    ]


def effects(record: TreatmentRecord) -> dict[int, Effect]:
    """Return the measured effect of each action on a well, such as the gas gained, by action id."""
    waiting = (Campaign(each.day, None, [each]) for each in record.pending)
    return {
        each.id: _effect(campaign, each, "too_soon" if is_waiting else campaign.outcome_of(each))
        for is_waiting, campaigns in ((False, record.campaigns), (True, waiting))
        for campaign in campaigns
        for each in campaign.treatments
    }


def last_action(record: TreatmentRecord) -> dict[str, Any]:
    """Return a well's latest action and its date, as two fields of its entry in the fleet list."""
    done = record.pending or (record.campaigns[-1].treatments if record.campaigns else [])
    return {
        "last_action": done[-1].action if done else None,
        "last_action_day": date.fromordinal(done[-1].day) if done else None,
    }


def campaign_rows(record: TreatmentRecord) -> list[dict[str, Any]]:
    """Convert a well's treatment campaigns and untreated periods of loading to database rows."""
    rows = []
    for each in (*record.campaigns, *record.untreated):
        before, has_loss = each.before, each.lost_untreated > 0
        rows.append(
            {
                "start": date.fromordinal(each.start),
                "actions": "+".join(sorted({done.action for done in each.treatments})),
                "outcome": each.outcome,
                "gas_gained_sm3": round(each.gas_gained, 3),
                "days_held": each.days_held,
                "days_of_gas": round(each.gas_gained / before.expected_gas, 3) if before else None,
                "shortfall": round(before.shortfall, 3) if before else None,
                "recovered_share": round(each.gross / each.lost_untreated, 3) if has_loss else None,
                "vented": [[id_, gas and round(gas, 3)] for id_, gas in each.vented.items()],
            }
        )
    return rows


def _effect(campaign: Campaign, treatment: Treatment, outcome: CampaignResult) -> Effect:
    is_judged, size = outcome in ("worked", "no_gain"), len(campaign.treatments)
    is_holding = outcome == "worked" and not (campaign.is_over or campaign.waiting)
    sharing = sum(campaign.outcome_of(each) == outcome for each in campaign.treatments)
    summary = _summary(campaign, outcome, is_holding)
    if treatment.action == "blown_down" and outcome != "too_soon":
        if campaign.vented.get(treatment.id) is None:
            lacking = "readings near that day" if treatment.wellbore else "the bore and the depth"
            summary += f" The gas vented is not counted, for want of {lacking}."
        elif treatment.hours_open is None:
            summary += " No hours open were given, so only the gas in the well counts as vented."
    return Effect(
        outcome=outcome,
        summary=summary,
        gas_gained_sm3=campaign.gas_gained / sharing if is_judged else None,
        days_held=campaign.days_held if is_judged else None,
        still_holding=is_holding,
        gas_vented_sm3=campaign.vented.get(treatment.id),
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
    held, size = counted(campaign.days_held, "day"), len(campaign.treatments)
    who = "It" if size == 1 else f"It shares the gas of a campaign of {size} actions, which"
    if outcome == "worked":
        return f"{who} worked, and held for {held}{' so far' * is_holding}."
    if campaign.days_held and campaign.gross > 0 >= campaign.gas_gained:
        return f"{who} raised the rate for {held}, but the shut-in or the venting cost more gas."
    return f"{who} gave no clear and lasting gain."


def _wellbore(well: Well, day: date) -> Wellbore | None:
    """Return the diameter and vertical depth of the tubing or casing that a blowdown on this day
    emptied, or None if they are not known.
    """
    completion = well.completion_on(day)
    has_plunger, deepest = completion.lift == "plunger", completion.sections[-1]
    in_tubing = has_plunger or completion.packer
    bore = deepest.get("tubing_id" if in_tubing else "casing_id")
    depths = [completion.values.get("top_perforation"), deepest.get("tubing_depth")]
    depth = next(filter(None, depths[::-1] if in_tubing else depths), None)
    if not (bore and depth):
        return None
    if well.survey:
        md, tvd, *_ = well.survey.path.stations
        depth = float(np.interp(depth, md, tvd) + max(depth - md[-1], 0))
    return Wellbore(bore, depth, has_plunger)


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
