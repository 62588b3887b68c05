"""The queues. Each is a Redis list under exactly this name."""

from typing import Final

from inkroute.catalog.steps import STAGES, Stage

LANES: Final = tuple((stage, bulk) for bulk in (False, True) for stage in reversed(STAGES))
"""Every (stage, bulk), most urgent first: live mail before bulk, and begun mail before new."""

PRUNING_REQUESTS: Final = "inkroute:pruning:requests"


def priority(bulk: bool) -> str:
    return "bulk" if bulk else "live"


def queue_name(stage: Stage, bulk: bool) -> str:
    return f"inkroute:{stage}:{priority(bulk)}"


BY_URGENCY: Final = (PRUNING_REQUESTS, *(queue_name(*lane) for lane in LANES))


def queues_of(stage: str) -> list[str]:
    return [queue for queue in BY_URGENCY if queue.split(":")[1] == stage]
