"""Tell good samples from bad ones, by the words and codes that historians document."""

import re
from collections.abc import Callable, Collection
from dataclasses import replace
from itertools import repeat

from liqload.service.ingest.cells.header_words import words_of
from liqload.service.ingest.historian.tag_layout import TagLayout
from liqload.service.ingest.historian.tag_map import key_in
from liqload.service.ingest.opening.table import Cell, as_text
from liqload.service.language import questions
from liqload.service.language.answers import COLUMN
from liqload.service.language.commands import column_option
from liqload.service.language.errors import Need, UnclearError
from liqload.service.language.read_options import ReadOptions, folded

IsGood = Callable[[str], bool]

_GOOD_WORD = re.compile(r"good.*|ok|g|true|yes|valid|normal|gut|bueno|buena|")
_QUALITY_WORD = re.compile(r"good.*|bad.*|uncertain.*|questionable")
_GOOD = 192
_OPC_GOOD = range(_GOOD, _GOOD + 28)  # in the lowest byte, up to a local override
_UA_NOT_GOOD = 1 << 30  # an OPC UA code is uncertain or bad from here up
_HDA_CODES = range(1 << 16, 1 << 26)
_GOOD_IF_TRUE = ("good",)
_BAD_IF_TRUE = ("questionable", "bad")
_ALWAYS_OPC = ("dataintegrity", "opcquality", "hdaquality")
# A header may have its tag before one of these.
_NAMED = (*_GOOD_IF_TRUE, *_BAD_IF_TRUE, *_ALWAYS_OPC, "statuscode", "status")
_BLANK = "blank"  # as an answer: a blank is always good, so this makes every mark bad
_MOST_CODES = 6  # a column with more distinct values is hardly one of qualities
_MOST_PAIRS = 100_000  # of a tag and a text, kept for each column, to bound the memory
_OF_QUALITY = re.compile(
    r"qual(?!if)|calidad|качеств|质量|valid|confidence|\b(q|flags?|stat|state|err|error)$"
)
# Columns that historians export beside the quality, which say nothing against a sample.
_HARMLESS = re.compile(
    r"(id|index|no|number|type|count|mode|res|resolution)$|^ww|substituted|annotat|version|detail"
    r"|interpolat|comment|descr|source|server|site|area|well|unit|value|shift"
)


def with_unread_qualities(layout: TagLayout) -> TagLayout:
    """Add any unread column that surely holds qualities, and ask about one that only may."""
    headers, taken = layout.draft.header, {each.position for each in layout.read}
    unread = [at for at in range(len(headers)) if at not in taken | layout.draft.ignored]
    is_wide = len(layout.values) > 1
    known = [at for each in layout.values for at in each.qualities]
    if is_wide:  # those that follow no value are tags that the map lacks
        unread = [at for at in unread if at - 1 in (*known, *(v.place for v in layout.values))]
    columns = _distinct_texts(layout, unread + known if unread else [])
    if not unread or any(any(columns[at][0]) for at in known):
        return layout
    found, doubtful = [], []
    for place in unread:
        header, (texts, varies) = headers[place], columns[place]
        is_named_so = bool(_OF_QUALITY.search(" ".join(words_of(header))))
        is_likely = is_named_so or (not is_wide and _may_be_quality(header, texts))
        has_words = len(texts) <= 12 and any(_QUALITY_WORD.fullmatch(t.casefold()) for t in texts)
        if has_words or (_has_opc_codes(texts) and (is_named_so or not is_wide)):
            found.append(place)
        elif varies and len(texts) <= _MOST_CODES and is_likely:
            doubtful.append(place)
    if doubtful and not found:
        header, texts = headers[doubtful[0]], columns[doubtful[0]][0]
        raise _ask_about(header, "may give each sample's quality", texts)
    # A single quality column after all the value columns applies to them all.
    is_shared = not is_wide or (len(found) == 1 and found[0] > layout.values[-1].place)
    values = [
        each._replace(qualities=tuple(at for at in found if is_shared or at == each.place + 1)[:1])
        for each in layout.values
    ]
    return replace(layout, values=values) if found else layout


def _may_be_quality(header: str, texts: set[str]) -> bool:
    if _HARMLESS.search(key_in(header)):
        return False
    is_codes = all(re.fullmatch(r"-?\d*|0x\w+|true|false", text, re.I) for text in texts)
    is_good = [bool(_GOOD_WORD.fullmatch(text.casefold())) for text in texts if text]
    return (is_codes and bool(texts & {"0", "1"})) or (any(is_good) and not all(is_good))


