import socket
from contextlib import closing
from dataclasses import replace

import pytest

from inkroute.names import ROLES
from tests.api.running import Api, operations, refusal

OPEN_TO_SUBMITTERS = {
    "submit_document",
    "read_document",
    "read_original",
    "read_text",
    "prune_pen",
    "prune_words",
}
ONLY_FOR_ADMINS = {
    "import_senders",
    "import_recipients",
    "import_references",
    "delete_document",
    "remove_sample",
    "save_rules",
    "export_setup",
    "import_setup",
    "skip_failed",
    "list_retention",
    "set_retention",
    "list_legal_holds",
    "place_legal_hold",
    "release_legal_hold",
    "preview_deletion",
    "search_records",
    "export_records",
    "erase_records",
    "add_department",
    "rename_department",
    "merge_department",
    "close_department",
    "reopen_department",
    "list_audit",
    "rename_sender",
    "merge_sender",
    "remove_sender",
    "remove_evidence",
    "ignore_evidence",
    "stop_ignoring_evidence",
}


def begin_upload(api, *headers):
    connection = socket.create_connection(("127.0.0.1", api.port), timeout=60)
    head = ["POST /v1/rules/dry-run HTTP/1.1", "Host: test", "Content-Type: application/json", *headers]
    connection.sendall("\r\n".join([*head, "", ""]).encode())
    return connection


def test_every_route_under_v1_needs_a_key_with_its_role(api):
    nobody, clients = api.client(), {role: api.client(role) for role in ROLES}
    found = list(operations(nobody))
    assert len(found) > 20
    for method, path, operation in found:
        name = operation["operationId"]
        least = "submit" if name in OPEN_TO_SUBMITTERS else "admin" if name in ONLY_FOR_ADMINS else "review"
        assert operation["x-role"] == least, name
        assert refusal(nobody.request(method, path)) == (401, "key_missing"), name
        for role, client in clients.items():
            status = client.request(method, path).status_code
            assert (status == 403) == (ROLES.index(role) < ROLES.index(least)), (name, role)
            assert status not in (401, 500), (name, role)


def test_a_wrong_or_revoked_key_is_refused_and_no_secret_is_stored(api):
    key, secret = api.key("review")
    client = api.client(secret=secret)
    assert client.get("/v1/counts").status_code == 200
    assert secret not in str(api.rows("api_keys"))
    api.revoke(key)
    for refused in (client, api.client(secret="ink_wrong")):
        response = refused.get("/v1/counts")
        assert (refusal(response), response.headers["WWW-Authenticate"]) == ((401, "bad_key"), "Bearer")


def test_the_key_of_the_environment_may_do_everything(api):
    with closing(Api(replace(api.services.settings, api_key="all-access"))) as other:
        assert other.client(secret="all-access").get("/v1/audit").status_code == 200
    assert api.client(secret="all-access").get("/v1/audit").status_code == 401


@pytest.mark.parametrize(
    ("role", "length", "status"), [(None, 1000, 401), ("submit", 1000, 403), ("review", 10**9, 413)]
)
def test_a_refusal_comes_before_any_of_the_body_is_sent(api, role, length, status):
    key = [f"Authorization: Bearer {api.key(role)[1]}"] if role else []
    with begin_upload(api, f"Content-Length: {length}", *key) as connection:
        assert connection.recv(4096).startswith(b"HTTP/1.1 %d" % status)


def test_a_chunked_body_is_refused_once_it_passes_the_limit_though_it_never_ends(api):
    with begin_upload(
        api, "Transfer-Encoding: chunked", f"Authorization: Bearer {api.key()[1]}"
    ) as connection:
        connection.sendall((b"10000\r\n" + b" " * 0x10000 + b"\r\n") * 50)
        assert connection.recv(4096).startswith(b"HTTP/1.1 413")


def test_an_oversized_chunked_form_is_refused_in_the_one_shape(admin):
    def form():
        yield b'--b\r\nContent-Disposition: form-data; name="file"; filename="word.png"\r\n\r\n'
        yield from [bytes(1024**2)] * 33

    headers = {"Content-Type": "multipart/form-data; boundary=b"}
    assert refusal(admin.post("/v1/prune/words", content=form(), headers=headers)) == (413, "too_large")


def test_mistakes_of_every_sort_have_the_one_shape(admin):
    as_json, as_form = {"Content-Type": "application/json"}, {"Content-Type": "multipart/form-data"}
    assert refusal(admin.get("/v1/nothing")) == (404, "not_found")
    assert refusal(admin.get("/static/nothing.js")) == (404, "not_found")
    assert refusal(admin.patch("/v1/rules")) == (405, "bad_method")
    assert refusal(admin.post("/v1/documents", content=b"x", headers=as_form)) == (400, "bad_request")
    assert refusal(admin.put("/v1/rules", content=b"{", headers=as_json)) == (422, "bad_request")
    assert refusal(admin.put("/v1/rules", json={"text": "", "replace": 1})) == (422, "bad_request")
    assert refusal(admin.get("/v1/documents?status=lost&limit=0")) == (422, "bad_request")
    for path in ("documents/%00", f"marks/{10**30}/crop", "gallery/%ff/crop", f"rules?version={10**30}"):
        assert refusal(admin.get(f"/v1/{path}")) == (404, "not_found"), path


def test_an_unexpected_error_has_the_one_shape_and_tells_nothing(api, admin):
    with api.services.catalog.writing() as db:
        db.exec_driver_sql("UPDATE audit SET detail = 'not JSON'")
    response = admin.get("/v1/audit")
    assert refusal(response) == (500, "internal")
    assert "JSON" not in response.text


def test_the_openapi_document_types_every_answer_and_no_page_needs_another_site(api):
    client = api.client()
    for _, _, operation in operations(client):
        assert operation["security"] == [{"key": []}] and operation["description"]
        for status, answer in operation["responses"].items():
            schema = answer.get("content", {}).get("application/json", {"schema": {"$ref": ""}})["schema"]
            assert "$ref" in schema and "HTTPValidationError" not in schema["$ref"], (operation, status)
            assert status not in ("4XX", "5XX") or list(answer["content"]) == ["application/json"], operation
    assert client.get("/docs").status_code == 404
