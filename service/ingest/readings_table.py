"""One table of readings, as batches ready to score."""

from collections.abc import Callable, Collection, Iterator
from datetime import date
from typing import NamedTuple

import numpy as np

from liqload.service.ingest import times
from liqload.service.ingest.amounts import Periods, add_numbers
from liqload.service.ingest.bad_values import BadValues
from liqload.service.ingest.choices import path_and_lift
from liqload.service.ingest.column_units import says_volume
from liqload.service.ingest.neighbours import flag_outliers, flag_repeats
from liqload.service.ingest.sheet import Chunk, Sheet
from liqload.service.ingest.spacing import Spacing
from liqload.service.ingest.table import as_text
from liqload.service.language import questions, vocabulary
from liqload.service.language.errors import Need, UnclearError
from liqload.service.language.read_options import ReadOptions
from liqload.service.language.spellings import Spellings
from liqload.service.scoring.readings import Findings, Kind, Readings, Rejection
from liqload.service.scoring.wells import Wells, name_problem
from liqload.service.settings import Settings

# Wells by the names asked for, which may differ from their own in letter case.
WellFinder = Callable[[Collection[str]], Wells]
_TEXTS = ("field", "flow_path", "lift", *vocabulary.LABELS)


class Batch(NamedTuple):
    readings: Readings
    wells: Wells


