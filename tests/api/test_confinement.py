"""Every operation of the OpenAPI description, called with a key that may see only some of the mail."""

import json
import re
from types import SimpleNamespace

from inkroute.catalog.directory import senders
from inkroute.catalog.mail import lifecycle, spot_checks
from inkroute.catalog.scopes import ALL_MAIL
from inkroute.catalog.search import words
from inkroute.mailroom.directory import discovery, recipients, references
from inkroute.results import Route, SenderMatch
from tests.api.running import operations, refusal
from tests.cli.running import lines
from tests.delivery.office import Office
from tests.mailroom.desk import DELIVERY, INVOICE, REMINDER, enrol_mark

SHOW_NO_STORED_MAIL = {
    "check_destinations",
    "submit_document",
    "read_text",
    "prune_pen",
    "prune_words",
    "list_departments",
    "check_department_name",
}


def stock(api):
    """Two letters with one logo: one of legal's, and one of personnel's from which a sample was cut."""
    Office(api.services).configure("legal: {folder: legal}\n  personnel: {folder: personnel}")
    own, hidden = api.ingest(REMINDER), api.ingest(INVOICE)
    discovery.regroup(api.services, "logo")
    logo = next(mark for mark in hidden.marks if mark.kind == "logo")
    sample = enrol_mark(api.services, logo, "Hidden Sender")
    with api.services.catalog.writing() as db:
        for mail, to in ((own, "legal"), (hidden, "personnel")):
            lifecycle.decide(db, mail.document.id, Route(to, None, ()), 0)
            words.put(db, mail.document.id, 1, ["brightfen"])
        lifecycle.set_sender(db, hidden.document.id, SenderMatch("Hidden Sender", 0.9, ()))
        sender = senders.update(db, senders.get(db, "Hidden Sender"), "test", department="personnel")
    references.put(api.services, references.checked_entry("HR-4711", "personnel", {}), "test")
    recipients.add(api.services, "Payroll", "personnel", "test")
    api.update("deliveries", state="failed")
    with api.services.catalog.writing() as db:
        spot_checks.answer(db, own.document.id, "test", True, ALL_MAIL, 60)
    return SimpleNamespace(own=own, id=hidden.document.id, logo=logo, sample=sample.id, sender=sender.id)


def probes(api, mail):
    """For each operation that filters: requests that show an admin the hidden mail, or change it."""
    place = {"kind": "logo", "document": mail.id, "box": json.dumps(mail.logo.box)}
    crop = {"file": (api.demo / "gallery/logo/brightfen/1.png").read_bytes()}
    decision = {"id": mail.id, "revision": api.document(mail.id).revision, "to": "legal"}
    return {
        "list_documents": [
            {},
            {"params": {"words": "brightfen"}},
            {"params": {"q": "hidden"}},
            {"params": {"to": "personnel"}},
        ],
        "export_documents": [{}, {"params": {"sender": "Hidden Sender"}}],
        "count_documents": [{}],
        "read_statistics": [{}],
        "read_measured_error": [{}],
        "offer_spot_check": [{}],
        "list_samples": [{}],
        "list_groups": [{}],
        "list_senders": [{}],
        "list_recipients": [{}, {"params": {"text": "payroll"}}],
        "list_references": [{}, {"params": {"start": "HR"}}],
        "get_reference": [{"reference": "HR4711"}],
        "read_sender": [{"sender": mail.sender}],
        "read_sample_crop": [{"id": mail.sample}],
        "search": [{"data": place}, {"data": {"kind": "logo"}, "files": crop}],
        "search_words": [{"params": {"words": "brightfen"}}],
        "read_cuts": [{"id": mail.id}],
        "change_cuts": [{"id": mail.id, "json": {"parts": [[1]]}}],
        "enrol_sample": [{"data": place | {"name": "Hidden Sender"}}],
        "skip_failed": [{"name": "personnel"}],
        "send_undelivered": [{"name": "personnel"}],
        "decide_documents": [{"json": {"items": [decision]}}],
    }


def call(client, method, template, probe):
    arguments = dict(probe)
    path = re.sub(r"\{(\w+)\}", lambda name: str(arguments.pop(name[1], 1)), template)
    return client.request(method, path, **arguments)


