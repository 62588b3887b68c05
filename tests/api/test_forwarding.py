import json
from contextlib import closing
from operator import itemgetter

import pytest

from inkroute.catalog.directory import senders
from inkroute.catalog.mail import lifecycle
from inkroute.mailroom.flow import local, upkeep
from inkroute.mailroom.rules.editing import save_rules
from inkroute.results import Route, SenderMatch
from tests.api.mail import files_of, webhook
from tests.api.running import act, refusal
from tests.cli.running import lines
from tests.delivery.office import Office
from tests.mailroom.desk import INVOICE, REMINDER
from tests.receivers import Endpoint
from tests.stack import until

FOLDERS = "legal: {folder: legal}\n  sales: {folder: sales}"


@pytest.fixture
def office(api):
    return Office(api.services)


@pytest.fixture
def hook():
    with closing(Endpoint()) as endpoint:
        yield endpoint


def test_forwarded_mail_reaches_the_new_department_and_the_old_one_is_told(on_each_database, api, office):
    office.configure(FOLDERS)
    id_, client = office.route("legal"), api.client("review", "Reviewer One")
    office.attempt("legal")
    mail = act(client, id_, "forward", to="Sales", note="an order").json()
    assert (mail["route"]["to"], mail["decided_by"], mail["revision"]) == ("sales", "Reviewer One", 2)
    assert office.attempt("legal") + office.attempt("sales") == ["delivered", "delivered"]
    assert files_of(office, "sales") == [".json", ".png"]
    told = json.loads((office.file.parent / "legal" / f"{id_}.withdrawn").read_text())
    assert (told["type"], told["data"]["to"], told["data"]["note"]) == (
        "document.withdrawn",
        "sales",
        "an order",
    )

    act(client, id_, "forward", to="legal")
    office.attempt("legal")
    assert files_of(office, "legal") == [".json", ".png"]
    history = client.get(f"/v1/documents/{id_}/history").json()
    moves = [(each["before"], each["after"], each["was_automatic"]) for each in history["changes"]]
    assert moves == [("legal", "sales", True), ("sales", "legal", False)]
    assert history["changes"][0]["because"] == ["a reason"]
    assert len({each["event_id"] for each in history["deliveries"]}) == 5


def test_the_history_tells_apart_the_moments_of_one_second(api, admin, office):
    id_ = office.route("legal")
    act(admin, id_, "forward", to="review")
    api.update("deliveries", created_at=0.125)
    api.update("history", at=0.5)
    history = admin.get(f"/v1/documents/{id_}/history").json()
    sent, changed = history["deliveries"][0], history["changes"][0]
    assert sent["created_at"] == changed["at"] == "1970-01-01T00:00:00+00:00"
    assert (sent["timestamp"], changed["timestamp"]) == (0.125, 0.5)


def test_mail_forwarded_before_it_was_sent_never_reaches_the_first_department(admin, office):
    office.configure(FOLDERS)
    id_ = office.route("legal")
    act(admin, id_, "forward", to="sales")
    assert office.attempt("legal") == files_of(office, "legal") == []
    assert admin.post("/v1/departments/legal/send").json() == {"owed": 0}


@pytest.mark.parametrize(
    ("events", "expected"),
    [
        (None, ["routed", "corrected", "withdrawn"]),
        ("document.routed", ["routed"]),
        ("[document.routed, document.withdrawn]", ["routed", "withdrawn"]),
    ],
)
def test_a_webhook_gets_only_the_events_that_it_asks_for(api, admin, office, hook, events, expected):
    office.configure(f"{webhook('legal', hook, events)}\n  sales: none")
    id_ = office.route("legal")
    office.attempt()
    assert act(admin, id_, "sender", "PUT", name="Corvane", learn=False).json()["sender"]["name"] == "Corvane"
    office.attempt()
    act(admin, id_, "forward", to="sales")
    office.attempt()
    assert [event["type"].removeprefix("document.") for event in hook.events()] == expected
    assert hook.events()[0]["id"] == f"evt_{id_}"
    assert not [row for row in api.rows("deliveries") if (row.destination, row.state) == ("legal", "pending")]


