"""Real faults in real processes, on PostgreSQL and S3, while mail keeps arriving."""

import os
import signal
import socket
from contextlib import closing
from urllib.parse import urlsplit

import psutil
import pytest

from inkroute.catalog.mail import steps
from inkroute.mailroom.archive import stored_mail
from inkroute.routing import parse_rules
from tests.mailroom.desk import Desk
from tests.receivers import SECRET, Endpoint
from tests.service.rig import SABOTAGE, Rig, mail_in_redis, outcome
from tests.stack import PATIENCE_SECONDS, RunningStack, enrol_demo, fresh, is_gone, until, wait_until_gone

ATTEMPTS = 2
pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def rig(tmp_path_factory, demo, postgresql, valkey, s3_server):
    folder = tmp_path_factory.mktemp("faults")
    with closing(Endpoint()) as endpoint:
        departments = parse_rules((demo / "rules.yaml").read_text()).destinations
        hooks = "".join(
            f"  {name}: {{webhook: '{endpoint.url}', secret: {SECRET}}}\n" for name in departments
        )
        (folder / "destinations.yaml").write_text(f"destinations:\n{hooks}")
        settings = valkey.environment() | s3_server.environment()
        with RunningStack(
            folder / "home",
            INKROUTE_DATABASE_URL=postgresql.new_database(),
            INKROUTE_DESTINATIONS=folder / "destinations.yaml",
            INKROUTE_INDEX_TEXT=0,
            INKROUTE_LEASE_SECONDS=3,
            INKROUTE_STEP_SECONDS=PATIENCE_SECONDS,  # a step that a test holds must not run out of time
            INKROUTE_MAX_ATTEMPTS=ATTEMPTS,
            PYTHONPATH=os.pathsep.join(filter(None, [str(SABOTAGE), os.environ.get("PYTHONPATH")])),
            SABOTAGE=folder,
            **settings,
        ) as stack:
            enrol_demo(stack.services, demo)
            yield Rig(stack, folder, endpoint, demo)


def errors(rig, cause):
    return rig.stack.metric("inkroute_step_errors_total", cause=cause)


def test_the_undisturbed_run_routes_some_mail_and_shares_no_disk(rig):
    assert {each["status"] for each in rig.undisturbed.values()} == {"routed", "review"}
    assert {each.name for each in rig.stack.home.iterdir()} == {"logs", "up.lock", "up.run"}


def test_a_child_killed_in_mid_step_loses_nothing(rig):
    crashes, retries = errors(rig, "crash"), rig.stack.metric("inkroute_step_retries_total")
    with rig.under_load(), rig.holding("signature") as (child, _):
        child.kill()
    assert until(lambda: errors(rig, "crash") - crashes, "the crash to be counted") == 1
    assert rig.stack.metric("inkroute_step_retries_total") > retries


@pytest.mark.parametrize("stage", ["detection", "pruning", "text", "routing"])
def test_a_worker_killed_in_mid_step_is_restarted_and_loses_nothing(rig, stage):
    with rig.under_load(), rig.holding(stage) as (child, _):
        rig.stack.kill(stage)
        until(lambda: is_gone(child), "its child to end with it")


def test_a_killed_api_loses_nothing_that_it_accepted(rig):
    with rig.under_load() as sent:
        rig.stack.kill("api")
        before = len(sent)
        until(lambda: len(sent) > before + 1, "the new API to accept mail")


def test_a_delivery_cut_short_is_made_again_under_the_same_event_id(rig):
    rig.endpoint.answering.clear()
    with rig.under_load():
        try:
            until(lambda: rig.endpoint.requests, "a delivery")
            rig.stack.kill("delivery")
        finally:
            rig.endpoint.answering.set()
        first = rig.endpoint.events()[0]
        until(lambda: rig.endpoint.events().count(first) > 1, "the same event again")


def test_mail_is_accepted_while_redis_is_down_and_goes_on_after(rig, valkey):
    with rig.under_load() as sent:
        valkey.stop()
        try:
            before = len(sent)
            until(lambda: len(sent) > before + 3, "mail to be accepted without Redis")
            until(lambda: rig.stack.metric("inkroute_dependency_up", dependency="redis") == 0)
        finally:
            valkey.start()


def test_wiping_redis_loses_nothing_even_if_the_reconciler_dies_too(rig):
    with rig.under_load():
        with rig.holding("strokes"):
            until(lambda: rig.stack.redis.llen("inkroute:strokes:live") >= 2, "a queue to form")
            rig.stack.process("reconciler").suspend()
            rig.stack.redis.flushall()
        rig.stack.kill("reconciler")
    assert rig.stack.metric("inkroute_steps_requeued_total", stage="strokes") >= 1


