"""Fit a message to the format and length that each chat or mail service takes through Apprise."""

import json
import re
from bisect import bisect_left
from collections.abc import Callable
from typing import TYPE_CHECKING

from liqload.service.jobs.messages import Message, escape_markdown

if TYPE_CHECKING:
    from apprise import NotifyBase

_MOST_LINES = 50
_TEAMS = "NotifyWorkflows"
# These show text as it is. A chat may find a mention, a tag, a date or a link in it.
_LITERAL = ("NotifyEmail", "NotifyJSON", "NotifyXML", "NotifyForm")
_LIVE_IN_A_CHAT = re.compile(r"(?<=[@<&\]:{])|(?<=www)(?=\.)", re.IGNORECASE)
# Apprise passes plain text to these unchanged, but they show it as Markdown.
_ALWAYS_MARKDOWN = ("NotifyMattermost", "NotifyDiscord", "NotifyGuilded")
# Apprise gives each of these as 1,000 characters. Here they are in bytes of JSON, and for Teams
# some of its 28 kB is left for the card around the text.
_REAL_LIMITS = {_TEAMS: 24_000, "NotifyRocketChat": 5_000, "NotifyWebexTeams": 7_400}
# Apprise allows 35,000 characters, but sends them as an attachment's text, which Slack cuts here.
_SLACK_CHARACTERS = 8_000
_SHARE_OF_LIMIT = 0.95  # the rest is for what Apprise puts around the title


def split_for_slack(target: "NotifyBase") -> None:
    """Have Apprise send a Slack message in parts that Slack shows whole."""
    from apprise import OverflowMode
    from apprise.plugins.slack import NotifySlack

    if isinstance(target, NotifySlack) and target.body_maxlen > _SLACK_CHARACTERS:
        target.max_slack_body_len = _SLACK_CHARACTERS
        if target.overflow_mode != OverflowMode.TRUNCATE:
            target.overflow_mode = OverflowMode.SPLIT


class MessageFormat:
    """The markup and length limits of one chat or mail service, as its URL sets it up."""

    def __init__(self, target: "NotifyBase") -> None:
        self._target, self._kind = target, type(target).__name__
        self._sent_as = target.resolve_format("text")
        # Apprise would escape our lists and links if it made the Markdown from plain text.
        self.given_as = "markdown" if self._sent_as == "markdown" else "text"
        self.is_markdown = self.given_as == "markdown" or self._kind in _ALWAYS_MARKDOWN

    def inert(self, text: str) -> str:
        """Add zero-width spaces to a user's text, so that a chat finds no mention or link in it."""
        if self._kind in _LITERAL:
            return text
        return _LIVE_IN_A_CHAT.sub("\N{ZERO WIDTH SPACE}", text)

    def fitted(self, written: Callable[[int], Message]) -> Message:
        """Return the longest message that fits. `written(n)` has at most n lines in each list."""

        def message(most: int) -> Message:
            title, body = written(most)
            return Message(self._title(title), body)

        first_too_long = bisect_left(
            range(_MOST_LINES + 1), True, key=lambda most: not self._fits(message(most))
        )
        return message(max(first_too_long - 1, 0))

    def _title(self, title: str) -> str:
        most = self._target.title_maxlen
        if 0 < most < len(title):
            title = f"{title[: most - 1]}…"
        # Where a service has no titles, Apprise puts the title in the body.
        is_markdown = self.is_markdown and (most <= 0 or self._kind in (_TEAMS, *_ALWAYS_MARKDOWN))
        return escape_markdown(title) if is_markdown else title

    def _fits(self, message: Message) -> bool:
        from apprise.conversion import convert_between

        target, text = self._target, message.body
        if target.overflow_mode == "split":  # the URL asks for as many messages as it takes
            return True
        if target.title_maxlen <= 0 or target.overflow_amalgamate_title:
            text = f"{message.title}\n{text}"
        text = convert_between(self.given_as, self._sent_as, text)  # type: ignore[no-untyped-call]
        text = target.dialect_convert(text, self._sent_as)
        if self._kind in _REAL_LIMITS and target.overflow_mode != "truncate":
            return len(json.dumps(text)) <= _SHARE_OF_LIMIT * _REAL_LIMITS[self._kind]
        return bool(len(text) <= _SHARE_OF_LIMIT * target.body_maxlen)
