"""A well's standing, carried from one reading to the next."""

import math
from dataclasses import dataclass, field

from liqload.service.language.fleet_order import Standing

ALERT_STATES: tuple[Standing, ...] = ("unloaded", "at_risk", "loaded")
HALF_LIFE_DAYS = 180
# A loaded well is often shut in for a while to build pressure. Beyond this, it has been left.
DORMANT_DAYS = 14
_DAY_S = 86_400
_QUIET, _SHUT_IN = -1e3, -2e3  # below any well that needs attention

# A prediction's field, status, at_risk, gas rate and probability.
Summary = tuple[str | None, str, bool, float | None, float | None]


@dataclass
class WellState:
    """Times are Unix seconds. Shut-in readings neither count toward a change nor undo one."""

    time: float = -1e18
    prediction_id: int = 0
    flowing_prediction_id: int | None = None
    field_name: str | None = None
    at_stake: float = 0.0
    flowing_since: float = 0.0
    shut_in_since: float | None = None
    recent: list[int] = field(default_factory=list)
    alert: int = 0
    alert_since: float = 0.0

    def advance(self, time: float, id_: int, summary: Summary, confirm_readings: int) -> None:
        self.time, self.prediction_id = time, id_
        self.field_name, status, at_risk, gas_rate, probability = summary
        if status == "shut_in":
            self.shut_in_since = time if self.shut_in_since is None else self.shut_in_since
            return
        self.shut_in_since, self.flowing_prediction_id = None, id_
        self.at_stake = (gas_rate or 1) * (probability or 0)
        severity = 2 if status == "loaded" else int(at_risk)
        if self.recent[-1:] != [severity]:
            self.flowing_since = time
        self.recent = recent = [*self.recent, severity][-confirm_readings:]
        # A well that flickers between at risk and loaded has at least become at risk.
        if self.alert not in recent and len(recent) == confirm_readings:
            held = min(max(self.alert, min(recent)), max(recent))
            if held != self.alert:
                self.alert, self.alert_since = held, time

    @property
    def standing(self) -> Standing:
        return ALERT_STATES[self.recent[-1]] if self.shut_in_since is None else "shut_in"

    @property
    def since(self) -> float:
        return self.flowing_since if self.shut_in_since is None else self.shut_in_since

    @property
    def days_in_state(self) -> int:
        return int((self.time - self.since) // _DAY_S)

    @property
    def is_dormant(self) -> bool:
        return self.shut_in_since is not None and self.days_in_state >= DORMANT_DAYS

    @property
    def priority(self) -> float:
        """log₂ of the gas at stake, which halves with each half-life since the trouble began.

        Growing with the date, in place of decaying with age, gives the same order on any day.
        """
        if self.is_dormant or not self.recent:
            return _SHUT_IN + self.since / _DAY_S / HALF_LIFE_DAYS
        began = self.flowing_since if self.recent[-1] == 2 else self.time
        if self.recent[-1] == self.alert == 2:
            began = min(began, self.alert_since)  # one good day does not make old trouble new
        tier = 0 if self.recent[-1] else _QUIET
        return tier + math.log2(max(self.at_stake, 1e-12)) + began / _DAY_S / HALF_LIFE_DAYS
