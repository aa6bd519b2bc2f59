"""The errors that the API, pages and commands show as an HTTP status, a message or an exit code."""

import errno
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from liqload.service.language.answers import Question


class InputError(ValueError):
    """Input that cannot be used. The message says how to put it right, and `questions` ask."""

    def __init__(
        self, message: str, field: str | None = None, questions: Sequence[Question] = ()
    ) -> None:
        super().__init__(message)
        self.field, self.questions = field, list(questions)


class RejectedError(InputError):
    """Readings that cannot be scored, each as (row, field, reason)."""

    def __init__(self, rows: list[tuple[int, str, str]]) -> None:
        super().__init__(rows[0][2], rows[0][1])
        self.rows = rows


class TooLargeError(InputError):
    """Input that is larger than a stated limit."""


class NotFoundError(InputError):
    """A well, run or other item that does not exist."""


class ConflictError(InputError):
    """A valid request that conflicts with what is already stored."""


class StaleError(InputError):
    """An edit of something that someone else has changed meanwhile."""


class UnavailableError(RuntimeError):
    """The database or a disk cannot be used just now. Trying again later may work."""


def is_of_the_file(error: OSError) -> bool:
    """Return whether the file or its path is at fault, and not a full disk or a lost share."""
    return isinstance(
        error, FileNotFoundError | PermissionError | IsADirectoryError | NotADirectoryError
    )


def in_words(error: OSError, place: object = None) -> str:
    place, said = place or error.filename, error.strerror or str(error)
    advice = ". Free some space, and try again." if error.errno == errno.ENOSPC else ""
    return f"{place}: {said}{advice}" if place else f"{said}{advice}"


class Need(NamedTuple):
    """A fact that a file leaves unclear, and that the user must supply.

    `options` are command-line options that are one way to supply it. `column` is the header, if
    the doubt is only about what that column holds.
    """

    message: str
    field: str | None = None
    options: tuple[str, ...] = ()
    question: Question | None = None
    column: str | None = None


class UnclearError(InputError):
    """A file that can be read only once the user says what it means, as with `options`."""

    def __init__(self, message: str, field: str | None = None, options: Sequence[str] = ()) -> None:
        super().__init__(message, field)
        self.options = list(options)

    @classmethod
    def of(cls, needs: Sequence[Need]) -> "UnclearError":
        lines = list(dict.fromkeys(each.message for each in needs))
        message = (
            "\n- ".join([f"{len(lines)} things are unclear:", *lines]) if lines[1:] else lines[0]
        )
        options = [word for each in dict.fromkeys(each.options for each in needs) for word in each]
        error = cls(message, needs[0].field, options if all(each.options for each in needs) else ())
        error.questions = list(dict.fromkeys(each.question for each in needs if each.question))
        return error


@contextmanager
def naming(name: str) -> Iterator[None]:
    """Put the name of a file or sheet at the start of any `InputError` raised in the block."""
    try:
        yield
    except InputError as error:
        error.args = (f"{name}: {error}",)
        raise
