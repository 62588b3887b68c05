"""Fields and urgency through the API: filters, the CSV, corrections and the order of review."""

import csv
import io

from inkroute.mailroom.rules.editing import save_rules
from inkroute.names import DISCARDED
from tests.api.running import refusal
from tests.mailroom.bills import bill, ingest, teach


def test_mail_is_found_by_its_fields_and_urgent_mail_comes_first(on_each_database, api):
    save_rules(api.services, "rules: [{when: {total: {over: 1000}}, urgent: true}]", "test")
    files = bill("A-101"), bill("A-102", 9000, date="20 May 2026"), bill("B-103", title="Credit note")
    small, large, credit = (ingest(api.services, file).id for file in files)
    client = api.client("review")

    def listed(**query):
        return [each["id"] for each in client.get("/v1/documents", params=query).json()["items"]]

    assert listed(type="credit-note") == listed(number="b-1") == [credit]
    assert listed(min_total=700) == listed(date_from="2026-03-01") == listed(urgent=True) == [large]
    assert listed(max_total=600, currency="gbp", date_to="2026-02-03") == [credit, small]
    assert listed(number="%") == listed(number="\0") == listed(duplicate=True) == []
    assert listed(status="review", order="urgent") == [large, small, credit]
    assert [listed(order="urgent", after=each, limit=1) for each in (large, small)] == [[small], [credit]]
    (row,) = csv.DictReader(io.StringIO(client.get("/v1/documents.csv?urgent=true").text))
    assert [row[name] for name in ("type", "number", "total", "urgent")] == [
        "invoice",
        "A-102",
        "10800.00",
        "yes",
    ]
    queue = client.get("/v1/statistics").json()["review_queue"]
    assert queue["urgent"] == 1 and 0 < queue["oldest_urgent_seconds"] < queue["oldest_seconds"]
    assert "inkroute_urgent_review_documents 1.0" in api.client("admin").get("/metrics").text
    api.client("admin").delete(f"/v1/documents/{large}").raise_for_status()
    assert listed(order="urgent", after=large) == [small, credit]


def test_a_correction_outlasts_rerouting_tells_the_department_and_teaches(on_each_database, api):
    teach(api.services, to=None)
    first, second = ingest(api.services, bill()), ingest(api.services, bill("70412", 600))
    client, address = api.client("admin", name="ann"), f"/v1/documents/{first.id}"

    def correct(**change):
        return client.patch(f"{address}/fields", json={"revision": api.document(first.id).revision} | change)

    choice = client.get(f"{address}/fields/choices").json()["fields"]["total"][-1]
    done = correct(fields={"total": choice, "date": None}, type="receipt").json()
    assert (done["type"], done["taught"], "date" in done["fields"]) == (
        "receipt",
        ["total: after balance due"],
        False,
    )
    assert done["fields"]["total"] == choice | {"score": 1.0, "by": "ann"}
    api.work()
    assert api.document(second.id).extraction.value("total") == "620.00"
    assert refusal(correct(revision=first.revision, type=None)) == (409, "changed")
    assert refusal(correct(fields={"total": choice | {"page": 2}})) == (422, "bad_field")

    save_rules(api.services, "rules: [{when: {type: receipt}, to: expenses}]", "test")
    api.work()
    now = api.document(first.id)
    assert (now.route.to, now.extraction.value("date"), now.extraction.value("total")) == (
        "expenses",
        None,
        "500.00",
    )
    api.update("deliveries", attempts=1)
    assert correct(fields={"total": {"value": "600"}}).json()["taught"] == ["total: after total"]
    assert api.rows("deliveries")[-1].event == "document.corrected"
    assert [row.value for row in api.rows("clues") if row.kind == "field"] == ["total: after total"]
    entries = client.get("/v1/audit", params={"action": "document.fields"}).json()["items"]
    assert [each["detail"] for each in entries] == [
        {"names": ["total"]},
        {"names": ["date", "total", "type"]},
    ]


def test_what_a_rule_discards_is_recorded_sent_nowhere_and_can_be_restored(api):
    save_rules(api.services, "rules: [{name: junk, when: {type: credit-note}, discard: true}]", "test")
    document, client = ingest(api.services, bill(title="Credit note")), api.client("admin")
    assert (document.route.to, api.rows("deliveries")) == (DISCARDED, [])
    (entry,) = client.get("/v1/audit", params={"action": "route.discard"}).json()["items"]
    assert (entry["subject"], entry["detail"]["rule"]) == (document.id, "junk")
    client.post(f"/v1/documents/{document.id}/forward", json={"revision": document.revision, "to": "review"})
    save_rules(api.services, "rules: [{when: {type: credit-note}, discard: true}]", "test")
    api.work()
    assert api.document(document.id).status == "review"


def test_mail_that_went_to_review_unread_gets_its_fields_once_it_is_indexed(api):
    document = ingest(api.services, bill(), index=True)
    api.work()
    assert (document.extraction.type, api.document(document.id).extraction.value("total")) == (None, "600.00")
