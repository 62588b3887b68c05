"""A change costs what it touches."""

from contextlib import closing

import pytest

from inkroute.catalog.directory import samples, senders
from inkroute.mailroom.directory import sender_edits, sender_examples
from inkroute.mailroom.flow import routing, upkeep
from inkroute.mailroom.flow.rule_changes import RuleChanges
from inkroute.mailroom.rules.editing import save_rules
from inkroute.mailroom.services import Services
from tests.mailroom.desk import CONTRACT, DELIVERY, INVOICE, REMINDER


@pytest.fixture
def routed(monkeypatch):
    """The names of the files that have been routed, in order."""
    route_mail, names = routing.route_mail, []

    def noted(method, knowledge, mail):
        names.append(mail.metadata["filename"])
        return route_mail(method, knowledge, mail)

    monkeypatch.setattr(routing, "route_mail", noted)
    return names


def teach(desk, name, letter, to=None):
    sender_examples.add_sender(desk.services, name, [desk.letter(letter)], "test", to=to)
    upkeep.catch_up(desk.services)


def test_a_sender_is_followed_by_every_process_without_loading_the_others(desk, monkeypatch):
    sender_examples.add_sender(desk.services, "acme", [], "test", to="sales")
    with closing(Services(desk.services.settings)) as other:
        assert other.senders.current().department("acme") == "sales"
        monkeypatch.delattr(senders, "everything")
        sender_examples.add_sender(desk.services, "globex", [], "test", to="legal")
        sender_edits.rename(desk.services, "acme", "initech", "test")
        index = other.senders.current()
        assert {name: index.department(name) for name in index.names} == {
            "initech": "sales",
            "globex": "legal",
        }


def test_a_gallery_follows_its_own_samples_and_is_kept_through_other_changes(desk):
    def names(kind):
        gallery = desk.services.galleries.of(kind)
        return {each.name for each in gallery.samples([row.id for row in desk.rows("samples")])}

    desk.enrol("seal", "dunmarrow")
    first, seals = desk.enrol("logo", "corvane"), desk.services.galleries.of("seal")
    assert names("logo") == {"corvane"}
    added = desk.enrol("logo", "brightfen")
    sender_edits.change(desk.services, "dunmarrow", "test", department="facilities")
    sender_edits.rename(desk.services, "corvane", "freight", "test")
    assert names("logo") == {"freight", "brightfen"}
    with desk.services.catalog.writing() as db:
        samples.remove(db, first.id, "test")
    logos = desk.services.galleries.of("logo")
    (sample,) = logos.samples([first.id, added.id])
    assert (logos.vectors([added.id]) == sample.descriptor.vectors[0]).all() and len(logos) == 1
    assert desk.services.galleries.of("seal") is seals


def test_mail_that_came_before_anything_was_in_force_meets_the_first_sender(desk):
    id_ = desk.ingest(REMINDER).document.id
    sender_examples.add_sender(desk.services, "Brightfen Energy", [], "test", to="accounts")
    sender_edits.add_evidence(desk.services, "Brightfen Energy", "name", "Brightfen Energy", "test")
    upkeep.catch_up(desk.services)
    assert all(row.is_read for row in desk.rows("pages") if row.document_id == id_)


def test_a_new_department_moves_the_waiting_mail_of_that_sender(desk):
    teach(desk, "brightfen", INVOICE)
    waiting = desk.ingest(REMINDER).document
    sender_edits.change(desk.services, "brightfen", "test", department="accounts")
    upkeep.catch_up(desk.services)
    moved = desk.document(waiting.id)
    assert (waiting.status, moved.route.to, moved.rules_version) == ("review", "accounts", 0)
    assert desk.rows("waiting_keys") == []


def test_teaching_a_sender_routes_their_waiting_mail_once_and_no_other(desk, routed):
    teach(desk, "alderwick", CONTRACT, "legal")
    reminder, other = desk.ingest(REMINDER).document, desk.ingest(DELIVERY).document
    routed.clear()
    teach(desk, "brightfen", INVOICE, "accounts")
    assert routed == [REMINDER]
    assert desk.document(reminder.id).route.to == "accounts" and desk.document(other.id) == other


def test_mail_that_cannot_be_routed_again_holds_up_no_other(desk, monkeypatch):
    monkeypatch.setattr(RuleChanges, "may_move", lambda *_: 1 / 0)
    save_rules(desk.services, "rules: [{when: {logo: acme}, to: sales}]", "test")
    spoilt, sound = desk.ingest(REMINDER).document, desk.ingest(DELIVERY).document
    route_mail = routing.route_mail

    def break_down(method, knowledge, mail):
        if mail.metadata == spoilt.metadata:
            raise IndexError
        return route_mail(method, knowledge, mail)

    monkeypatch.setattr(routing, "route_mail", break_down)
    save_rules(desk.services, "rules: [{when: always, to: post-room}]", "test")
    upkeep.catch_up(desk.services)
    assert [desk.document(each.id).route.to for each in (spoilt, sound)] == ["review", "post-room"]
