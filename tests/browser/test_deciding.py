"""Teaching in review, deciding several documents, and putting decided mail right."""

from inkroute.catalog.mail import lifecycle
from inkroute.results import Route
from inkroute_workers.delivery.local import deliver_now
from tests.api.mail import waiting
from tests.browser.visitor import expect
from tests.delivery.office import Office
from tests.mailroom.desk import DELIVERY, INVOICE, REMINDER
from tests.stack import until


def test_a_sender_and_a_department_named_in_one_step_route_the_rest_of_their_mail(api, visit, destinations):
    destinations("accounts", "legal")
    first, second = (api.ingest(name).document.id for name in (INVOICE, REMINDER))
    user = visit("review", role="review", departments=["review", "accounts"])
    user.press("f")
    user.page.keyboard.type("Brightfen")
    expect(user.page.get_by_label("Always send their mail there")).to_be_checked()
    user.press("Enter", "a", "Enter")
    until(lambda: api.route_of(second) == "accounts")
    assert [api.document(id_).decided_by for id_ in (first, second)] == ["review", None]
    assert [(row.name, row.department) for row in api.rows("senders")] == [("Brightfen", "accounts")]


def test_a_department_is_not_remembered_if_the_reviewer_says_so(api, visit, destinations):
    destinations("accounts")
    api.enrol("logo", "brightfen")
    first, second = (api.ingest(name).document.id for name in (REMINDER, INVOICE))
    user = visit("review")
    expect(user.region("Sender")).to_contain_text("Logo on page 1")
    user.page.get_by_label("Always send their mail there").uncheck()
    user.page.get_by_label("Send to").select_option("accounts")
    user.button("Decide").click()
    expect(user.heading(INVOICE)).to_be_visible()
    assert (api.route_of(first), api.rows("senders")[0].department) == ("accounts", None)

    user.press("d", "a", "Enter")
    until(lambda: api.route_of(second) == "accounts")
    assert api.rows("senders")[0].department == "accounts"


def test_one_key_accepts_a_suggestion_and_another_discards_junk_which_can_be_undone(api, visit):
    junk, likely = waiting(api, "junk.pdf"), waiting(api, "likely.pdf", "legal")
    user = visit(f"review/{junk}")
    user.press("a", "Delete")  # it has no suggestion
    expect(user.heading("likely.pdf")).to_be_visible()
    assert api.route_of(junk) == "(discarded)"
    user.button("Undo").click()
    expect(user.heading("junk.pdf")).to_be_visible()
    user.go(f"review/{likely}")
    user.press("a")
    expect(user.heading("junk.pdf")).to_be_visible()
    assert [api.route_of(id_) for id_ in (junk, likely)] == ["review", "legal"]


def test_a_decision_stands_if_the_mail_was_only_routed_again_to_no_effect(api, visit):
    id_ = waiting(api, "letter.pdf", "legal")
    user, route = visit("review"), api.document(id_).route
    with api.services.catalog.writing() as db:
        lifecycle.reopen(db, id_)
    with user.page.expect_response(lambda answer: answer.status == 409):
        user.press("a")
    with api.services.catalog.writing() as db:
        lifecycle.decide(db, id_, route, 0, "test")
    expect(user.page.get_by_text("letter.pdf went to legal.")).to_be_visible()


def test_several_documents_are_decided_at_once_and_a_changed_one_is_left_alone(api, visit, destinations):
    destinations("accounts", "legal")
    ids = {
        name: waiting(api, name, "legal" if name == "e.pdf" else None)
        for name in map("{}.pdf".format, "abcde")
    }
    user = visit("inbox?status=review", role="review")
    user.page.get_by_label("Select e.pdf").check()
    user.button("Accept the suggestions").click()
    expect(user.row("e.pdf")).to_have_count(0)
    for name in ("a.pdf", "b.pdf"):
        user.page.get_by_label(f"Select {name}").check()
    user.page.get_by_label("Send to").select_option("accounts")
    user.button("Send").click()
    expect(user.row("a.pdf")).to_have_count(0)

    user.page.get_by_label("Select all").check()
    with api.services.catalog.writing() as db:
        lifecycle.decide(db, ids["d.pdf"], Route("review", None, ("another doubt",)), 0, "a colleague")
    user.button("Discard").click()
    expect(user.page.get_by_text("1 document not changed. d.pdf")).to_be_visible()
    ends = [api.route_of(id_) for id_ in ids.values()]
    assert ends == ["accounts", "accounts", "(discarded)", "review", "legal"]


