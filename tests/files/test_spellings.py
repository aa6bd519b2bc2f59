"""The same readings, saved in many ways, give the same results."""

import csv
import io
import json
from datetime import date, datetime
from pathlib import Path

import openpyxl
import polars as pl
import pytest
import xlwt

WELLS = """Well,Tubing ID (in),Tubing depth (ft),First production
Øst 7,2.441,8000,2026-03-12
007,1.995,6000,2026-03-01
"""
HEADER = ["Well", "Date", "Gas rate (Mscf/d)", "Water rate (bbl/d)", "Tubing pressure (psia)"]
ROWS = [
    ["Øst 7", date(2026, 3, 12), 1450.5, 12.25, 1180],
    ["Øst 7", date(2026, 3, 13), 900, 10, 165],
    ["007", date(2026, 3, 13), 2610, 8.5, 150],
]


def text(header=HEADER, rows=ROWS, separator=",", number=str, day=str):
    lines = io.StringIO()
    body = [[well, day(when), *map(number, values)] for well, when, *values in rows]
    csv.writer(lines, delimiter=separator, lineterminator="\n").writerows([header, *body])
    return lines.getvalue()


def converted(header, *factors):
    rows = [
        [*row[:2], *(f(value) for f, value in zip(factors, row[2:], strict=True))] for row in ROWS
    ]
    return text(header.split(","), rows, number=lambda value: f"{value:.6f}")


def european(value):
    return f"{value:,}".translate(str.maketrans(",.", ".,"))


def saved(write):
    file = io.BytesIO()
    write(file)
    return file.getvalue()


def xlsx(*sheets):
    book = openpyxl.Workbook()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    return saved(book.save)


def xls():
    book = xlwt.Workbook()
    sheet, dated = book.add_sheet("Data"), xlwt.easyxf(num_format_str="dd/mm/yyyy")
    for at, row in enumerate([HEADER, *ROWS]):
        for column, cell in enumerate(row):
            sheet.write(at, column, cell, *([dated] if isinstance(cell, date) else []))
    return saved(book.save)


def nested_json():
    return "\n".join(
        json.dumps(
            {
                "well": well,
                "time": str(when),
                "reading": {
                    "gas_rate": f"{gas} Mscf/d",
                    "water_rate": {"value": water, "unit": "bbl/d"},
                    "tubingHeadPressure": f"{pressure} psia",
                },
            }
        )
        for well, when, gas, water, pressure in ROWS
    )


FRAME = pl.DataFrame(ROWS, HEADER, orient="row")
DATE_FORMS = ("%d/%m/%Y", "%m/%d/%y", "%d.%m.%Y", "%Y%m%d", "%d-%b-%y", "%B %d, %Y", "%a %d %b %Y")
SPELLINGS = {
    **{
        name: text().encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252", "cp850", "mac_roman")
    },
    **{f"separator {mark!r}": text(separator=mark) for mark in ";\t|"},
    **{form: text(day=lambda when, form=form: when.strftime(form)) for form in DATE_FORMS},
    "excel serial": text(day=lambda when: (when - date(1899, 12, 30)).days),
    "day numbers": text()
    .replace("Date", "Time (Days)")
    .replace("7,2026-03-12", "7,1")
    .replace("007,2026-03-13", "007,13")
    .replace("2026-03-13", "2"),
    "crlf": text().replace("\n", "\r\n"),
    "cr": text().replace("\n", "\r"),
    "upper case": text().upper(),
    "title and gaps": "Daily report, March\n\n" + text().replace("\n", "\n,,,,\n\n"),
    "a rule under the header": text().replace("\n", "\n---,---,-,-,-\n", 1),
    "no-break spaces": text().replace(" ", "\xa0"),
    "thousands": text(number="{:,}".format),
    "european": text(separator=";", number=european),
    "thin spaces": text(separator=";", number=lambda value: european(value).replace(".", "\u202f")),
    "unit row": text(["Lease", "Date", "Gas Volume ", "qw", "FTP\n"]).replace(
        '\n"\n', '\n"\n,,(Mscf),stb/d,psi(a)\n'
    ),
    "metric": converted(
        "WELLNAME,DAYTIME,Gas rate [Sm³/d],water_m3_per_day,THP barg",
        lambda gas: gas * 28.316847,
        lambda water: water * 0.1589873,
        lambda psia: (psia - 14.696) * 0.06894757,
    ),
    "canadian": converted(
        "UWI,Prod Date,Gas (e3m3/d),Water (m3/d),whpKPaa",
        lambda gas: gas * 0.028316847,
        lambda water: water * 0.1589873,
        lambda psia: psia * 6.894757,
    ),
    "xlsx": xlsx([["Notes"]], [["Report"], [], HEADER, *ROWS]),
    "xls": xls(),
    "parquet": saved(FRAME.write_parquet),
    "json lines": FRAME.write_ndjson(),
    "json array": FRAME.write_json(),
    "nested json": nested_json(),
}


