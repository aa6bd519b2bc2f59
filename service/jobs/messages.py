"""Events and the morning's report in plain words."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple
from urllib.parse import quote, urlencode

from liqload.service.actions.morning import MorningReport
from liqload.service.export.report import PARTS
from liqload.service.language.events import NO_SLUMP_AFTER_ALL, PHRASES
from liqload.service.language.presentation import Units, counted, shown
from liqload.service.store.events import Event

_LONGEST_ERROR = 300


class Message(NamedTuple):
    title: str
    body: str


@dataclass(frozen=True)
class Writer:
    """`inert` is applied to all text that users gave. Each list is cut after `most` lines."""

    url: str
    units: Units
    field: str | None
    inert: Callable[[str], str]
    most: int

    def of_events(self, events: Sequence[Event]) -> Message:
        by_type = defaultdict(list)
        for event in events:
            by_type[event["type"]].append(event["data"])
        kinds, headlines, paragraphs = [kind for kind in PHRASES if kind in by_type], [], []
        for kind in kinds:
            alike = sorted(by_type[kind], key=lambda data: -(data.get("lost_rate_sm3_d") or 0))
            headlines.append(f"{counted(len(alike), kind.partition('.')[0])} {PHRASES[kind]}")
            total = sum(data.get("lost_rate_sm3_d") or 0 for data in alike)
            cost = f", deferring about {self._rate(total)}" if total else ""
            lines = [self._line(kind, data) for data in alike[: self.most]]
            paragraphs.append(_listing(f"{headlines[-1]}{cost}:", lines, len(alike)))
        title, link = ", ".join(headlines), self._link("alerts")
        if len(events) == 1 and (well := events[0]["data"].get("well")):
            title = f"{self._text(well)} {PHRASES[kinds[0]]}"
            link = f"{self.url}/wells/{quote(well, safe='')}"
        return Message(f"liqload: {title}", "\n\n".join([*paragraphs, link]))

    def of_report(self, report: MorningReport) -> Message:
        where = self._text(report.field or "the fleet")
        lead = (
            f"Slumping: {report.slumping:,} of {counted(report.wells, 'well')}, deferring about "
            f"{self._rate(report.lost_rate_sm3_d)}. Changes are since {report.since}."
        )
        link = self._link("report", days=(report.day - report.since).days)
        body = "\n\n".join([lead, *self._parts(report), link])
        return Message(f"liqload: report on {where}, {report.day}", body)

    def _parts(self, report: MorningReport) -> Iterator[str]:
        for part in PARTS:
            found = getattr(report, part.name)
            lines = [self._line(part.name, each) for each in found.wells[: self.most]]
            yield _listing(f"{part.title}: {found.total or 'none'}", lines, found.total)

    def _line(self, kind: str, data: Any) -> str:
        if kind == "run.failed":
            return f"{self._text(data['name'])}: {self._text(data['error'][:_LONGEST_ERROR])}"
        rate = data["gas_rate_sm3_d"]
        if kind in ("well.silent", "gone_silent"):
            said = f"last reading {str(data['time'])[:10]}"
        elif kind in ("well.loaded", "well.at_risk", "well.unloaded") or rate is None:
            said = f"{data['rate_ratio']:.0%} of its critical rate" if data["rate_ratio"] else ""
        elif kind == "due_to_load":
            own = self._rate(data["own_critical_rate_sm3_d"])
            said = f"making {self._rate(rate)}; its own critical rate is {own}"
        elif data["lost_rate_sm3_d"]:
            said = f"deferring {self._rate(data['lost_rate_sm3_d'])}; {data['reason']}"
        else:
            said = f"making {self._rate(rate)}"
            if kind in ("well.recovered", "recoveries") and data["lost_gas_30d_sm3"] == 0:
                said += f"; {NO_SLUMP_AFTER_ALL}"
        field = f" ({self._text(data['field'])})" if data["field"] and not self.field else ""
        return f"{self._text(data['well'])}{field}{': ' * bool(said)}{said}"

    def _text(self, text: str) -> str:
        return self.inert(" ".join("".join(c if c.isprintable() else " " for c in text).split()))

    def _rate(self, sm3_d: float) -> str:
        how = shown("rate_sm3_d", self.units)
        assert how
        return f"{how.value(sm3_d):,.0f} {how.label}"

    def _link(self, page: str, **query: Any) -> str:
        query |= {"field": self.field} if self.field else {}
        return f"{self.url}/{page}{'?' * bool(query)}{urlencode(query)}"


def _listing(heading: str, lines: list[str], total: int) -> str:
    rest = [f"and {total - len(lines):,} more"] * (total > len(lines))
    return "\n- ".join([heading, *lines, *rest])
