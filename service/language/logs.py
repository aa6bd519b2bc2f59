"""Logs as JSON lines, each with the id of the request that it belongs to."""

import codecs
import json
import logging
import re
from contextvars import ContextVar

from liqload.service.language.times import from_unix

request_id: ContextVar[str | None] = ContextVar("request_id", default=None)
_SECRETS = re.compile(r"(?<=://)[^/@\s]*(?=@)|(?<=password=)[^\s&;]+|\blq_[\w-]{20,}|\bwhsec_\S+")


def without_secrets(text: str) -> str:
    return _SECRETS.sub("***", text)


class _JsonFormatter(logging.Formatter):
    def __init__(self, encoding: str = "utf-8") -> None:
        super().__init__()
        # JSON is read as UTF-8, so in any other encoding only ASCII comes through unharmed.
        self._only_ascii = codecs.lookup(encoding).name != "utf-8"

    def format(self, record: logging.LogRecord) -> str:
        entry = {
            "time": from_unix(record.created).isoformat(),
            "level": record.levelname,
            "logger": record.name,
            "message": without_secrets(record.getMessage()),
            "request_id": request_id.get(),
            **getattr(record, "fields", {}),
        }
        if record.exc_info:
            entry["exception"] = without_secrets(self.formatException(record.exc_info))
        line = json.dumps(entry, ensure_ascii=self._only_ascii, separators=(",", ":"), default=str)
        if line.isprintable():
            return line
        # JSON allows the C1 controls and the like as they are, but a terminal would obey them.
        return "".join(each if each.isprintable() else json.dumps(each)[1:-1] for each in line)


def configure(level: str) -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(_JsonFormatter(getattr(handler.stream, "encoding", None) or "utf-8"))
    logging.basicConfig(level=level, handlers=[handler], force=True)
    logging.captureWarnings(True)
    # httpx would log each webhook's whole URL, which may hold a token.
    for name in ("httpx", "httpcore", "alembic", "dbos"):
        logging.getLogger(name).setLevel(logging.WARNING)
    logging.getLogger("apprise").propagate = False  # its reasons go to the log of deliveries
    logging.getLogger("dbos").handlers = [handler]
    logging.getLogger("dbos").propagate = False