@pytest.mark.parametrize("server", ["s3_server", "postgresql"])
def test_an_outage_fails_no_mail_however_many_attempts_it_spoils(rig, request, server):
    server, before = request.getfixturevalue(server), errors(rig, "outage")
    with rig.under_load():
        with rig.holding("strokes"):
            until(lambda: rig.stack.redis.llen("inkroute:strokes:live") >= ATTEMPTS + 1, "a queue to form")
            server.stop()
        try:
            until(lambda: errors(rig, "outage") > before + ATTEMPTS, "steps to meet the outage")
            assert rig.stack.http.get("/readyz").status_code == 503
        finally:
            server.start()


def test_every_message_delivered_twice_changes_nothing(rig):
    def surplus():
        return rig.stack.metric("inkroute_step_duplicates_total") - rig.stack.metric("inkroute_steps_total")

    before = surplus()
    with rig.switched_on("twice"), rig.under_load():
        pass
    until(lambda: surplus() >= before, "a duplicate of every step")


def test_files_that_crash_or_hang_a_worker_fail_alone_and_can_be_retried(rig):
    stack, letter = rig.stack, rig.letters[1]
    crashes, timeouts = errors(rig, "crash"), errors(rig, "timeout")
    with rig.switched_on("poison"):
        ids = [stack.submit(fresh(letter) + end, letter.name) for end in (b"HANG", b"CRASH", b"MEMORY")]
        with rig.under_load() as sent:
            pass
        failed = stack.wait(ids)
    assert stack.read(next(iter(sent)))["finished_at"] < failed[0]["finished_at"], "later mail had to wait"
    assert [each["error"]["code"] for each in failed] == ["gave_up", "gave_up", "out_of_memory"]
    assert (errors(rig, "crash"), errors(rig, "timeout")) == (crashes + ATTEMPTS, timeouts + ATTEMPTS)
    assert ids[1] in (stack.home / "logs" / "detection.log").read_text()
    for id_ in ids:
        stack.http.post(f"/v1/documents/{id_}/retry").raise_for_status()
    assert [outcome(each) for each in stack.wait(ids)] == [rig.undisturbed[letter]] * 3
    until(lambda: not mail_in_redis(stack), "Redis to be empty")


def test_a_long_document_spreads_over_the_workers(rig, demo):
    twelve_pages = Desk(None, demo).long_letter(blank_pages=10)
    with rig.holding("detection", lambda: rig.stack.submit(twelve_pages)) as (_, id_):
        until(lambda: len(rig.stack.read(id_)["pages"]) == 8, "another process to read the other pages")
    (document,) = rig.stack.wait([id_])
    assert [page["number"] for page in document["pages"]] == list(range(1, 13))
    assert document["revision"] == 1


def test_live_mail_goes_ahead_of_a_bulk_import(rig):
    stack, letter = rig.stack, rig.letters[1]
    until(lambda: not mail_in_redis(stack))
    paused = [stack.process("routing"), *stack.process("routing").children()]
    for process in paused:
        process.suspend()
    try:
        bulk = [stack.submit(fresh(letter), bulk=True) for _ in range(6)]
        until(lambda: stack.metric("inkroute_queue_depth", stage="routing", priority="bulk") >= 5)
        live = stack.submit(fresh(letter))
        until(lambda: stack.metric("inkroute_queue_depth", stage="routing", priority="live"))
    finally:
        for process in paused:
            process.resume()
    first, *others = (
        stored_mail.read(stack.services, each["id"]).document.finished_at
        for each in stack.wait([live, *bulk])
    )
    assert sum(other < first for other in others) <= 1, "only the step in hand may go first"


def test_sigterm_lets_the_step_in_hand_finish_and_leaves_no_process(rig):
    """This ends the module's service, so it comes last."""
    stack, port = rig.stack, urlsplit(rig.stack.url).port
    everything, worker = (
        psutil.Process(stack.up.process.pid).children(recursive=True),
        stack.process("routing"),
    )
    idle = stack.process("logo")
    with rig.holding("routing", lambda: stack.submit(fresh(rig.letters[1]))) as (_, id_):
        stack.up.process.send_signal(signal.SIGTERM)
        until(lambda: is_gone(idle), "an idle worker to stop")
        assert not is_gone(worker)
        with pytest.raises(ConnectionRefusedError):
            socket.create_connection(("127.0.0.1", port))
    assert stack.up.process.wait(120) == 0
    with stack.services.catalog.reading() as db:
        assert "routing" not in [step.stage for step in steps.remaining(db, id_)]
    wait_until_gone(everything)
