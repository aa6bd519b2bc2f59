"""The thresholds of the diagnosis, each with its unit, its reason and the signs that it sets.

The diagnosis decides what the model learns, so any of them also moves the expected rate and the
early warning a little. The limits that are about gauges, timers and physics stand at the top of
`gauges.py`, `stops.py`, `behaviour.py` and `well/liquid_column.py`.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Thresholds:
    """The limits that turn a day's figures into its signs.

    They were chosen by looking at 15 tight gas wells and 22 shale wells. `python -m
    benchmarks.accuracy.thresholds` shows what moving each one does.
    """

    # Shortfalls, as shares of the usual gas: what the model gives through the tubing as it has
    # lately been. The shortfall that users see is against clear tubing, and may be larger.

    # The least that counts. It needs a sudden fall or a rising casing pressure to count as liquid.
    # A slump begins beyond it, and has recovered within it.
    short: float = 0.15
    # In a noisy well, it must also be this many times the day-to-day scatter.
    scatters: float = 2.5
    # This counts even when it is gradual, though as liquid only if other signs agree. Allocated
    # rates wander by nearly as much. A change in gas of this size also ends an observation.
    far_short: float = 0.35
    # Needed of a slow slide with no casing pressure, since a steeper decline looks the same.
    very_short: float = 0.45
    # A rise in wellhead pressure holds a well back once it costs this much.
    pressure_cost: float = 0.15
    # A calm well has begun to slide at the first of these, and has stopped under the second.
    slide_begins: float = 0.03
    slide_ends: float = 0.015
    # Once a limit is passed it eases to this share of itself, so that a call does not flicker.
    # The two limits on the critical rate rise instead, by one over its square root.
    eased: float = 0.75
    # Less than this share of the usual gas, up to 20 Mscf/d, is a meter at rest.
    trickle: float = 0.05

    # Changes from one day to the next, as shares.

    # A step this large is a swing of a cycling well, or with no hours on, perhaps downtime.
    step: float = 0.25
    # A well cycles once this share of the last two weeks' days have swung.
    cycling: float = 0.5
    # Fewer than this share of the usual hours is a part day, whose rate is not judged.
    part_day: float = 0.8

    # Rates, over the classifier's critical rate.

    # Standing liquid counts up to here. Above it, friction and produced water look the same.
    near_critical: float = 1.1
    # A fall counts as liquid up to here. Most first slumps come at 0.8 to 1.3.
    may_load: float = 1.25

    # Liquid columns, as shares of the vertical depth, beyond what the flow carries along.
    # The `liquid_column` that users see includes that part, so it is a little larger.

    # That of a clear well. Real ones near their critical rate show 0.4% to 2%.
    clear_column: float = 0.015
    # Over this, a fall in rate is put down to the tubing and not to the reservoir.
    in_tubing: float = 0.03
    # Over this, liquid stands in a flowing or a dead well. One that is loading shows about 6%.
    # Behind a downhole choke, given or suspected, a flowing column means nothing and the next one
    # decides. So it is in most of the 15 tight gas wells.
    standing: float = 0.04
    # The same in the last shut-in, if there is no flowing column. Its sides take days to level.
    standing_shut_in: float = 0.06
    # The same in a well on lift, which holds liquid between trips.
    standing_on_lift: float = 0.2
    # A flowing column under this, for `no_choke_days`, shows that there is no downhole choke.
    no_choke: float = 0.04
    # An engineer's "loaded" ends on a column under this, and "unloaded" once it grows by this.
    against_observation: float = 0.04

    # Pressures, as shares.

    # The casing is rising once it is this far above its recent lows, and above what friction needs.
    casing_risen: float = 0.05
    # The wellhead pressure is up, or has built up in a shut-in, once it has risen by this. A swing
    # of this size that lasts some days shows the inflow.
    pressure_risen: float = 0.1
    # A wellhead pressure this far above the line's shows a choke at the surface.
    off_the_line: float = 0.5
    # A choke is suspected if a shut-in closes this much of the flowing gap.
    gap_closed: float = 0.5

    # A well is calm while its scatter, its decline a day and its pressure's move are under these.
    # After half a year of that, a slide of a few percent is not taken for decline.
    calm_scatter: float = 0.07
    calm_decline: float = 0.001
    calm_pressure: float = 0.15

    # Days.

    # The rate and the column are medians of this many, so that one odd day changes nothing.
    lately_days: int = 3
    # A completion has too few to judge until it has flowed for this many.
    new_days: int = 5
    # See `no_choke`.
    no_choke_days: int = 5
    # After so many with no gas, a well is dead, and closing it later explains nothing.
    dead_days: int = 7
    # A fall is a slump if it gets short within this many.
    sudden_days: int = 10
    # A row that covers more than this, or a longer gap, cannot show a fall.
    sparse_days: int = 21
    # Regular stops that come at least this often show a timer.
    timer_days: int = 21
    # The wellhead pressure and the hours on are set against their means over about this many.
    usual_days: int = 60
    # A slump that has lasted this long has settled.
    settled_days: int = 90
    # The casing pressure's lows are forgotten over about this many.
    low_casing_days: int = 90
    # A well that has cycled is taken to be on lift for this long.
    lift_days: int = 90
    # What a shut-in or an engineer showed holds for this long, and a well unread for as long starts
    # afresh. A well must be calm for as long. A slide that lasts twice this was decline after all.
    remembered_days: int = 180
