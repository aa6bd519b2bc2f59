"""What is found of a well on one day. The compiled daily work fills these in, as records."""

from dataclasses import dataclass
from typing import Literal, get_args

Ending = Literal["recovered", "not_a_slump", "settled", "cycling", "shut_in", "recompleted", "gap"]
RECOVERED, NOT_A_SLUMP, SETTLED, CYCLING, SHUT_IN, RECOMPLETED, GAP = range(1, 8)
_ENDINGS = (None, *get_args(Ending))


@dataclass(slots=True)
class Signs:
    """The yes-or-no facts that the rules of the diagnosis are written in.

    Those of the rate and the liquid stay as they were on the last full day of flow.
    """

    too_new: bool  # too few days on this completion
    sparse: bool  # the row covers over three weeks, or follows so long a gap
    frozen: bool  # the values have stopped changing
    screened: bool  # it is a month or longer, whose signs are set by `monthly.py`
    fast: bool  # a screened well makes too much gas for a fall to be taken for liquid
    dormant: bool  # a screened well has made no gas for over a year

    stopped: bool  # no gas or a trickle, and not just an off day of a cycle
    closed: bool  # no hours on, or the wellhead pressure has built up or been bled off
    open: bool  # the hours on say that it was open
    never_flowed: bool
    died_first: bool  # it was dead for days before it was closed
    too_soon: bool  # the gas has just dropped, and with no hours on that may be downtime

    short: bool  # the gas is well under `Figures.usual_gas`, or slumping
    far_short: bool
    flush: bool  # it is as far over, as after a build-up
    slumping: bool  # it fell suddenly, with no rise in pressure
    sliding: bool  # a calm well with no casing pressure is slipping, but is not yet very short
    cycling: bool  # the gas swings from day to day
    intermittent: bool  # it cycles, stops regularly, or is on a plunger or a timer
    part_day: bool
    fewer_hours: bool  # its usual hours have been cut
    pressure_up: bool  # a higher wellhead pressure costs enough gas to count
    choked_back: bool  # the wellhead pressure has risen, and is far above the line's

    may_load: bool  # the rate is low enough for a fall to be liquid
    has_casing: bool  # there is a usable casing pressure
    casing_rising: bool
    loss_in_tubing: bool  # there is a column or, behind a choke, the tubing passes less
    on_lift: bool  # it is described so, or has lately cycled
    column_is_wide: bool  # flowing, or failing that in the last shut-in
    liquid_is_hidden: bool  # there is no column, from flow or from a recent shut-in
    liquid_in_stop: bool  # a stopped well shows a column today
    liquid_stands: bool  # near or below the critical rate, as pressures or an engineer show
    was_clear: bool  # it has flowed with no standing liquid, on this completion
    downhole_choke: bool  # a downhole choke is given or suspected
    seen_loaded: bool  # an engineer said so, and nothing has contradicted it
    seen_clear: bool
    inflow_known: bool  # the history, or a given reservoir pressure, shows the inflow curve

    was_underperforming: bool  # the state: it was, and has been short ever since
    had_fallen: bool  # its last day of flow was loading, after a fall in rate
    fall_confirmed: bool  # and that was not just the part day before a stop


@dataclass(slots=True)
class Slump:
    """A sudden fall in a well's gas rate, with the gas that it lost. Days are ordinals.

    `start` is the first day of the fall, and `seen` the day on which it was recognised. The onset
    and critical rates are medians of the eight good days before. It `teaches` if it counts as a
    measurement of the well's own critical rate.
    """

    start: int
    seen: int
    last: int
    onset_rate: float
    critical_rate: float
    lift_gas: float
    share_when_seen: float
    lowest_rate: float
    lost_gas: float
    has_deepened: bool
    teaches: bool
    ending_number: int

    @property
    def ending(self) -> Ending | None:
        return _ENDINGS[self.ending_number]

    @property
    def onset_ratio(self) -> float:
        """Return the gas rate at the onset, lift gas included, over the critical rate."""
        return (self.onset_rate + self.lift_gas) / self.critical_rate


@dataclass(slots=True)
class Figures:
    """A day's figures. Gas is in Sm³ for each calendar day, and an unknown figure is NaN."""

    rule: int  # the place in `RULES` of the one that applied
    usual_hours: float
    usual_gas: float  # in those hours, through the tubing as it has lately been
    expected_gas: float  # the same through clear tubing, if liquid is known to be in it
    doubt: float  # the standard deviation of its logarithm
    made_gas: float  # that day's, or two weeks' mean if the well is intermittent
    lost_gas: float
    stored_gas: float  # what a closed well is storing, which is not lost
    decline: float  # the share of its gas that depletion takes each day

    lately: float  # the gas over `usual_gas`, in three days, or two weeks if intermittent
    fortnight: float  # and in two weeks
    scatter: float  # the median change from day to day
    over_critical: float  # the rate of the last three days, over the classifier's critical rate
    pressure_cost: float  # the share of its gas that a rise in wellhead pressure costs

    column_share: float  # the flowing column of the last three days, as a share of the depth
    shut_in_share: float  # the column in the last shut-in
    casing_rise: float
    conductance: float  # the tubing's, over its usual
    stop_days: int


@dataclass(slots=True)
class Found:
    """All that is found of one day. `slump` is the well's latest, which may be over."""

    signs: Signs
    figures: Figures
    slump: Slump
