"""Work out each reading's flow path, from its well's completion and any sizes given with it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from liqload.models.arrays import distinct, filled
from liqload.models.limits import Floats, Mask
from liqload.models.well.grid import Conduits, Indices
from liqload.models.well.survey import VERTICAL, Survey
from liqload.service.language.errors import InputError, naming
from liqload.service.language.vocabulary import SECTION
from liqload.service.scoring import tubing
from liqload.service.scoring.readings import Findings, Readings, Record
from liqload.service.scoring.wells import WHOLE_WELL, Completion, Well

NO_COMPLETION = Completion(None, {}, {}, [{}])
_TIE_IN_M = 100
# Long enough to spread NumPy's overhead, short enough for a row to stay in the processor's cache.
_BLOCK = 4000


@dataclass(frozen=True)
class Setup:
    """The well's data for each reading of a batch. A value in the reading takes precedence."""

    values: dict[str, Floats]
    sections: dict[str, Floats]  # (section, reading); short strings repeat their last section
    section_count: Indices
    flow_path: NDArray[Any]

    @classmethod
    def of(cls, readings: Readings, completions: Sequence[Completion]) -> Self:
        kinds, kind = distinct(completions)
        cells = np.frombuffer(b"".join([each.numbers for each in kinds]))
        count = np.array([len(each.sections) for each in kinds])
        sizes = len(WHOLE_WELL) + len(SECTION) * count
        start, count = (sizes.cumsum() - sizes)[kind], count[kind]
        levels = np.minimum(np.arange(count.max())[:, None], count - 1)
        first = start + len(WHOLE_WELL) + len(SECTION) * levels

        def overlay(name: str, known: Floats) -> Floats:
            given = readings.numbers.get(name)
            return known if given is None else filled(given, known)

        values = {name: overlay(name, cells[start + at]) for at, name in enumerate(WHOLE_WELL)}
        sections = {name: cells[first + at] for at, name in enumerate(SECTION)}

        # A reading that names its own tubing replaces the whole string with one of that size.
        by_weight = ~np.isnan(readings.number("tubing_weight"))
        count[by_weight | ~np.isnan(readings.number("tubing_id"))] = 1
        is_last = np.arange(len(levels))[:, None] >= count - 1
        sections["tubing_id"][:, by_weight] = np.nan
        for name, known in sections.items():
            known = np.where(is_last, known[-1], known)
            applies = is_last if name == "tubing_depth" else True
            sections[name] = np.where(applies, overlay(name, known), known)

        unsized = np.isnan(sections["tubing_id"]) & ~np.isnan(sections["tubing_weight"])
        if unsized.any():
            size, weight = sections["tubing_od"][unsized], sections["tubing_weight"][unsized]
            sections["tubing_id"][unsized] = tubing.bore_m(size, weight)

        flow_path = np.array([each.flow_path or "" for each in kinds])[kind]
        if stated := readings.text.get("flow_path"):
            given = np.array([each or "" for each in stated])
            flow_path = np.where(given == "", flow_path, given)
        return cls(values, sections, count, flow_path)