def essentials(rows):
    numbers = ("gas_rate_mscf_d", "barnea_critical_rate_mscf_d", "bottomhole_pressure_psia")
    return [(row["well"], row["time"]) for row in rows], [
        float(r[n]) for r in rows for n in numbers
    ]


@pytest.mark.parametrize("name", SPELLINGS)
@pytest.mark.slow
def test_a_spelling_changes_nothing(score, name):
    identity, numbers = essentials(score(SPELLINGS[name], wells=WELLS).rows)
    assert identity == [(row[0], str(row[1])) for row in ROWS]
    assert numbers[::3] == pytest.approx([row[2] for row in ROWS], rel=1e-6)
    assert numbers == pytest.approx(essentials(score(text(), wells=WELLS).rows)[1], rel=1e-5)


@pytest.mark.parametrize(
    ("content", "option"),
    [
        (text().replace("psia", "psi"), ["--pressure", "absolute"]),
        (text().replace(" (Mscf/d)", ""), ["--column", "Gas rate=gas_rate:Mscf/d"]),
        (text().replace("Mscf/d", "MSm3/d"), ["--column", "Gas rate (MSm3/d)=gas_rate:Mscf/d"]),
        (text().replace("Gas rate (Mscf/d)", "FT-101"), ["--column", "FT-101=gas_rate:Mscf/d"]),
        (text(rows=ROWS[:1], day=lambda _: "03/12/2026"), ["--date-order", "mdy"]),
        (text(rows=ROWS[:2], day=lambda when: f"{when:%y/%m/%d}"), ["--date-order", "ymd"]),
        (
            text(rows=[["Øst 7", ROWS[0][1], 1450, 12, 180]], separator=";", number=european),
            ["--decimal", "comma"],
        ),
        (text([*HEADER, "qg (MMscf/d)"], [[*ROWS[0], 9]]), ["--column", "qg (MMscf/d)=ignore"]),
        (xlsx([HEADER, *ROWS], [HEADER, ROWS[2]]), ["--sheet", "sheet1"]),
    ],
    ids=lambda value: value[0] if isinstance(value, list) else "",
)
def test_what_is_ambiguous_is_refused_until_an_option_settles_it(score, content, option):
    refused = score(content, wells=WELLS)
    assert (refused.code, refused.out) == (2, "")
    assert option[0] in refused.err
    first = score(content, *option, wells=WELLS).rows[0]
    assert (first["time"], float(first["gas_rate_mscf_d"])) == (
        "2026-03-12",
        pytest.approx(1450, abs=1),
    )


def test_a_second_header_in_other_units_is_refused(score):
    assert "second header" in score(text() + text().replace("Mscf", "MMscf"), wells=WELLS).err


