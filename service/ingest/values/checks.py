"""Run the checks that need all of a table's rows, before any row is scored."""

from collections.abc import Iterator

import numpy as np

from liqload.service.ingest.columns.assumed_units import says_volume
from liqload.service.ingest.columns.sheet import Sheet
from liqload.service.ingest.values import meters, running_totals, shared_times
from liqload.service.ingest.values.overview import Overview
from liqload.service.ingest.values.skipped_days import cover_skipped_days
from liqload.service.ingest.values.spacing import Spacing, set_monthly_periods, set_periods
from liqload.service.language import questions
from liqload.service.language.commands import column_option
from liqload.service.language.errors import Need, UnclearError
from liqload.service.language.read_options import ReadOptions
from liqload.service.settings import Settings

_SHORTEST_MONTH_DAYS = 27


def check_table(sheet: Sheet, options: ReadOptions, settings: Settings) -> Overview:
    """Run the checks that span a table's rows (subtotals, zones, running totals, meter drift and
    blank pressures), and return the hours that each row covers, with any corrections.

    Raises `UnclearError` for anything that the user must be asked. A table made from a historian's
    samples gets only its hours, and no checks.
    """
    overview = Overview(sheet)
    if sheet.layout.table.is_rolled_up:
        set_periods(overview)
        return overview
    shared_times.reject_subtotals(overview)
    shared_times.add_zones(overview, settings.spellings)
    has_gas_volumes = overview.is_volume.any()
    if has_gas_volumes and (
        options.volumes == "running_total"
        or (not options.volumes and running_totals.is_running_total(overview, settings.spellings))
    ):
        running_totals.take_differences(overview, settings.calendar.start_in_days)
    elif _has_volumes(sheet) or _has_hours(sheet) or not sheet.number_readers["gas_rate"].unit:
        _settle_periods(overview, options)
    meters.zero_drift(overview)
    meters.carry_pressures(overview)
    return overview


def _has_volumes(sheet: Sheet) -> bool:
    return any(each.unit and each.unit.is_volume for each in sheet.number_readers.values())


def _has_hours(sheet: Sheet) -> bool:
    return not sheet.columns.keys().isdisjoint(("hours_on", "hours_down"))


def _settle_periods(overview: Overview, options: ReadOptions) -> None:
    sheet, spacing = overview.sheet, set_periods(overview)
    unit = sheet.number_readers["gas_rate"].unit
    if spacing.hours_count_up and "hours_on" in sheet.columns:
        sheet.note(f"'{sheet.columns['hours_on'].header}'", "is a running count")
        sheet.ignore("hours_on")
        spacing = Spacing(spacing.usual_gap_days)
    if options.volumes == "daily":
        overview.period[:], overview.is_sure[:] = 24, True
    elif unit and unit.is_monthly:
        set_monthly_periods(overview)
    elif options.volumes == "since_last_row" or (
        overview.is_volume.any() and not (options.volumes or _has_hours(sheet))
    ):
        cover_skipped_days(overview, is_declared=bool(options.volumes))
    needs = list(_about_hours(sheet, spacing, options))
    if _has_volumes(sheet) and sheet.row_count and options.volumes != "daily":
        needs += _about_volumes(overview, spacing.usual_gap_days, options)
    if needs:
        raise UnclearError.of(needs)


def _about_hours(sheet: Sheet, spacing: Spacing, options: ReadOptions) -> Iterator[Need]:
    gas = sheet.number_readers["gas_rate"].unit
    if spacing.hours_overflow and "hours_on" in sheet.columns:
        header = sheet.columns["hours_on"].header
        yield Need(
            f"column '{header}' is more than a day in rows that are daily; give its unit with "
            f"{column_option(header, 'hours_on:UNIT')}, or {column_option(header, 'ignore')}",
            "hours_on",
            question=questions.of_column(header, "hours_on"),
        )
    elif spacing.rates_follow_hours and gas and not gas.is_volume and not options.rates:
        yield Need(
            f"column '{sheet.columns['gas_rate'].header}' falls with the hours on, as a rate over "
            "the whole day would; settle it with --rates calendar or --rates flowing",
            "rates",
            ("--rates", "calendar/flowing"),
            questions.of_option("The rate falls with the hours on. What is it?", "rates"),
        )


def _about_volumes(overview: Overview, gap: float | None, options: ReadOptions) -> Iterator[Need]:
    sheet = overview.sheet
    header, unit = sheet.columns["gas_rate"].header, sheet.number_readers["gas_rate"].unit
    give_unit = f"give {column_option(header, 'gas_rate:UNIT')}"
    is_said_to_be_volume = says_volume(header) or options.volumes
    if np.isnan(overview.period).all() and "hours_on" not in sheet.columns:
        apart = f"are {gap:.3g} days apart" if gap else "do not show their period"
        answers = ["daily"] if np.isnan(overview.day).all() else ["daily", "since_last_row"]
        yield Need(
            f"the rows give volumes and {apart}, so the flowing rate is unknown; add a column "
            "headed Hours on or Days on, or say what each volume covers with "
            + " or ".join(f"--volumes {each}" for each in answers[: 2 if gap else 1]),
            "volumes",
            question=questions.of_option("Over what time is each volume?", "volumes", answers),
        )
    elif gap and unit and unit.is_monthly and gap < _SHORTEST_MONTH_DAYS:
        message = f"column '{header}' is by the month, but the rows are not monthly; {give_unit}"
        yield Need(message, "gas_rate", question=questions.of_column(header, "gas_rate"))
    elif "gas_rate" in sheet.assumed and gap and abs(gap - 1) > 0.25 and not is_said_to_be_volume:
        message = f"column '{header}' could be a rate or a volume, and the rows are not daily; "
        message += give_unit
        yield Need(message, "gas_rate", question=questions.of_column(header, "gas_rate"))