def test_mail_that_enters_review_is_announced_once_for_each_stay(api, admin, office, hook):
    office.configure(f"{webhook('review', hook, 'document.review')}\n  legal: none")
    id_, brief = office.route("review"), office.route("review")
    act(admin, brief, "review", to="legal")
    office.attempt("review")
    with api.services.catalog.writing() as db:
        lifecycle.decide(db, id_, Route("review", None, ("another reason",)), 2)
    office.attempt("review")
    assert [(event["type"], event["data"]["id"]) for event in hook.events()] == [("document.review", id_)]
    act(admin, id_, "review", to="legal")
    act(admin, id_, "forward", to="review")
    office.attempt("review")
    assert len({event["id"] for event in hook.events()}) == 2


def test_mail_sent_back_to_review_waits_for_a_person_whatever_the_rules_say(api, admin, office):
    id_ = office.route("legal")
    assert act(admin, id_, "forward", to="review").json()["delivery"] is None
    save_rules(api.services, "rules: [{when: always, to: legal}]", "test")
    upkeep.catch_up(api.services)
    assert api.document(id_).status == "review"
    assert act(admin, id_, "review", to="legal").json()["delivery"]["state"] == "pending"


def test_a_forward_that_cannot_be_right_changes_nothing(api, admin, office):
    office.configure(FOLDERS)
    id_, waiting = office.route("legal"), office.route("review")
    for each in (id_, waiting):  # the audit records this view, and not those that follow it
        admin.get(f"/v1/documents/{each}")
    before = api.rows("audit")
    assert refusal(act(admin, id_, "forward", to="nowhere")) == (422, "unknown_destination")
    assert refusal(act(admin, id_, "forward", to="legal")) == (409, "already_there")
    assert refusal(act(admin, id_, "forward", to="sales", revision=0)) == (409, "changed")
    assert refusal(act(admin, id_, "forward", to="sales", remember=True)) == (422, "no_sender")
    assert refusal(act(admin, waiting, "forward", to="sales")) == (409, "not_routed")
    assert (api.document(id_).route.to, api.rows("audit"), api.rows("history")) == ("legal", before, [])


def test_a_forward_changes_the_senders_department_only_when_asked_and_allowed(api, admin, office):
    office.configure(FOLDERS)
    ids = [office.route("legal") for _ in range(3)]
    with api.services.catalog.writing() as db:
        senders.update(db, senders.add(db, "Corvane", False, "test"), "test", department="legal")
        for id_ in ids:
            lifecycle.set_sender(db, id_, SenderMatch("Corvane", 0.9, ()))
    act(admin, ids[0], "forward", to="sales")
    assert [row.department for row in api.rows("senders")] == ["legal"]
    lawyer = api.client("review", departments=["legal"])
    act(lawyer, ids[1], "forward", to="sales", remember=True)
    assert [row.department for row in api.rows("senders")] == ["sales"]
    assert refusal(act(lawyer, ids[2], "forward", to="review", remember=True)) == (403, "forbidden")


def test_several_documents_are_decided_at_once_and_junk_can_come_back(admin, office):
    office.configure(FOLDERS)
    first, stale, junk, routed = (office.route(to) for to in ("review", "review", "review", "legal"))
    items = [
        {"id": first, "revision": 1, "to": "legal"},
        {"id": stale, "revision": 0, "to": "legal"},
        {"id": junk, "revision": 1, "discard": True},
        {"id": routed, "revision": 1, "to": "sales"},
    ]
    results = admin.post("/v1/decisions", json={"items": items}).json()["items"]
    assert [each["to"] or each["error"]["code"] for each in results] == [
        "legal",
        "changed",
        "(discarded)",
        "sales",
    ]
    counts = admin.get("/v1/counts").json()
    assert (counts["departments"], counts["discarded"]) == ({"legal": 1, "sales": 1}, 1)
    assert office.delivery(junk) is None
    assert act(admin, junk, "forward", to="review").json()["status"] == "review"
    assert refusal(admin.post("/v1/decisions", json={"items": [{"id": stale, "revision": 1}]}))[0] == 422


