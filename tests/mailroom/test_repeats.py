"""A bill that comes twice is delivered once."""

import threading
from concurrent.futures import ThreadPoolExecutor

from inkroute.catalog.mail import repeats
from inkroute.mailroom import analysis
from inkroute.mailroom.flow import local, step_runner, submission, upkeep
from inkroute.mailroom.review import reviewing
from inkroute.mailroom.rules.dry_runs import dry_run
from inkroute.mailroom.rules.editing import save_rules
from tests.facts.letters import scanned
from tests.facts.test_fields import paper
from tests.mailroom.bills import QUILLON, bill, ingest, teach
from tests.pages.made import message

BY_TYPE = "rules: [{when: {type: [invoice, reminder]}, to: accounts}]"


def test_the_second_waits_but_a_reminder_and_next_months_bill_do_not(desk):
    services = desk.services
    teach(services)
    first, second = (
        ingest(services, bill()),
        ingest(services, message(("copy.pdf", bill(note="Copy"))).as_bytes(), "m.eml"),
    )
    assert (first.route.to, first.duplicate_of) == ("accounts", None)
    assert (second.route.to, second.duplicate_of, second.route.suggested) == ("review", first.id, None)
    assert [(hold.reason, hold.value) for hold in second.route.holds] == [("repeat", first.id)]
    for other in (bill(title="Payment reminder"), bill("70412", date="3 March 2026")):
        assert ingest(services, other).route.to == "accounts"

    on_purpose = ingest(services, bill(), metadata={"entity": "north"})
    assert (on_purpose.route.to, on_purpose.duplicate_of) == ("accounts", first.id)
    assert analysis.analyze(services, bill(note="Again"), "a.pdf").duplicate_of == first.id
    # Not even the user's own instruction releases it.
    assert second.id not in [move.document.id for move in dry_run(services, BY_TYPE).moves]
    save_rules(services, "rules: [{when: {metadata: {filename: '*'}}, to: accounts}]", "test")
    upkeep.catch_up(services)
    assert desk.document(second.id).route.to == "review"
    assert reviewing.review(services, second.id, "ann", to="accounts").duplicate_of == first.id


def test_strangers_are_told_apart_by_their_print_and_a_discarded_bill_is_no_first(desk):
    services = desk.services
    save_rules(services, BY_TYPE, "test")
    first = ingest(services, bill())
    by_post = "Harbour Tools Ltd\nVAT GB 980 7806 84\nInvoice\nInvoice no.||70411\nBrackets||500.00\n"
    by_post += "VAT||100.00\nTotal||600.00"
    scan = ingest(services, scanned(paper(by_post)), "scan.tif")
    assert (first.sender, scan.duplicate_of) == (None, first.id)
    assert ingest(services, bill(head=QUILLON)).duplicate_of is None

    save_rules(services, "", "test")
    junk = ingest(services, bill("9001"), fields=True)
    reviewing.discard(services, junk.id, "ann")
    assert ingest(services, bill("9001", note="Copy"), fields=True).duplicate_of is None


def test_of_two_that_are_routed_at_the_same_moment_one_is_delivered(desk, monkeypatch):
    services, looked, with_key = desk.services, threading.Barrier(2), repeats.with_key
    teach(services)
    sent = [submission.submit(services, bill(note=note), "b.pdf", actor="test") for note in ("One", "Two")]
    steps = [step for each in sent for step in desk.run_until("routing", each.steps)]

    def look_and_linger(db, key):
        """Without a lock both would look, find nothing, and meet here."""
        found = with_key(db, key)
        try:
            looked.wait(0.5)
        except threading.BrokenBarrierError:
            looked.abort()
        return found

    monkeypatch.setattr(repeats, "with_key", look_and_linger)
    with ThreadPoolExecutor(2) as pool:
        list(pool.map(lambda step: step_runner.run(services, step), steps))
    delivered, held = sorted(
        (desk.document(each.document.id) for each in sent), key=lambda each: each.route.to
    )
    assert (delivered.route.to, held.route.to, held.duplicate_of) == ("accounts", "review", delivered.id)


def test_a_bill_that_a_person_routed_before_it_was_read_is_still_the_first(desk):
    services = desk.services
    first = ingest(services, bill())
    reviewing.review(services, first.id, "ann", to="accounts", with_destination=["accounts"])
    assert not desk.document(first.id).extraction.fields
    local.finish(services, first.id, background=True)
    upkeep.catch_up(services)
    read = desk.document(first.id)
    assert (read.extraction.value("number"), read.route.to, read.decided_by) == ("70411", "accounts", "ann")
    assert ingest(services, bill(note="Copy"), fields=True).duplicate_of == first.id


def test_analyze_holds_a_repeat_in_a_stack_as_ingest_does(desk):
    save_rules(desk.services, BY_TYPE, "test")
    ingest(desk.services, bill())
    (part,) = analysis.analyze(desk.services, bill(note="Copy"), "stack.pdf", split="auto").parts
    assert [hold.reason for hold in part.route.holds] == ["repeat"]
