from inkroute.mailroom.flow import local
from inkroute.mailroom.rules.editing import save_rules
from tests.delivery.office import Office
from tests.lists.mail import message
from tests.planted import letter


def test_the_audit_says_who_opened_an_original_by_name_and_can_be_filtered(on_each_database, api, admin):
    id_ = Office(api.services).route("legal", "contract.png")
    api.client("submit", "archive").get(f"/v1/documents/{id_}/original")
    admin.post(f"/v1/documents/{id_}/forward", json={"to": "review", "revision": 1})

    def entries(**query):
        found = admin.get("/v1/audit", params=query).json()["items"]
        return [(entry["actor"], entry["action"], entry["subject_name"]) for entry in found]

    assert entries(actor="archive") == [("archive", "document.open", "contract.png")]
    assert (
        entries(action="route")
        == entries(action="route.forward")
        == [("admin", "route.forward", "contract.png")]
    )
    assert [name for *_, name in entries(action="key", since="2020-01-01")] == ["archive", "admin"]
    assert entries(until="2020-01-01") == entries(action="rou") == []
    admin.delete(f"/v1/documents/{id_}")
    assert [name for *_, name in entries(subject=id_)] == [None] * 4


def test_the_audit_says_who_sent_and_read_a_document_and_by_what_it_was_decided(on_each_database, api, admin):
    version = save_rules(api.services, "rules: [{when: always, to: legal}]", "test").version
    scanner, reader = api.client("submit", "Scanner"), api.client("review", "Änne")
    id_ = scanner.post("/v1/documents", files={"file": ("a.pdf", letter("Forty pallets"))}).json()["id"]
    api.work()
    versions, received = map(scanner.get(f"/v1/documents/{id_}").json().get, ("versions", "created_at"))
    assert (versions["rules"], versions["learnt"], len(versions["models"])) == (version, None, 12)
    for part in ("", "/marks", "/pages/1", "/pages/1", "/text"):
        reader.get(f"/v1/documents/{id_}{part}")
    reader.get("/v1/search/words?words=pallets")
    admin.delete(f"/v1/documents/{id_}")

    entries = admin.get("/v1/audit", params={"document": id_.upper()}).json()["items"][::-1]
    assert [(each["actor"], each["detail"].get("what", each["action"])) for each in entries] == [
        ("Scanner", "document.submit"),
        ("inkroute", "route.decide"),
        *(("Änne", what) for what in ("details", "pages", "text", "search")),
        ("admin", "document.delete"),
    ]
    assert entries[1]["detail"]["versions"] == versions
    assert (entries[0]["deleted"]["department"], entries[0]["deleted"]["received_at"]) == ("legal", received)
    assert (
        len(admin.get("/v1/audit", params={"actor": "äNNE", "action": "Document.View"}).json()["items"]) == 4
    )


def test_a_mark_s_picture_a_message_and_an_exported_list_are_audited(api, admin):
    mail, reader = api.ingest(), api.client("review", "reader")
    written = local.ingest(api.services, message("Please call"), "note.eml", "test").document.id
    said = (f"documents/{id_}/messages" for id_ in (mail.document.id, written))
    for path in (f"marks/{mail.marks[0].id}/crop", *said):
        assert reader.get(f"/v1/{path}").is_success
    assert reader.get("/v1/documents.csv?q=Anne+Weber&to=&Weber=1&type=invoice").is_success

    entries = admin.get("/v1/audit", params={"actor": "reader"}).json()["items"][::-1]
    assert [(each["action"], each["subject"], each["detail"]) for each in entries] == [
        ("document.view", mail.document.id, {"what": "marks"}),
        ("document.view", written, {"what": "text"}),
        ("list.export", "documents", {"filters": ["q", "type"]}),
    ]
