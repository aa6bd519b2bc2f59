"""Send events as signed Standard Webhooks, at least once."""

import base64
import os

import httpx
import orjson
from standardwebhooks import Webhook as Signer

from liqload.service.actions.service import Service
from liqload.service.jobs import delivering
from liqload.service.jobs.delivering import Outcome
from liqload.service.language.errors import InputError
from liqload.service.language.presentation import present
from liqload.service.language.times import now
from liqload.service.settings import Webhook
from liqload.service.store import events

_TIMEOUT_S = 10
_SHORTEST_SECRET_BYTES = 16


def signer(webhook: Webhook) -> Signer:
    text = os.environ.get(webhook.secret_env, "").removeprefix("whsec_")
    try:
        secret = base64.b64decode(text + "=" * (-len(text) % 4), validate=True)
    except ValueError:
        secret = b""
    if len(secret) < _SHORTEST_SECRET_BYTES:
        raise InputError(
            f"webhook {webhook.label}: set {webhook.secret_env} to whsec_ followed by at least "
            f"{_SHORTEST_SECRET_BYTES} random bytes in base64"
        )
    return Signer(secret)


def deliver_due(service: Service, webhook: Webhook) -> None:
    with httpx.Client(timeout=_TIMEOUT_S, follow_redirects=False) as client:
        delivering.deliver_due(service, webhook.label, lambda told: _send(client, webhook, *told))


def _send(client: httpx.Client, webhook: Webhook, event: events.Event) -> Outcome:
    body, sent = orjson.dumps(present(event, webhook.units)), now()
    headers = {
        "content-type": "application/json",
        "webhook-id": event["message_id"],
        "webhook-timestamp": str(int(sent.timestamp())),
        "webhook-signature": signer(webhook).sign(event["message_id"], sent, body.decode()),
    }
    try:
        with client.stream("POST", webhook.url, content=body, headers=headers) as response:
            return Outcome(None if response.is_success else "not accepted", response.status_code)
    except (httpx.HTTPError, httpx.InvalidURL) as failure:
        return Outcome(type(failure).__name__)
