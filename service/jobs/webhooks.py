"""Send events as signed Standard Webhooks, at least once."""

import base64
import os
import ssl
from datetime import UTC
from email.utils import parsedate_to_datetime
from functools import cache
from http import HTTPStatus

import httpx
import orjson
from standardwebhooks import Webhook as Signer

from liqload.service.jobs import delivering
from liqload.service.jobs.delivering import AttemptResult
from liqload.service.language.errors import InputError
from liqload.service.language.presentation import present
from liqload.service.language.times import now
from liqload.service.settings import Webhook
from liqload.service.store import events
from liqload.service.use_cases.deadline import within
from liqload.service.use_cases.service import Service

_TIMEOUT_S = 20
_SHORTEST_SECRET_BYTES = 16
_BUSY = (HTTPStatus.TOO_MANY_REQUESTS, HTTPStatus.SERVICE_UNAVAILABLE)


def signers(webhook: Webhook) -> list[Signer]:
    """Return a signer for a webhook's secret, and one for any previous secret."""
    variables = filter(None, (webhook.secret_env, webhook.previous_secret_env))
    return [_signer(webhook, variable) for variable in variables]


def _signer(webhook: Webhook, variable: str) -> Signer:
    text = os.environ.get(variable, "").removeprefix("whsec_")
    try:
        secret = base64.b64decode(text + "=" * (-len(text) % 4), validate=True)
    except ValueError:
        secret = b""
    if len(secret) < _SHORTEST_SECRET_BYTES:
        raise InputError(
            f"webhook {webhook.label}: set {variable} to whsec_ followed by at least "
            f"{_SHORTEST_SECRET_BYTES} random bytes in base64"
        )
    return Signer(secret)


def deliver_due(service: Service, webhook: Webhook) -> None:
    """Post a webhook's waiting events to it, one in each request."""
    try:
        client = httpx.Client(verify=_authorities(), timeout=_TIMEOUT_S, follow_redirects=False)
    except (ValueError, ImportError, OSError, httpx.InvalidURL) as error:
        unusable = AttemptResult(
            f"a proxy or certificate variable is wrong ({type(error).__name__})"
        )
        delivering.deliver_due(service, webhook.label, lambda _: unusable)
        return

    def send(batch: list[events.Event]) -> AttemptResult:
        # httpx times each read, so an answer that trickles would never run out of time.
        return within(_TIMEOUT_S, lambda: _send(client, webhook, *batch))

    with client:
        delivering.deliver_due(service, webhook.label, send)


@cache
def _authorities() -> ssl.SSLContext:
    """Trust the system's authorities too, since a site's receiver often has a private one."""
    context = httpx.create_ssl_context()
    context.load_default_certs()
    return context


def _send(client: httpx.Client, webhook: Webhook, event: events.Event) -> AttemptResult:
    body, sent, id_ = orjson.dumps(present(event, webhook.units)), now(), event["message_id"]
    headers = {
        "content-type": "application/json",
        "webhook-id": id_,
        "webhook-timestamp": str(int(sent.timestamp())),
        "webhook-signature": " ".join(s.sign(id_, sent, body.decode()) for s in signers(webhook)),
    }
    with client.stream("POST", webhook.url, content=body, headers=headers) as response:
        code, retry_after = response.status_code, response.headers.get("retry-after", "")
    if code == HTTPStatus.GONE:
        return AttemptResult("gone; stopped until: liqload webhooks resume", code, is_gone=True)
    wait_s = _seconds(retry_after) if code in _BUSY else 0
    return AttemptResult(None if response.is_success else "not accepted", code, wait_s)


def _seconds(retry_after: str) -> float:
    """Return the wait that a Retry-After header asks for, whether in seconds or as a date."""
    if retry_after.isdecimal():
        return float(retry_after)
    try:
        time = parsedate_to_datetime(retry_after)
    except (ValueError, OverflowError):
        return 0
    return (time.replace(tzinfo=time.tzinfo or UTC) - now()).total_seconds()