class ReadingsTable:
    """`default_well` is that of rows that name none."""

    def __init__(
        self, sheet: Sheet, options: ReadOptions, settings: Settings, default_well: str | None
    ) -> None:
        self.sheet, self._options, self._settings = sheet, options, settings
        self.kind: Kind = "reading" if "gas_rate" in sheet.columns else "conditions"
        self.default_well = default_well
        self._bad_values = BadValues(sheet, settings.basis.atmosphere_pa)
        self._spacing = None
        if self.kind == "reading":
            has_volumes = any(r.unit and r.unit.is_volume for r in sheet.number_readers.values())
            has_hours = not sheet.columns.keys().isdisjoint(("hours_on", "hours_down"))
            if has_volumes or has_hours or not sheet.number_readers["gas_rate"].unit:
                self._spacing = Spacing.of(sheet)
                if needs := list(self._needs(self._spacing, has_volumes)):
                    raise UnclearError.of(needs)

    def _needs(self, spacing: Spacing, has_volumes: bool) -> Iterator[Need]:
        columns, gas = self.sheet.columns, self.sheet.number_readers["gas_rate"].unit
        if spacing.hours_count_up and "hours_on" in columns:
            self.sheet.note(f"'{columns['hours_on'].header}'", "is a running count")
            self.sheet.ignore("hours_on")
        elif spacing.hours_overflow and "hours_on" in columns:
            header = columns["hours_on"].header
            yield Need(
                f"column '{header}' is more than a day in rows that are daily; give its unit with "
                f"--column '{header}=hours_on:UNIT', or --column '{header}=ignore'",
                "hours_on",
                question=questions.of_column(header, "hours_on"),
            )
        elif spacing.rates_follow_hours and gas and not gas.is_volume and not self._options.rates:
            yield Need(
                f"column '{columns['gas_rate'].header}' falls with the hours on, "
                "as a rate over the whole day would; "
                "settle it with --rates calendar or --rates flowing",
                "rates",
                ("--rates", "calendar"),
                questions.of_option("The rate falls with the hours on. What is it?", "rates"),
            )
        if self._options.volumes or not (has_volumes and self.sheet.row_count):
            return
        gap, header = spacing.usual_gap_days, columns["gas_rate"].header
        if not spacing.is_known and "hours_on" not in columns:
            apart = f"{gap:.3g} days apart" if gap else "do not show their period"
            is_undated = not spacing.periods
            question = questions.of_option("Over what time is each volume?", "volumes")
            yield Need(
                f"the rows give volumes and {'are ' * bool(gap)}{apart}, "
                "so the flowing rate is unknown; add a column headed Hours on or Days on"
                + " or, if each volume is one day's, give --volumes daily"
                * is_undated,
                "volumes",
                question=question if is_undated else None,
            )
        elif (
            "gas_rate" in self.sheet.assumed
            and gap
            and abs(gap - 1) > 0.25
            and not says_volume(header)
        ):
            yield Need(
                f"column '{header}' could be a rate or a volume, and the rows are not daily; "
                f"give --column '{header}=gas_rate:UNIT'",
                "gas_rate",
                question=questions.of_column(header, "gas_rate"),
            )

    def batch(self, chunk: Chunk, find_wells: WellFinder, rows_before: int) -> Batch:
        size = len(chunk.rows)
        findings = Findings(size, {i: Rejection("row", why) for i, why in chunk.problems.items()})
        written = chunk.text("well") if "well" in chunk.cells else [None] * size
        typed = list(written) if "well" in chunk.cells else [self.default_well] * size
        if self.kind == "reading" and any(written):
            findings.reject(np.array([name is None for name in typed]), "well", "well is blank")
        text = {name: chunk.text(name) for name in _TEXTS if name in chunk.cells}
        _reject_bad_names("well", typed, findings)
        _reject_bad_names("field", text.get("field", []), findings)
        _name_choices(text, self._settings.spellings, findings)

        rows = range(chunk.rows.start + rows_before, chunk.rows.stop + rows_before)
        readings = Readings(self.kind, rows, typed, [], {}, text, findings)
        wells = readings.adopt(find_wells(dict.fromkeys(filter(None, typed))))
        readings.time = self._times(chunk, readings.well, wells, findings)
        numbers = {
            n: reader.read(chunk.cells[n]) for n, reader in self.sheet.number_readers.items()
        }
        self._bad_values.drop(numbers, written, findings)
        for name in self.sheet.assumed & numbers.keys():
            findings.flag(f"assumed_unit:{name}", ~np.isnan(numbers[name].values))
        periods = Periods.days(np.full(size, bool(self._options.volumes)), is_sure=True)
        if self._spacing and not self._options.volumes:
            periods = self._spacing.of_rows(self.sheet, chunk)
        add_numbers(readings, numbers, self._settings, periods, self._options)
        flag_outliers(readings)
        flag_repeats(readings)
        return Batch(readings, wells)

    def _times(
        self, chunk: Chunk, names: list[str | None], wells: Wells, findings: Findings
    ) -> list[date | None]:
        if "time" not in self.sheet.time_readers:
            return [None] * findings.size
        cells, parsed = chunk.cells["time"], self.sheet.read_times(chunk, "time")
        starts = self.sheet.read_times(chunk, "first_production")
        moments: list[date | None] = []
        for index, (moment, name, start) in enumerate(zip(parsed, names, starts, strict=True)):
            problem = None
            if isinstance(moment, times.DayNumber):
                well = wells.get(name) if name else None
                start = start or (well and well.first_production) or self._options.first_production
                if isinstance(start, date):
                    moment = times.on_day(moment, start, self.sheet.zone)
                else:
                    known = "" if name in wells else "unknown "
                    problem = f"a day number needs first_production for {known}well '{name}'"
            elif moment is None:
                problem = "time is blank"
            elif not isinstance(moment, date):
                problem = f"time is not a date: {as_text(cells[index])[:40]!r}"
            if problem:
                findings.rejections.setdefault(index, Rejection("time", problem))
            moments.append(moment if isinstance(moment, date) else None)
        findings.flag("ambiguous_local_time", np.array(list(map(times.is_ambiguous, moments))))
        return list(map(times.in_utc, moments))


def _reject_bad_names(what: str, names: list[str | None], findings: Findings) -> None:
    bad = {name: problem for name in set(names) if name and (problem := name_problem(name))}
    for index, name in enumerate(names if bad else ()):
        if name and name in bad:
            findings.rejections.setdefault(index, Rejection(what, f"{what} {bad[name]}"))
            names[index] = ascii(name[:40])


def _name_choices(
    text: dict[str, list[str | None]], spellings: Spellings, findings: Findings
) -> None:
    """Put each flow path and lift into our own words."""
    if text.keys().isdisjoint(("flow_path", "lift")):
        return
    blank: list[str | None] = [None] * findings.size
    written = list(zip(text.get("flow_path", blank), text.get("lift", blank), strict=True))
    meant = {each: path_and_lift(*each, spellings) for each in set(written)}
    text["flow_path"], text["lift"] = (
        [meant[w].flow_path for w in written],
        [meant[w].lift for w in written],
    )
    for index, each in enumerate(written):
        if problem := meant[each].problem:
            findings.rejections.setdefault(index, Rejection("flow_path", problem))
