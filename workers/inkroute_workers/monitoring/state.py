"""The state of the whole service, read at each scrape of the API."""

import time
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

from prometheus_client.core import GaugeMetricFamily, Metric
from prometheus_client.multiprocess import MultiProcessCollector
from prometheus_client.registry import Collector

from inkroute.catalog.search import counts, statistics
from inkroute.errors import InkrouteError
from inkroute.mailroom.review import spot_checking
from inkroute.mailroom.services import Services
from inkroute_workers.broker import Broker
from inkroute_workers.broker.queues import priority
from inkroute_workers.monitoring.readiness import Readiness, free_bytes
from inkroute_workers.monitoring.readings import Reading

_SECONDS_FOR_NEWS = 2


class StateCollector(Collector):
    """A server that is down shows in `inkroute_dependency_up`, and its own gauges are left out.

    The servers are asked side by side, in threads. What has not come in two seconds is left for the next
    scrape, and this one gives the last answer.
    """

    def __init__(self, services: Services, broker: Broker) -> None:
        self._services, self._broker = services, broker
        queues = Reading("redis", self._queues)
        self._dependencies: dict[str, Reading[Any]] = {**Readiness(services).checks, "redis": queues}
        self._gauges = [
            Reading("catalog", self._mail, seconds_silent=60),
            queues,
            Reading("disk", self._disks),
            # They count weeks of mail, so a large catalog is asked for them seldom.
            Reading("catalog", self._statistics, seconds_silent=3600, rest_factor=50),
            Reading("catalog", self._spot_checks, seconds_silent=3600, rest_factor=50),
        ]

    def describe(self) -> list[Metric]:
        """Without this, registering the collector would call the servers."""
        return []

    def collect(self) -> Iterator[Metric]:
        for each in {*self._dependencies.values(), *self._gauges}:
            each.refresh()
        for gauges in self._gauges:
            with suppress(InkrouteError):
                yield from gauges.latest(_SECONDS_FOR_NEWS)
        up = dict.fromkeys(self._dependencies, 0)
        for name, check in self._dependencies.items():
            with suppress(InkrouteError):
                check.latest(_SECONDS_FOR_NEWS)
                up[name] = 1
        yield _gauge("dependency_up", "Whether the API can use a server or a disk.", up, "dependency")
        yield _gauge("backlog_limit", "INKROUTE_BACKLOG_LIMIT.", self._services.settings.backlog_limit)
        if folder := self._services.settings.metrics_folder:
            # A worker that restarts wipes its files, and the next scrape finds the new ones.
            with suppress(FileNotFoundError):
                yield from MultiProcessCollector.merge(list(map(str, folder.glob("*/*.db"))))

    def _mail(self) -> list[Metric]:
        with self._services.catalog.reading() as db:
            backlog = {priority(bulk): counts.backlog(db, bulk) for bulk in (False, True)}
            ages = {priority(bulk): counts.oldest_unfinished_seconds(db, bulk) for bulk in (False, True)}
            recent, waiting = counts.by_status(db, within=statistics.HOUR), counts.waiting_for_a_person(db)
            owed = counts.owed_deliveries(db)
            owed_for = counts.oldest_pending_delivery_seconds(db)
            urgent, urgent_for = statistics.urgent_in_review(db)
        rate = recent["review"] / max(recent["review"] + recent["routed"], 1)
        return [
            _gauge("unfinished_documents", "Mail that is queued or processing.", backlog, "priority"),
            _gauge("oldest_unfinished_seconds", "Age of the oldest unfinished mail.", ages, "priority"),
            _gauge("waiting_documents", "Mail that waits for a person.", waiting, "status"),
            _gauge("urgent_review_documents", "Urgent mail in review.", urgent),
            _gauge("oldest_urgent_review_seconds", "Age of the oldest urgent mail in review.", urgent_for),
            _gauge("review_ratio", "Share of the last hour's decisions that are in review.", rate),
            _gauge("deliveries_owed", "Deliveries still to make, or given up on.", owed, "state"),
            _gauge("oldest_pending_delivery_seconds", "Age of the oldest delivery to make.", owed_for),
        ]

    def _statistics(self) -> list[Metric]:
        with self._services.catalog.reading() as db:
            day, week = (statistics.outcomes(db, time.time() - days * statistics.DAY) for days in (1, 7))
            oldest = statistics.review_queue(db).oldest_seconds
            unknown = sum(sender.waiting for sender in statistics.unknown_senders(db))
            undelivered = Counter({"pending": 0, "skipped": 0, "failed": 0})
            for of_department in counts.undelivered(db).values():
                undelivered.update(of_department)
        return [
            _gauge("recent_documents", "The last day's mail, by what became of it.", vars(day), "outcome"),
            _gauge(
                "automatic_ratio", "Share of the last day's mail that needed no person.", day.automatic_share
            ),
            _gauge(
                "forwarded_ratio",
                "Share of the last week's routed mail that was moved.",
                week.forwarded_share,
            ),
            _gauge("oldest_review_seconds", "Age of the oldest mail in review.", oldest),
            _gauge("undelivered_documents", "Routed mail that was not delivered.", undelivered, "state"),
            _gauge(
                "unknown_sender_waiting_documents",
                "Mail in review from the ten commonest unknown senders.",
                unknown,
            ),
        ]

    def _spot_checks(self) -> list[Metric]:
        found = spot_checking.measured_error(self._services)
        error = {"estimate": found.share, "lower": found.lower, "upper": found.upper}
        mail = {name: getattr(found, name) for name in ("delivered", "covered", "checked", "wrong", "unsure")}
        return [
            _gauge("measured_error_ratio", "Share of automatic deliveries that are wrong.", error, "value"),
            _gauge("error_target_ratio", "INKROUTE_ERROR_TARGET.", found.target),
            _gauge("spot_check_documents", "Recent automatic deliveries, and their sample.", mail, "count"),
        ]

    def _queues(self) -> list[Metric]:
        depths = {(stage, priority(bulk)): count for (stage, bulk), count in self._broker.lengths().items()}
        return [_gauge("queue_depth", "Messages waiting in Redis.", depths, "stage", "priority")]

    def _disks(self) -> list[Metric]:
        return [
            _gauge("disk_free_bytes", "Free space for the API.", free_bytes(self._services.settings), "disk")
        ]


def _gauge(
    name: str, meaning: str, values: Mapping[Any, float | None] | float | None, *labels: str
) -> Metric:
    """One value, or one for each key. None is left out."""
    family = GaugeMetricFamily(f"inkroute_{name}", meaning, labels=labels)
    for key, value in values.items() if isinstance(values, Mapping) else [((), values)]:
        if value is not None:
            family.add_metric([key] if isinstance(key, str) else key, value)
    return family
