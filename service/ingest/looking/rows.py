"""Look at all of a table's readings, and work out what period each row and volume covers."""

import re
from collections.abc import Iterator
from dataclasses import replace
from datetime import date

import numpy as np

from liqload.models.limits import Floats
from liqload.service.ingest.layout import Column, Doubt, Layout
from liqload.service.ingest.looking.assumed_units import says_volume
from liqload.service.ingest.looking.draft import rough_number
from liqload.service.ingest.looking.formats import SAYS_MONTH, SAYS_QUARTER
from liqload.service.ingest.looking.repeats import with_repeats
from liqload.service.ingest.looking.skipped_rows import with_skipped_rows
from liqload.service.ingest.looking.totals import with_running_totals
from liqload.service.ingest.reading import periods
from liqload.service.ingest.reading.amounts import LONGEST_DAY_H
from liqload.service.ingest.reading.overview import Overview, last_of_each_time
from liqload.service.ingest.reading.periods import MONTHS_IN, usual_gap_days
from liqload.service.ingest.reading.shared_times import settle_shared_times
from liqload.service.language.commands import column_option
from liqload.service.language.errors import Need
from liqload.service.language.questions import settle_column, settle_option
from liqload.service.language.read_options import Period
from liqload.service.language.spellings import Spellings

_OF_PERIODS = re.compile(r"year|yr|month|mn?th|quarter|qtr|period|cycle|jan|feb|año|год|年", re.I)
_NAME_THE_DATES = (
    "the rows give volumes, but no period that can be read. Add a column Date, written like "
    "2025-Q1, 2025-01 or 2025-01-31, or name its parts with --column, as year and month or quarter"
)
_PART_DAY_H = 20  # with more hours on, a flowing rate and a day's mean are too alike to tell apart
_RARE = 0.05  # a doubtful column with a value in no more of the rows holds back only those
_LONGEST_MONTH_H = 31 * 24 + 1


def look_at_rows(layout: Layout, unread: list[Column], spellings: Spellings) -> Layout:
    layout = holding(*with_repeats(_trial(layout), unread, spellings))
    overview = _trial(layout)
    layout = layout if layout.needs else with_running_totals(overview, spellings)
    if layout.needs or layout.options.volumes == "running_total":
        return layout
    overview.layout = layout = _with_period(layout, _period(overview))
    periods.set_periods(overview)
    overview.layout = layout = _without_counted_days(overview)
    doubts = [*_rates_that_follow_hours(overview), *_rows_unlike_period(overview)]
    is_timed = layout.columns.keys() & {"hours_on", "hours_down", "period_end"}
    is_open = overview.is_volume.any() and not (layout.options.volumes or is_timed)
    if is_open or layout.options.volumes == "since_last_row":
        overview.layout, skipped = with_skipped_rows(overview)
        layout, doubts = overview.layout, doubts + skipped
        overview.period[list(layout.long_rows)] = list(layout.long_rows.values())
    layout = holding(layout.asking(*_about_volumes(overview)), doubts)
    is_daily = overview.is_volume.any() and (overview.is_sure & (overview.period == 24)).all()
    is_open = not (layout.options.volumes or layout.options.period or layout.long_rows)
    return _with_period(layout, "day") if is_daily and is_open else layout


def holding(layout: Layout, doubts: list[Doubt]) -> Layout:
    """Hold back the rows that are in doubt. If they are half of all, ask about the whole file."""
    asked = [each for each in doubts if 2 * len(each.rows) >= max(layout.grid.row_count, 3)]
    held = [each for each in doubts if len(each.rows) and all(each is not a for a in asked)]
    return replace(layout, held=(*layout.held, *held)).asking(*(each.need for each in asked))


def holding_rare_values(layout: Layout) -> Layout:
    """Hold back only the rows that have a value, where a doubtful column seldom has one."""
    for need in layout.needs:
        if need.column and need.field != "gas_rate":
            at = layout.grid.header.index(need.column)
            texts = [text for chunk in layout.grid.chunks([at]) for text in chunk.text(at)]
            rows = np.flatnonzero([bool(text) and rough_number(text or "") != 0 for text in texts])
            if 0 < len(rows) <= _RARE * len(texts):
                others = tuple(each for each in layout.needs if each is not need)
                layout = replace(_without(layout, need.column), needs=others)
                layout = holding(layout, [Doubt(rows, need)])
    return layout


