"""Signing in through a real OpenID Connect provider, and what each person is offered."""

import re
from contextlib import closing
from dataclasses import replace

import pytest

from inkroute.catalog.mail import lifecycle
from inkroute.results import Route
from tests import needs
from tests.api.running import Api
from tests.browser.visitor import PHONE, Visitor, expect
from tests.catalog.rows import add_document


@pytest.fixture
def with_provider(api, tmp_path, monkeypatch):
    """A second replica of `api`, at which people sign in through a provider."""
    monkeypatch.setenv("AUTHLIB_INSECURE_TRANSPORT", "1")  # for the provider, which has no TLS here
    monkeypatch.setenv("no_proxy", "*")
    (groups := tmp_path / "groups.yaml").write_text("groups: {lawyers: {role: review, departments: legal}}")
    with needs.module("oidc_provider_mock").run_server_in_thread(require_nonce=True) as provider:
        issuer = f"http://localhost:{provider.server_port}"
        for name, group in (("lawyer", "lawyers"), ("cook", "canteen")):
            api.client().put(
                f"{issuer}/users/{name}", json={"email": f"{name}@example.org", "groups": [group]}
            )
        client = {"oidc_client_id": "inkroute", "oidc_client_secret": "a secret", "oidc_groups": groups}
        with closing(Api(replace(api.services.settings, oidc_issuer=issuer, **client))) as replica:
            yield replica


def routed(api, to):
    with api.services.catalog.writing() as db:
        id_ = add_document(db, f"for-{to}.pdf")
        lifecycle.decide(db, id_, Route(to, "a rule", ("a reason",)), 0)
    return id_


def screens(user):
    return user.page.get_by_role("navigation").locator(".label")


def test_a_person_signs_in_through_the_provider_and_gets_only_their_department(
    with_provider, browser, destinations
):
    destinations("legal", "sales")
    theirs, _ = (routed(with_provider, to) for to in ("legal", "sales"))
    user = Visitor(browser, with_provider.url)

    def sign_in_as(name):
        user.link("Sign in with your organisation").click()
        user.page.get_by_placeholder("sub").fill(name)
        user.button("Authorize").click()

    with user.page.context:
        # The provider's page would fetch its styles from the internet.
        user.page.route(re.compile("^https:"), lambda route: route.fulfill(content_type="text/css", body=""))
        user.page.goto(f"{user.url}/#/documents/{theirs}")
        sign_in_as("cook")
        expect(user.page.get_by_role("alert")).to_contain_text("in no group")
        sign_in_as("lawyer")
        expect(user.heading("for-legal.pdf")).to_be_visible()
        expect(user.page.locator(".account")).to_contain_text("lawyer@example.org")
        expect(screens(user)).to_have_text(
            ["Overview", "Inbox", "Checks", "Search", "Senders", "Gallery", "Lists"]
        )

        user.button("Forward").click()
        user.page.get_by_label("Forward to").select_option("sales")
        user.answer("Forward")
        expect(user.heading("No mail that you may see yet")).to_be_visible()
        user.button("Sign out").click()
        expect(user.heading("Sign in")).to_be_visible()
    assert with_provider.document(theirs).decided_by == "lawyer@example.org"
    assert [problem for problem in user.problems if not problem.startswith("asked another site")] == []


@pytest.mark.parametrize(
    ("role", "departments", "first", "left_out"),
    [
        ("admin", [], "Overview", []),
        ("review", [], "Inbox", ["Records", "Audit"]),
        ("admin", ["review", "legal"], "Overview", ["Discovery", "Departments", "Rules", "Records", "Audit"]),
    ],
)
def test_every_screen_that_is_offered_loads_without_a_refusal(api, visit, role, departments, first, left_out):
    routed(api, "legal")
    api.update("spot_checks", confirmed=True)
    user, refused = visit(role=None), []
    user.page.on("response", lambda answer: answer.status == 403 and refused.append(answer.url))
    user.page.goto(user.url)
    user.page.get_by_label("API key").fill(api.key(role, departments=departments)[1])
    user.press("Enter")
    expect(user.heading(first)).to_be_visible()
    daily = ["Overview", "Inbox", "Review", "Checks", "Search"]
    every = [*daily, "Senders", "Discovery", "Gallery", "Lists", "Rules", "Departments", "Records", "Audit"]
    assert screens(user).all_text_contents() == [name for name in every if name not in left_out]
    for name in every:
        user.go(name.lower())
        expect(user.heading("Not found" if name in left_out else name)).to_be_visible()
    assert refused == []


def test_the_post_room_s_phone_has_a_short_menu_and_claims_nothing_of_routed_mail(api, visit):
    for to in ("legal", "review"):
        routed(api, to)
    user = visit("overview", "review", departments=["review"], viewport=PHONE)
    expect(user.page.locator("main h2")).to_have_text(["Waiting in review"])
    expect(user.page.locator("nav .label:visible")).to_have_text(["Overview", "Inbox", "Review", "Search"])
    user.button("More").click()
    expect(user.button("Sign out")).to_be_visible()
    user.link("Senders").click()
    expect(user.heading("Senders")).to_be_visible()
    expect(user.link("Gallery")).to_have_count(0)
