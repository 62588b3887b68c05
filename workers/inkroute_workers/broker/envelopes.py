"""A task's message as it lies in a Redis list: Celery's protocol 2, in kombu's wrapping.

Written here because `send_task` costs about twice as much, and a page sends four or five messages.
"""

import json
from base64 import b64decode, b64encode
from datetime import UTC, datetime, timedelta
from typing import Any
from uuid import uuid4


def wrap(
    task: str, queue: str, message: dict[str, Any], time_limit: int | None = None, expires: int | None = None
) -> str:
    """The task gets `message` as its one argument. The limit and the expiry are in seconds."""
    id_ = str(uuid4())
    # Celery's protocol page gives the limits as (soft, hard), but its workers read the hard one first.
    headers = {"lang": "py", "task": task, "id": id_, "timelimit": [time_limit, None], "ignore_result": True}
    if expires is not None:
        headers["expires"] = (datetime.now(UTC) + timedelta(seconds=expires)).isoformat()
    return json.dumps(
        {
            "body": b64encode(json.dumps([[message], {}, None]).encode()).decode(),
            "content-type": "application/json",
            "content-encoding": "utf-8",
            "headers": headers,
            "properties": {
                "correlation_id": id_,
                "delivery_tag": id_,
                "delivery_info": {"exchange": "", "routing_key": queue},
                "body_encoding": "base64",
            },
        }
    )


def unwrap(envelope: bytes) -> dict[str, Any]:
    """The message; an empty one if the envelope is not of this form."""
    try:
        (message,), *_ = json.loads(b64decode(json.loads(envelope)["body"]))
        return dict(message)
    except (LookupError, TypeError, ValueError):
        return {}
