"""A well's state, as the row that is stored of it."""

from datetime import datetime
from typing import Any

import numpy as np

from liqload.service.language.times import from_unix
from liqload.service.well_state.actions import campaign_rows, last_action
from liqload.service.well_state.next_step import situation_of
from liqload.service.well_state.status_track import ALERT_STATES
from liqload.service.well_state.updater import UpdatedState

_OF_THE_LATEST_READING = (
    "reading_id",
    "flowing_reading_id",
    "field",
    "standing",
    "since",
    "days_in_state",
)


def conclusion(
    well: str, outcome: UpdatedState, basis: str, due_at: datetime | None
) -> dict[str, Any]:
    """Return a well's row for `status.save`."""
    memory, state = outcome.memory, outcome.state
    present, situation = state.present, situation_of(state)
    row: dict[str, Any] = dict.fromkeys((*_OF_THE_LATEST_READING, "priority", "heard_s")) | {
        "name": well,
        "due_at": due_at,
        "is_outdated": False,
        "basis": basis,
        "memory": memory,
        "has_moved": state.has_moved,
        "is_slumping": state.is_slumping,
        "warning_inputs": state.warning_inputs,
        "onsets": len(state.reviewer.watch.onsets),
        "loss_state": state.loss_state,
        "slump_start": state.slump_start,
        "has_slumped": bool(state.reviewer.own.slumps),
        "recent_rates_sm3_d": np.round([rate for _, rate in state.recent], 3).tolist(),
        "usual_gap_s": state.usual_gap_days * 86_400,
        **present._asdict(),
        **last_action(state.reviewer.actions),
        "blocks": outcome.new_blocks,
        "campaigns": campaign_rows(state.reviewer.actions),
        "monthly_losses": state.reviewer.monthly_losses or None,
        "situation": situation and list(situation),
        "alert_state": ALERT_STATES[state.status.alert],
    }
    if state.latest:
        row |= {
            "reading_id": state.latest.reading_id,
            "field": state.latest.field,
            "standing": state.status.current,
            "since": from_unix(state.status.period.stamp),
            "days_in_state": state.days_in_state,
            "priority": state.priority(present),
            "heard_s": state.heard_at,
        }
    if state.latest_flowing:
        row["flowing_reading_id"] = state.latest_flowing.reading_id
    return row
