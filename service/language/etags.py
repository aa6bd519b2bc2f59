"""Tags that show whether something has changed since a user looked at it."""

import hashlib
from typing import Any

import orjson

from liqload.service.language.errors import StaleError


def etag_of(value: Any) -> str:
    digest = hashlib.sha256(
        orjson.dumps(value, option=orjson.OPT_SORT_KEYS | orjson.OPT_NON_STR_KEYS)
    )
    return f'"{digest.hexdigest()[:20]}"'


def check_etag(if_match: str | None, present: str, what: str) -> None:
    # A proxy that compresses the answer may mark its tag as weak.
    given = {each.strip().removeprefix("W/") for each in (if_match or "").split(",")}
    if if_match and not (present and given & {present, "*"}):
        raise StaleError(f"{what} has changed since it was fetched; look at it again")
