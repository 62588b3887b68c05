import math
import time
from dataclasses import replace
from datetime import UTC, datetime

import pytest
from celery.worker.request import Request

from inkroute.catalog.steps import Step
from inkroute.settings import Settings
from inkroute_workers.broker import Broker, messages
from inkroute_workers.broker.app import celery_app
from inkroute_workers.broker.queues import BY_URGENCY, PRUNING_REQUESTS, queues_of
from inkroute_workers.chores.reconciler import Suspicions
from inkroute_workers.stages.batches import run_waiting

QUEUES = queues_of("pruning")
EIGHT_EACH = dict.fromkeys(QUEUES, 8)
LIVE, BULK = Step("a", "pruning", 1, 4, False), Step("b", "pruning", 1, 1, True)


@pytest.fixture
def settings(valkey):
    return replace(Settings(), redis_url=valkey.environment()["INKROUTE_REDIS_URL"])


@pytest.fixture
def broker(settings):
    broker = Broker(settings)
    yield broker
    with broker.talking() as client:
        client.delete(*BY_URGENCY)


def test_a_child_takes_live_steps_before_bulk_and_each_queue_in_order(broker):
    later = LIVE._replace(document_id="c")
    broker.enqueue([BULK, LIVE, later])
    assert [broker.take(EIGHT_EACH) for _ in range(3)] == [[LIVE, later], [BULK], []]


def test_a_step_that_needs_a_longer_time_limit_is_left_at_the_head_for_celery(broker):
    broker.enqueue([LIVE, LIVE._replace(last_page=5), LIVE])
    with broker.talking() as client:
        before = client.lrange("inkroute:pruning:live", 0, -1)
        assert [broker.take(EIGHT_EACH) for _ in range(2)] == [[LIVE], []]
        assert client.lrange("inkroute:pruning:live", 0, -1) == before[:-1]


@pytest.mark.parametrize("fields", [{"request_id": "a"}, LIVE._asdict() | {"version": 2}])
def test_a_request_or_a_message_of_a_later_version_is_left_too_and_is_not_overtaken(broker, fields):
    broker.send("inkroute.pruning.request", PRUNING_REQUESTS, fields)
    broker.enqueue([LIVE])
    assert broker.take(EIGHT_EACH) == []
    with broker.talking() as client:
        assert [client.llen(queue) for queue in QUEUES] == [1, 1, 0]


def test_steps_that_celery_itself_sent_are_taken_too(broker, settings):
    celery_app(settings).send_task("inkroute.pruning", [messages.pack(LIVE._asdict())], queue=QUEUES[1])
    assert broker.take(EIGHT_EACH) == [LIVE]


def test_celery_reads_the_time_limit_and_the_expiry(broker, settings):
    broker.send("inkroute.pruning", QUEUES[1], LIVE._asdict(), time_limit=7, expires=60)
    app = celery_app(settings)
    with app.connection_for_read() as connection:
        message = connection.default_channel.basic_get(QUEUES[1], no_ack=True)
        request = Request(message, app=app, task=app.tasks["celery.accumulate"])
    hard, soft = request.time_limits
    assert (hard, soft, request.args[0]["document_id"]) == (7, None, "a")
    assert 0 < (request.expires - datetime.now(UTC)).total_seconds() <= 60


def test_waiting_steps_are_run_in_order_and_what_follows_them_is_queued(broker):
    steps, ran = [LIVE._replace(document_id=str(number)) for number in range(11)], []
    broker.enqueue(steps)
    run_waiting(broker, QUEUES, lambda step: ran.append(step) or [step._replace(stage="logo")], math.inf)
    assert ran == steps
    assert broker.take({"inkroute:logo:live": 20}) == [step._replace(stage="logo") for step in steps]


def test_a_batch_that_runs_out_of_time_gives_the_rest_back_in_their_places(broker):
    steps, ran = [LIVE._replace(document_id=str(number)) for number in range(10)], []
    broker.enqueue(steps)
    until = time.monotonic() + 0.2

    def slowly(step):
        ran.append(step)
        time.sleep(0.2)
        return []

    run_waiting(broker, QUEUES, slowly, until)
    assert len(ran) <= 1
    assert ran + broker.take({QUEUES[1]: 20}) == steps


def test_detection_never_holds_a_second_file(broker):
    left = []
    broker.enqueue([LIVE._replace(stage="detection")] * 3)
    run_waiting(
        broker,
        queues_of("detection"),
        lambda _: left.append(broker.lengths()["detection", False]) or [],
        math.inf,
    )
    assert left == [2, 1, 0]


def test_a_step_is_lost_only_if_it_lacks_a_message_in_two_passes_running():
    passes = [[LIVE, BULK], [LIVE], [LIVE, BULK], []]
    assert list(map(Suspicions().confirm, passes)) == [[], [LIVE], [], []]
