"""Failures that each way in shows in its own manner: an HTTP status, a page, an exit code."""


class InputError(ValueError):
    """Input that cannot be used. The message says what is wrong and how to put it right."""

    def __init__(self, message: str, field: str | None = None) -> None:
        super().__init__(message)
        self.field = field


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
    """The database cannot be reached just now. Trying again later may work."""
