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


@pytest.fixture
def slack_texts(monkeypatch):
    """Sends 50 of a line to a stand-in for Slack on loopback, and gives the text of each part."""

    def send(line, option=""):
        monkeypatch.setattr(Writer, "of_test", lambda w, _: Message("A", f"{line}\n" * w.most))
        monkeypatch.setattr(NotifySlack, "request_rate_per_sec", 0)
        monkeypatch.setenv("CHAT", f"slack://T1/B2/C3{option}")
        with Receiver(status=200, secret=None, answer=b"ok") as slack:
            monkeypatch.setattr(NotifySlack, "webhook_url", slack.url)
            assert not send_test(Settings(), Notification(name="team", url_env="CHAT")).error
        return [message["attachments"][0]["text"] for *_, message in slack.received]

    return send


@pytest.mark.parametrize(("option", "lines"), [("", [26, 24]), ("?overflow=truncate", [25])])
def test_slack_gets_whole_lines_in_parts_of_8000_characters(slack_texts, option, lines):
    line = "x" * 299
    assert slack_texts(line, option) == ["\n".join([line] * count) for count in lines]


def test_slacks_own_escapes_count_toward_its_limit(slack_texts):
    texts = slack_texts("& " * 100)
    assert max(map(len, texts)) <= 8000 and "".join(texts).count("&amp;") == 50 * 100
