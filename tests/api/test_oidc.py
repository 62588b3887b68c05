import json
from base64 import b64decode
from contextlib import ExitStack, closing
from dataclasses import replace
from urllib.parse import unquote_plus

import httpx2
import pytest

from inkroute.errors import SetupError
from inkroute_workers.api import groups
from tests import needs
from tests.api.running import Api, refusal
from tests.delivery.office import Office
from tests.storage.gateway import serving

GROUPS = """\
groups:
  Mail Admins: admin
  post-room: review
  lawyers: {role: review, departments: legal}
  sellers: {role: review, departments: [Sales, review]}
"""


@pytest.fixture(scope="module")
def issuer():
    provider = needs.module("oidc_provider_mock")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("AUTHLIB_INSECURE_TRANSPORT", "1")  # for the provider, which has no TLS here
        with provider.run_server_in_thread(require_client_registration=True, require_nonce=True) as server:
            yield f"http://localhost:{server.server_port}"


@pytest.fixture
def start(api, issuer, tmp_path, monkeypatch):
    """Starts replicas of a service whose public address is that of `api`."""
    monkeypatch.setenv("no_proxy", "*")
    registration = {"redirect_uris": [f"{api.url}/session/oidc/callback"]}
    client = api.client().post(f"{issuer}/oauth2/clients", json=registration).json()
    (tmp_path / "groups.yaml").write_text(GROUPS)
    settings = replace(
        api.services.settings,
        oidc_issuer=issuer,
        oidc_client_id=client["client_id"],
        oidc_client_secret=client["client_secret"],
        oidc_groups=tmp_path / "groups.yaml",
        public_url=api.url,
    )
    with ExitStack() as running:
        yield lambda **changes: running.enter_context(closing(Api(replace(settings, **changes))))


def visit_provider(browser, claims, **form):
    """Gives the path and query that the provider sends the browser back to."""
    address = httpx2.URL(browser.get("/session/oidc").headers["Location"])
    assert address.params["code_challenge_method"] == "S256"
    browser.put(address.join("/users/u1"), json={"email": "reader@example.org"} | claims)
    answer = browser.post(address, data={"sub": "u1"} | form)
    return httpx2.URL(answer.headers["Location"]).raw_path.decode()


def error_of(response):
    return httpx2.URL(response.headers["Location"]).params.get("sign_in_error")


def test_a_person_signs_in_on_any_replica_with_the_rights_of_their_groups(api, start, tmp_path):
    first, second, office = start(), start(), Office(api.services)
    theirs, _ = office.route("legal"), office.route("sales")
    browser = first.client()
    assert (browser.get("/session/options").json(), api.client().get("/session/options").json()) == (
        {"oidc": True},
        {"oidc": False},
    )
    back = visit_provider(browser, {"groups": ["lawyers", "canteen"]})
    assert browser.get(second.url + back).headers["Location"] == f"{api.url}/"
    session = browser.get("/session").json()
    assert (session["name"], session["role"], session["departments"]) == (
        "reader@example.org",
        "review",
        ["legal"],
    )
    assert [each["id"] for each in browser.get("/v1/documents").json()["items"]] == [theirs]

    forward = {"url": f"/v1/documents/{theirs}/forward", "json": {"to": "review", "revision": 1}}
    assert refusal(browser.post(**forward)) == (403, "bad_csrf")
    forwarded = browser.post(**forward, headers={"X-CSRF-Token": session["csrf"]})
    assert forwarded.json()["decided_by"] == "reader@example.org"
    assert first.client("review").get("/v1/counts").status_code == 200

    first.client("admin").post("/v1/departments", json={"name": "legal"})
    owed = office.route("legal")
    first.client("admin").post("/v1/departments/legal/rename", json={"name": "law"})
    assert browser.get("/session").json()["departments"] == ["law"]
    assert [each["id"] for each in browser.get("/v1/documents").json()["items"]] == [owed]

    (tmp_path / "groups.yaml").write_text(GROUPS.replace("lawyers", "counsel"))
    assert refusal(browser.get("/session")) == (401, "signed_out")
    (tmp_path / "groups.yaml").write_text(GROUPS)
    browser.delete("/session", headers={"X-CSRF-Token": session["csrf"]})
    assert api.rows("person_sessions") == []


