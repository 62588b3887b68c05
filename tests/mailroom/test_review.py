from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

from inkroute.catalog.directory import samples
from inkroute.errors import ConflictError, InputError
from inkroute.mailroom import analysis
from inkroute.mailroom.flow import rerouting, upkeep
from inkroute.mailroom.review import reviewing
from inkroute.mailroom.rules.dry_runs import dry_run
from inkroute.mailroom.services import Services
from tests.mailroom.desk import DELIVERY, INVOICE, REMINDER


def logo_of(mail):
    return next(mark.id for mark in mail.marks if mark.kind == "logo")


def test_naming_a_sender_once_routes_their_waiting_mail_and_no_other(desk):
    desk.set_rules()
    invoice, reminder, other = (desk.ingest(name) for name in (INVOICE, REMINDER, DELIVERY))
    logo = logo_of(invoice)

    decided = reviewing.review(
        desk.services, invoice.document.id, "ann", names={logo: "brightfen"}, enrol=[logo]
    )
    upkeep.catch_up(desk.services)

    assert (decided.route.to, decided.decided_by) == ("accounts", "ann")
    assert desk.document(reminder.document.id).route.to == "accounts"
    assert desk.document(other.document.id).status == "review"
    assert [row.action for row in desk.rows("audit")] == [
        "rules.save",
        *["document.submit", "route.decide"] * 3,
        "gallery.add",
        "route.review",
        "route.again",
    ]
    assert rerouting.batch(desk.services) is None


def test_a_sample_enrolled_while_mail_is_in_flight_is_not_missed(desk):
    desk.set_rules()
    receipt = desk.submit()
    routing = desk.run_until("routing", receipt.steps)
    desk.enrol("logo", "brightfen")
    upkeep.catch_up(desk.services)
    desk.run_until(None, routing)
    assert desk.document(receipt.document.id).route.to == "accounts"


def test_of_two_reviewers_one_decides(desk):
    desk.set_rules()
    id_ = desk.ingest().document.id

    def decide(to):
        try:
            return reviewing.review(desk.services, id_, to, to=to).route.to
        except ConflictError:
            return None

    with ThreadPoolExecutor(2) as pool:
        (winner,) = filter(None, pool.map(decide, ["legal", "accounts"]))
    assert [row.destination for row in desk.rows("deliveries") if not row.superseded] == [winner]


def test_a_review_that_is_refused_changes_nothing(desk):
    desk.set_rules()
    mail = desk.ingest()
    id_, logo = mail.document.id, logo_of(mail)
    for refused in ({"to": "nowhere"}, {"revision": 0}, {"names": {logo + 99: "x"}}, {"names": {logo: " "}}):
        with pytest.raises(InputError):
            reviewing.review(
                desk.services, id_, "ann", **{"names": {logo: "brightfen"}, "enrol": [logo]} | refused
            )
    assert desk.ingest() == mail
    assert desk.rows("samples") == []


def test_a_dry_run_shows_the_move_that_saving_the_rules_then_makes(desk):
    desk.enrol("logo", "brightfen")
    reminder, other = desk.ingest(REMINDER).document, desk.ingest(DELIVERY).document
    assert "no rules yet" in reminder.route.because[0]

    run = dry_run(desk.services, (desk.demo / "rules.yaml").read_text())
    assert [(move.document.id, move.route.to) for move in run.moves] == [(reminder.id, "accounts")]
    assert desk.document(reminder.id) == reminder

    desk.set_rules()
    upkeep.catch_up(desk.services)
    assert [desk.document(each.id).route.to for each in (reminder, other)] == ["accounts", "review"]


def test_new_rules_do_not_move_mail_by_a_sample_that_has_been_removed(desk):
    sample = desk.enrol("logo", "brightfen")
    id_ = desk.ingest().document.id
    with desk.services.catalog.writing() as db:
        samples.remove(db, sample.id, "test")
    desk.set_rules()
    upkeep.catch_up(desk.services)
    assert desk.document(id_).status == "review"


def test_another_process_uses_a_new_sample_and_rule_without_a_restart(desk):
    desk.enrol("logo", "corvane")
    with closing(Services(desk.services.settings)) as other:
        assert analysis.analyze(other, desk.letter(REMINDER), REMINDER).route.to == "review"
        desk.enrol("logo", "brightfen")
        desk.set_rules()
        assert analysis.analyze(other, desk.letter(REMINDER), REMINDER).route.to == "accounts"
