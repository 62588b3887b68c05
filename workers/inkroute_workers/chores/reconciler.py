"""Keeping the queues in step with the catalog."""

import logging

from inkroute.catalog.mail.steps import Step
from inkroute.mailroom.flow import rerouting, upkeep
from inkroute.mailroom.services import Services
from inkroute_workers.broker import Broker
from inkroute_workers.monitoring import metrics

SECONDS_BETWEEN_PASSES = 2
_log = logging.getLogger(__name__)


class Suspicions:
    """A worker may have just taken a step's message. So it is lost only if two passes in a row miss it."""

    def __init__(self) -> None:
        self._earlier: set[Step] = set()

    def confirm(self, suspects: list[Step]) -> list[Step]:
        lost = [step for step in suspects if step in self._earlier]
        self._earlier = set(suspects).difference(lost)
        return lost


def requeue(services: Services, broker: Broker, suspicions: Suspicions) -> None:
    """Queue again each step whose worker died, or whose message has been missing for half a lease."""
    if ended := services.catalog.end_frozen_sessions():
        _log.warning("Ended %d frozen sessions that held locks in the catalog", ended)
    grace = services.settings.lease_seconds / 2
    stalled = upkeep.stalled(services, broker.lengths(), grace, confirm=suspicions.confirm)
    broker.enqueue(stalled)
    for step in stalled:
        metrics.requeued.labels(step.stage).inc()
        _log.info("Queued again", extra=step._asdict())


def reconsider(services: Services, broker: Broker) -> None:
    """Let the mail in review meet new samples and rules."""
    for follow in rerouting.batches(services):
        broker.enqueue(follow)
