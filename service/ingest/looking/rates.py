"""Decide between columns of gas, liquid or pressure whose headers are not quite clear."""

from liqload.service.ingest.cells.header_words import ideas_in
from liqload.service.ingest.cells.headers import is_unit, unit_in
from liqload.service.ingest.looking.draft import Draft
from liqload.service.language.spellings import Spellings

# For an input that a table cannot do without: the idea that its header must name.
_NAMED_BY = {"gas_rate": "gas", "tubing_pressure": "tubing", "wellhead_pressure": "wellhead"}
_SOMETHING_ELSE = {
    *("other", "lift", "injected", "off", "casing", "downhole", "line"),
    *("water", "liquids"),
}


def with_likely_columns(draft: Draft, spellings: Spellings) -> Draft:
    """Take the only unread column whose header and unit suit a missing gas rate or pressure."""
    for name, idea in _NAMED_BY.items():
        if not any(name in group for group in draft.missing):
            continue
        found = {
            column.holding(name, unit): ideas
            for column in draft.unread
            if (unit := unit_in(draft.with_unit(column), name, spellings))
            and (ideas := ideas_in(column.header, spellings)).isdisjoint(_SOMETHING_ELSE)
        }
        named = [each for each, ideas in found.items() if idea in ideas]
        if name == "gas_rate" and len(found) == 1:
            named = named or [c for c in found if not is_unit("water_rate", c.meaning.unit or "")]
        # A running total is the last resort, and not one while any other column could be it.
        plain = [each for each in named if "running" not in found[each]]
        if len(chosen := plain or (named if len(named) == len(found) else [])) == 1:
            draft = draft.reading(name, *chosen)
    return draft


def settle_liquids(draft: Draft, spellings: Spellings) -> Draft:
    """Read oil and condensate apart, and leave ratios and totals that their own columns outrank."""
    for name, better in (
        ("water_gas_ratio", ["water_rate"]),
        ("condensate_gas_ratio", ["condensate_rate"]),
        ("liquid_rate", ["water_rate", "water_gas_ratio"]),
    ):
        columns = draft.candidates.get(name, [])
        is_outranked = not draft.candidates.keys().isdisjoint(better)
        # With no unit, Fluid or Liquid may as well be a level or a kind.
        kept = [c for c in columns if is_unit(name, c.meaning.unit or "") and not is_outranked]
        ignored = draft.ignored | {each.position for each in columns}
        draft = draft.reading(name, *([c for c in columns if c.meaning.rank < 0] or kept[:1]))
        draft = draft.changed(ignored=ignored)
    liquids = draft.candidates.get("condensate_rate", [])
    oil = [each for each in liquids if "oil" in ideas_in(each.header, spellings)]
    rest = [each for each in liquids if each not in oil]
    if not (oil and rest) or liquids[0].meaning.rank < 0:
        return draft
    if draft.texts(oil[0]) == draft.texts(rest[0]):
        return draft  # one liquid under two names
    return draft.reading("condensate_rate", *rest).reading("oil_rate", *oil)
