"""Write a funding request as a workbook whose cash flow is in live formulas.

Every formula also holds its result, for viewers that do not calculate. Text is only ever written
with `write_string`, so that it stays text.
"""

import io
import math
from collections.abc import Iterable, Sequence
from datetime import date
from itertools import accumulate
from typing import Any, NamedTuple

import xlsxwriter
from xlsxwriter.utility import xl_rowcol_to_cell

from liqload.models.cures.forecast import MONTHS
from liqload.service.advice.funding.request import FundingRequest
from liqload.service.language.presentation import shown

_WHOLE, _PRICE, _SHARE, _DAY = "#,##0", "#,##0.00##", "0.0%", "yyyy-mm-dd"
_LINE_CHARACTERS = 95  # that fit across the front page
_LINE_POINTS = 15  # the height of a line of text
_CHARTED_MONTHS = 120
_CHART_ROWS = 15
# The cash flow's columns: heading, number format, and formula for row {n}. Row {last} is above it.
_NET = "(D{n}*net_revenue_interest*(1-production_tax_rate)-cost_of_gas)"
_RUNNING = "IF(A{n}<=months_run,cost_per_year/12,0)"
_CASH_FLOW = (
    ("Month", "0", None),
    ("Begins", _DAY, None),
    ("Price year", "0", None),
    ("Price per {gas}", _PRICE, "=VLOOKUP(C{n},gas_prices,2,FALSE)"),
    ("Could make as it is ({gas})", _WHOLE, None),
    ("Could make with the job ({gas})", _WHOLE, None),
    (
        "Gas as it is, while it pays ({gas})",
        _WHOLE,
        f"=IF(AND(G{{last}}<>0,E{{n}}*{_NET}>=cost_per_month),E{{n}},0)",
    ),
    (
        "Gas with the job, while it pays ({gas})",
        _WHOLE,
        f"=IF(AND(H{{last}}<>0,F{{n}}*{_NET}>=cost_per_month+{_RUNNING}),F{{n}},0)",
    ),
    ("Net cash as it is", _WHOLE, f"=IF(G{{n}}>0,G{{n}}*{_NET}-cost_per_month,0)"),
    ("Net cash with the job", _WHOLE, f"=IF(H{{n}}>0,H{{n}}*{_NET}-cost_per_month-{_RUNNING},0)"),
    ("Cash gained", _WHOLE, "=J{n}-I{n}"),
    ("Discount factor", "0.0000", "=(1+discount_rate)^(-(A{n}-0.5)/12)"),
    ("Present value", _WHOLE, "=K{n}*L{n}"),
    ("Cash gained so far", _WHOLE, "=SUM(K$2:K{n})"),
    ("Repaid (1 is yes)", "0", "=IF(AND(N{n}>=job_cost,K{n}>0),1,0)"),
)


class _Formula(NamedTuple):
    text: str
    result: float | str | None


class _Sheet:
    """A worksheet that is filled from the top down."""

    def __init__(self, book: Any, title: str, widths: Sequence[int]) -> None:
        self.book, self.title, self.row = book, title, 0
        self.sheet = book.add_worksheet(title)
        self.sheet.fit_to_pages(1, 0)
        for column, width in enumerate(widths):
            self.sheet.set_column(column, column, width)

    def put(self, column: int, value: Any, **look: Any) -> None:
        place, style = (self.row, column), self.book.add_format(look)
        if isinstance(value, _Formula):
            result = "" if value.result is None else value.result
            self.sheet.write_formula(*place, value.text, style, result)
        elif isinstance(value, str):
            self.sheet.write_string(*place, value, style)
        elif isinstance(value, date) and value.year < 1900:  # Excel has no such dates
            self.sheet.write_string(*place, value.isoformat(), style)
        else:
            self.sheet.write(*place, value, style)

    def line(self, values: Iterable[Any], formats: Sequence[str]) -> None:
        for column, (value, number_format) in enumerate(zip(values, formats, strict=True)):
            self.put(column, value, num_format=number_format)
        self.row += 1

    def header(self, headings: Iterable[str]) -> None:
        for column, heading in enumerate(headings):
            self.put(column, heading, bold=True, text_wrap=True, valign="top", bottom=1, right=1)
        self.sheet.set_row(self.row, 4 * _LINE_POINTS)
        self.sheet.repeat_rows(self.row)
        self.row += 1
        self.sheet.freeze_panes(self.row, 1)

    def heading(self, text: str, size: int = 12) -> None:
        self.row += self.row > 0
        self.put(0, text, bold=True, font_size=size)
        self.row += 1

    def sentences(self, sentences: Iterable[str]) -> None:
        for text in sentences:
            self.sheet.merge_range(self.row, 0, self.row, 2, "")
            self.put(0, text, text_wrap=True, valign="top")
            self.sheet.set_row(self.row, _LINE_POINTS * math.ceil(len(text) / _LINE_CHARACTERS))
            self.row += 1

    def figure(
        self, label: str, value: Any, number_format: str, note: str = "", **look: Any
    ) -> None:
        self.put(0, label)
        self.put(1, value, num_format=number_format, align="right", **look)
        self.put(2, note, font_color="#556575", indent=1)
        self.row += 1

    def entry(self, name: str, label: str, value: Any, number_format: str, note: str) -> None:
        """Add a figure that the reader may change, under a name that formulas can use."""
        self.book.define_name(name, f"={self.title}!$B${self.row + 1}")
        self.figure(label, value, number_format, note, bg_color="#fff8dc", font_color="#0000ff")


