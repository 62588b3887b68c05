import json
import tempfile
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from urllib.parse import unquote

import pytest

from inkroute.common.imaging import decode_png
from inkroute.mailroom import analysis
from inkroute.mailroom.flow import submission
from inkroute_workers.broker import Broker
from tests.api.running import Api, refusal
from tests.cli.running import lines
from tests.mailroom.desk import DELIVERY, INVOICE, REMINDER
from tests.stack import until


def test_submitted_mail_is_queued_and_ends_as_analyze_says(api):
    api.set_rules()
    api.enrol("logo", "brightfen")
    client, broker = api.client("submit"), Broker(api.services.settings)
    response = api.post(client, metadata='{"site": "north"}')
    assert (response.status_code, response.json()["status"]) == (202, "queued")
    assert broker.lengths()["detection", False] == 1
    assert client.get(response.headers["Location"]).json()["progress"] == {"stage": "detection", "pages": 0}

    api.work()
    mail = client.get(response.headers["Location"]).json()
    assert mail.items() >= analysis.analyze(api.services, api.letter(REMINDER), REMINDER).to_json().items()
    assert (mail["status"], mail["route"]["to"], mail["senders"]) == ("routed", "accounts", ["brightfen"])
    assert (mail["metadata"]["site"], mail["progress"], mail["delivery"]["state"]) == (
        "north",
        None,
        "pending",
    )


def test_the_same_bytes_are_one_document_and_an_idempotency_key_is_for_one_request(api, admin):
    key = {"Idempotency-Key": "order-1"}
    first, again = (api.post(admin, headers=key).json() for _ in range(2))
    assert (again["id"], first["duplicate"], again["duplicate"]) == (first["id"], False, True)
    assert refusal(api.post(admin, DELIVERY, headers=key)) == (409, "idempotency_conflict")
    assert len(api.rows("documents")) == 1
    other = api.post(admin, metadata='{"entity": "south"}').json()
    assert (other["duplicate"], other["duplicate_of"]) == (False, first["id"])
    assert admin.get(f"/v1/documents/{other['id']}").json()["duplicate_of"] == first["id"]


def test_bad_mail_is_refused_with_its_cause_and_nothing_is_stored(api, admin):
    for content, code in ((b"", "empty"), (b"MZ a program", "unsupported")):
        assert refusal(admin.post("/v1/documents", files={"file": ("a.pdf", content)})) == (422, code)
    for metadata in ("site=north", "[]", '{"pages": 3}', "[" * 100_000):
        assert refusal(api.post(admin, metadata=metadata)) == (422, "bad_metadata")
    assert refusal(api.post(admin, priority="urgent")) == (422, "bad_request")
    assert api.rows("documents") == api.objects() == []


def test_two_files_in_one_request_are_refused_and_neither_is_stored(api, admin):
    files = [("file", (name, api.letter(name).read_bytes())) for name in (REMINDER, DELIVERY)]
    for path in ("documents", "search", "gallery"):
        response = admin.post(f"/v1/{path}", files=files, data={"kind": "logo", "name": "a"})
        assert refusal(response) == (422, "bad_request") and "one file" in response.text
    assert api.rows("documents") == api.objects() == []


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_an_upload_that_finds_no_room_is_told_to_try_again(admin, monkeypatch):
    with Path("/dev/full").open("w+b", buffering=0) as full:
        monkeypatch.setattr(tempfile, "TemporaryFile", lambda **_: full)
        response = admin.post("/v1/documents", files={"file": ("a.pdf", bytes(2 * 1024**2))})
    assert (refusal(response), "Retry-After" in response.headers) == ((503, "no_space"), True)


def test_a_submission_says_whether_it_is_a_stack(api, admin):
    assert api.document(api.post(admin, split="auto").json()["id"]).split == "auto"
    assert api.document(api.post(admin, DELIVERY).json()["id"]).split == "check"
    assert refusal(api.post(admin, INVOICE, split="always")) == (422, "bad_request")


def test_a_full_backlog_gets_429_but_an_import_does_not_shut_live_mail_out(api):
    with closing(Api(replace(api.services.settings, backlog_limit=1), api.demo)) as small:
        client = small.client("submit")
        assert small.post(client, priority="bulk").status_code == 202
        full = small.post(client, DELIVERY, priority="bulk")
        assert (refusal(full), int(full.headers["Retry-After"]) > 0) == ((429, "backlog_full"), True)
        assert small.post(client, DELIVERY).status_code == 202