def _without(layout: Layout, header: str) -> Layout:
    columns = {name: each for name, each in layout.columns.items() if each.header != header}
    numbers = {name: each for name, each in layout.numbers.items() if name in columns}
    return replace(layout, columns=columns, numbers=numbers)


def _trial(layout: Layout) -> Overview:
    """Return the rows as the layout so far would read them."""
    overview = Overview(layout)
    settle_shared_times(overview)
    return overview


def _with_period(layout: Layout, period: Period | None) -> Layout:
    notes = {"each row is a": period.replace("_", " ")} if period in MONTHS_IN else {}
    return layout.found(notes, period=period)


def _month_steps(overview: Overview) -> Floats | None:
    """Return the months from each row to its well's next, or None if the rows are not so dated."""
    days = np.unique(np.floor(overview.day[overview.day >= 1]))
    if not len(days) or overview.layout.times["time"].counts_days:
        return None
    dates = [date.fromordinal(int(day)) for day in days]
    is_named_so = SAYS_MONTH.search(overview.layout.columns["time"].header)
    is_one_day = len({d.day for d in dates}) == 1 and (is_named_so or usual_gap_days(overview))
    if not is_one_day and any(map(periods.is_mid_month, days)):
        return None
    months, steps = np.array([12 * each.year + each.month for each in dates]), [np.zeros(0, int)]
    for rows in overview.wells():
        if (np.diff(own := np.unique(overview.day[rows])) < 27).any():
            return None
        steps.append(np.diff(months[np.searchsorted(days, np.floor(own))]))
    return np.concatenate(steps)


def _period(overview: Overview) -> Period | None:
    layout, unit = overview.layout, overview.layout.numbers["gas_rate"].unit
    if layout.options.period or layout.options.volumes == "daily" or "period_end" in layout.columns:
        return layout.options.period
    if unit and unit.is_monthly:
        return "month"
    if (steps := _month_steps(overview)) is None:
        return None
    if SAYS_QUARTER.search(layout.columns["time"].header):
        return "quarter"
    named = set(overview.months[overview.day >= 1].tolist())
    if max(named) > 1:
        return next((p for p, months in MONTHS_IN.items() if named == {months}), None)
    step, hours = int(np.gcd.reduce(steps)), np.fmax.reduce(overview.number("hours_on"), initial=0)
    is_named_so = named == {1} or bool(SAYS_MONTH.search(layout.columns["time"].header))
    if 0 < hours <= LONGEST_DAY_H and not (overview.is_volume.any() or is_named_so):
        return None  # a day's test, made once a month
    if hours > _LONGEST_MONTH_H and step != 1:
        fits = (p for p, n in MONTHS_IN.items() if hours <= n * _LONGEST_MONTH_H and not step % n)
        return next(fits, None)
    # Rows that are three months apart may be quarters, whatever they are called.
    is_quarterly = step > 0 and step % 3 == 0 and not hours
    is_monthly = (is_named_so or hours > LONGEST_DAY_H) and not is_quarterly
    return "month" if step == 1 or is_monthly else None


def _hours_on(overview: Overview) -> Floats:
    on = overview.number("hours_on")
    return np.where(np.isnan(on), 24 - overview.number("hours_down"), on)


def _daily_wells(overview: Overview) -> list[Floats]:
    """Return the gas and the hours on, as two rows, of each well whose rows are all days."""
    if overview.layout.numbers.keys().isdisjoint(("hours_on", "hours_down")):
        return []
    both = np.array([overview.number("gas_rate"), _hours_on(overview)])
    wells = (last_of_each_time(overview, rows)[0] for rows in overview.wells())
    return [both[:, r] for r in wells if len(r) > 1 and np.median(overview.period[r]) == 24]


def _without_counted_days(overview: Overview) -> Layout:
    """Ignore hours on that count up from day to day, and ask about others that are too many."""
    layout, wells = overview.layout, _daily_wells(overview)
    if not wells or "hours_on" not in layout.columns:
        return layout
    hours, steps = (np.concatenate([how(on) for _, on in wells]) for how in (np.asarray, np.diff))
    if np.sum(hours > LONGEST_DAY_H) <= np.sum(hours > 0) / 2:
        return layout
    header = layout.columns["hours_on"].header
    if (steps < 0).any() or np.mean(steps > 0) <= 0.5:
        return layout.asking(settle_column(header, "hours_on", "is more than a day in daily rows"))
    return _without(layout, header).found({f"'{header}'": "is a running count"})


