"""Store API keys and browser sessions. Only their hashes are kept."""

import hashlib
import re
import secrets
from datetime import timedelta
from typing import Any, NamedTuple

import sqlalchemy as sa

from liqload.service.language.errors import ConflictError, InputError, NotFoundError
from liqload.service.language.roles import ROLE_OF_SCOPE, ROLES, Role, Scope
from liqload.service.language.times import now
from liqload.service.settings import SignOn
from liqload.service.store.tables import api_keys, as_dict, sessions

SESSION_LENGTH = timedelta(hours=12)
_K = api_keys.c
_LIVE = _K.revoked_at.is_(None)
_HOLDER = sa.select(_K.id, _K.scope, _K.name).where(_LIVE)
_BY_KEY = _HOLDER.where(_K.digest == sa.bindparam("digest"))
_ANY = sa.select(_K.id).limit(1)


class Holder(NamedTuple):
    """Who made a request: an API key, or else a person, who has no `key_id`."""

    key_id: int | None
    role: Role
    name: str

    def has_role(self, role: Role) -> bool:
        return ROLES.index(self.role) >= ROLES.index(role)


def _digest(secret: str) -> str:
    """Return a secret's hash. A fast one is enough: a key is 256 random bits, not a password."""
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


def create(connection: sa.Connection, name: str, scope: Scope) -> str:
    if not re.fullmatch(r"[\w .@-]{1,60}", name):
        raise InputError("a key's name is 1 to 60 letters, digits, spaces or . @ - _", "name")
    if connection.execute(_HOLDER.where(_K.name == name)).first():
        raise ConflictError(f"there is already a key named '{name}'", "name")
    key = f"lq_{secrets.token_urlsafe(32)}"
    values = {"name": name, "scope": scope, "digest": _digest(key), "created_at": now()}
    connection.execute(api_keys.insert(), values)
    return key


def listing(connection: sa.Connection) -> list[dict[str, Any]]:
    query = sa.select(_K.name, _K.scope, _K.created_at, _K.revoked_at).order_by(_K.id)
    return [as_dict(row) for row in connection.execute(query)]


def revoke(connection: sa.Connection, name: str) -> None:
    revoked = api_keys.update().where(_K.name == name, _LIVE).values(revoked_at=now())
    if not connection.execute(revoked).rowcount:
        raise NotFoundError(f"there is no live key named '{name}'", "name")


def any_exist(connection: sa.Connection) -> bool:
    """Return whether any key was ever made: revoking the last one must not open the service."""
    return connection.execute(_ANY).first() is not None


def holder_of_key(connection: sa.Connection, key: str) -> Holder | None:
    return _holder(connection.execute(_BY_KEY, {"digest": _digest(key)}).first())


def holder_of_session(
    connection: sa.Connection, token: str, sign_on: SignOn | None
) -> Holder | None:
    """Return who opened a browser session, or None if it has ended or they now have no role."""
    live = sessions.c.digest == _digest(token), sessions.c.expires_at > now()
    if not (session := connection.execute(sessions.select().where(*live)).first()):
        return None
    if session.key_id:
        return _holder(connection.execute(_HOLDER.where(_K.id == session.key_id)).first())
    role = sign_on.role_of(session.member_of) if sign_on else None
    return Holder(None, role, session.person) if role else None


def _holder(key: Any) -> Holder | None:
    return Holder(key.id, ROLE_OF_SCOPE[key.scope], key.name) if key else None


def open_session(connection: sa.Connection, **owner: object) -> str:
    """Return a new session's token, for a `key_id` or a `person` who is a `member_of` groups."""
    connection.execute(sessions.delete().where(sessions.c.expires_at < now()))
    token = secrets.token_urlsafe(32)
    values = {"digest": _digest(token), "expires_at": now() + SESSION_LENGTH, **owner}
    connection.execute(sessions.insert(), values)
    return token


def close_session(connection: sa.Connection, token: str) -> None:
    connection.execute(sessions.delete().where(sessions.c.digest == _digest(token)))