def test_no_operation_shows_or_changes_the_mail_of_another_department(api, admin):
    mail = stock(api)
    confined, requests = api.client("admin", departments=["legal", "review"]), probes(api, mail)
    tables = ("documents", "deliveries", "samples", "senders", "marks", "grouped_marks")
    before, filtered = [api.rows(table) for table in tables], []

    for method, template, operation in operations(admin, fill=False):
        name, way = operation["operationId"], operation["x-confined"]
        if way == "refused":
            assert refusal(call(confined, method, template, {})) == (403, "forbidden"), name
        elif way == "allowed":
            assert name in SHOW_NO_STORED_MAIL, name
        elif way == "filtered":
            assert name in requests, f"{name} filters for itself, so it needs a probe here"
            filtered += [(name, method, template, probe) for probe in requests[name]]
        else:
            hidden, own = (
                (mail.id, mail.own.document.id) if way == "document" else (mail.logo.id, mail.own.marks[0].id)
            )
            refused = call(confined, method, template, {"id": hidden})
            assert refusal(refused) == (404, "not_found"), name
            assert refused.json() == call(confined, method, template, {"id": 0}).json(), name
            if method == "get":
                assert call(confined, method, template, {"id": own}).status_code == 200, name

    answers = [call(confined, *request) for _, *request in filtered]
    assert [api.rows(table) for table in tables] == before
    for (name, *request), answer in zip(filtered, answers, strict=True):
        assert answer.status_code in (200, 202, 403, 404), (name, answer.text)
        for secret in (mail.id, mail.sample, INVOICE, "Hidden Sender", "personnel"):
            assert secret not in answer.text or secret in str(request), (name, secret)
    # A probe proves nothing unless it gives an admin another answer. Those that change mail come last.
    for (name, *request), answer in sorted(
        zip(filtered, answers, strict=True), key=lambda each: each[0][0] == "decide_documents"
    ):
        assert call(admin, *request).content != answer.content, name


def test_a_confined_key_sees_its_own_mail_in_lists_counts_and_searches(on_each_database, api):
    mail = stock(api)
    lawyer, own = api.client("review", departments=["Legal"]), mail.own.document.id
    assert [each["id"] for each in lawyer.get("/v1/documents").json()["items"]] == [own]
    counts = lawyer.get("/v1/counts").json()
    assert (counts["departments"], counts["statuses"]["routed"]) == ({"legal": 1}, 1)
    assert (sum(counts["samples"].values()), sum(counts["deliveries"].values())) == (0, 1)
    assert lawyer.get("/v1/statistics").json()["documents"] == 1
    # The hidden letter is the best hit for its own logo.
    crop = api.client("admin").get(f"/v1/marks/{mail.logo.id}/crop").content
    found = lawyer.post("/v1/search", data={"kind": "logo", "top": 1}, files={"file": crop})
    assert [hit["id"] for hit in found.json()["hits"]] == [own]

    revision = lawyer.get(f"/v1/documents/{own}").json()["revision"]
    assert lawyer.post(f"/v1/documents/{own}/forward", json={"to": "review", "revision": revision}).is_success
    assert refusal(lawyer.get(f"/v1/documents/{own}")) == (404, "not_found")
    assert api.client("review", departments=["review"]).get(f"/v1/documents/{own}").is_success


def test_a_submit_key_reads_only_the_mail_that_it_has_sent(api):
    (made,) = lines("keys", "create", "scanner", "--role", "submit")
    (wide,) = lines("keys", "create", "archive", "--role", "submit", "--all-mail")
    scanner, unconfined = api.client(secret=made["key"]), api.client(secret=wide["key"])
    own, other = api.post(scanner).headers["Location"], api.post(unconfined, DELIVERY).headers["Location"]
    assert scanner.get(f"{own}/original").is_success and unconfined.get(own).is_success
    assert refusal(scanner.get(other)) == refusal(scanner.get(f"{other}/original")) == (404, "not_found")
    assert api.post(scanner, DELIVERY).headers["Location"] == other
    assert scanner.get(other).is_success


def test_a_receiver_fetches_the_originals_of_its_own_department_only(api):
    office = Office(api.services)
    own, other = office.route("legal"), office.route("sales")
    (made,) = lines("keys", "create", "hook", "--role", "submit", "--department", "legal")
    receiver = api.client(secret=made["key"])
    assert [receiver.get(f"/v1/documents/{id_}/original").status_code for id_ in (own, other)] == [200, 404]
