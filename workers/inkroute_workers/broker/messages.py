"""What a message holds: a version and a few ids, as JSON."""

import math
from typing import Any

from inkroute.catalog.steps import Step
from inkroute.errors import SetupError
from inkroute.settings import Settings

VERSION = 1
RUN_SECONDS = 1
"""A task begins further steps until it has run for this long."""
_PAGES_A_LIMIT = 4


def task_name(stage: str) -> str:
    return f"inkroute.{stage}"


def pack(fields: dict[str, Any]) -> dict[str, Any]:
    return {"version": VERSION} | fields


def unpack(message: dict[str, Any], *names: str) -> list[Any]:
    """The named fields. Others are passed over, so a release can add one without a new version."""
    if message.get("version") != VERSION:
        raise SetupError(
            "message_version",
            f"A message has version {message.get('version')}, and this worker reads {VERSION}. "
            "Upgrade the worker.",
        )
    return [message[name] for name in names]


def time_limit(step: Step, settings: Settings) -> int:
    """Seconds. A step of a very long document has more pages, and so more time."""
    pages = step.last_page - step.first_page + 1
    return RUN_SECONDS + settings.step_seconds * math.ceil(pages / _PAGES_A_LIMIT)


def usual_step(message: dict[str, Any]) -> Step | None:
    """The step in a message, unless it is of another sort or version, or needs a longer limit than most."""
    try:
        step = Step(*unpack(message, *Step._fields))
    except (KeyError, SetupError):
        return None
    return step if step.last_page - step.first_page < _PAGES_A_LIMIT else None