def quality_rules(layout: TagLayout, options: ReadOptions) -> dict[int, IsGood]:
    codes = {folded(text): name.partition(":")[2] for text, name in options.columns.items()}
    places = sorted({at for each in layout.values for at in each.qualities})
    headers = {at: layout.draft.header[at] for at in places}
    return {
        at: _rule_for(headers[at], texts, codes.get(folded(headers[at])))
        for at, (texts, _) in _distinct_texts(layout, places).items()
    }


def _distinct_texts(layout: TagLayout, places: list[int]) -> dict[int, tuple[set[str], bool]]:
    """Return each column's distinct texts, and whether they vary among one tag's samples."""
    pairs: dict[int, set[tuple[Cell, Cell]]] = {at: set() for at in places}
    for chunk in layout.chunks() if places else ():
        tags = chunk.cells[layout.places["tag"]] if "tag" in layout.places else repeat(None)
        for at in (at for at in places if len(pairs[at]) < _MOST_PAIRS):
            pairs[at].update(zip(tags, chunk.cells[at], strict=False))
    return {
        at: ({as_text(cell) for _, cell in each}, len(each) > len({tag for tag, _ in each}))
        for at, each in pairs.items()
    }


def _rule_for(header: str, texts: Collection[str], good_codes: str | None) -> IsGood:
    """Return a column's test of a mark. A blank is good, as are the user's `good_codes`."""
    letters = re.sub(r"[\W_]", "", header.casefold())
    key = next((name for name in _NAMED if letters.endswith(name)), None)
    if good_codes:
        good = {_plain(text) for text in good_codes.split("/")}
        return lambda text: not text or _plain(text) in good
    if key in _BAD_IF_TRUE:
        return lambda text: _plain(text) in ("", "0", "false", "no")
    is_good_code = _code_rule(header, key, texts)
    return lambda text: (
        bool(_GOOD_WORD.fullmatch(text.casefold()))
        if (code := _code(text)) is None
        else is_good_code(code)
    )


def _has_opc_codes(texts: Collection[str]) -> bool:
    codes = {_code(text) for text in texts if text}
    are_all_opc = all(code is not None and (code < 256 or code in _HDA_CODES) for code in codes)
    return len(codes) <= 12 and are_all_opc and bool(codes & {192, 262_336})


def advice(header: str) -> str:
    name, ignore = (column_option(header, each) for each in ("quality:CODE", "ignore"))
    return f"name the good code with {name}, or use every sample with {ignore}"


def _ask_about(header: str, why: str, codes: Collection[str]) -> UnclearError:
    shown = sorted(code or _BLANK for code in codes)[:8]
    answers = [f"{header}=quality:{code}" for code in shown] + [f"{header}=ignore"]
    question = questions.of_option(f"Which code in '{header}' is good?", COLUMN, answers)
    message = f"column '{header}' {why} (it has {', '.join(shown)}); {advice(header)}"
    return UnclearError.of([Need(message, "quality", question=question)])


def _code_rule(header: str, key: str | None, texts: Collection[str]) -> Callable[[int], bool]:
    codes = {code for text in texts if (code := _code(text)) is not None}
    if key in _GOOD_IF_TRUE:
        return bool
    if key == "dataintegrity":  # Ignition's own codes, such as 500 for stale, are not OPC's
        return lambda code: code == _GOOD
    if key == "statuscode" or any(code >= _UA_NOT_GOOD for code in codes):
        return lambda code: 0 <= code < _UA_NOT_GOOD
    if key in _ALWAYS_OPC or not codes or any(map(_is_opc_good, codes)):
        return _is_opc_good
    # PI's status is 0 for a good value, and negative for a system state such as I/O Timeout.
    if max(codes) <= 0 and (key == "status" or min(codes) < 0):
        return lambda code: code == 0
    if codes & {0, 1} and "good" not in map(str.casefold, texts):  # or else a code is a stray
        why = "has codes that mean good in some historians and bad in others"
        raise _ask_about(header, why, list(map(str, codes)))
    return _is_opc_good


def _is_opc_good(code: int) -> bool:
    return code > 0 and code % 256 in _OPC_GOOD


def _code(text: str) -> int | None:
    if re.fullmatch(r"0x[0-9a-f]{1,8}", text, re.I):
        return int(text, 16)
    return int(float(text)) if re.fullmatch(r"-?[0-9]{1,10}(\.0*)?", text) else None


def _plain(text: str) -> str:
    return text.strip().casefold() if (code := _code(text.strip())) is None else str(code)
