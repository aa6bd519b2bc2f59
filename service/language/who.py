"""Who is acting, for the log of changes."""

from contextvars import ContextVar

# A person, a key or a command line's user. It is None for the service itself, or with no sign-in.
who: ContextVar[str | None] = ContextVar("who", default=None)
