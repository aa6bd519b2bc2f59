"""A simulated fleet for the demo. No well here is real, and no model is trained on it."""

import csv
from collections.abc import Iterator
from datetime import date, timedelta
from itertools import pairwise
from pathlib import Path
from typing import Any, Literal, NamedTuple

import numpy as np

from liqload.datasets.mature import DEPTH_FT, MatureWell, Story, mature_well
from liqload.datasets.slumping import slumps
from liqload.models.limits import Floats

DAYS = 730
_TUBING_OD_IN = {1.995: 2.375, 2.441: 2.875, 2.992: 3.5}


class _Well(NamedTuple):
    """The design of one demo well: an Arps decline in field units, and its recent events."""

    name: str
    first_mscf_d: float
    last_mscf_d: float
    exponent: float
    pressure_psia: float
    tubing_id_in: float
    depth_ft: float
    tubing_run_on_day: int = 0
    shut_in_for_last_days: int = 0
    story: Literal["steady", "slumps", "choked", "plunger", "casing builds", "new"] = "steady"
    slumps_below_mscf_d: float = 0

    @property
    def horizontal(self) -> bool:
        return self.name.endswith("H")

    @property
    def field(self) -> str:
        return "Simulated shale" if self.horizontal else "Simulated sand"


_WELLS = (
    _Well("SIM-01", 4200, 2600, 0.0, 260, 2.441, 8200),
    _Well("SIM-02", 2600, 1250, 0.3, 150, 2.441, 7600, story="choked"),
    _Well("SIM-03", 1900, 640, 0.0, 140, 1.995, 6900, story="casing builds"),
    _Well("SIM-04", 1500, 620, 0.5, 150, 2.441, 9100, story="slumps", slumps_below_mscf_d=740),
    _Well("SIM-05", 620, 150, 0.0, 110, 2.441, 5400, story="plunger"),
    _Well("SIM-06", 1100, 480, 0.0, 130, 1.995, 7200, shut_in_for_last_days=19),
    _Well("SIM-07H", 11000, 3100, 1.0, 320, 2.441, 9800),
    _Well("SIM-08H", 9000, 1500, 0.9, 240, 2.441, 10400, tubing_run_on_day=150),
    _Well("SIM-09H", 8200, 1380, 0.6, 210, 2.992, 9300, story="slumps", slumps_below_mscf_d=1600),
    _Well("SIM-10H", 5200, 1010, 1.1, 180, 2.441, 8700),
    _Well("SIM-11H", 4300, 600, 0.8, 200, 2.441, 11200, tubing_run_on_day=240),
    _Well("SIM-12H", 3600, 930, 1.2, 160, 1.995, 7900),
    _Well("SIM-13H", 9000, 4000, 1.0, 400, 2.441, 9600, story="new"),
)
# Each well's story, and the days since it began.
_MATURE_WELLS: dict[str, tuple[Story, int]] = {
    "SIM-14": ("loads slowly", 270),
    "SIM-15": ("loads after a rise in line pressure", 120),
    "SIM-16": ("dies", 75),
    "SIM-17": ("damaged", 60),
}
_UNLOADINGS = {"SIM-04": "soap", "SIM-09H": "blowdown"}
_UNLOADED_BY_PSI = 40


def write_simulated_fleet(folder: Path, last_day: date) -> dict[str, Path]:
    """Write the demo fleet as CSV: two years of daily readings, wells, surveys and actions."""
    first_day, random = last_day - timedelta(days=DAYS - 1), np.random.default_rng(0)
    tables: dict[str, list[dict[str, object]]] = {
        "wells": [row for well in _WELLS for row in _completions(well, first_day)],
        "surveys": [row for well in _WELLS for row in _survey(well)],
        "readings": [row for well in _WELLS for row in _readings(well, first_day, random)],
    }
    for name, (story, days_ago) in _MATURE_WELLS.items():
        mature = mature_well(story, random, DAYS, DAYS - days_ago, noise=0.03)
        like = _Well(name, 0, 0, 0, 0, mature.tubing_id_in, DEPTH_FT + 250)
        tables["wells"] += _completions(like, first_day)
        tables["readings"] += _mature_readings(name, mature, first_day)
    tables["actions"] = list(_actions(tables["readings"], last_day))
    return {name: _write(folder / f"simulated_{name}.csv", rows) for name, rows in tables.items()}


def _actions(readings: list[dict[str, Any]], last_day: date) -> Iterator[dict[str, object]]:
    """Yield an unloading on the day before each recovery, and a few that have no effect."""
    done = [("SIM-17", last_day - timedelta(days), "soap") for days in (45, 20)]
    done.append(("SIM-14", last_day - timedelta(70), "blowdown"))
    for before, after in pairwise(each for each in readings if each["Well"] in _UNLOADINGS):
        heads = [
            each["Casing pressure (psia)"] - each["Tubing pressure (psia)"]
            for each in (before, after)
        ]
        if before["Well"] == after["Well"] and heads[0] - heads[1] > _UNLOADED_BY_PSI:
            done.append((after["Well"], before["Date"], _UNLOADINGS[after["Well"]]))
    for well, day, action in done:
        hours = 2 if action == "blowdown" else ""
        yield {
            "Well": well,
            "Date": day,
            "Action": action,
            "Hours open": hours,
            "Note": "Simulated",
        }


