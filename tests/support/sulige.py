"""`review` on the Sulige wells, set against their log and labels.

The tests and the accuracy studies share this. Each figure comes with that of a plain rival rule.
"""

import numpy as np
import pandas as pd

from liqload.service.notebook import review
from tests.support.histories import LOSING

WINDOW_DAYS = 90
CLEAR, LOADED = ("dry", "lifting"), ("moderate", "severe")
_COLUMNS = ["well", "time", "hours", "gas", "water", "tubing", "casing"]


def read(check_data, name):
    return pd.read_csv(check_data / "sulige" / f"{name}.csv")


def given_days(check_data):
    """Each row of the readings, with whether it was a full day and the source's label for it."""
    labels = read(check_data, "labels").set_axis(["well", "time", "label"], axis=1)
    days = read(check_data, "readings").set_axis(_COLUMNS, axis=1).merge(labels, how="left")
    return days.assign(
        label=days.groupby("well")["label"].ffill(),
        is_full=(days["hours"] == 24) & (days["gas"] > 0),
    )


def reviewed_days(check_data, readings=None, **described):
    """The given days with their review. `described` adds columns to the wells file."""
    readings = read(check_data, "readings") if readings is None else readings
    found = review(readings, read(check_data, "wells").assign(**described), units="metric")
    days = given_days(check_data).merge(found, how="left")
    return days.assign(is_losing=days["diagnosis"].isin(LOSING))


def stops(check_data, days):
    """Each shut-in after ten full days, with what was said before it and what the well then made.

    `truth` is the median of full days 5 to 15 after the stop, if there are six. The estimates are
    those of two days before it. It is `called` if any of the last three full days was a fall.
    """
    listed = read(check_data, "shut_ins").query("`After ten full days` == 'yes'")
    wells = {well: own.reset_index() for well, own in days.groupby("well")}
    return pd.DataFrame(
        {"well": well, "reason": reason, **_around_stop(wells[well], first)}
        for well, first, reason in listed[["Well", "Date", "Reason"]].values
    )


def _around_stop(days, first_day):
    gas, is_full = days["gas"].to_numpy(), days["is_full"].to_numpy()
    first = days["time"].searchsorted(first_day)
    opened = first + np.argmax(gas[first:] > 0) if gas[first:].any() else len(gas)
    after = gas[opened + 4 : opened + 15][is_full[opened + 4 : opened + 15]]
    before, known = is_full[:first].nonzero()[0], days.iloc[first - 2]
    flowed = gas[before[before <= first - 2]]
    last = days.iloc[before[-3:]]
    return {
        "truth": np.median(after) if len(after) >= 6 else np.nan,
        "expected": known["expected_rate_sm3_d"],
        "low": known.get("expected_rate_low_sm3_d"),
        "high": known.get("expected_rate_high_sm3_d"),
        "upper_quartile": np.quantile(flowed[-90:], 0.75),
        "no_change": np.median(flowed[-3:]),
        "called": (last["is_losing"] & ~last["loading_is_chronic"].astype(bool)).any(),
        "rival_called": np.median(gas[before[-3:]]) < 0.7 * np.quantile(flowed[-90:], 0.75),
    }


def error(stops, estimate="expected"):
    """The median error of an estimate, and its median ratio to the truth.

    A stop with no estimate counts as one that is wholly wrong.
    """
    tested = stops.dropna(subset="truth")
    ratio = tested[estimate].astype(float).fillna(0) / tested["truth"]
    return (ratio - 1).abs().median(), ratio.median()


def clear_days(days):
    return days[days["is_full"] & days["label"].isin(CLEAR)]


def windows(days, every=30):
    """The 90-day windows that end on a full day, from each well's 400th, unless labelled mild.

    `end` is the last day's row. The rival calls a window if its latest shut-in had a gap of over
    2 MPa on the second day, or three days' rate is under 0.7 of the window's upper quartile.
    """
    ends = [end for _, own in days.groupby("well") for end in own.index[399::every]]
    last = days.loc[ends].query("is_full and label != 'mild'")
    return pd.DataFrame(
        {
            "well": last["well"],
            "end": last.index,
            "is_clear": last["label"].isin(CLEAR),
            "rival_called": [_rival(days.loc[end - WINDOW_DAYS + 1 : end]) for end in last.index],
        }
    )


def _rival(days):
    is_closed = days["gas"] == 0
    is_second = is_closed & is_closed.shift(1, fill_value=False)
    is_second &= ~is_closed.shift(2, fill_value=False)
    gaps, flowed = (days["casing"] - days["tubing"])[is_second], days["gas"][days["is_full"]]
    return (gaps.tail(1) > 2).any() or flowed.tail(3).median() < 0.7 * flowed.quantile(0.75)


def reviewed_windows(check_data):
    """The windows, each `called` or not by a review that is given nothing earlier."""
    readings, wells = read(check_data, "readings"), read(check_data, "wells").set_index("Well")
    found = windows(given_days(check_data))
    names = [f"Window {end}" for end in found["end"]]
    rows = pd.concat(
        readings.loc[end - WINDOW_DAYS + 1 : end].assign(Well=name)
        for name, end in zip(names, found["end"], strict=True)
    )
    described = wells.loc[found["well"]].reset_index().assign(Well=names)
    last = review(rows, described).groupby("well")["diagnosis"].last()
    return found.assign(called=last[names].isin(LOSING).to_numpy())