def test_it_says_how_each_column_was_read(score):
    said = score(text([*HEADER, "Choke"], [[*ROWS[0], 32]]), wells=WELLS).err
    assert "Tubing pressure (psia) -> tubing_pressure [psia]" in said
    assert "ignored: Choke" in said


@pytest.mark.parametrize(
    ("written", "expected", "is_flagged"),
    [
        ("2026-07-01", "2026-07-01", False),
        ("2026-07-01 06:00", "2026-07-01T11:00:00Z", False),
        ("1/15/2026 6:00 PM", "2026-01-16T00:00:00Z", False),
        ("2026-07-01T06:00:00+02:00", "2026-07-01T04:00:00Z", False),
        ("1 Jul 2026 06:00 UTC+2", "2026-07-01T04:00:00Z", False),
        ("2026-11-01 01:30", "2026-11-01T06:30:00Z", True),
    ],
)
def test_times_come_out_in_utc_and_dates_stay(score, monkeypatch, written, expected, is_flagged):
    monkeypatch.setenv("LIQLOAD_TIMEZONE", "America/Chicago")
    (row,) = score(text(rows=ROWS[:1], day=lambda _: written), wells=WELLS).rows
    assert (row["time"], "ambiguous_local_time" in row["flags"]) == (expected, is_flagged)


def test_a_time_column_joins_the_date_column(score):
    content = xlsx(
        [["Time", *HEADER], [datetime.fromisoformat("2000-01-01 06:30").time(), *ROWS[0]]]
    )
    assert score(content, wells=WELLS).rows[0]["time"] == "2026-03-12T06:30:00Z"


@pytest.mark.parametrize("suffix", ["csv", "tsv", "xlsx", "json", "jsonl", "parquet"])
def test_every_output_format_holds_the_same_numbers_and_no_formula(score, suffix):
    content = "Well,Gas rate (Mscf/d),THP (psia),Tubing ID (in)\n=1+1,500,150,2\n@x,bad,150,2\n"
    assert score(content, "--output", f"out.{suffix}").code == 0
    path = Path(f"out.{suffix}")
    if suffix == "xlsx":
        sheet = openpyxl.load_workbook(path).active
        assert sheet["B2"].data_type == "s"
        header, *rows = sheet.values
        table = pl.DataFrame(rows, list(header), orient="row")
    elif suffix in ("csv", "tsv"):
        table = pl.read_csv(path, separator="," if suffix == "csv" else "\t")
    else:
        table = {"json": pl.read_json, "jsonl": pl.read_ndjson, "parquet": pl.read_parquet}[suffix](
            path
        )
    guard = "'" if suffix in ("csv", "tsv") else ""
    assert table["well"].to_list() == [f"{guard}=1+1", f"{guard}@x"]
    assert table["gas_rate_mscf_d"].to_list() == [500, None]


@pytest.mark.parametrize("company", [[], [datetime.fromisoformat("2026-03-12 18:00")]])
@pytest.mark.parametrize("form", ["text", "workbook"])
def test_midnight_is_an_instant_whatever_rows_come_with_it(score, form, company):
    moments = [datetime.fromisoformat("2026-03-13 00:00"), *company]
    rows = [["007", moment, 900, 10, 165] for moment in moments]
    content = (
        text(rows=rows) if form == "text" else xlsx([[], *([None, *r] for r in [HEADER, *rows])])
    )
    first, *_ = score(content, "--data-timezone", "America/Chicago", wells=WELLS).rows
    assert first["time"] == "2026-03-13T05:00:00Z"


def test_a_wells_own_sheet_follows_the_decimal_option(score):
    readings = [["Date", "Gas (Mscf/d)", "THP (psia)"], ["2024-01-01", 900, 150]]
    described, typed = ([["Well", "A"], ["Tubing ID (in)", bore]] for bore in (2.441, "2,441"))
    expected = score(xlsx(readings, described)).rows
    assert score(xlsx(readings, typed), "--decimal", "comma").rows == expected
