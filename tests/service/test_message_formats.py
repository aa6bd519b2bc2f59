"""Each service gets a message in its own format, and as long as it has room for."""

import json

import pytest
from apprise import Apprise

from liqload.service.jobs.message_formats import MessageFormat
from liqload.service.jobs.messages import Message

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
