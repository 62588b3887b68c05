"""Settling held mail in one step, from the scan to the next letter."""

import pytest

from inkroute import InkrouteError, Mailroom
from tests.facts.letters import bill, letter, scanned
from tests.mailroom.held import NAME, NEW, OLD, for_unit, invoice, private
from tests.splitting.test_contents import LAWYER


@pytest.fixture
def room(tmp_path):
    with Mailroom(tmp_path / "home") as mailroom:
        mailroom.add_sender(NAME, invoice(1), to="accounts")
        mailroom.add_department("hr"), mailroom.add_department("board")
        yield mailroom


def test_accepting_an_account_delivers_the_invoice_and_those_that_wait_with_it(room):
    assert room.analyze(invoice(2)).route.to == "accounts"
    first, second = (room.ingest(invoice(number, NEW)) for number in (3, 4))
    assert [(hold.value, hold.known) for hold in first.route.holds] == [(NEW, (OLD,))]
    assert room.review(first.id, accept_account=True).to == "accounts"
    assert room.ingest(invoice(4, NEW)).id == second.id
    assert room.ingest(invoice(4, NEW)).route.to == "accounts"


def test_delivering_an_invoice_does_not_accept_its_account(room):
    held = room.ingest(invoice(2, NEW))
    with pytest.raises(InkrouteError, match="No addressee"):
        room.review(held.id, to="accounts", accept_account=True, remember_addressee=True)
    assert room.review(held.id, to="accounts").confidence is None
    assert room.analyze(invoice(3, NEW)).route.to == "review"


def test_one_decision_on_a_unit_sends_its_waiting_and_future_mail_there_until_it_is_removed(room):
    other = for_unit("Personalabteilung", "Wage assignment")
    first, _ = room.ingest(for_unit("Human Resources", "Reference")), room.ingest(other)
    assert room.review(first.id, to="hr", remember_addressee=True).to == "hr"
    assert room.ingest(other).route.because == ('the recipient "Personalabteilung"',)
    assert [(each.name, each.department) for each in room.recipients()] == [("Human Resources", "hr")]
    room.remove_recipient("HR department")
    assert room.analyze(other).route.to == "review"


def test_personal_mail_is_settled_by_its_person(room):
    room.review(room.ingest(private("Your loan")).id, to="board", remember_addressee=True)
    assert room.analyze(private("Your pension")).route.to == "board"


def test_a_sender_who_was_taught_with_a_unit_may_write_there(room):
    room.add_sender(NAME, for_unit("Fleet Department", "Service dates"))
    assert room.analyze(for_unit("Fleet Department", "Tyres")).route.to == "accounts"


def test_an_enclosure_teaches_nothing_of_the_sender(room):
    enclosed = bill(body=[f"Please pay to IBAN {NEW}"], more=[(120, 1654, "www.harbour-tools.co.uk")])
    file = scanned(letter(head=LAWYER, body=["The invoice is enclosed."]), enclosed)
    taught = " ".join(each["value"] for each in room.add_sender("Quill", file).to_json()["evidence"])
    assert "7946 0018" in taught and "harbour" not in taught.lower() and NEW not in taught