def request_workbook(request: FundingRequest) -> bytes:
    with xlsxwriter.Workbook(file := io.BytesIO(), {"in_memory": True}) as book:
        writer = _Writer(book, request)
        writer.front_page()
        writer.cash_flow()
        writer.prices_by_year()
        writer.options()
        writer.history()
    return file.getvalue()


class _Writer:
    def __init__(self, book: Any, request: FundingRequest) -> None:
        self.book, self.request, self.currency = book, request, request.prices.currency or ""
        volume = shown("gas_sm3", request.units)
        assert volume
        self.gas, self.sm3 = volume.label, volume.factor
        self.so_far = list(accumulate(each.cash_gained for each in request.months))
        self.is_repaid = [
            int(total >= (request.costs.to_do or 0) and each.cash_gained > 0)
            for total, each in zip(self.so_far, request.months, strict=True)
        ]

    def front_page(self) -> None:
        request, answer = self.request, self.request.answer
        page = _Sheet(self.book, "Request", [52, 14, 30])
        page.sheet.hide_gridlines(2)
        page.heading(f"Funding request for {answer.well}: {request.job.name}", size=15)
        page.sentences([f"The forecasts begin on {answer.forecast_start}.", answer.advice])
        self._value(page)
        page.heading("Before you sign")
        page.sentences(request.cautions)
        self._entries(page)
        page.sheet.insert_chart(page.row + 1, 0, self._chart())
        page.row += _CHART_ROWS + 1
        page.heading("Evidence")
        page.sentences(request.evidence)
        for label, value, unit in request.figures:
            page.figure(label, value, "0.000" if unit == "in" else "#,##0.0", unit)
        page.heading("Assumptions")
        page.sentences(request.assumptions)
        page.row += 3
        for column, words in enumerate(("Prepared by", "Date", "Approved by")):
            page.put(column, words, top=1)

    def _value(self, page: _Sheet) -> None:
        job, rows, money = self.request.job, f"2:{{0}}{MONTHS + 1}", self.currency
        value, repaid = (f"'Cash flow'!{c}{rows.format(c)}" for c in "MO")
        priced, costed = (
            'gas_price="","needs a price"',
            'COUNT(gas_price,job_cost)<2,"needs a cost"',
        )
        month = self.is_repaid.index(1) + 1 if 1 in self.is_repaid else "never"
        gain = "=SUM('Cash flow'!H2:H61)-SUM('Cash flow'!G2:G61)"
        page.heading("Value")
        npv = _Formula(f"=IF({costed},SUM({value})-job_cost)", job.npv)
        page.figure(
            "Net present value", npv, _WHOLE, f"{money} to its economic limit".strip(), bold=True
        )
        formula = f"=IF({costed},SUM('Cash flow'!M2:M61)-job_cost)"
        page.figure(
            "The same, from five years alone", _Formula(formula, job.five_year_npv), _WHOLE, money
        )
        break_even = _Formula(f"=IF({priced},SUM({value}))", job.break_even_cost)
        page.figure("Break-even cost", break_even, _WHOLE, money)
        payout = f'=IF({costed},IFERROR(MATCH(1,{repaid},0),"never"))'
        page.figure(
            "Pays out in month",
            _Formula(payout, None if job.npv is None else month),
            "0",
            "of the forecast, undiscounted",
        )
        five_years = _Formula(gain, (job.five_year_gain_sm3 or 0) / self.sm3)
        page.figure("Gas gained in five years", five_years, _WHOLE, self.gas)
        label, low, high = "net present value", job.npv_low, job.npv_high
        if job.npv is None:
            label, low, high = "break-even cost", job.break_even_cost_low, job.break_even_cost_high
        if low is not None:
            range_ = f"The 80% range of the {label} is {low:,.0f} to {high:,.0f}"
            page.sentences(
                [f"{range_}, at {self.request.answer.valued_at}. It does not recalculate."]
            )

    def _entries(self, page: _Sheet) -> None:
        terms, costs, per_gas = self.request.terms, self.request.costs, f"per {self.gas}"
        first = self.request.months[0]
        price = first.price_per_sm3 * self.sm3 if self.request.answer.valued_at else None
        interest = terms.net_revenue_interest
        page.heading("Prices and costs: change the shaded cells")
        for name, label, value, number_format, unit in (
            ("gas_price", "Gas price", price, _PRICE, f"{per_gas}, from {first.year}"),
            ("discount_rate", "Discount rate", terms.discount_rate, _SHARE, "a year"),
            ("net_revenue_interest", "Net revenue interest", interest, _SHARE, ""),
            ("production_tax_rate", "Production tax", terms.production_tax_rate, _SHARE, ""),
            ("cost_of_gas", "Cost of producing", terms.cost_of_gas * self.sm3, _PRICE, per_gas),
            ("cost_per_month", "The well's fixed cost", terms.cost_per_month, _WHOLE, "a month"),
            ("job_cost", "The job's cost", costs.to_do, _WHOLE, "once"),
            ("cost_per_year", "The job's running cost", 12 * costs.per_month, _WHOLE, "a year"),
        ):
            note = unit if number_format == _SHARE else f"{self.currency} {unit}".strip()
            page.entry(name, label, value, number_format, note)
        self.book.define_name("months_run", f"={math.ceil(costs.months)}")

    def _chart(self) -> Any:
        chart = self.book.add_chart({"type": "line"})
        for name, column, colour in (("As it is", 6, "#1b2733"), ("With the job", 7, "#15803d")):
            rows = ["Cash flow", 1, column, _CHARTED_MONTHS, column]
            months = ["Cash flow", 1, 1, _CHARTED_MONTHS, 1]
            line = {"color": colour, "width": 2}
            chart.add_series({"name": name, "categories": months, "values": rows, "line": line})
        chart.set_title({"name": "The next ten years", "name_font": {"size": 12}})
        years = {"major_unit": 1, "major_unit_type": "years"}
        chart.set_x_axis({"date_axis": True, "num_format": "yyyy", **years})
        chart.set_y_axis({"name": f"{self.gas} a month", "min": 0, "num_format": _WHOLE})
        chart.set_legend({"position": "bottom"})
        chart.set_size({"width": 680, "height": 20 * _CHART_ROWS})
        return chart

    def cash_flow(self) -> None:
        sheet = _Sheet(self.book, "Cash flow", [12] * len(_CASH_FLOW))
        sheet.sheet.set_landscape()
        headings, formats, formulas = zip(*_CASH_FLOW, strict=True)
        sheet.header(each.format(gas=self.gas) for each in headings)
        for month, *totals in zip(self.request.months, self.so_far, self.is_repaid, strict=True):
            gas = (each / self.sm3 for each in month[4:8])
            price = month.price_per_sm3 * self.sm3
            results: list[Any] = [*month[:3], price, *gas, *month[8:], *totals]
            rows = {"n": sheet.row + 1, "last": sheet.row}
            cells = zip(formulas, results, strict=True)
            sheet.line((_Formula(f.format(**rows), r) if f else r for f, r in cells), formats)

    def prices_by_year(self) -> None:
        sheet = _Sheet(self.book, "Prices by year", [10, 16, 60])
        sheet.header(["Year", f"Price per {self.gas}", "A price holds until you type another."])
        prices = {each.year: each.price_per_sm3 * self.sm3 for each in self.request.months}
        entered = self.request.prices.gas_prices_by_year or {}
        for year, price in prices.items():
            before = xl_rowcol_to_cell(sheet.row - 1, 1) if year - 1 in prices else "gas_price"
            is_entered = year - 1 in prices and year in entered
            cell = price if is_entered else _Formula(f"={before}", price)
            sheet.line([year, cell], ["0", _PRICE])
        self.book.define_name("gas_prices", f"='Prices by year'!$A$2:$B${sheet.row}")

    def options(self) -> None:
        answer = self.request.answer
        sheet = _Sheet(self.book, "Options", [28, *[13] * 6, 90])
        sheet.sheet.set_landscape()
        money = ["Break-even cost", "Cost", "Net present value", "Low, of an 80% range", "High"]
        sheet.header(["Option", f"Gained in five years ({self.gas})", *money, "Why it is left out"])
        for each in answer.ranking:
            gas = None if each.left_out else (each.five_year_gain_sm3 or 0) / self.sm3
            values = each.break_even_cost, each.cost, each.npv, each.npv_low, each.npv_high
            row = each.name, gas, *values, each.left_out
            sheet.line(row, [_WHOLE] * len(row))
        if answer.valued_at:
            sheet.row += 1
            sheet.put(0, f"These are at {answer.valued_at}, and do not recalculate.")

    def history(self) -> None:
        sheet = _Sheet(self.book, "History", [12, 14, 14])
        sheet.header(["Month from", f"Made ({self.gas})", f"Deferred ({self.gas})"])
        for start, made, deferred in self.request.past:
            sheet.line([start, made / self.sm3, deferred / self.sm3], [_DAY, _WHOLE, _WHOLE])
