from dataclasses import replace
from datetime import UTC, datetime

import pytest
from celery.worker.request import Request

from inkroute.catalog.steps import Step
from inkroute.settings import Settings
from inkroute_workers.broker import Broker, messages
from inkroute_workers.broker.app import celery_app
from inkroute_workers.broker.queues import PRUNING_REQUESTS, queues_of

QUEUES = queues_of("pruning")
LIVE, BULK = Step("a", "pruning", 1, 4, False), Step("b", "pruning", 1, 1, True)


@pytest.fixture
def settings(valkey):
    return replace(Settings(), redis_url=valkey.environment()["INKROUTE_REDIS_URL"])


@pytest.fixture
def broker(settings):
    broker = Broker(settings)
    yield broker
    with broker.talking() as client:
        client.delete(*QUEUES)


def test_a_child_takes_live_steps_before_bulk_and_each_queue_in_order(broker):
    later = LIVE._replace(document_id="c")
    broker.enqueue([BULK, LIVE, later])
    assert [broker.take(QUEUES) for _ in range(4)] == [LIVE, later, BULK, None]


def test_a_step_that_needs_a_longer_time_limit_is_left_at_the_head_for_celery(broker):
    broker.enqueue([LIVE._replace(last_page=5), LIVE])
    with broker.talking() as client:
        before = client.lrange("inkroute:pruning:live", 0, -1)
        assert broker.take(QUEUES) is None
        assert client.lrange("inkroute:pruning:live", 0, -1) == before


@pytest.mark.parametrize("fields", [{"request_id": "a"}, LIVE._asdict() | {"version": 2}])
def test_a_request_or_a_message_of_a_later_version_is_left_too_and_is_not_overtaken(broker, fields):
    broker.send("inkroute.pruning.request", PRUNING_REQUESTS, fields)
    broker.enqueue([LIVE])
    assert broker.take(QUEUES) is None
    with broker.talking() as client:
        assert [client.llen(queue) for queue in QUEUES] == [1, 1, 0]


def test_steps_that_celery_itself_sent_are_taken_too(broker, settings):
    celery_app(settings).send_task("inkroute.pruning", [messages.pack(LIVE._asdict())], queue=QUEUES[1])
    assert broker.take(QUEUES) == LIVE


def test_celery_reads_the_time_limit_and_the_expiry(broker, settings):
    broker.send("inkroute.pruning", QUEUES[1], LIVE._asdict(), time_limit=7, expires=60)
    app = celery_app(settings)
    with app.connection_for_read() as connection:
        message = connection.default_channel.basic_get(QUEUES[1], no_ack=True)
        request = Request(message, app=app, task=app.tasks["celery.accumulate"])
    hard, soft = request.time_limits
    assert (hard, soft, request.args[0]["document_id"]) == (7, None, "a")
    assert 0 < (request.expires - datetime.now(UTC)).total_seconds() <= 60
