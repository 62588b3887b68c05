import pytest

from inkroute.mailroom.directory import sender_examples
from inkroute.mailroom.flow import local
from tests.api.running import refusal
from tests.facts.letters import bill, column, scanned
from tests.mailroom.held import NAME, NEW, OLD, for_unit, invoice


@pytest.fixture
def hold(api):
    sender_examples.add_sender(api.services, NAME, [invoice(1)], "test", to="accounts")
    return lambda file: local.ingest(api.services, file, "scan.tif", "test").document


def review(client, document, **fields):
    return client.post(f"/v1/documents/{document.id}/review", json={"revision": document.revision} | fields)


def test_an_account_is_accepted_only_by_saying_so_and_that_is_audited(api, hold):
    first, second, client = hold(invoice(2, NEW)), hold(invoice(3, NEW)), api.client("admin")
    (shown,) = client.get(f"/v1/documents/{first.id}").json()["route"]["holds"]
    assert (shown["reason"], shown["value"], shown["known"], shown["page"]) == ("account", NEW, [OLD], 1)
    assert review(client, first, sender={"name": NAME}).json()["status"] == "review"
    assert review(client, api.document(first.id), accept_account=True).json()["route"]["to"] == "accounts"
    api.work()
    assert api.document(second.id).route.to == "accounts"
    (entry,) = client.get("/v1/audit", params={"action": "document.account"}).json()["items"]
    assert (entry["subject"], entry["detail"]["sender"]) == (first.id, NAME)


def test_a_unit_is_remembered_listed_and_removed(api, hold):
    held, client = hold(for_unit("Legal Department", "Notice")), api.client("review")
    assert refusal(review(client, held, remember_addressee=True)) == (422, "no_department")
    assert refusal(review(client, held, accept_account=True)) == (422, "nothing_to_accept")
    assert review(client, held, to="accounts", remember_addressee=True).json()["status"] == "routed"
    assert (
        client.post("/v1/recipients", json={"name": "Rechtsabteilung", "department": "law"}).status_code
        == 201
    )
    (listed,) = client.get("/v1/recipients").json()["items"]
    assert (listed["name"], listed["department"]) == ("Legal Department", "law")
    assert client.delete(f"/v1/recipients/{listed['id']}").status_code == 204
    assert refusal(client.delete(f"/v1/recipients/{listed['id']}")) == (404, "not_found")
    assert refusal(client.post("/v1/recipients", json={"name": "--", "department": "law"})) == (
        422,
        "bad_name",
    )


def test_naming_a_group_as_a_known_sender_accepts_no_account(api, hold):
    head = column(("Quayside Supplies Ltd", "www.quayside-supplies.com"), 120, 80)
    bills = (bill(head=head, title=f"Invoice {n}", body=[f"Please pay to IBAN {NEW}"]) for n in (2, 3))
    held, client = [hold(scanned(each)) for each in bills], api.client("admin")
    (group,) = client.post("/v1/discovery", json={"kind": "print"}).json()["items"]
    assert client.post(f"/v1/discovery/{group['group']}", json={"name": NAME, "to": "accounts"}).is_success
    api.work()
    assert [api.document(each.id).route.holds[0].value for each in held] == [NEW, NEW]
