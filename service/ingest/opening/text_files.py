"""Read delimited text and JSON files, in whatever encoding they were saved."""

import codecs
import csv
import re
from collections import deque
from collections.abc import Callable, Collection, Iterator
from contextlib import suppress
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

import orjson

from liqload.service.ingest.opening.table import BadRow, Row, Table
from liqload.service.language.errors import InputError
from liqload.service.language.read_options import SEPARATORS, ReadOptions

_SAMPLE_BYTES = 1 << 16
_LONGEST_LINE = 1 << 20
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = (
    *("cp1252", "cp1250", "cp1251", "cp850", "mac_roman", "cp1257", "cp866"),
    *("gb18030", "cp932", "cp949"),
)
_RARE_SEPARATORS = "}~^"
# Western text has accents here and there; another code page read as Western is thick with them.
_NOT_WESTERN = re.compile(r"[^\x00-\x7f]{4}|[ƒ†‡ˆ‰‹›˜¤¦¨¬¯¸]")
_MOST_KEYS = 2000
_HEAD_CHARACTERS = 2000


class Hints(NamedTuple):
    """Known words, well names and headers that help to identify a text file's encoding."""

    words: Collection[str] = ()
    known_wells: Callable[[Collection[str]], Collection[str]] = lambda names: ()
    is_header: Callable[[str], bool] = lambda text: False


def text_tables(path: Path, options: ReadOptions, hints: Hints) -> list[Table]:
    encoding = options.encoding or _detect_encoding(path, hints)
    head = list(islice(filter(str.strip, _lines(path, encoding)), 20))
    start = "".join(head[:1]).strip("\ufeff \t")
    if re.match(r"""\{\s*("|$)|\[\s*(\{|$)""", start):
        return [_json_table(path, encoding, is_array=start[0] == "[")]
    rare = [mark for mark in _RARE_SEPARATORS if mark in "".join(head[-1:])]
    names = {mark: name for name, mark in SEPARATORS.items()}
    return [
        Table(
            partial(_delimited_rows, path, encoding, mark),
            decimal="." if mark == "," else None,
            notes={"encoding": encoding, "separator": names.get(mark, mark)},
            stated={"separator": mark},
        )
        for mark in options.separator or sorted([*names, *rare], key=" ".__eq__)
    ]


def _detect_encoding(path: Path, hints: Hints) -> str:
    with path.open("rb") as file:
        sample = file.read(_SAMPLE_BYTES)
    for mark, encoding in _MARKS:
        if sample.startswith(mark):
            return encoding
    if sample.count(0) > len(sample) / 4:
        return "utf-16-le" if sample[1::2].count(0) > sample[::2].count(0) else "utf-16-be"

    decoder = codecs.getincrementaldecoder("utf-8")()
    with path.open("rb") as file:
        try:
            while block := file.read(_SAMPLE_BYTES):
                sample = block
                decoder.decode(block)
            decoder.decode(b"", final=True)
        except UnicodeDecodeError:
            text = sample.decode(errors="replace")
            spoiled = text.count("\ufffd")
            # A stray byte in UTF-8 spoils its own cell; a code page spoils nearly every accent.
            if sum(not letter.isascii() for letter in text) <= 4 * spoiled:
                return _code_page(sample, hints)
    return "utf-8"


def _code_page(sample: bytes, hints: Hints) -> str:
    words = ["m³", "°c", "°f", *hints.words]
    texts = {page: sample.decode(page, errors="replace") for page in _CODE_PAGES}
    cells = {
        page: {cell.strip(' "\r') for cell in re.split(r"[,;|\t\n]", text) if not cell.isascii()}
        for page, text in texts.items()
    }
    wells = set(hints.known_wells(set().union(*cells.values())))
    found = {
        page: sum(map(text.lower().__contains__, words))
        + len(cells[page] & wells)
        + sum(hints.is_header(cell) for cell in cells[page] if cell in text[:_HEAD_CHARACTERS])
        for page, text in texts.items()
    }
    best = max(found, key=found.__getitem__)
    if found[best] or not (_NOT_WESTERN.search(texts[best]) or "\ufffd" in texts[best]):
        return best
    from charset_normalizer import from_bytes

    guess = from_bytes(sample, cp_isolation=list(_CODE_PAGES)).best()
    return guess.encoding if guess else "latin-1"


def _lines(path: Path, encoding: str) -> Iterator[str]:
    """Yield a file's lines. A byte that does not decode is U+FFFD, which no name may hold."""
    try:
        with path.open(encoding=encoding, errors="replace", newline="") as file:
            yield from iter(partial(file.readline, _LONGEST_LINE), "")
    except UnicodeError:
        raise InputError(f"this is not {encoding} text; try --encoding", "encoding") from None


def _delimited_rows(path: Path, encoding: str, separator: str) -> Iterator[Row]:
    """Yield a text file's rows. A line whose quote is left open is bad, and spoils no other."""
    lines, taken, put_back = _lines(path, encoding), list[str](), deque[str]()

    def recorded() -> Iterator[str]:
        while line := put_back.popleft() if put_back else next(lines, ""):
            taken.append(line)
            yield line

    while True:
        with suppress(csv.Error):
            for row in csv.reader(recorded(), delimiter=separator, skipinitialspace=True):
                if len(taken) > 1 and _swallows_rows(row, separator):
                    break
                taken.clear()
                yield row
        if not taken:
            return
        yield BadRow.because("the line cannot be split into cells; a quote may be left open")
        put_back.extendleft(reversed(taken[1:]))
        taken.clear()


def _swallows_rows(row: list[str], separator: str) -> bool:
    """Return whether an open quote has drawn in rows of numbers, and not just a long comment."""
    like_a_row = re.compile(rf"[\r\n].*({re.escape(separator)}[-\d.,/]+){{3}}")
    return any(like_a_row.search(cell[:2000]) for cell in row)


def _json_table(path: Path, encoding: str, is_array: bool) -> Table:
    def records() -> Iterator[dict[str, Any] | BadRow]:
        if is_array:
            whole = _parsed("".join(_lines(path, encoding)))
            if not isinstance(whole, list):
                raise InputError("this starts as a JSON array, but is not valid JSON")
            return map(_flattened, whole)
        return (_flattened(_parsed(line)) for line in _lines(path, encoding) if line.strip())

    keys = list({key: None for each in records() if isinstance(each, dict) for key in each})
    if len(keys) > _MOST_KEYS:
        raise InputError(f"the records have more than {_MOST_KEYS} different keys")

    def rows() -> Iterator[Row]:
        yield keys
        for record in records():
            yield record if isinstance(record, BadRow) else [record.get(key) for key in keys]

    return Table(rows, decimal=".", notes={"encoding": encoding})


def _parsed(text: str) -> Any:
    try:
        # Python's own json module writes NaN, which is not JSON.
        return orjson.loads(re.sub(r"(?<=:) ?NaN(?=\s*[,}])", "null", text.lstrip("\ufeff")))
    except orjson.JSONDecodeError:
        return None


def _flattened(record: Any) -> dict[str, Any] | BadRow:
    if not isinstance(record, dict):
        return BadRow.because("the line is not a JSON object")
    for nested in ("reading", "conditions"):
        if isinstance(record.get(nested), dict):
            record |= record.pop(nested)
    for key, value in record.items():
        if isinstance(value, dict) and value.keys() == {"value", "unit"}:
            record[key] = None if value["value"] is None else f"{value['value']} {value['unit']}"
        elif isinstance(value, dict | list):
            record[key] = "a nested value"
    return record
