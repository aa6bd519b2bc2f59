"""Reword errors for the pages, where the reader sees labels and not the names of fields."""

import re

from liqload.service.language.vocabulary import TERMS
from liqload.service.web.well_form import LABELS

_TITLES = {
    401: "Sign in to go on",
    403: "This is not allowed",
    404: "That was not found",
    409: "That cannot be done",
    412: "That has changed meanwhile",
    413: "That is too large",
    422: "Check what you entered",
    503: "The service is unavailable",
}
# Pydantic's messages, as they follow a field's name and a colon.
_REWORDED = {
    r"Field required": " is missing. Fill it in",
    r"Input should be less than or equal to (\S+)": r" must be at most \1",
    r"Input should be greater than or equal to (\S+)": r" must be at least \1",
    r"Input should be greater than (\S+)": r" must be more than \1",
    r"Input should be a (?:valid|finite) (?:number|integer).*": " must be a number",
    r"Input should be a valid date.*": " must be a date, such as 2024-03-31",
    r"String should have at most (\d+) characters?": r" must have at most \1 characters",
    r"String should (?:match pattern|have at least).*": " is blank, or has an unusable character",
    r"Input should be": " must be",
    r"Value error,": ":",
    r"is blank": " is blank",
}
# What the user typed is in quotes, and stays as it is.
_NAME = re.compile(r"'[^']*'|\b[a-z][a-z0-9]*(?:_[a-z0-9]+)+\b")


def title_of(status: int) -> str:
    return _TITLES.get(status, "Something went wrong" if status >= 500 else "That cannot be done")


def plainly(message: str, field: str | None = None) -> str:
    """Reword an error as a sentence, with the forms' labels for names such as `tubing_id`."""
    for pattern, words in _REWORDED.items():
        message = re.sub(f": {pattern}", words, message)
    message = _NAME.sub(lambda found: _label(found[0], field), message)
    if not re.match(r"\S+\.\w+:", message):  # a file's name
        message = message[:1].upper() + message[1:]
    return message + "." * (not message.endswith((".", "?")))


def without_options(message: str) -> str:
    """Replace a message's advice to give command-line options, for a form that has none."""
    plain = re.sub(r"[.;][^.;]* --[a-z].*", "", message)
    return message if plain == message else f"{plain}. Correct the file, and choose it again."


def _label(name: str, field: str | None) -> str:
    if name not in TERMS and name != field:  # it may be a well's name, or a person's
        return name
    label = LABELS.get(name, name.replace("_", " "))
    return label[0].lower() + label[1:] if label[1].islower() else label