def _rates_that_follow_hours(overview: Overview) -> Iterator[Doubt]:
    layout, shares = overview.layout, []
    if overview.is_volume.any() or layout.options.rates or layout.needs:
        return
    for gas, on in _daily_wells(overview):
        is_whole, is_part = (on >= 23) & (gas > 0), (on > 0) & (on <= _PART_DAY_H) & (gas > 0)
        if is_whole.any() and is_part.any():
            usual = np.interp(is_part.nonzero()[0], is_whole.nonzero()[0], gas[is_whole])
            # Near 0 for a flowing rate, and near 1 for a mean over the day.
            shares += (np.log(gas[is_part] / usual) / np.log(on[is_part] / 24)).tolist()
    if shares and np.median(shares) > 0.6:
        header = layout.columns["gas_rate"].header
        problem = f"column '{header}' falls with the hours on, as a rate over the whole day would"
        asked = "The rate falls with the hours on. What is it?"
        rows = np.flatnonzero((_hours_on(overview) < 23) & (overview.number("gas_rate") > 0))
        yield Doubt(rows, settle_option(problem, "rates", asked, ["calendar", "flowing"]))


def _rows_unlike_period(overview: Overview) -> Iterator[Doubt]:
    """Yield the volumes whose dates deny the period that the layout or the unit gives them."""
    layout, period = overview.layout, overview.layout.options.period
    if not (period and overview.is_volume.any()):
        return
    is_unlike = overview.months > MONTHS_IN.get(period, 0)
    for rows in overview.wells():
        gaps = np.diff(overview.day[rows])
        is_close = (gaps > 0) & (24 * gaps < 0.7 * overview.period[rows[1:]])
        is_unlike[rows] |= np.append(is_close, False) | np.append(False, is_close)
    header, unit = layout.columns["gas_rate"].header, layout.numbers["gas_rate"].unit
    message = f"the dates do not fit a period of one {period}; correct or leave out --period"
    if unit and unit.is_monthly:
        message = f"column '{header}' is by the month, but the rows are not monthly; give "
        message += column_option(header, "gas_rate:UNIT")
    yield Doubt(np.flatnonzero(is_unlike), Need(message, "period"))


def _about_volumes(overview: Overview) -> Iterator[Need]:
    layout, options = overview.layout, overview.layout.options
    if not overview.is_volume.any() or options.volumes == "daily" or layout.needs:
        return
    header, gap = layout.columns["gas_rate"].header, usual_gap_days(overview)
    steps = None if options.period or "period_end" in layout.columns else _month_steps(overview)
    is_open = np.isnan(overview.period).all() or (steps is not None and overview.months.max() == 1)
    is_told = options.volumes or "months_across" in layout.grid.table.stated
    is_rate = "gas_rate" in layout.assumed and not (is_told or says_volume(header))
    if is_open and layout.columns.keys().isdisjoint(("hours_on", "hours_covered")):
        is_long = np.isnan(overview.day).all() and any(map(_OF_PERIODS.search, layout.grid.header))
        yield Need(_NAME_THE_DATES, "time") if is_long else _ask_period(gap, steps)
    elif is_rate and np.nanmedian([*overview.period, 24 * (gap or 1)]) != 24:
        problem = "could be a rate or a volume, and the rows are not daily"
        yield settle_column(header, "gas_rate", problem)


def _ask_period(gap: float | None, month_steps: Floats | None) -> Need:
    """Return the question of what a volume covers, with only the answers that the dates allow."""
    option, answers = "volumes", ["daily", "since_last_row"] if gap else ["daily"]
    if month_steps is not None:
        step = int(np.gcd.reduce(month_steps))
        option, answers = "period", [p for p, months in MONTHS_IN.items() if step % months == 0]
        answers += [] if step else ["day"]
    apart = f"are {gap:.3g} days apart" if gap else "do not show their period"
    problem = (
        f"the rows give volumes and {apart}, so the flowing rate is unknown without a column of "
        "Hours on or Days on"
    )
    need = settle_option(problem, option, "Over what time is each volume?", answers)
    return need._replace(options=())  # a command to copy would invite a guess
