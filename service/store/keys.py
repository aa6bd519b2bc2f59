"""Store API keys and browser sessions. Only their hashes are kept."""

import hashlib
import re
import secrets
from datetime import timedelta
from typing import Any, Literal, NamedTuple

import sqlalchemy as sa

from liqload.service.language.errors import ConflictError, InputError, NotFoundError
from liqload.service.language.times import now
from liqload.service.store.tables import api_keys, as_dict, sessions

Scope = Literal["read", "write"]
SESSION_LENGTH = timedelta(hours=12)
_K = api_keys.c
_LIVE = _K.revoked_at.is_(None)
_HOLDER = sa.select(_K.id, _K.scope, _K.name).where(_LIVE)
_BY_KEY = _HOLDER.where(_K.digest == sa.bindparam("digest"))
_ANY = sa.select(_K.id).limit(1)


class Holder(NamedTuple):
    """The API key with which a request was made, or with which its session was opened."""

    key_id: int
    scope: Scope
    name: str


def _digest(secret: str) -> str:
    """Return a secret's hash. A fast one is enough: a key is 256 random bits, not a password."""
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


def create(connection: sa.Connection, name: str, scope: Scope) -> str:
    """Make a new API key, store its hash, and return the key itself."""
    if not re.fullmatch(r"[\w .@-]{1,60}", name):
        raise InputError("a key's name is 1 to 60 letters, digits, spaces or . @ - _", "name")
    if connection.execute(_HOLDER.where(_K.name == name)).first():
        raise ConflictError(f"there is already a key named '{name}'", "name")
    key = f"lq_{secrets.token_urlsafe(32)}"
    values = {"name": name, "scope": scope, "digest": _digest(key), "created_at": now()}
    connection.execute(api_keys.insert(), values)
    return key


def listing(connection: sa.Connection) -> list[dict[str, Any]]:
    """Return every key's name, scope and dates, including the revoked ones."""
    query = sa.select(_K.name, _K.scope, _K.created_at, _K.revoked_at).order_by(_K.id)
    return [as_dict(row) for row in connection.execute(query)]


def revoke(connection: sa.Connection, name: str) -> None:
    """Revoke the API key with this name."""
    revoked = api_keys.update().where(_K.name == name, _LIVE).values(revoked_at=now())
    if not connection.execute(revoked).rowcount:
        raise NotFoundError(f"there is no live key named '{name}'", "name")


def any_exist(connection: sa.Connection) -> bool:
    """Return whether any API key was ever made.

    Revoked keys count, since revoking the last one must not open the service.
    """
    return connection.execute(_ANY).first() is not None


def holder_of_key(connection: sa.Connection, key: str) -> Holder | None:
    """Return the id, scope and name of this API key, or None if it is unknown or revoked."""
    row = connection.execute(_BY_KEY, {"digest": _digest(key)}).first()
    return Holder(*row) if row else None


def holder_of_session(connection: sa.Connection, token: str) -> Holder | None:
    """Return the id, scope and name of the API key that opened a browser session, or None if the
    session has ended or the key is revoked.
    """
    live = sessions.c.digest == _digest(token), sessions.c.expires_at > now()
    row = connection.execute(_HOLDER.join_from(api_keys, sessions).where(*live)).first()
    return Holder(*row) if row else None


def open_session(connection: sa.Connection, holder: Holder) -> str:
    """Start a browser session for a key, and return its token. Expired sessions are deleted."""
    connection.execute(sessions.delete().where(sessions.c.expires_at < now()))
    token = secrets.token_urlsafe(32)
    values = {
        "digest": _digest(token),
        "key_id": holder.key_id,
        "expires_at": now() + SESSION_LENGTH,
    }
    connection.execute(sessions.insert(), values)
    return token


def close_session(connection: sa.Connection, token: str) -> None:
    connection.execute(sessions.delete().where(sessions.c.digest == _digest(token)))
