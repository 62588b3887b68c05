"""What a message holds: a version and a few ids, as JSON."""

import math
from typing import Any

from inkroute.catalog.mail.steps import Step
from inkroute.errors import SetupError
from inkroute.settings import Settings
from inkroute.stages import STAGES

VERSION = 1
_PAGES_A_LIMIT = 4
_READING_FACTOR = 4
"""Reading a page costs several times more than any other stage, and must fit on a busy machine too."""
_BACKGROUND_FACTOR = 20
"""A background step gets little of a busy processor, so it may take this many times longer."""


def task_name(stage: str) -> str:
    return f"inkroute.{stage}"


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
    seconds = settings.step_seconds * math.ceil(pages / _PAGES_A_LIMIT)
    stage = STAGES[step.stage]
    if stage.background:
        return seconds * _BACKGROUND_FACTOR
    return seconds * _READING_FACTOR if "reader" in stage.models else seconds
