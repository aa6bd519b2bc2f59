"""Wells summed into months and screened, beside rival rules. Tests and the study share this."""

import numpy as np
import pandas as pd

from liqload.datasets.slumping import slumps
from liqload.service.notebook import review
from tests.support import mature_wells, tank

LISTED = ("underperforming", "loading", "down")
GAS = "Gas volume (Mscf)"
MSCF_SM3 = 28.3168
RULES = ("listed", "under_six_months", "under_last_year")
# The screen was chosen on other seeds.
UNSEEN_SEED = 9100


def in_months(days):
    """Sum a frame of `Well`, `Date` and amounts, leaving out a last month that is not over."""
    days = days.astype({"Date": "datetime64[ns]"})
    month_end = days["Date"] + pd.offsets.MonthEnd(0)
    days = days[month_end <= days.groupby("Well")["Date"].transform("max")]
    return days.groupby(["Well", pd.Grouper(key="Date", freq="MS")]).sum().reset_index()


def screened(months):
    """Return the months with their review, and whether each of the `RULES` lists them.

    The rivals list a month 30% under the mean of the six before it, or under that month last year.
    """
    found = review(months).astype({"time": months["Date"].dtype})
    found = months.merge(found, left_on=["Well", "Date"], right_on=["well", "time"], how="left")
    rate = found[GAS] / found["Date"].dt.days_in_month
    before = rate.groupby(found["Well"]).transform(lambda q: q.shift().rolling(6, 3).mean())
    return found.assign(
        listed=found["diagnosis"].isin(LISTED),
        under_six_months=rate < 0.7 * before,
        under_last_year=rate < 0.7 * rate.groupby(found["Well"]).shift(12),
    )


def simulated(each, seed=UNSEEN_SEED):
    """Return the last month of so many wells of each `family`, and whether it truly `loads`."""
    gas = {name: well.gas_mscf for name, well in mature_wells.simulate(seed, each).items()}
    random, days = np.random.default_rng(seed), np.arange(mature_wells.DAYS)
    for n in range(each):
        for family, loads in (("tank that loads", True), ("tank that stays clear", False)):
            gas[f"{family} {n}"] = [day[0] for day in tank.Tank(seed + n, loads).history]
        trend = 1000 * np.exp(random.uniform(0.0005, 0.002) * (mature_wells.ONSET - days))
        share = slumps(random, trend, np.full(len(days), 1000)).share
        gas[f"slumps and recovers {n}"] = trend * share * random.lognormal(0, 0.05, len(days))
    daily = pd.concat(
        pd.DataFrame({"Well": name, "Date": pd.date_range("2020-01-01", periods=len(q)), GAS: q})
        for name, q in gas.items()
    )
    last = screened(in_months(daily)).groupby("Well").tail(1)
    family = last["Well"].str.replace(r" \d+$", "", regex=True)
    loading = (*mature_wells.LOADING_STORIES, "tank that loads", "slumps and recovers")
    return last.assign(family=family, loads=family.isin(loading))


def shale(check_data):
    """Return the shale wells' months, and whether each lies wholly in a `steady` span."""
    folder = check_data / "histories"
    months = screened(in_months(pd.read_csv(folder / "readings.csv")[["Well", "Date", GAS]]))
    spans = pd.read_csv(folder / "spans.csv", parse_dates=["From", "To"])
    months["steady"], ends = False, months["Date"] + pd.offsets.MonthEnd(0)
    for well, first, last, _ in spans[spans["Behaviour"] == "steady"].values:
        months["steady"] |= (months["Well"] == well) & (months["Date"] >= first) & (ends <= last)
    return months


def sulige(check_data, with_hours):
    """Return the Sulige wells' months, with the source's `Label` in the middle of each."""
    days = pd.read_csv(check_data / "sulige" / "readings.csv")
    days[GAS] = days["Gas volume (Sm3)"] / MSCF_SM3
    months = screened(in_months(days[["Well", "Date", GAS, *["Hours on"] * with_hours]]))
    labels = pd.read_csv(check_data / "sulige" / "labels.csv").astype({"From": "datetime64[ns]"})
    months["From"] = months["Date"] + np.timedelta64(15, "D")
    return pd.merge_asof(
        months.sort_values("From"), labels.sort_values("From"), on="From", by="Well"
    )
