"""Notice values that have stopped changing, as when a meter's last reading is copied forward."""

from dataclasses import dataclass

_TOO_UNLIKELY = 0.002
_MEMORY_DAYS = 100


@dataclass
class RepeatCounter:
    """A detector of frozen readings, which counts exact repeats against how often they are usual.

    Coarse gauges and allocated rates often repeat, and are given longer before they count as
    frozen. `changes` and `repeats` count earlier days, the older ones less. `run` is how many
    days in a row have now repeated.
    """

    last: tuple[float | None, ...] = ()
    run: int = 0
    changes: float = 0.0
    repeats: float = 0.0

    def is_frozen(self, values: tuple[float | None, ...], fewest_repeats: int = 1) -> bool:
        """Record a day's readings, and return whether they have stayed exactly the same for so long
        that the meter or gauge is probably stuck.
        """
        if values == self.last:
            self.run += 1
            return self.run >= fewest_repeats and self._is_unlikely()
        if self.last:
            kept = 1 - 1 / _MEMORY_DAYS
            usual_repeats = 0 if self.run and self._is_unlikely() else self.run
            self.repeats = kept * self.repeats + usual_repeats
            self.changes = kept * self.changes + 1
        self.last, self.run = values, 0
        return False

    def _is_unlikely(self) -> bool:
        # Values that have seldom changed give no ground to think that they should.
        if self.changes < max(10, self.repeats):
            return False
        return ((self.repeats + 1) / (self.repeats + self.changes + 2)) ** self.run < _TOO_UNLIKELY
