"""Send events as signed Standard Webhooks, at least once."""

import base64
import os
from datetime import timedelta

import httpx
import orjson
from standardwebhooks import Webhook as Signer

from liqload.service.actions.service import Service
from liqload.service.language.errors import InputError
from liqload.service.language.presentation import present, time_text
from liqload.service.language.times import now
from liqload.service.settings import Webhook
from liqload.service.store import events

_TIMEOUT_S = 10
_LONGEST_WAIT_S = 3600
_MOST_ATTEMPTS = 80  # about three days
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
    """Stops at the first failure, so that a receiver that is down is not flooded."""
    with httpx.Client(timeout=_TIMEOUT_S, follow_redirects=False) as client:
        while True:
            with service.database.read() as connection:
                if (delivery := events.next_due(connection, webhook.label)) is None:
                    return
                event = events.get(connection, delivery["event_id"])
            attempt = _send(client, webhook, event)
            earlier, due_at = len(delivery["attempts"]), None
            state: events.DeliveryState = "failed" if attempt["error"] else "delivered"
            if attempt["error"] and earlier + 1 < _MOST_ATTEMPTS:
                wait = min(service.settings.webhook_retry_seconds * 2**earlier, _LONGEST_WAIT_S)
                state, due_at = "pending", now() + timedelta(seconds=wait)
            with service.database.write() as connection:
                events.log_attempt(connection, delivery, attempt, state, due_at)
            if attempt["error"]:
                return


def _send(client: httpx.Client, webhook: Webhook, event: events.Event) -> events.Attempt:
    body, sent = orjson.dumps(present(event, webhook.units)), now()
    headers = {
        "content-type": "application/json",
        "webhook-id": event["message_id"],
        "webhook-timestamp": str(int(sent.timestamp())),
        "webhook-signature": signer(webhook).sign(event["message_id"], sent, body.decode()),
    }
    try:
        with client.stream("POST", webhook.url, content=body, headers=headers) as response:
            code, error = response.status_code, None if response.is_success else "not accepted"
    except (httpx.HTTPError, httpx.InvalidURL) as failure:
        code, error = None, type(failure).__name__
    return {"time": time_text(sent), "status_code": code, "error": error}