def _completions(well: _Well, first_day: date) -> Iterator[dict[str, object]]:
    for day in {0, well.tubing_run_on_day}:
        has_tubing = day == well.tubing_run_on_day
        yield {
            "Well": well.name,
            "Field": well.field,
            "Route": "East" if well.horizontal else "West",
            "Effective from": first_day + timedelta(days=day),
            "Flow path": "tubing" if has_tubing else "casing",
            "Tubing ID (in)": well.tubing_id_in if has_tubing else "",
            "Tubing OD (in)": _TUBING_OD_IN[well.tubing_id_in] if has_tubing else "",
            "Tubing depth (ft)": well.depth_ft - 250 if has_tubing else "",
            "Lift": "plunger" if well.story == "plunger" else "",
            "Casing ID (in)": 4.778,
            "Top perforation (ft)": well.depth_ft,
            "Gas gravity": 0.6 if well.horizontal else 0.66,
            "Water gravity": 1.06,
            "Wellhead temperature (degF)": 90,
            "Bottomhole temperature (degF)": round(70 + 0.015 * well.depth_ft),
        }


def _survey(well: _Well) -> Iterator[dict[str, object]]:
    for md in range(0, int(well.depth_ft) + 500, 100):
        build = np.clip((md - well.depth_ft + 1000) * 0.09, 0, 90) if well.horizontal else 0
        yield {"Well": well.name, "MD (ft)": md, "Inclination (deg)": round(float(build), 1)}


def _readings(
    well: _Well, first_day: date, random: np.random.Generator
) -> Iterator[dict[str, object]]:
    age, fall, b = np.linspace(0, 1, DAYS), well.first_mscf_d / well.last_mscf_d, well.exponent
    trend = well.first_mscf_d * ((1 + (fall**b - 1) * age) ** (-1 / b) if b else fall**-age)
    gas = trend * random.lognormal(0, 0.025, DAYS)
    gas *= np.where(random.random(DAYS) < 0.012, random.uniform(0.4, 0.8, DAYS), 1)  # upsets
    for start in random.integers(20, DAYS - 40, 3):
        end = start + random.integers(2, 9)
        gas[start:end] = 0
        gas[end] *= 1.2  # flush production
    gas[DAYS - well.shut_in_for_last_days :] = 0
    pressure = well.pressure_psia * (1 + 1.5 * np.exp(-age * 7)) * random.lognormal(0, 0.02, DAYS)
    gas, pressure, head = _apply_story(well, trend, gas, pressure, random)
    water = gas / 1000 * (9 if well.horizontal else 5) * random.lognormal(0, 0.15, DAYS)
    for day in range(DAYS - 3 if well.story == "new" else 0, DAYS):
        flowing = round(pressure[day] * (1 if gas[day] else 3))
        has_tubing = day >= well.tubing_run_on_day
        yield {
            "Well": well.name,
            "Date": first_day + timedelta(days=day),
            "Gas rate (Mscf/d)": round(gas[day]),
            "Water rate (bbl/d)": round(water[day], 1),
            "Tubing pressure (psia)": flowing if has_tubing else "",
            "Casing pressure (psia)": flowing + round(head[day]) * has_tubing,
            "Hours on": 24 if gas[day] else 0,
        }


def _mature_readings(name: str, well: MatureWell, first_day: date) -> Iterator[dict[str, object]]:
    for day, hours in enumerate(well.hours_on.tolist()):
        yield {
            "Well": name,
            "Date": first_day + timedelta(days=day),
            "Gas rate (Mscf/d)": round(well.gas_mscf[day] * 24 / (hours or 24)),
            "Water rate (bbl/d)": round(well.water_bbl[day] * 24 / (hours or 24), 1),
            "Tubing pressure (psia)": round(well.tubing_psia[day]),
            "Casing pressure (psia)": round(well.casing_psia[day]),
            "Hours on": hours,
        }


def _apply_story(
    well: _Well, trend: Floats, gas: Floats, pressure: Floats, random: np.random.Generator
) -> tuple[Floats, Floats, Floats]:
    """Return the gas rate, tubing pressure and casing less tubing, as the story changes them."""
    days_left, head = np.arange(DAYS)[::-1], 40 + trend / 25
    if well.story == "slumps":
        share = slumps(random, trend, np.full(DAYS, well.slumps_below_mscf_d)).share
        share[-20:] = np.minimum(0.91 ** (7.0 - days_left[-20:]), 1)  # so that it is in one today
        return gas * share, pressure, head + 250 * np.maximum(1 - share, 0)
    if well.story == "choked":
        is_choked = days_left < 6
        return gas * np.where(is_choked, 0.65, 1), pressure * np.where(is_choked, 2.2, 1), head
    if well.story == "plunger":
        swing = np.where(days_left < 150, 1 + 0.35 * (-1) ** days_left, 1)
        return gas * swing, pressure / swing**0.4, head
    return gas, pressure, head + np.maximum(30 - days_left, 0) * 3 * (well.story == "casing builds")


def _write(path: Path, rows: list[dict[str, object]]) -> Path:
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)
    return path
