"""Failures that each way in shows in its own manner: an HTTP status, a page, an exit code."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from liqload.service.language.questions import Question


class InputError(ValueError):
    """Input that cannot be used. The message says what is wrong and how to put it right.

    Where answers from a list would put it right, `questions` ask for them.
    """

    def __init__(
        self, message: str, field: str | None = None, questions: Sequence["Question"] = ()
    ) -> None:
        super().__init__(message)
        self.field, self.questions = field, list(questions)


class RejectedError(InputError):
    """Readings that cannot be scored, as (row, field, reason)."""

    def __init__(self, rows: list[tuple[int, str, str]]) -> None:
        super().__init__(rows[0][2], rows[0][1])
        self.rows = rows


class TooLargeError(InputError):
    """Input beyond a stated limit."""


class NotFoundError(InputError):
    pass


class ConflictError(InputError):
    """A sound request that what is stored does not allow."""


class UnavailableError(RuntimeError):
    """The database or a disk cannot be used just now. Trying again later may work."""


def is_of_the_file(error: OSError) -> bool:
    """Not a full disk, a lost share or the like, which says nothing against the file."""
    return isinstance(
        error, FileNotFoundError | PermissionError | IsADirectoryError | NotADirectoryError
    )


class Need(NamedTuple):
    """Something that a file does not say, with `options` that are one way to say it."""

    message: str
    field: str | None = None
    options: tuple[str, ...] = ()
    question: "Question | None" = None


class UnclearError(InputError):
    """A file that can be read once some options settle it. `options` are one way to."""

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
    """Puts the name of a file or a sheet before whatever goes wrong with it."""
    try:
        yield
    except InputError as error:
        error.args = (f"{name}: {error}",)
        raise
