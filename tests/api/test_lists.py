import csv
import io
import json

from inkroute.mailroom.flow import local
from tests.api.running import refusal
from tests.delivery.office import Office
from tests.lists.mail import message
from tests.mailroom.held import NAME, OLD, invoice

CLAIMS = "Claim no;Department;Handler\nMC/2026/4711;motor;=Desk 2\nHC/2026/0815;home;Desk 9\n"


def upload(client, listed, text, **fields):
    return client.post(f"/v1/{listed}/import", files={"file": ("list.csv", text.encode())}, data=fields)


def test_a_backend_keeps_the_list_whole_or_entry_by_entry(api, admin):
    assert upload(admin, "references", CLAIMS, dry_run=True).json()["added"] == 2
    bad = upload(admin, "references", CLAIMS + "LV-1001;;\n")
    assert (bad.status_code, bad.json()["error"]["code"]) == (422, "rows_rejected")
    assert bad.json()["rows"][-1]["row"] == 4
    asked_amiss = admin.post("/v1/references/import?dry_run=true", files={"file": CLAIMS.encode()})
    assert (asked_amiss.status_code, admin.get("/v1/references").json()["total"]) == (422, 0)

    assert upload(admin, "references", CLAIMS).json()["stored"]
    seen = admin.get("/v1/references/mc-2026-4711").json()
    assert (seen["reference"], seen["kind"]) == ("MC/2026/4711", "claim")
    change = {"department": "home", "revision": seen["revision"]}
    assert admin.put("/v1/references/MC/2026/4711", json=change).json()["department"] == "home"
    assert refusal(admin.put("/v1/references/MC/2026/4711", json=change)) == (409, "changed")
    first = admin.get("/v1/references", params={"limit": 1}).json()
    rest = admin.get("/v1/references", params={"after": first["next"]}).json()
    assert [each["reference"][:2] for each in first["items"] + rest["items"]] == ["HC", "MC"]
    assert admin.delete("/v1/references/HC20260815").status_code == 204
    assert admin.get("/v1/references", params={"start": "hc 20"}).json()["items"] == []
    actions = [
        each["action"] for each in admin.get("/v1/audit", params={"action": "reference"}).json()["items"]
    ]
    assert actions == ["reference.remove", "reference.set", "reference.import"]


def test_what_the_lists_say_is_handed_on_but_only_to_its_department(api, admin, tmp_path):
    office = Office(api.services)
    office.configure(f'motor: {{folder: "{tmp_path}"}}')
    upload(admin, "references", CLAIMS + "70411;motor;Desk 3\n")
    upload(admin, "senders", f"id,name,department,iban\n004711,{NAME},accounts,{OLD}\n")
    bill, both = (
        local.ingest(api.services, file, "mail", "scanner").document.id
        for file in (invoice("for claim 70411"), message("Claims MC-2026-4711 and HC-2026-0815"))
    )

    def shown(client, id_):
        document = client.get(f"/v1/documents/{id_}").json()
        return [each["details"]["Handler"] for each in document["references"]], (
            document["sender"] or {}
        ).get("id")

    assert shown(admin, bill) == (["Desk 3"], "004711")
    assert shown(api.client("submit", "scanner", own_mail=True), bill) == ([], None)
    assert shown(api.client("review", departments=["motor", "review"]), both) == (["=Desk 2"], None)
    assert shown(admin, both)[0] == ["=Desk 2", "Desk 9"]
    admin.post(f"/v1/documents/{both}/review", json={"to": "motor", "revision": api.document(both).revision})
    office.attempt("motor")
    events = [json.loads((tmp_path / f"{id_}.json").read_text())["data"] for id_ in (bill, both)]
    assert events[0]["sender"]["id"] == "004711"
    assert [each["details"] for each in events[1]["references"]] == [{"Handler": "=Desk 2"}]
    row = list(csv.DictReader(io.StringIO(admin.get("/v1/documents.csv").text)))[-1]
    assert (row["sender_id"], row["references"]) == ("004711", "70411")
    assert json.loads(row["reference_details"]) == {"70411": {"Handler": "Desk 3"}}