@dataclass(frozen=True)
class Geometry:
    """Each reading's flow path, as (section, reading) arrays, and the casing below it."""

    flow_path: NDArray[Any]
    section_count: Indices
    end_m: Floats
    diameter_m: Floats
    area_m2: Floats
    datum_m: Floats
    casing_below_m: Floats  # NaN where there is no such section, or its bore is unknown
    surveys: list[Survey]

    @classmethod
    def of(cls, setup: Setup, surveys: list[Survey | None], findings: Findings) -> Self:
        sections, perforation = setup.sections, setup.values["top_perforation"]
        bore, outside, casing = sections["tubing_id"], sections["tubing_od"], sections["casing_id"]
        _reject_contradictions(sections, findings)
        unstated = setup.flow_path == ""
        findings.flag("assumed_flow_path", unstated)
        no_tubing = np.isnan(np.fmin(bore[0], outside[0])) & ~np.isnan(casing[0])
        no_tubing &= np.isnan(sections["tubing_depth"][0])
        path = np.where(unstated, np.where(no_tubing, "casing", "tubing"), setup.flow_path)
        in_tubing, in_casing, in_annulus = (
            path == name for name in ("tubing", "casing", "annulus")
        )

        refuse = partial(_refuse, findings)
        reason = "tubing flow needs tubing_id, or tubing_od and tubing_weight"
        refuse(in_tubing & np.isnan(bore), "tubing_id", reason)
        refuse(~in_tubing & np.isnan(casing), "casing_id", "this flow path needs casing_id")
        refuse(in_annulus & np.isnan(outside), "tubing_od", "annulus flow needs tubing_od")

        end = sections["tubing_depth"].copy()
        open_ended = np.isnan(end[-1]) & ~np.isnan(perforation)
        findings.flag("assumed_tubing_depth", open_ended & ~in_casing)
        # Gas enters tubing at its end wherever that is, but casing at the perforations.
        end = np.where(in_tubing, end, np.fmin(end, perforation))
        is_last = np.arange(len(end))[:, None] >= setup.section_count - 1
        to_perforation = is_last & (in_casing | open_ended) & ~np.isnan(perforation)
        end = filled(np.where(to_perforation, perforation, end), 0)
        refuse(end[1:] < end[:-1], "tubing_depth", "tubing_depth is above an upper section")

        known_depth = end[-1] > 0
        datum = filled(perforation, end[-1])
        has_below = datum > end[-1]
        findings.flag("wellhead_only", ~known_depth)
        findings.flag("assumed_bore_below_tubing", has_below & np.isnan(casing[-1]))
        paths = [survey or VERTICAL for survey in surveys]
        first = np.array([each.first_md_m for each in paths])
        last = np.array([each.last_md_m for each in paths])
        findings.flag("assumed_vertical", known_depth & np.array([s is None for s in surveys]))
        findings.flag("survey_tied_to_surface", known_depth & (first > _TIE_IN_M))
        findings.flag("survey_extended", np.maximum(datum, end[-1]) > last + 1)

        outer = np.where(in_tubing, bore, casing)
        inner = np.where(in_annulus, outside, 0)
        area = np.pi / 4 * (outer**2 - inner**2)
        below = np.where(has_below, casing[-1], np.nan)
        return cls(path, setup.section_count, end, outer - inner, area, datum, below, paths)

    @property
    def signatures(self) -> list[int]:
        """Return a number for each reading's areas and depth, which changes with the tubing."""
        top, bottom, depth = np.nan_to_num([self.area_m2[0], self.area_m2[-1], self.end_m[-1]])
        packed = (np.rint(top * 1e6) * 1e5 + np.rint(bottom * 1e6)) * 1e4 + np.rint(depth)
        return packed.astype(np.int64).tolist()

    def blocks(self, chosen: Mask) -> Iterator[Indices]:
        """Yield the chosen rows in blocks, each with one number of sections."""
        for count in set(self.section_count[chosen].tolist()):
            alike = (chosen & (self.section_count == count)).nonzero()[0]
            for start in range(0, len(alike), _BLOCK):
                yield alike[start : start + _BLOCK]

    def conduits(self, rows: Indices) -> Conduits:
        """Return the pipe down to the perforations, for rows with one number of sections."""
        end, diameter, area = (
            values[: self.section_count[rows[0]], rows]
            for values in (self.end_m, self.diameter_m, self.area_m2)
        )
        datum, casing = self.datum_m[rows], self.casing_below_m[rows]
        surveys, index = distinct([self.surveys[row] for row in rows.tolist()])
        unknown = np.isnan(casing)
        return Conduits(
            end_m=np.concatenate([end, np.maximum(datum, end[-1:])]),
            diameter_m=np.concatenate([diameter, np.where(unknown, diameter[-1:], casing)]),
            area_m2=np.concatenate([area, np.where(unknown, area[-1:], np.pi / 4 * casing**2)]),
            datum_m=datum,
            surveys=surveys,
            survey_index=index,
        )


def _refuse(findings: Findings, by_section: Mask, field: str, reason: str) -> None:
    findings.reject(np.logical_or.reduce(by_section), field, reason)


def _reject_contradictions(sections: dict[str, Floats], findings: Findings) -> None:
    bore, outside, casing = sections["tubing_id"], sections["tubing_od"], sections["casing_id"]
    unlisted = np.isnan(bore) & ~np.isnan(sections["tubing_weight"])
    reason = "tubing_od and tubing_weight match no API size; give tubing_id"
    _refuse(findings, unlisted, "tubing_weight", reason)
    _refuse(findings, bore >= outside, "tubing_id", "tubing_id must be less than tubing_od")
    reason = "the tubing does not fit in casing_id"
    _refuse(findings, np.fmax(bore, outside) >= casing, "casing_id", reason)


def check_wells(wells: Sequence[Well]) -> None:
    """Raise `InputError` if a well contradicts itself. What it lacks, its readings may supply."""
    owners, completions = [], []
    for well in wells:
        with naming(f"well '{well.name}'"):
            completions += well.completions
        owners += [well.name] * len(well.completions)
    if not completions:
        return
    readings = Readings.of("reading", [Record(None, None, {})] * len(completions))
    _reject_contradictions(Setup.of(readings, completions).sections, readings.findings)
    for index, (field, reason) in readings.findings.rejections.items():
        raise InputError(f"well '{owners[index]}': {reason}", field)
