"""Logs as one JSON object a line. Whatever a call passes as `extra` becomes a field."""

import json
import logging
from datetime import UTC, datetime

# The last two are Celery's and uvicorn's copies of the message.
_NOT_FIELDS = {*vars(logging.makeLogRecord({})), "message", "asctime", "data", "color_message"}
# Each of these tells of every task or request, and a webhook's URL may hold a secret.
_TALKATIVE = ("celery", "kombu", "httpx2", "httpcore2", "alembic", "pikepdf")


class _JsonLines(logging.Formatter):
    def __init__(self, service: str) -> None:
        super().__init__()
        self._service = service

    def format(self, record: logging.LogRecord) -> str:
        line = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "service": self._service,
            "pid": record.process,
            "message": record.getMessage(),
        }
        line |= {name: value for name, value in vars(record).items() if name not in _NOT_FIELDS}
        if record.exc_info:
            line["exception"] = self.formatException(record.exc_info)
        return json.dumps(line, default=str)


def log_as_json(service: str) -> None:
    """Send all of this process's logs and warnings to standard error."""
    handler = logging.StreamHandler()
    handler.setFormatter(_JsonLines(service))
    logging.basicConfig(handlers=[handler], level=logging.INFO, force=True)
    logging.captureWarnings(True)
    for name in _TALKATIVE:
        logging.getLogger(name).setLevel(logging.WARNING)
    # It warns of each retry, and the caller then logs the outcome.
    logging.getLogger("urllib3").setLevel(logging.ERROR)