def test_ingest_sends_its_metadata_and_priority_to_the_service_and_waits_for_the_route(api, monkeypatch):
    api.set_rules()
    api.enrol("logo", "corvane")
    api.submit(REMINDER, metadata={"site": "Zürich"})  # another caller was first with these bytes
    monkeypatch.setenv("INKROUTE_API_KEY", api.key("submit")[1])
    letters = api.letter(DELIVERY), api.letter(REMINDER)
    with api.working():
        found = lines("ingest", *letters, "--server", api.url, "--bulk", "--metadata", "site=Zürich")
    assert [line["route"]["to"] for line in found] == ["logistics", "review"]
    stored = api.document(found[0]["id"])
    assert (stored.source, stored.bulk, stored.metadata["site"]) == (str(letters[0]), True, "Zürich")


def test_pages_crops_and_cleaned_signatures_are_pictures_of_the_mail(api, admin):
    address = api.post(admin).headers["Location"]
    assert refusal(admin.get(f"{address}/pages/1")) == (404, "not_found")
    api.work()
    (page,) = admin.get(address).json()["pages"]
    assert decode_png(admin.get(f"{address}/pages/1").content).shape[:2] == (page["height"], page["width"])
    assert decode_png(admin.get(f"{address}/pages/1?width=200").content).shape[1] == 200
    for number in (0, 2, 10**30):
        assert refusal(admin.get(f"{address}/pages/{number}")) == (404, "not_found")

    marks = admin.get(f"{address}/marks").json()["items"]
    assert [mark["box"] for mark in marks] == [mark["box"] for mark in page["marks"]]
    signature = next(mark["id"] for mark in marks if mark["kind"] == "signature")
    crop, cleaned = (
        decode_png(admin.get(f"/v1/marks/{signature}/{view}").content) for view in ("crop", "cleaned")
    )
    assert crop.shape == cleaned.shape and 0 < (cleaned == 0).sum() <= (crop < 255).sum()


@pytest.mark.parametrize(
    "name", ['a"; filename="b.html', "Straße\r\nSet-Cookie: a=b.tif", "../..\\" + "é" * 900]
)
def test_the_original_is_a_download_whose_name_stays_text(api, admin, name):
    document = submission.submit(api.services, api.letter(REMINDER), name, actor="test").document
    response = admin.get(f"/v1/documents/{document.id}/original")
    assert response.content == api.letter(REMINDER).read_bytes()
    assert response.headers["Content-Type"] == "application/octet-stream"
    kind, plain, encoded = response.headers["Content-Disposition"].split("; ")
    assert (kind, plain.count('"'), "Set-Cookie" in response.headers) == ("attachment", 2, False)
    assert " ".join(name.split()).endswith(unquote(encoded.removeprefix("filename*=UTF-8''")))


def test_failed_mail_can_be_retried_and_other_mail_cannot(api, admin):
    address = api.post(admin).headers["Location"]
    assert refusal(admin.post(f"{address}/retry")) == (409, "not_failed")
    api.update("steps", attempts=api.services.settings.max_attempts)
    api.work()
    assert admin.get(address).json()["status"] == "failed"
    assert admin.post(f"{address}/retry").json()["status"] == "queued"
    api.work()
    assert admin.get(address).json()["status"] == "review"


def test_deleting_leaves_only_the_audit_trail(api, admin):
    mail = api.ingest(INVOICE)
    id_, logo = mail.document.id, next(mark for mark in mail.marks if mark.kind == "logo")
    example = {"kind": "logo", "document": id_, "box": json.dumps(logo.box)}
    assert admin.post("/v1/gallery", data=example | {"name": "brightfen"}).json()["document"] == id_
    assert admin.delete(f"/v1/documents/{id_}").status_code == 204
    for path in (f"documents/{id_}", f"documents/{id_}/pages/1", f"marks/{logo.id}/crop"):
        assert refusal(admin.get(f"/v1/{path}")) == (404, "not_found")
    # The new sample has set off work on this mail, which erases what it wrote when it finds the mail gone.
    until(lambda: not api.objects(), "work under way to clear up")
    assert api.objects() == api.rows("mark_vectors") == admin.get("/v1/gallery").json()["items"] == []
    entry, *_ = admin.get("/v1/audit", params={"subject": id_}).json()["items"]
    assert (entry["actor"], entry["action"]) == ("admin", "document.delete")
