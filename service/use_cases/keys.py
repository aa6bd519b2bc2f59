"""Create, revoke and check API keys, and open and end browser sessions."""

from typing import Any

from liqload.service.language.roles import Scope
from liqload.service.store import keys
from liqload.service.use_cases.service import Service
from liqload.service.use_cases.sign_on import Person


def create(service: Service, name: str, scope: Scope) -> str:
    """Create an API key, and return its secret text."""
    with service.database.write() as connection:
        return keys.create(connection, name, scope)


def listing(service: Service) -> list[dict[str, Any]]:
    with service.database.read() as connection:
        return keys.listing(connection)


def revoke(service: Service, name: str) -> None:
    with service.database.write() as connection:
        keys.revoke(connection, name)


def is_closed(service: Service) -> bool:
    """Return whether callers must sign in: single sign-on is set up, or a key was ever made."""
    return service.settings.sign_on is not None or any_exist(service)


def any_exist(service: Service) -> bool:
    with service.database.read() as connection:
        return keys.any_exist(connection)


def identify(service: Service, key: str, token: str) -> keys.Holder | None:
    """Return who holds this API key or, with no key, this session token. None if nobody does."""
    sign_on = service.settings.sign_on
    with service.database.read() as connection:
        if key:
            return keys.holder_of_key(connection, key)
        return keys.holder_of_session(connection, token, sign_on) if token else None


def sign_in(service: Service, key: str) -> str | None:
    """Open a browser session with an API key and return its token, or None if the key is bad."""
    if (holder := identify(service, key, "")) is None:
        return None
    with service.database.write() as connection:
        return keys.open_session(connection, key_id=holder.key_id)


def sign_in_person(service: Service, person: Person) -> str:
    with service.database.write() as connection:
        return keys.open_session(connection, person=person.name, member_of=person.groups)


def sign_out(service: Service, token: str) -> None:
    with service.database.write() as connection:
        keys.close_session(connection, token)
