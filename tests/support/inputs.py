"""Inputs that many tests share. In this tubing at 150 psia, loading begins near 810 Mscf/d."""

from datetime import UTC, date, datetime, timedelta

import numpy as np

from liqload.datasets.slumping import slumps

LOADED, AT_RISK, UNLOADED = 400, 950, 2000
# Reference critical rates are for a Kutateladze number of 5.213. With little liquid, it is 5.024.
OF_THE_REFERENCE = 5.024 / 5.213
HEADER = "Well,Date,Gas rate (Mscf/d),Water rate (bbl/d),Tubing pressure (psia),Tubing ID (in)"
CONDITIONS = {
    "diameter_m": 0.0762,
    "liquid_density_kg_m3": 1000,
    "gas_density_kg_m3": 1.2,
    "liquid_viscosity_pa_s": 1.1e-3,
    "gas_viscosity_pa_s": 1.8e-5,
    "surface_tension_n_m": 0.06,
    "angle_from_horizontal_deg": 90,
    "vsl_m_s": 0.01,
    "vsg_m_s": 20,
}
WELL = {
    "field": "North",
    "tubing_id": "2.441 in",
    "tubing_od": "2.875 in",
    "tubing_depth": "8000 ft",
    "casing_id": "4.892 in",
    "top_perforation": "8200 ft",
    "gas_gravity": 0.65,
    "wellhead_temperature": "90 degF",
    "bottomhole_temperature": "190 degF",
}


def day(number):
    return str(date(2024, 1, 1) + timedelta(days=number))


def reading(well, number, rate, **more):
    values = {"gas_rate": f"{rate} Mscf/d", "water_rate": "5 bbl/d", "tubing_pressure": "150 psia"}
    return {"well": well, "time": day(number), "reading": values | more}


def sized(well, number, rate, **more):
    """A reading that needs no stored well."""
    return reading(well, number, rate, **{"tubing_id": "2.441 in"} | more)


def csv_of(rates_by_well, first_day=0):
    rows = [
        f"{well},{day(number)},{rate},5,150,2.441"
        for well, rates in rates_by_well.items()
        for number, rate in enumerate(rates, first_day)
    ]
    return "\n".join([HEADER, *rows, ""])


def unsized_csv(rates_by_well, first_day=0):
    """Readings that need their stored wells."""
    lines = csv_of(rates_by_well, first_day).splitlines()
    return "".join(f"{line.rpartition(',')[0]}\n" for line in lines)


STEADY = [1000] * 20
SLUMPING = [*STEADY, 780, 700, 600]


def slumping_fleet(wells=8, days=420, seed=0):
    """Daily rates of wells that slump again and again, once they are down to 700 or 900."""
    random, fleet = np.random.default_rng(seed), {}
    for number in range(wells):
        own = np.full(days, random.uniform(700, 900))
        trend = own * np.exp(0.0015 * (random.uniform(120, 300) - np.arange(days)))
        rates = trend * slumps(random, trend, own).share * random.lognormal(0, 0.02, days)
        fleet[f"W{number}"] = rates.round(1).tolist()
    return fleet


def recent_csv(rates_by_well, days_ago=0, field=None):
    """Each well's last reading is so many days before today. Names are quoted."""
    last = datetime.now(UTC).date() - timedelta(days_ago)
    rows = [
        f'"{well}",{last - timedelta(len(rates) - 1 - number)},{rate},5,150,2.441,{field or ""}'
        for well, rates in rates_by_well.items()
        for number, rate in enumerate(rates)
    ]
    return "\n".join([f"{HEADER},Field", *rows, ""])