def test_groups_may_be_inside_another_claim(start, tmp_path):
    (tmp_path / "groups.yaml").write_text(f"claim: realm_access.roles\n{GROUPS}")
    browser = start().client()
    browser.get(visit_provider(browser, {"realm_access": {"roles": ["Mail Admins"]}}))
    assert browser.get("/v1/audit").json()["items"][0]["action"] == "person.sign_in"


def test_a_person_in_too_many_groups_is_told_so_and_an_app_role_lets_them_in(start, tmp_path):
    (tmp_path / "groups.yaml").write_text(f"claim: [groups, roles]\n{GROUPS}")
    browser, overage = start().client(), {"_claim_names": {"groups": "src1"}}
    assert error_of(browser.get(visit_provider(browser, overage))) == "too_many_groups"
    browser.get(visit_provider(browser, overage | {"roles": ["lawyers"]}))
    assert browser.get("/session").json()["departments"] == ["legal"]


def test_a_client_secret_reaches_the_provider_whatever_its_characters(start):
    def provider(request):
        document = {"issuer": server.url, "authorization_endpoint": server.url, "token_endpoint": server.url}
        answer = document if request.method == "GET" else {"error": "invalid_grant"}
        return 200, {}, json.dumps(answer).encode()

    with serving(provider) as server:
        browser = start(oidc_issuer=server.url, oidc_client_secret="a+b%41:ü").client()
        state = httpx2.URL(browser.get("/session/oidc").headers["Location"]).params["state"]
        browser.get("/session/oidc/callback", params={"state": state, "code": "1"})
    sent = b64decode(server.requests[-1].headers["Authorization"].split()[1]).decode()
    assert unquote_plus(sent.partition(":")[2]) == "a+b%41:ü"


def test_a_sign_in_that_goes_wrong_opens_no_session(api, start, issuer):
    service, member = start(), {"groups": ["post-room"]}
    browser = service.client()
    assert error_of(browser.get(visit_provider(browser, {"groups": ["mail admins"]}))) == "no_access"
    assert error_of(browser.get(visit_provider(browser, member, action="deny"))).startswith("sign_in_")
    assert error_of(service.client().get(visit_provider(browser, member))) == "sign_in_expired"
    assert (
        error_of(browser.get(visit_provider(browser, member).replace("code=", "code=x"))) == "sign_in_refused"
    )

    # A code from an earlier sign-in carries another nonce, though the state is right.
    earlier, later = (httpx2.URL(visit_provider(browser, member)) for _ in range(2))
    assert error_of(browser.get(later.copy_set_param("code", earlier.params["code"]))) == "sign_in_refused"

    browser = start(oidc_client_secret="wrong").client()
    assert error_of(browser.get(visit_provider(browser, member))) == "sign_in_refused"
    assert (
        error_of(start(oidc_issuer=f"{issuer}/absent").client().get("/session/oidc")) == "sign_in_unavailable"
    )
    assert api.rows("person_sessions") == []


def test_a_person_has_the_rights_of_all_their_groups_together():
    known = groups.parse(GROUPS.encode(), "groups.yaml")
    assert known.caller("a", ["lawyers", "sellers"]).departments == ("legal", "review", "sales")
    assert not known.caller("a", ["lawyers", "post-room"]).scope.confined
    assert known.caller("a", ["lawyers", "Mail Admins"]).role == "admin"
    assert known == groups.parse(GROUPS.replace("\n", "\r\n").encode("utf-16"), "groups.yaml")


@pytest.mark.parametrize(
    ("entry", "words"),
    [
        ("a: owner", "needs the role"),
        ("a: {role: review, department: legal}", "Did you mean 'departments'"),
        ("a: {role: review, departments: []}", "empty list"),
        ("a: {role: review, departments: }", "must be text"),
        ("a: {role: admin, departments: legal}", "sees all mail"),
        ("lawyers: review", "given twice"),
    ],
)
def test_a_mistake_in_the_groups_is_reported_with_its_line_and_grants_nothing(entry, words):
    with pytest.raises(SetupError, match=f"groups.yaml, line 6: .*{words}"):
        groups.parse(f"{GROUPS}  {entry}\n".encode(), "groups.yaml")
