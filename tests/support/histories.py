"""`review` on real wells, set against their labels. The tests and the accuracy study share this."""

import numpy as np
import pandas as pd

from liqload.service.notebook import review

LOSING = ("loading", "down")


def read(check_data, name, *dates):
    return pd.read_csv(check_data / "histories" / f"{name}.csv", parse_dates=list(dates))


def shale_wells(check_data, episodes=False):
    return review(*files(check_data, "histories"), episodes=episodes)


def moves_with_noise(readings, *described, seed):
    """How far 1% of noise on the gas moves the total loss of each well with 100 losing days."""
    gas = next(name for name in readings if name.startswith("Gas"))
    noise = np.random.default_rng(seed).lognormal(0, 0.01, len(readings))
    given, noisy = (
        review(each, *described).groupby("well")
        for each in (readings, readings.assign(**{gas: readings[gas] * noise}))
    )
    moves = (noisy["lost_rate_mscf_d"].sum() / given["lost_rate_mscf_d"].sum() - 1).abs()
    return moves[given["diagnosis"].agg(lambda each: each.isin(LOSING).sum()) >= 100]


def files(check_data, field):
    paths = (check_data / field / f"{name}.csv" for name in ("readings", "wells", "surveys"))
    return [pd.read_csv(each) for each in paths if each.exists()]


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
