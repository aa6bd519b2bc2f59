"""One set of readings, written in random ways, gives the clean result or a refusal with a cause."""

import csv
import io
import random
from datetime import date, datetime, timedelta
from pathlib import Path

import openpyxl
import pytest

from liqload.models import LoadingModel
from liqload.service.ingest.loading import Catalogue, NamedFile
from liqload.service.language.errors import InputError
from liqload.service.language.read_options import ReadOptions
from liqload.service.scoring.scorer import Scorer
from liqload.service.settings import Settings

WELLS = "Well,Tubing ID (in),Tubing depth (ft)\nAlder 1H,2.441,8000\nBirch 2H,1.995,7500\n"
FIRST_DAY = date(2026, 3, 13)
# Well, days after the first, hours on; and while flowing, Mscf/d, bbl/d and psig.
READINGS = [
    (well, day, hours, gas - 10 * day, water, pressure + day)
    for well, gas, water, pressure in [("Alder 1H", 1400, 12, 150), ("Birch 2H", 320, 6, 210)]
    for day, hours in enumerate([24, 24, 8, 24, 18, 24])
]
HEADERS = {
    "well": ["Well", "Well Name", "WELL_ID", "Well Site", "Pozo", "Скважина", "井号", "Asset"],
    "time": ["Date", "Prod Date", "Fecha", "Дата", "日期", "Report Day", "Gauged On"],
    "on": [
        "Hours On",
        "HRS_ON",
        "On Stream Hrs",
        "Uptime (h)",
        "生产时间(h)",
        "Horas de operación",
    ],
    "down": ["Hours Down", "Downtime (h)", "DT Hrs", "Shut-in hours", "Hours Off", "Outage (hrs)"],
    "gas": ["Gas", "Gas Prod", "GasProduction", "Producción de gas", "Добыча газа", "产气量"],
    "water": ["Water", "Water Prod", "Agua", "Добыча воды", "产水量"],
    "pressure": ["THP", "Tubing Pres.", "TubingPressure", "Presión de cabeza", "油压", "Pтр"],
}
# How many of each make one Mscf, bbl or psi. The gas's base conditions differ by 0.2%.
GAS = {"Mscf": 1, "MCF": 1, "MMscf": 1e-3, "Sm3": 28.262, "e3m3": 0.028262, "万方": 0.0028262}
WATER = {"bbl": 1, "STB": 1, "m3": 0.158987}
PRESSURE = {
    "psig": (1, 0),
    "psia": (1, 14.696),
    "barg": (0.0689476, 0),
    "kPag": (6.89476, 0),
    "MPa(a)": (0.00689476, 0.101325),
}


def table(rng):
    """Names, units and rows, with the well first and the date second."""
    time_on, is_volume = rng.choice(["on", "down"]), rng.random() < 0.6
    gas, water, pressure = (rng.choice(list(units)) for units in (GAS, WATER, PRESSURE))
    per = "" if is_volume else "/d"
    names = [rng.choice(HEADERS[k]) for k in ("well", "time", time_on, "gas", "water", "pressure")]
    scale, offset = PRESSURE[pressure]
    rows = []
    for well, day, hours, gas_rate, water_rate, psig in READINGS:
        share = hours / 24 if is_volume else 1
        amounts = [gas_rate * share * GAS[gas], water_rate * share * WATER[water]]
        given_hours = hours if time_on == "on" else 24 - hours
        rows.append(
            [well, FIRST_DAY + timedelta(day), given_hours, *amounts, psig * scale + offset]
        )
    return names, ["", "", "", gas + per, water + per, pressure], rows


def with_dates(rng, names, units, rows):
    if rng.random() < 0.2:
        parts = [[well, day.year, day.month, day.day, *rest] for well, day, *rest in rows]
        return [names[0], "Year", "Month", "Day", *names[2:]], ["", "", *units], parts
    style = rng.choice(["%Y-%m-%d", "%m/%d/%Y", "%d.%m.%Y", "%d-%b-%Y", "%Y年%m月%d日"])
    return names, units, [[well, day.strftime(style), *rest] for well, day, *rest in rows]


def heading(rng, names, units):
    if rng.random() < 0.4:
        return [names, units]
    style = rng.choice(["{} ({})", "{} [{}]", "{}, {}"])
    return [[style.format(n, unit) if unit else n for n, unit in zip(names, units, strict=True)]]


def sheets(rng):
    names, units, rows = with_dates(rng, *table(rng))
    header = heading(rng, names, units)
    order = [0, *rng.sample(range(1, len(names)), len(names) - 1)]
    header, rows = ([[row[i] for i in order] for row in part] for part in (header, rows))
    rows = rows[::-1] if rng.random() < 0.3 else rows
    title = [["Daily production"], []] * (rng.random() < 0.3)
    wells = {row[0]: [each[1:] for each in rows if each[0] == row[0]] for row in rows}
    bare = [row[1:] for row in header]
    layouts = [
        {"Daily": [*title, *header, *rows]},
        {"Daily": [*title, *header, *sorted(rows, key=lambda _: rng.random())]},
        {"Daily": [line for well, own in wells.items() for line in ([well], *bare, *own, [])]},
        {well: [*title, *bare, *own] for well, own in wells.items()},
    ]
    return rng.choice(layouts)


def save(rng, by_name, path):
    if len(by_name) > 1 or rng.random() < 0.3:
        book = openpyxl.Workbook(write_only=True)
        for name, rows in by_name.items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
        book.save(path)
        return
    separator, mark = rng.choice([(",", "."), (";", ","), ("\t", ".")])
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows(
        [f"{cell:.6f}".replace(".", mark) if isinstance(cell, float) else cell for cell in row]
        for row in by_name["Daily"]
    )
    for encoding in (rng.choice(["gbk", "cp1251", "cp1252", "utf-16", "utf-8-sig"]), "utf-8"):
        if text.getvalue().encode(encoding, "replace").decode(encoding) == text.getvalue():
            path.write_bytes(text.getvalue().encode(encoding))
            return


def read(path):
    Path("wells.csv").write_text(WELLS)
    catalogue = Catalogue(ReadOptions(), Settings())
    catalogue.add_files(NamedFile.at(Path("wells.csv")), None)
    batches = catalogue.open_readings(NamedFile.at(path)).batches(catalogue.find)
    scorer = Scorer(Settings(), LoadingModel.shipped())
    found = [each for batch in batches for each in scorer.score(*batch).predictions()]
    assert not any(isinstance(each["time"], datetime) for each in found)
    return {(each["well"], each["time"]): each.get("rate_ratio") for each in found}


def test_any_way_of_writing_gives_the_clean_result_or_a_named_refusal():
    path, tries, refusals = Path("readings"), 200, 0
    lines = [f"{w},{FIRST_DAY + timedelta(d)},{g},{b},{p}" for w, d, _, g, b, p in READINGS]
    path.write_text("\n".join(["Well,Date,Gas (Mscf/d),Water (bbl/d),THP (psig)", *lines]))
    clean = read(path)
    assert len(clean) == len(READINGS)
    for seed in range(tries):
        rng = random.Random(seed)
        save(rng, written := sheets(rng), path)
        try:
            found = read(path)
        except InputError as refusal:
            refusals += 1
            message = str(refusal)
        else:
            assert found == pytest.approx(clean, rel=0.005), (seed, written)
            continue
        assert "--" in message, (seed, message)  # it names the option that settles it
    assert refusals < tries / 10
