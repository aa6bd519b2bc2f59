"""How single headers, numbers and times are read."""

from datetime import UTC, date
from pathlib import Path

import pytest

from liqload.service.ingest.cells.headers import recognise
from liqload.service.ingest.cells.numbers import split_number
from liqload.service.ingest.cells.time_parsing import TimeReader
from liqload.service.language.units import find_unit
from liqload.service.language.vocabulary import TERMS


def test_every_spelling_of_a_release_still_means_the_same():
    lines = (Path(__file__).parent / "released_headers.tsv").read_text("utf-8").splitlines()
    for name, entry in (line.split("\t") for line in lines):
        header, _, unit = entry.partition(":")
        for written in (header, header.upper(), header.replace(" ", "")):
            assert recognise(written)[:2] == (name, unit or None), written


@pytest.mark.parametrize(
    ("header", "name", "unit"),
    [
        ("Gas WH Production (10³m³)", "gas_rate", "e3m3"),
        ("GW Gas (MCF)", "gas_rate", "Mscf"),
        ("MCF_GAS_PROD", "gas_rate", "Mscf"),
        ("Дебит газа, тыс.м3/сут", "gas_rate", "e3m3/d"),
        ("Volume of gas, MMcf", "gas_rate", "MMscf"),
        ("BBLS Water", "water_rate", "bbl"),
        ("Pressure, psig, Tubing", "tubing_pressure", "psig"),
        ("CSGPRESS_KPAG", "casing_pressure", "kPag"),
        ("Flowing Time (hrs)", "hours_on", "h"),
        ("GAS_OPERATING_DAYS", "hours_on", "d"),
        ("Days Produced", "hours_on", "d"),
        ("% Downtime", "hours_down", "%"),
        ("Minutes shut in", "hours_down", "min"),
        ("Injected lift gas, Mscf/d", "lift_gas_rate", "Mscf/d"),
    ],
)
def test_a_header_is_known_by_its_words_and_unit_in_any_order(header, name, unit):
    meaning, dimension = recognise(header), TERMS[name].dimension
    assert meaning.name == name
    assert find_unit(dimension, meaning.unit) == find_unit(dimension, unit)


@pytest.mark.parametrize(
    "header",
    [
        *("Flare gas (Mcf)", "Gas injected (Mcf)", "Water cut (%)", "Gas oil ratio", "Gas price"),
        *(
            "Shut-in tubing pressure (psig)",
            "Surface casing pressure (psig)",
            "Compressor run time",
        ),
    ],
)
def test_a_word_with_no_place_leaves_a_header_unread(header):
    assert recognise(header) is None


@pytest.mark.parametrize(
    ("text", "value"),
    [("15/16", 0.9375), ("1 15/16", 1.9375), ("2-3/8", 2.375), ("23/8", 2.375), ("10¾", 10.75)],
)
def test_fractions(text, value):
    assert split_number(f"{text} in").value(".") == value


@pytest.mark.parametrize(
    ("text", "day"),
    [
        ("Oct-99", date(1999, 10, 1)),
        ("Oct-24", date(2024, 10, 1)),
        ("October 1999", date(1999, 10, 1)),
        ("14-Oct-68", date(1968, 10, 14)),
        ("10/14/58", date(1958, 10, 14)),
    ],
)
def test_a_year_of_two_digits_is_not_far_ahead(text, day):
    assert TimeReader("mdy", UTC).read(text) == day


@pytest.mark.parametrize(
    ("header", "clocks"),
    [
        ("Time", ["0", "400", "800", "1200"]),
        ("Hour", ["0", "4", "8", "12"]),
        ("Time", ["0:00", "0.166667", "8 AM", "1200 hrs"]),
    ],
)
def test_times_of_day(score, header, clocks):
    rows = (f"A,2026-03-14,{clock},900,150,2" for clock in clocks)
    content = "\n".join([f"Well,Date,{header},Gas (Mscf/d),THP (psia),Tubing ID (in)", *rows])
    assert [row["time"][11:16] for row in score(content).rows] == [
        f"{hour:02}:00" for hour in (0, 4, 8, 12)
    ]
    bad = score(f"{content}\nA,2026-03-14,25:75,900,150,2").rows[-1]
    assert "time is not a date" in bad["reason"]