def test_mail_with_no_destination_is_not_shown_as_delivered_and_is_sent_later(api, visit, destinations):
    api.set_rules()
    for name in ("brightfen", "corvane"):
        api.enrol("logo", name)
    reminder, _ = (api.ingest(name).document.id for name in (REMINDER, DELIVERY))
    Office(api.services).configure("", "unlisted: none")
    for department in ("accounts", "logistics"):
        Office(api.services).attempt(department)
    user = visit()
    expect(user.row(REMINDER)).to_contain_text("accounts · not delivered")
    expect(user.page.get_by_role("group", name="Delivery")).to_have_text("Not delivered2")
    assert user.page.locator(".pill.routed").count() == 0
    user.go(f"documents/{reminder}")
    expect(user.heading("Routed to accounts, but not delivered")).to_be_visible()
    assert user.button("Send now").count() == 0

    post = destinations("accounts", "logistics")
    user.go(f"documents/{reminder}")
    user.button("Send now").click()
    expect(user.page.get_by_text("Delivery is under way.")).to_be_visible()
    user.go("overview")
    user.button("Send now to logistics").click()
    expect(user.page.get_by_text("Sending 1 document to logistics.")).to_be_visible()
    deliver_now(api.services)
    user.go(f"documents/{reminder}")
    expect(user.heading("Delivered to accounts")).to_be_visible()
    assert {file.parent.name for file in post.rglob("*.tif")} == {"accounts", "logistics"}


def test_mail_is_forwarded_and_its_sender_corrected_and_the_history_tells_it(api, visit, destinations):
    api.set_rules()
    api.enrol("logo", "brightfen")
    destinations("accounts", "legal")
    id_ = api.ingest(REMINDER).document.id
    deliver_now(api.services)
    user = visit(f"documents/{id_}", name="Supervisor")
    user.button("Forward").click()
    user.page.get_by_label("Forward to").select_option("legal")
    user.page.get_by_label("send this sender's mail there").check()
    user.answer("Forward", {"Note": "They mean to sue"})
    expect(user.heading("Routed to legal")).to_be_visible()
    assert api.rows("senders")[0].department == "legal"

    user.button("Correct the sender").click()
    user.page.get_by_label("Recognise their other mail").uncheck()
    user.answer("Save", {"Sender": "Debt collector"})
    expect(user.region("Sender")).to_contain_text("From Debt collector")
    told = [
        "Received",
        "Delivered to accounts",
        "Supervisor forwarded it from accounts to legal“They mean to sue”",
        "Supervisor changed the sender from brightfen to Debt collector",
    ]
    expect(user.region("History").get_by_role("listitem")).to_contain_text(told)

    user.button("Forward").click()
    user.page.get_by_label("Forward to").select_option("review")
    user.answer("Forward")
    expect(user.heading("Waiting for a person")).to_be_visible()
    user.link("Overview").click()
    expect(user.region("Forwarded as wrong")).to_contain_text("100%1 of 1 routed")
    expect(user.region("Routed without a person")).to_contain_text("0%0 of 1 document")
    expect(user.region("Waiting in review")).to_contain_text("Under an hour1")

    user.link("Audit").click()
    user.page.get_by_label("What").select_option("Forwarded mail")
    user.page.get_by_label("By", exact=True).fill("Supervisor")
    user.button("Filter").click()
    expect(user.page.locator("tbody .line").filter(has_text=REMINDER)).to_have_count(2)
    expect(user.page.locator("tbody tr")).to_have_count(2)
    user.page.get_by_label("To", exact=True).fill("2020-01-01")
    user.button("Filter").click()
    expect(user.heading("Nothing here")).to_be_visible()
