"""Write events and the morning report as messages for people."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple
from urllib.parse import quote, urlencode

from liqload.service.export.report import PARTS
from liqload.service.language.addresses import name_in_path
from liqload.service.language.events import NO_SLUMP_AFTER_ALL, PHRASES
from liqload.service.language.presentation import Units, counted, shown
from liqload.service.store.events import Event
from liqload.service.use_cases.morning import MorningReport

_LONGEST_ERROR = 300
# The places for a backslash: before a mark, and where a line would start a list of its own.
_MARK = re.compile(r"(?=[\\`*_~\[\]<>#|$&])|^(?=[-+])|^\d+(?=[.)](?: |$))")


class Message(NamedTuple):
    title: str
    body: str


def escape_markdown(line: str) -> str:
    """Escape the Markdown characters in a line of text, so that it is displayed literally.

    Apprise's own escape also takes every dash and full stop, which some chats then show.
    """
    return _MARK.sub(r"\g<0>\\", line)


@dataclass(frozen=True)
class Writer:
    """Writes a message with a title in plain text, and a body in plain text or Markdown.

    `inert` is applied to all text that users gave. Each list is cut after `most` lines.
    """

    url: str
    units: Units
    field: str | None
    inert: Callable[[str], str]
    is_markdown: bool
    most: int

    def of_test(self, name: str) -> Message:
        said = self._escaped(f"Messages for '{name}' will come here.")
        return Message("liqload: this is a test", f"{said}\n\n{self._clickable(self.url)}")

    def of_events(self, events: Sequence[Event]) -> Message:
        """Return one message that lists events by kind, the largest losses first."""
        # A slump is one kind of loss, so a well with both events is named once.
        slumping = {each["data"]["well"] for each in events if each["type"] == "well.slumping"}
        events = [
            each
            for each in events
            if each["type"] != "well.losing_gas" or each["data"]["well"] not in slumping
        ]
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
            paragraphs.append(self._listing(f"{headlines[-1]}{cost}:", lines, len(alike)))
        title, link = ", ".join(headlines), self._link("alerts")
        if len(events) == 1 and (well := events[0]["data"].get("well")):
            title = f"{self._text(well)} {PHRASES[kinds[0]]}"
            link = f"{self.url}/wells/{quote(name_in_path(well), safe='')}"
        return Message(f"liqload: {title}", "\n\n".join([*paragraphs, self._clickable(link)]))

    def of_report(self, report: MorningReport) -> Message:
        where = self._text(report.field or "the fleet")
        lead = (
            f"Of {counted(report.wells, 'well')}, {report.loading:,} loading and {report.down:,} "
            f"down, deferring about {self._rate(report.lost_rate_sm3_d)}. "
        )
        if report.silent_lost_rate_sm3_d:
            lead += (
                f"That includes {self._rate(report.silent_lost_rate_sm3_d)} from "
                f"{counted(report.silent_wells, 'silent well')}, as last read. "
            )
        lead += f"Changes are since {report.since}."
        link = self._link("report", days=(report.day - report.since).days)
        body = "\n\n".join([self._escaped(lead), *self._parts(report), self._clickable(link)])
        return Message(f"liqload: report on {where}, {report.day}", body)

    def _parts(self, report: MorningReport) -> Iterator[str]:
        for part in PARTS:
            found = getattr(report, part.name)
            lines = [self._line(part.name, each) for each in found.wells[: self.most]]
            yield self._listing(f"{part.title}: {found.total or 'none'}", lines, found.total)

    def _line(self, kind: str, data: Any) -> str:
        if kind == "run.failed":
            return f"{self._text(data['name'])}: {self._text(data['error'][:_LONGEST_ERROR])}"
        rate = data["gas_rate_sm3_d"]
        if kind in ("well.silent", "gone_silent"):
            said = f"last reading {str(data['time'])[:10]}"
        elif kind in ("well.loaded", "well.at_risk", "well.unloaded") or rate is None:
            said = f"{data['rate_ratio']:.0%} of its critical rate" if data["rate_ratio"] else ""
        elif kind == "due_to_load":
            chance = data["warning_level"]
            if data["warning_from_own_fleet"]:
                chance = f"{data['probability_loading_30d']:.0%}"
            said = f"{chance} chance. {data['warning_reasons'][0]}"
        elif kind == "below_decline":
            made, expected = (
                self._rate(data[f"gas_{name}_sm3_d"]) for name in ("made", "expected")
            )
            said = f"making {made}, where its decline gives {expected}"
        elif data["lost_rate_sm3_d"]:
            is_slump = kind in ("well.slumping", "new_slumps")
            why = data["reason"] if is_slump else data.get("diagnosis_reason", data["reason"])
            why = why[:1].lower() + why[1:].removesuffix(".")
            said = f"deferring {self._rate(data['lost_rate_sm3_d'])}; {why}"
        elif data.get("loading_is_chronic"):
            said = f"making {self._rate(rate)}; liquid stands in it, at a cost not yet known"
        else:
            said = f"making {self._rate(rate)}"
            if kind in ("well.recovered", "recoveries") and data["lost_gas_30d_sm3"] == 0:
                said += f"; {NO_SLUMP_AFTER_ALL}"
        field = f" ({self._text(data['field'])})" if data["field"] and not self.field else ""
        return f"{self._text(data['well'])}{field}{': ' * bool(said)}{said}"

    def _text(self, text: str) -> str:
        """Return a user's text on one line, with no control characters, mentions or links."""
        return self.inert(" ".join("".join(c if c.isprintable() else " " for c in text).split()))

    def _rate(self, sm3_d: float) -> str:
        how = shown("rate_sm3_d", self.units)
        assert how
        return f"{how.value(sm3_d):,.0f} {how.label}"

    def _link(self, page: str, **query: Any) -> str:
        query |= {"field": self.field} if self.field else {}
        return f"{self.url}/{page}{'?' * bool(query)}{urlencode(query)}"

    def _clickable(self, url: str) -> str:
        if not self.is_markdown:
            return url
        return f"[Open liqload]({quote(url, safe=':/?&=%+#@[]')})"

    def _escaped(self, line: str) -> str:
        return escape_markdown(line) if self.is_markdown else line

    def _listing(self, heading: str, lines: list[str], total: int) -> str:
        rest = [f"and {total - len(lines):,} more"] * (total > len(lines))
        items = [f"- {self._escaped(line)}" for line in (*lines, *rest)]
        gap = [""] if self.is_markdown and items else []
        return "\n".join([self._escaped(heading), *gap, *items])
