"""How a busy child helps itself to further steps.

A short step costs twice as much when it starts with cold caches, as it does after every wait for
Celery or Redis. So a child takes several at once, and lets a few gather when there are not enough.
"""

import time
from collections.abc import Callable, Sequence

from inkroute.catalog.steps import Step
from inkroute_workers.broker import Broker
from inkroute_workers.broker.queues import queue_name, queues_of

_MOST_AT_ONCE = 8
_SECONDS_TO_GATHER = 0.2


def run_waiting(
    broker: Broker, queues: Sequence[str], run: Callable[[Step], list[Step]], until: float
) -> None:
    """Run steps from `queues` until they stay empty, and begin none after that monotonic time."""
    # Detection opens strangers' files. One that crashes or hangs it must have no other mail behind it.
    sizes = {queue: 1 if queue in queues_of("detection") else _MOST_AT_ONCE for queue in queues}
    rested = False
    while time.monotonic() < until:
        batch, follow = broker.take(sizes), []
        if rested and not batch:
            return
        rested = not batch or len(batch) < sizes[queue_name(batch[0].stage, batch[0].bulk)]
        while batch and time.monotonic() < until:
            follow += run(batch.pop(0))
        broker.enqueue(follow)
        broker.enqueue(reversed(batch), first=True)
        if rested and not batch:
            time.sleep(_SECONDS_TO_GATHER)
