"""One set of readings, written in random ways, gives the clean result or a refusal with a cause."""

import csv
import io
import random
import re
from datetime import date, datetime, timedelta
from pathlib import Path

import openpyxl
import pytest

from liqload.models import LoadingModel
from liqload.service.ingest.catalogue import Catalogue, NamedFile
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


# Headers that no list holds. The first of each has known words, and the rest do not.
UNLISTED = {
    "well": ["Bohrung", "Puits", "Unit ref"],
    "time": ["Tag", "Jour", "As at"],
    "on": ["Number of hours in service", "Betriebszeit", "Availability", "X7"],
    "down": ["Total closed hours", "Stillstand", "Unavailable", "X8"],
    "gas": ["Production of Gas at Meter", "Förderung", "FQI-101", "Gas ex pad"],
    "water": ["Volume of brine", "Wasser", "FQI-102"],
    "pressure": ["Pressure at tubing head", "Kopfdruck", "PI-101", "Tubing PIT"],
}
# A header, a unit, and the values to choose from.
HARMLESS = [
    ("Operator", "", ["Rowan Energy"]),
    ("Comments", "", ["", "", "pigged line", "checked 2 valves"]),
    ("Choke", "1/64 in", [24, 32, 48]),
    ("Choke position", "%", [100, 60]),
    ("Separator pressure", "psig", [80, 85]),
    ("Differential pressure", "inH2O", [24, 31.5]),
    ("Tank level", "ft", [3.5, 7.0, 12.25]),
    ("Water hauled", "bbl", [0, 0, 120]),
    ("Methanol", "L", [0, 5]),
    ("Flare gas", "Mscf", [0, 3]),
    ("Gas forecast", "Mscf/d", [1300, 1350]),
    ("Cum gas", "MMscf", [901.5, 902.9]),
    ("Gas meter", "", ["M-1041"]),
    ("Battery", "V", [12.4, 13.1]),
    ("Ambient temp", "degF", [24, 55]),
    ("Heating value", "Btu/scf", [1030, 1042]),
    ("Days since pigging", "", [1, 9, 24]),
    ("Last updated", "", ["2026-04-01"]),
    ("Formation", "", ["Mesaverde"]),
]


def table(rng, rename=False):
    """Names, units and rows, with the well first and the date second."""
    time_on, is_volume = rng.choice(["on", "down"]), rng.random() < 0.6
    gas, water, pressure = (rng.choice(list(units)) for units in (GAS, WATER, PRESSURE))
    per = "" if is_volume else "/d"
    kinds = ("well", "time", time_on, "gas", "water", "pressure")
    names = [rng.choice(HEADERS[kind]) for kind in kinds]
    if rename:
        at = rng.randrange(len(kinds))
        names[at] = rng.choice(UNLISTED[kinds[at]])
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


def with_harmless(rng, names, units, rows):
    added = rng.sample(HARMLESS, rng.randrange(4))
    rows = [[*row, *(rng.choice(values) for _, _, values in added)] for row in rows]
    return [*names, *(each[0] for each in added)], [*units, *(each[1] for each in added)], rows


def written(day, style):
    """Format a date one code at a time, since strftime on Windows refuses Chinese characters."""
    return re.sub("%.", lambda code: day.strftime(code[0]), style)


def with_dates(rng, names, units, rows):
    if rng.random() < 0.2:
        parts = [[well, day.year, day.month, day.day, *rest] for well, day, *rest in rows]
        return [names[0], "Year", "Month", "Day", *names[2:]], ["", "", *units], parts
    style = rng.choice(["%Y-%m-%d", "%m/%d/%Y", "%d.%m.%Y", "%d-%b-%Y", "%Y年%m月%d日"])
    return names, units, [[well, written(day, style), *rest] for well, day, *rest in rows]


def heading(rng, names, units):
    if rng.random() < 0.4:
        return [names, units]
    style = rng.choice(["{} ({})", "{} [{}]", "{}, {}"])
    return [[style.format(n, unit) if unit else n for n, unit in zip(names, units, strict=True)]]


def sheets(rng, names, units, rows):
    names, units, rows = with_dates(rng, names, units, rows)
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


def outcome(seed, columns):
    """The result of these columns in the seed's layout, or the message that refuses them."""
    path, rng = Path("readings"), random.Random(seed)
    save(rng, sheets(rng, *columns), path)
    try:
        return read(path)
    except InputError as refusal:
        return str(refusal)


@pytest.fixture
def clean():
    lines = [f"{w},{FIRST_DAY + timedelta(d)},{g},{b},{p}" for w, d, _, g, b, p in READINGS]
    Path("clean").write_text("\n".join(["Well,Date,Gas (Mscf/d),Water (bbl/d),THP (psig)", *lines]))
    found = read(Path("clean"))
    assert len(found) == len(READINGS)
    return pytest.approx(found, rel=0.005)


@pytest.mark.slow
def test_any_way_of_writing_with_any_harmless_columns_gives_the_clean_result(clean):
    for seed in range(200):
        rng = random.Random(seed)
        columns = with_harmless(rng, *table(rng))
        assert outcome(seed, columns) == clean, (seed, columns[0])


@pytest.mark.slow
def test_a_header_that_no_list_holds_gives_the_clean_result_or_is_named(clean):
    asked = 0
    for seed in range(300):
        rng = random.Random(seed)
        names, units, rows = table(rng, rename=True)
        (renamed,) = set(names) & {each for some in UNLISTED.values() for each in some}
        found = outcome(seed, with_harmless(rng, names, units, rows))
        if isinstance(found, str):
            asked += 1
            assert renamed in found and "--column" in found, (seed, names, found)
        else:
            assert found == clean, (seed, names, units)
    assert 30 < asked < 200
