"""`review` on real wells, set against their labels. The tests and the accuracy study share this."""

import numpy as np
import pandas as pd

from liqload.service.notebook import review

LOSING = ("loading", "down")


def read(check_data, name, *dates):
    return pd.read_csv(check_data / "histories" / f"{name}.csv", parse_dates=list(dates))


def shale_wells(check_data, episodes=False):
    frames = (read(check_data, name) for name in ("readings", "wells", "surveys"))
    return review(*frames, episodes=episodes)


def sulige_days(check_data):
    """Each day's review, with whether it was a full day and the source's label for it."""
    readings, wells, labels = (
        pd.read_csv(check_data / "sulige" / f"{name}.csv")
        for name in ("readings", "wells", "labels")
    )
    given = readings.iloc[:, :4].set_axis(["well", "time", "hours", "gas"], axis=1)
    days = given.merge(review(readings, wells), how="left")
    days = days.merge(labels.set_axis(["well", "time", "label"], axis=1), how="left")
    return days.assign(
        label=days.groupby("well")["label"].ffill(),
        is_full=(days["hours"] == 24) & (days["gas"] > 0),
        is_losing=days["diagnosis"].isin(LOSING),
    )


def calls_before_shut_ins(check_data, days):
    """Each shut-in after ten full days, and whether any of the last three was loading or down."""
    stops = pd.read_csv(check_data / "sulige" / "shut_ins.csv")
    stops, full = stops[stops["After ten full days"] == "yes"], days[days["is_full"]]
    called = [
        full["is_losing"][(full["well"] == well) & (full["time"] < first)].tail(3).any()
        for well, first in zip(stops["Well"], stops["Date"], strict=True)
    ]
    return stops.assign(called=called)


def calls_on_dry_days(days):
    return days["is_losing"][days["is_full"] & days["label"].isin(["dry", "lifting"])]


def labelled_days(check_data):
    """Each day of the file with its span and its label, whether it is deep, and its review."""
    days = read(check_data, "readings", "Date").iloc[:, :3]
    days.columns = ["well", "time", "gas"]
    around = days.groupby("well")["gas"].transform(
        lambda gas: gas.rolling(61, center=True, min_periods=1).quantile(0.9)
    )
    days["deep"] = days["gas"] < 0.65 * around
    for span, (well, first, last, label) in enumerate(
        read(check_data, "spans", "From", "To").values
    ):
        days.loc[(days["well"] == well) & days["time"].between(first, last), ["span", "label"]] = (
            span,
            label,
        )
    reviewed = shale_wells(check_data).astype({"time": days["time"].dtype})
    return days.merge(reviewed, how="left", on=["well", "time"])


def before_onsets(days, onsets):
    """For each onset after a well's first, the day three days before it was seen."""
    later = onsets[onsets.duplicated("well")].astype({"seen_on": days["time"].dtype})
    later = later.assign(time=later["seen_on"] - np.timedelta64(3, "D")).sort_values("time")
    known = days.dropna(subset="own_critical_rate_mscf_d").sort_values("time")
    found = pd.merge_asof(later[["well", "time", "onset_rate_mscf_d"]], known, on="time", by="well")
    onset = found["onset_rate_mscf_d"]
    return found.assign(
        error=(found["own_critical_rate_mscf_d"] / onset - 1).abs(),
        model_error=(found["critical_rate_mscf_d"] / onset - 1).abs(),
        held=onset.between(
            found["own_critical_rate_low_mscf_d"], found["own_critical_rate_high_mscf_d"]
        ),
    )


def plain_rule_onsets(check_data):
    return read(check_data, "slumps").set_axis(["well", "seen_on", "onset_rate_mscf_d"], axis=1)


def tight_gas_flags(check_data):
    """The share of days with rising casing or a slump, by the source's own label."""
    given = read(check_data, "tight_gas")
    days = review(given).merge(given, left_on=["well", "time"], right_on=["Well", "Date"])
    return (
        (days["casing_rising"] | (days["behaviour"] == "slumping")).groupby(days["Anomaly"]).mean()
    )
