"""Keeping the queues in step with the catalog."""

import logging

from inkroute.mailroom import deciding, enrolment, upkeep
from inkroute.mailroom.room import Room
from inkroute_workers.broker import Broker
from inkroute_workers.monitoring import metrics

SECONDS_BETWEEN_PASSES = 2
_log = logging.getLogger(__name__)


def requeue(room: Room, broker: Broker) -> None:
    """Queue again each step whose worker died, or whose message has been missing for half a lease."""
    stalled = upkeep.stalled(room, broker.lengths(), grace=room.settings.lease_seconds / 2)
    broker.enqueue(stalled)
    for step in stalled:
        metrics.requeued.labels(step.stage).inc()
        _log.info("Queued again", extra=step._asdict())


def reconsider(room: Room, broker: Broker) -> None:
    """Let the mail in review meet new samples and rules."""
    for batch in (enrolment.reconsider_waiting, deciding.reroute_waiting):
        count = 1
        while count:
            count, follow = batch(room)
            broker.enqueue(follow)
