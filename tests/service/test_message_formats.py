"""Each service gets a message in its own format, and as long as it has room for."""

import json

import pytest
from apprise import Apprise
from apprise.plugins.slack import NotifySlack

from liqload.service.jobs.message_formats import MessageFormat
from liqload.service.jobs.messages import Message, Writer
from liqload.service.jobs.notifications import send_test
from liqload.service.settings import Notification, Settings
from tests.support.network import Receiver

TEAMS = "workflows://localhost/flow/signature"


def fitted(url, line, title="liqload"):
    """Nothing is sent: the URL only chooses the service."""
    form = MessageFormat(Apprise.instantiate(url))
    return form.fitted(lambda most: Message(title, "\n".join([line] * most)))


@pytest.mark.parametrize(
    ("url", "lines"),
    [
        (TEAMS, 50),
        (f"{TEAMS}?overflow=truncate", 9),
        ("rocket://a/b@localhost", 46),
        ("mmost://localhost/token", 37),
        ("mmost://localhost/token?overflow=split", 50),
    ],
)
def test_a_message_fills_the_room_that_the_service_has(url, lines):
    assert len(fitted(url, "x" * 99).body.splitlines()) == lines


def test_the_room_in_teams_is_counted_in_bytes():
    assert 20_000 < len(json.dumps(fitted(TEAMS, "Ł" * 200).body)) < 24_000


@pytest.mark.parametrize(
    ("url", "title"),
    [(TEAMS, r"\*A\*-1"), ("rocket://a/b@localhost", r"\*A\*-1"), ("json://localhost", "*A*-1")],
)
def test_a_name_in_a_title_stays_text(url, title):
    assert fitted(url, "x", "*A*-1").title == title


@pytest.mark.parametrize(
    ("option", "parts", "lines"),
    [("", 2, 50), ("?format=text", 3, 50), ("?overflow=truncate", 1, 25)],
)
def test_slack_gets_whole_lines_in_parts_of_8000_characters(monkeypatch, option, parts, lines):
    """Each line is 299 characters once its & is escaped, so 26 of them fill a part."""
    line = "x" * 290 + " & x."
    monkeypatch.setattr(Writer, "of_test", lambda w, _: Message("A", "\n".join([line] * w.most)))
    monkeypatch.setattr(NotifySlack, "request_rate_per_sec", 0)
    monkeypatch.setenv("CHAT", f"slack://T1/B2/C3{option}")
    with Receiver(status=200, secret=None, answer=b"ok") as slack:
        monkeypatch.setattr(NotifySlack, "webhook_url", slack.url)
        assert not send_test(Settings(), Notification(name="team", url_env="CHAT")).error
    texts = [message["attachments"][0]["text"] for *_, message in slack.received]
    assert len(texts) == parts and max(map(len, texts)) <= 8000
    assert "\n".join(texts).splitlines() == [line.replace("&", "&amp;")] * lines
