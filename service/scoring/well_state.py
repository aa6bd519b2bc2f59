"""A well's standing, carried from one reading to the next."""

import math
from dataclasses import dataclass, field

ALERT_STATES = ("unloaded", "at_risk", "loaded")
HALF_LIFE_DAYS = 180
_QUIET, _SHUT_IN = -1e3, -2e3  # below any well that needs attention


@dataclass
class WellState:
    """Times are Unix seconds. Shut-in readings neither count toward a change nor undo one."""

    flowing_since: float = 0.0
    shut_in_since: float | None = None
    recent: list[int] = field(default_factory=list)
    alert: int = 0
    alert_since: float = 0.0

    def advance(self, time: float, status: str, at_risk: bool, confirm_readings: int) -> None:
        if status == "shut_in":
            self.shut_in_since = time if self.shut_in_since is None else self.shut_in_since
            return
        self.shut_in_since = None
        severity = 2 if status == "loaded" else int(at_risk)
        if self.recent[-1:] != [severity]:
            self.flowing_since = time
        self.recent.append(severity)
        del self.recent[:-confirm_readings]
        # A well that flickers between at risk and loaded has at least become at risk.
        if len(self.recent) == confirm_readings and self.alert not in self.recent:
            held = min(max(self.alert, min(self.recent)), max(self.recent))
            if held != self.alert:
                self.alert, self.alert_since = held, time

    @property
    def since(self) -> float:
        return self.flowing_since if self.shut_in_since is None else self.shut_in_since

    def priority(self, time: float, gas_rate: float | None, probability: float | None) -> float:
        """log₂ of the gas at stake, which halves with each half-life since the trouble began.

        Growing with the date, in place of decaying with age, gives the same order on any day.
        """
        if self.shut_in_since is not None:
            tier, began = _SHUT_IN, self.shut_in_since
        elif self.recent[-1] == 2:
            tier, began = 0.0, min(self.alert_since if self.alert == 2 else time, self.since)
        else:
            tier, began = 0.0 if self.recent[-1] else _QUIET, time
        at_stake = max((gas_rate or 1) * (probability or 0), 1e-12)
        return tier + math.log2(at_stake) + began / 86_400 / HALF_LIFE_DAYS