def test_mail_that_was_skipped_can_be_sent_once_there_is_a_destination(on_each_database, admin, office):
    office.configure("legal: none")
    first, _ = office.route("legal"), office.route("legal")
    office.attempt()
    assert refusal(admin.post("/v1/departments/legal/send")) == (422, "no_destination")
    office.configure(FOLDERS)
    assert office.attempt() == []
    assert admin.post("/v1/departments/legal/send", json={"documents": [first]}).json() == {"owed": 1}
    assert office.attempt() == ["delivered"]
    assert lines("send", "legal") == [{"owed": 1}]
    assert len(files_of(office, "legal")) == 4


def test_the_departments_are_those_with_a_destination_a_rule_or_a_sender(api, admin, office):
    office.configure("legal: {webhook: '${ONLY_THE_WORKER_HAS_THIS}', secret: x}\n  archive: none")
    save_rules(api.services, "rules: [{when: always, to: post-room}]", "test")
    with api.services.catalog.writing() as db:
        senders.update(db, senders.add(db, "Corvane", False, "test"), "test", department="sales")
    shown = itemgetter("name", "channel", "has_rule", "has_sender")
    listed = [shown(each) for each in admin.get("/v1/departments").json()["items"]]
    assert listed == [
        ("archive", "none", False, False),
        ("legal", "webhook", False, False),
        ("post-room", None, True, False),
        ("sales", None, False, True),
    ]


def test_naming_a_sender_with_a_department_routes_their_mail_and_a_correction_unlearns(api, admin, office):
    office.configure("accounts: {folder: accounts, text: yes}")
    first, second = (api.ingest(name).document.id for name in (INVOICE, REMINDER))
    decided = act(admin, first, "review", sender={"name": "Brightfen"}, to="accounts").json()
    assert (decided["sender"]["name"], decided["decided_by"]) == ("Brightfen", "admin")
    until(lambda: api.work() or api.document(second).status == "routed")
    assert (api.document(second).route.to, api.document(second).decided_by) == ("accounts", None)

    assert office.attempt("accounts") == ["delivered"] * 2
    data = json.loads((office.file.parent / "accounts" / f"{second}.json").read_text())["data"]
    assert data["sender"]["name"] == "Brightfen" and "brightfen" in data["text"].lower()
    assert data["text"].splitlines() == [line["text"] for line in data["pages"][0]["lines"]]

    assert act(admin, first, "sender", "PUT", name=None).json()["sender"] is None
    assert api.rows("samples") == api.rows("clues") == []


def test_waiting_mail_follows_a_corrected_sender_and_never_a_rejected_one(api, admin, office):
    named, rejected = (api.ingest(name).document.id for name in (INVOICE, REMINDER))
    with api.services.catalog.writing() as db:
        senders.update(db, senders.add(db, "Corvane", False, "test"), "test", department="sales")
    act(admin, rejected, "sender", "PUT", name=None)
    act(admin, named, "sender", "PUT", name="corvane", learn=False)
    save_rules(api.services, "rules: [{when: always, to: legal}]", "test")

    def settled():
        # The API takes waiting mail up again in the background, and no worker runs the steps that it adds.
        upkeep.catch_up(api.services)
        for id_ in (named, rejected):
            local.finish(api.services, id_)
        return api.document(named).status == "routed" and api.document(rejected).route

    until(settled)
    assert (api.document(named).route.to, api.document(rejected).status) == ("sales", "review")


def test_enrolling_one_name_and_choosing_a_department_teaches_it_unless_told_not_to(api, admin, office):
    office.configure(FOLDERS)
    mail = api.ingest(REMINDER)
    verdict = {
        "mark": next(each.id for each in mail.marks if each.kind == "logo"),
        "name": "a",
        "enrol": True,
    }
    for remember, department in ((False, None), (None, "sales")):
        act(admin, mail.document.id, "review", marks=[verdict], to="sales", remember=remember)
        assert [row.department for row in api.rows("senders")] == [department]
        act(admin, mail.document.id, "forward", to="review")
