"""Readings on wells of every kind, from very low to high pressure and rate."""

import numpy as np

from liqload.service.language.units import BARREL_M3, INCH_M, MSCF_M3, PSI_PA
from liqload.service.scoring.readings import Record
from liqload.service.scoring.wells import Stations, Well

HOLES = ("vertical", "deviated", "horizontal")
STRINGS = ("plain", "tapered", "annular", "gas_lift", "casing")


def varied_readings(wells, each, seed=0):
    """Return so many readings for each of so many wells, and the wells by name."""
    random, records, found = np.random.default_rng(seed), [], {}

    def between(low, high):
        return float(np.exp(random.uniform(np.log(low), np.log(high))))

    for number in range(wells):
        hole, string = HOLES[number % len(HOLES)], STRINGS[number % len(STRINGS)]
        name, depth = f"{hole} {string} {number}", random.uniform(500, 5000)
        rows, survey = _rows(random, string, depth), _survey(random, hole, depth)
        found[name] = Well(name, None, None, rows, survey)
        for _ in range(each):
            pressure = between(15, 8000) * PSI_PA
            # No faster than about 100 m/s in the usual tubing.
            gas = between(10, min(30_000, 60 * pressure / PSI_PA)) * MSCF_M3
            values = {
                "gas_rate": gas,
                "wellhead_pressure": pressure,
                "water_rate": between(0.1, 1000) * BARREL_M3 * (random.random() < 0.75),
                "condensate_rate": between(0.1, 500) * BARREL_M3 * (random.random() < 0.3),
            }
            if string == "gas_lift":
                values["lift_gas_rate"] = between(50, 1000) * MSCF_M3
            if random.random() < 0.1:
                values["bottomhole_pressure"] = pressure * random.uniform(1.1, 2)
            records.append(Record(name, None, values))
    return records, found


def _rows(random, string, depth):
    bore = random.choice([1.38, 1.995, 2.441, 2.992]) * INCH_M
    row = {
        "tubing_id": bore,
        "tubing_od": bore * 1.18,
        "tubing_depth": depth,
        "casing_id": 4.892 * INCH_M,
        "top_perforation": depth * random.choice([0.97, 1, 1.03, 1.3]),
        "gas_gravity": random.uniform(0.56, 0.9),
        "wellhead_temperature": random.uniform(280, 340),
        "bottomhole_temperature": 340 + depth * random.uniform(0, 0.025),
        "flow_path": {"annular": "annulus", "casing": "casing"}.get(string, "tubing"),
    }
    if string == "gas_lift":
        row |= {"lift": "gas_lift", "lift_gas_depth": depth * random.uniform(0.5, 1.1)}
    if string == "tapered":
        upper = {"tubing_id": bore * 1.2, "tubing_od": bore * 1.4, "tubing_depth": depth / 2}
        return [row | upper, row]
    return [row]


def _survey(random, hole, depth):
    if hole == "vertical":
        return None
    md = np.linspace(0, 1.3 * depth, 40)
    most = random.uniform(15, 65) if hole == "deviated" else random.uniform(85, 93)
    build = np.clip((md / depth - random.uniform(0.2, 0.8)) * 450, 0, most)
    inclination = build + random.uniform(0, 1.5, len(md))
    return Stations.of({"md": md.tolist(), "inclination": inclination.tolist()})
