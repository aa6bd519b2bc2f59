"""Refusals that are the caller's to fix. Each way in shows them in its own manner."""


class InputError(ValueError):
    """Input that cannot be used. The message says what is wrong and how to put it right."""

    def __init__(self, message: str, field: str | None = None) -> None:
        super().__init__(message)
        self.field = field


class TooLargeError(InputError):
    """Input beyond a stated limit."""


class NotFoundError(InputError):
    pass


class ConflictError(InputError):
    """A sound request that what is stored does not allow."""
