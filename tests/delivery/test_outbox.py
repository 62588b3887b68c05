import json
import random
import subprocess
import time
from contextlib import closing
from dataclasses import replace

import pytest

from inkroute.catalog import schema
from inkroute.errors import SetupError, UnavailableError
from inkroute.mailroom.directory import reorganising
from inkroute.mailroom.rules.editing import save_rules
from inkroute.mailroom.services import Services
from inkroute_workers.delivery import webhook
from inkroute_workers.delivery.attempts import MOST_ATTEMPTS, pause_after
from inkroute_workers.delivery.dispatcher import Dispatcher
from inkroute_workers.delivery.local import deliver_now
from inkroute_workers.stack.part import INKROUTE
from tests.delivery.office import PAGE, Office
from tests.receivers import SECRET
from tests.stack import until


def one_round(dispatcher):
    try:
        dispatcher.dispatch()
    finally:
        dispatcher.wait(time.monotonic() + 60)


def test_the_pauses_grow_to_a_quarter_of_an_hour_and_last_three_days():
    rng = random.Random(0)
    pauses = [pause_after(attempts, rng) for attempts in range(1, MOST_ATTEMPTS)]
    assert pauses[:8] == sorted(pauses[:8]) and pauses[0] <= 6
    assert max(pauses) <= 18 * 60
    assert sum(pauses) / 86_400 == pytest.approx(3, abs=0.1)


def test_a_forgotten_department_keeps_its_mail_until_the_file_names_it(office):
    office.configure("archive: none")
    forgotten, collected, running = (
        office.route("legal"),
        office.route("archive"),
        Dispatcher(office.services),
    )
    one_round(running)
    assert office.delivery(collected).state == "skipped"
    error = office.delivery(forgotten).error
    assert error == "legal has no destination. Give it one, or `none`, in destinations.yaml."
    office.configure("legal: {folder: legal}")
    one_round(running)
    assert office.delivery(forgotten).state == "delivered"


def test_the_last_attempt_fails_the_delivery(office, endpoints):
    office.configure(f"legal: {{webhook: '{endpoints(500).url}', secret: {SECRET}}}")
    office.route()
    with office.services.catalog.writing() as db:
        db.execute(schema.tables.tables["deliveries"].update().values(attempts=MOST_ATTEMPTS - 2))
    assert office.attempt() + office.attempt() + office.attempt() == ["postponed", "failed"]


@pytest.mark.parametrize(
    "spoil", [lambda file: file.write_text("destinations: ["), lambda file: file.unlink()]
)
def test_a_file_spoilt_under_a_running_worker_is_reported_and_changes_nothing(office, spoil):
    office.configure("legal: {folder: legal}")
    running, id_ = Dispatcher(office.services), office.route()
    spoil(office.file)
    with pytest.raises(SetupError):
        one_round(running)
    assert office.delivery(id_).state == "delivered"


def test_a_hanging_destination_holds_up_no_other_and_two_workers_send_nothing_twice(
    on_each_database, endpoints, monkeypatch
):
    monkeypatch.setattr(webhook, "_TIMEOUT", None)
    with closing(Services(replace(on_each_database, lease_seconds=4))) as services:
        office, hanging, sound = Office(services), endpoints(), endpoints()
        hanging.answering.clear()
        hooks = [
            f"{to}: {{webhook: '{at.url}', secret: {SECRET}}}" for to, at in (("a", hanging), ("b", sound))
        ]
        office.configure("\n  ".join(hooks))
        ids = {to: [office.route(to) for _ in range(12)] for to in "ab"}
        workers = [Dispatcher(services), Dispatcher(services)]

        def dispatched(condition):
            return until(lambda: [worker.dispatch() for worker in workers] and condition())

        def delivered(to):
            return all(office.delivery(id_).state == "delivered" for id_ in ids[to])

        dispatched(lambda: delivered("b"))
        first = office.delivery(ids["a"][0])
        dispatched(lambda: office.delivery(first.document_id).due_at > first.due_at + 4)  # a whole lease
        hanging.answering.set()
        dispatched(lambda: delivered("a"))
        for worker in workers:
            worker.wait(time.monotonic() + 60)
    for to, endpoint in (("a", hanging), ("b", sound)):
        assert sorted(event["data"]["id"] for event in endpoint.events()) == ids[to]


def test_a_command_tries_a_dead_destination_once_and_says_what_is_owed(office, endpoints):
    dead = endpoints(503)
    office.configure(f"legal: {{webhook: '{dead.url}', secret: {SECRET}}}\n  sales: {{folder: sales}}")
    *_, sold = [office.route(to) for to in ("legal", "legal", "sales")]
    with pytest.raises(UnavailableError, match="legal is still owed"):
        deliver_now(office.services)
    assert (len(dead.requests), office.delivery(sold).state) == (1, "delivered")
    dead.status = 200
    deliver_now(office.services)
    assert len({event["id"] for event in dead.events()}) == 2


def test_a_command_delivers_to_a_renamed_department_under_its_old_name_and_reports_no_trouble(office):
    office.configure("legal: {folder: legal}")
    save_rules(office.services, "rules: [{when: always, to: legal}]", "test")
    reorganising.rename(office.services, "legal", "counsel", "test")
    id_ = office.route("counsel")
    deliver_now(office.services)
    assert office.delivery(id_).state == "delivered"


def test_a_command_without_the_file_leaves_a_services_mail_owed(office):
    id_ = office.route()
    with closing(Services(replace(office.services.settings, redis_url="redis://127.0.0.1:1/0"))) as services:
        deliver_now(services)
    assert office.delivery(id_).state == "pending"


def test_ingest_delivers_before_it_returns(office, tmp_path):
    office.configure("legal: {folder: ../legal}")
    save_rules(office.services, "rules: [{when: always, to: legal}]", "test")
    (tmp_path / "letter").write_bytes(PAGE)
    printed = subprocess.check_output([*INKROUTE, "ingest", "--json", tmp_path / "letter"])
    assert (tmp_path / "legal" / f"{json.loads(printed)['id']}.png").read_bytes() == PAGE
