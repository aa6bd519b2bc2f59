"""Decide between columns of gas, liquid or pressure whose headers are not quite clear."""

from liqload.service.ingest.cells.header_words import ideas_in
from liqload.service.ingest.cells.headers import unit_in
from liqload.service.ingest.finding.table_layout import Layout
from liqload.service.language.spellings import Spellings

# For an input that a table cannot do without: the idea that its header must name.
_NAMED_BY = {"gas_rate": "gas", "tubing_pressure": "tubing", "wellhead_pressure": "wellhead"}
_SOMETHING_ELSE = {"other", "lift", "injected", "off", "casing", "downhole", "line", "water"}


def only_likely_column(layout: Layout, spellings: Spellings) -> dict[str, str]:
    """Find the only unrecognised column that could supply a missing gas rate or pressure, and
    return its header mapped to that input's name. Returns {} unless there is exactly one.

    Its header must name the input and its unit, and may have other words that are not known.
    """
    for name in (name for name in _NAMED_BY if name in layout.missing[0]):
        found = [
            column.header
            for column in layout.unread
            if unit_in(layout.with_unit(column), name, spellings)
            and ideas_in(column.header, spellings).isdisjoint(_SOMETHING_ELSE)
        ]
        named = [each for each in found if _NAMED_BY[name] in ideas_in(each, spellings)]
        # A running total is the last resort, and not one while any other column could be it.
        plain = [each for each in named if "running" not in ideas_in(each, spellings)]
        if len(chosen := plain or (named if named == found else [])) == 1:
            return {chosen[0]: name}
    return {}


def with_oil_apart(layout: Layout, spellings: Spellings) -> Layout:
    """Read oil and condensate as separate inputs, to be added later, if a table has both."""
    liquids = layout.candidates.get("condensate_rate", [])
    oil = [each for each in liquids if "oil" in ideas_in(each.header, spellings)]
    rest = [each for each in liquids if each not in oil]
    if not (oil and rest) or liquids[0].meaning.rank < 0:
        return layout
    if layout.texts(oil[0].position) == layout.texts(rest[0].position):
        return layout  # one liquid under two names
    return layout.reading("condensate_rate", *rest).reading("oil_rate", *oil)
