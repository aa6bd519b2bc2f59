"""A well's state, as the row that is stored of it."""

from datetime import datetime
from typing import Any

import numpy as np

from liqload.service.language.times import from_unix
from liqload.service.well_state.actions import campaign_rows, last_action
from liqload.service.well_state.next_step import situation_of
from liqload.service.well_state.status_track import ALERT_STATES
from liqload.service.well_state.updater import UpdatedState


def conclusion(
    well: str, outcome: UpdatedState, basis: str, due_at: datetime | None
) -> dict[str, Any]:
    """Return a well's row for `status.save`."""
    state, latest = outcome.state, outcome.state.latest
    present, situation = state.present, situation_of(state)
    return {
        "name": well,
        "due_at": due_at,
        "is_outdated": False,
        "basis": basis,
        "memory": outcome.memory,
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
        "reading_id": latest and latest.reading_id,
        "flowing_reading_id": state.latest_flowing and state.latest_flowing.reading_id,
        "field": latest and latest.field,
        "standing": latest and state.status.current,
        "since": latest and from_unix(state.status.period.stamp),
        "days_in_state": latest and state.days_in_state,
        "priority": latest and state.priority(present),
        "heard_s": state.heard_at,
    }
