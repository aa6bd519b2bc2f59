"""`review` on simulated mature wells, set against their truth."""

from datetime import date, datetime, timedelta
from typing import get_args

import numpy as np
import polars as pl

from liqload.datasets.mature import DEPTH_FT, LOADING_STORIES, Story, mature_well
from liqload.service.notebook import review
from tests.support.histories import LOSING

STORIES = get_args(Story)
FIRST_DAY, ONSET, DAYS = date(2022, 1, 1), 364, 637  # nine months, in whole weeks


def simulate(seed, each):
    random = np.random.default_rng(seed)
    return {
        f"{story} {n}": mature_well(story, random, DAYS, ONSET)
        for story in STORIES
        for n in range(each)
    }


def daily_rows(wells):
    dates = [FIRST_DAY + timedelta(n) for n in range(DAYS)]
    return pl.concat(
        pl.DataFrame(
            {
                "Well": name,
                "Date": dates,
                "Hours on": well.hours_on,
                "Gas volume (Mscf)": well.gas_mscf.round(1),
                "Water volume (bbl)": well.water_bbl.round(1),
                "Tubing pressure (psia)": well.tubing_psia.round(1),
                "Casing pressure (psia)": well.casing_psia.round(1),
            }
        )
        for name, well in wells.items()
    )


def weekly_rows(daily):
    """Totals, with the mean pressures of the days that were open."""
    pressures, is_open = pl.col("^.*psia.$"), pl.col("Hours on") > 0
    week = (pl.col("Date") - FIRST_DAY).dt.total_days() // 7
    return (
        daily.group_by("Well", week.alias("week"), maintain_order=True)
        .agg(
            pl.col("Date").last(),
            pl.col("Hours on", "^.*volume.*$").sum(),
            pressures.filter(is_open | ~is_open.any()).mean(),
        )
        .drop("week")
    )


def hourly_rows(daily):
    """Spot rates, with a further 10% of scatter from hour to hour."""
    rows = daily.join(pl.DataFrame({"hour": range(24)}), how="cross")
    scatter = pl.Series(np.random.default_rng(0).normal(1, 0.1, len(rows)))
    per_day = (
        pl.when(pl.col("hour") < pl.col("Hours on")).then(24 / pl.col("Hours on")).otherwise(0)
    )
    return rows.select(
        "Well",
        (pl.col("Date").cast(datetime) + pl.duration(hours="hour")).dt.replace_time_zone("UTC"),
        (pl.col("Gas volume (Mscf)") * per_day * scatter).alias("Gas rate (Mscf/d)"),
        (pl.col("Water volume (bbl)") * per_day).alias("Water rate (bbl/d)"),
        pl.col("^.*psia.$"),
    )


def described(wells, packer=False):
    return pl.DataFrame(
        {
            "Well": list(wells),
            "Tubing ID (in)": [each.tubing_id_in for each in wells.values()],
            "Tubing depth (ft)": DEPTH_FT,
            "Packer": "yes" if packer else "no",
        }
    )


def outcomes(wells, rows, packer=False):
    """For each well: its last diagnosis, and its last and its total lost gas beside the truth."""
    lost = pl.col("lost_rate_mscf_d")
    found = (
        review(rows, described(wells, packer))
        .group_by("well", maintain_order=True)
        .agg(
            pl.col("diagnosis").last(),
            lost_rate=lost.last(),
            lost_gas=(lost * pl.col("days_covered")).sum(),
        )
    )
    story = pl.col("well").str.replace(r" \d+$", "")
    return found.with_columns(
        story=story,
        loads=story.is_in(LOADING_STORIES),
        is_called=pl.col("diagnosis").is_in(LOSING),
        true_rate=pl.Series([wells[name].lost_mscf[-1] for name in found["well"]]),
        true_gas=pl.Series([wells[name].lost_mscf.sum() for name in found["well"]]),
    )
