"""Logs as JSON lines, each with the id of the request that it belongs to."""

import json
import logging
import re
from contextvars import ContextVar
from datetime import UTC, datetime

request_id: ContextVar[str | None] = ContextVar("request_id", default=None)
_SECRETS = re.compile(r"(?<=://)[^/@\s]*(?=@)|(?<=password=)[^\s&;]+|\blq_[\w-]{20,}|\bwhsec_\S+")


def without_secrets(text: str) -> str:
    return _SECRETS.sub("***", text)


class _JsonFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        entry = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(),
            "level": record.levelname,
            "logger": record.name,
            "message": without_secrets(record.getMessage()),
            "request_id": request_id.get(),
            **getattr(record, "fields", {}),
        }
        if record.exc_info:
            entry["exception"] = without_secrets(self.formatException(record.exc_info))
        line = json.dumps(entry, ensure_ascii=False, separators=(",", ":"), default=str)
        if line.isprintable():
            return line
        # JSON allows the C1 controls and the like as they are, but a terminal would obey them.
        return "".join(each if each.isprintable() else json.dumps(each)[1:-1] for each in line)


def configure(level: str) -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(_JsonFormatter())
    logging.basicConfig(level=level, handlers=[handler], force=True)
    logging.captureWarnings(True)
    # httpx would log each webhook's whole URL, which may hold a token.
    for name in ("httpx", "httpcore", "alembic", "dbos"):
        logging.getLogger(name).setLevel(logging.WARNING)
    logging.getLogger("apprise").propagate = False  # its reasons go to the log of deliveries
    logging.getLogger("dbos").handlers = [handler]
    logging.getLogger("dbos").propagate = False
