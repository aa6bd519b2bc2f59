"""Find out who someone is from an OpenID Connect provider, by the code flow with PKCE.

Nothing is kept here between the two steps, so any process can finish what another began.
"""

import logging
import os
from collections.abc import Callable
from typing import Any, NamedTuple
from urllib.parse import urlsplit

from liqload.service.language.errors import InputError, UnavailableError
from liqload.service.settings import Settings, SignOn
from liqload.service.use_cases.deadline import within

CALLBACK_PATH = "/sign-in/callback"
_log = logging.getLogger(__name__)


class Attempt(NamedTuple):
    """The secrets of one sign-in, which the browser keeps while it is at the provider."""

    nonce: str
    code_verifier: str


class Person(NamedTuple):
    """Someone whom the provider vouches for, with those of their groups that give a role."""

    name: str
    groups: list[str]


def check(settings: Settings) -> None:
    """Raise `InputError` if single sign-on is configured, but cannot work."""
    if not (sign_on := settings.sign_on):
        return
    if not os.environ.get(sign_on.secret_env):
        raise InputError(f"sign_on: set {sign_on.secret_env} to the client's secret")
    path = urlsplit(settings.public_url).path.rstrip("/")
    if "public_url" not in settings.model_fields_set or path != settings.path_prefix:
        raise InputError(
            "sign_on: set public_url to the address that people open, ending with any path_prefix"
        )


def public_address(settings: Settings, path: str) -> str:
    """Return the full URL of a page, on the host to which the provider sends people back."""
    return settings.public_url.rstrip("/") + path


def begin(settings: Settings) -> tuple[str, str, Attempt]:
    """Return the provider's URL to go to, the `state` that will come back, and the secrets."""
    found = _ask(settings, lambda client: client.create_authorization_url())
    return found["url"], found["state"], Attempt(found["nonce"], found["code_verifier"])


def finish(settings: Settings, attempt: Attempt, code: str) -> Person:
    """Trade the provider's code for an ID token, check that, and return whom it names."""
    sign_on = settings.sign_on
    assert sign_on

    def claims_from(client: Any) -> dict[str, Any]:
        token = client.fetch_access_token(code=code, code_verifier=attempt.code_verifier)
        if not token.get("id_token"):
            raise ValueError("there is no ID token")
        claims = client.parse_id_token(token, attempt.nonce)
        # Some providers, such as Okta, leave the groups out of the token.
        if sign_on.groups_claim not in claims and "userinfo_endpoint" in client.server_metadata:
            return {**client.userinfo(token={**token, "userinfo": claims}), **claims}
        return claims

    return _person(sign_on, _ask(settings, claims_from))


def _person(sign_on: SignOn, claims: dict[str, Any]) -> Person:
    """Return whom some claims name, or raise `InputError` if no group of theirs has a role."""
    email = claims.get("email") if claims.get("email_verified") is not False else None
    name = str(email or claims.get("preferred_username") or claims["sub"])
    given = claims.get(sign_on.groups_claim) or []
    groups = given if isinstance(given, list) else [given]
    if mapped := [group for group in groups if sign_on.role_of([group])]:
        return Person(name, mapped)
    _log.warning("%s has no role: the claim '%s' holds %s", name, sign_on.groups_claim, groups)
    raise InputError(
        f"{name} is in no group that may use liqload. Ask whoever runs it to add you to one."
    )


def _ask(settings: Settings, question: Callable[[Any], dict[str, Any]]) -> dict[str, Any]:
    """Put a question to the provider, within the deadline.

    Raise `UnavailableError` if there is no answer, and `InputError` if it is a no, or is invalid.
    """
    from authlib.integrations import base_client, requests_client

    class Client(base_client.OAuth2Mixin[Any], base_client.OpenIDMixin, base_client.BaseApp[Any]):
        client_cls = requests_client.OAuth2Session

    sign_on = settings.sign_on
    assert sign_on
    client = Client(
        base_client.FrameworkIntegration("liqload"),
        client_id=sign_on.client_id,
        client_secret=os.environ[sign_on.secret_env],
        issuer=sign_on.issuer,
        server_metadata_url=f"{sign_on.issuer.rstrip('/')}/.well-known/openid-configuration",
        client_kwargs={
            "scope": " ".join(dict.fromkeys(["openid", *sign_on.scopes])),
            "redirect_uri": public_address(settings, CALLBACK_PATH),
            "code_challenge_method": "S256",
            "default_timeout": sign_on.timeout_seconds,
        },
    )
    try:
        return within(sign_on.timeout_seconds, lambda: question(client))
    except OSError as error:  # which a time-out is, as is any error of `requests`
        _log.warning("the sign-on provider did not answer: %r", error)
        raise UnavailableError(
            f"The sign-on provider at {urlsplit(sign_on.issuer).hostname} is not answering as it "
            "should. Try again shortly, and tell whoever runs liqload if this lasts."
        ) from None
    except Exception as error:  # Authlib has no one class for a malformed answer
        _log.warning("a sign-on was refused: %r", error)
        raise InputError(
            f"You could not be signed in ({error}). "
            "Try again, and tell whoever runs liqload if this lasts."
        ) from None
