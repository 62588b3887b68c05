"""What is owed to a department stays owed, and is shown with its cause until it gets through."""

from contextlib import closing
from dataclasses import replace

import pytest

from inkroute.mailroom.archive import erasing
from inkroute_workers.delivery.dispatcher import Dispatcher
from tests.api.mail import files_of, webhook
from tests.api.running import act, refusal
from tests.delivery.office import Office
from tests.delivery.test_outbox import one_round
from tests.receivers import Endpoint


@pytest.fixture
def office(on_each_database, api):
    return Office(api.services)


def undelivered(client):
    return {each["department"]: each for each in client.get("/v1/statistics").json()["undelivered"]}


def test_a_start_without_the_file_loses_no_mail(office, api, admin):
    api.services.settings = replace(api.services.settings, retention_days=1)
    id_, running = office.route("legal"), Dispatcher(api.services)
    one_round(running)
    api.update("documents", finished_at=0)
    assert erasing.expire(api.services) == 0
    owed = admin.get(f"/v1/documents/{id_}").json()["delivery"]
    assert (owed["state"], owed["attempts"]) == ("pending", 0)
    assert undelivered(admin)["legal"]["delayed"] == 1
    assert "there is no" in undelivered(admin)["legal"]["error"] == owed["error"]
    assert 'inkroute_deliveries_owed{state="pending"} 1.0' in admin.get("/metrics").text

    office.configure("leagl: {folder: legal}")
    one_round(running)
    assert "'leagl'" in office.delivery(id_).error
    office.configure("legal: {folder: legal}")
    one_round(running)
    assert (files_of(office, "legal"), undelivered(admin)) == ([".json", ".png"], {})
    assert erasing.expire(api.services) == 1
    assert office.attempt() == []


def test_a_withdrawal_that_fails_is_shown_and_can_be_sent_again_and_a_deletion_is_told(office, api, admin):
    with closing(Endpoint()) as hook:
        office.configure(f"{webhook('claims', hook)}\n  sales: {{folder: sales}}")
        id_, claims = office.route("claims"), api.client("review", departments=["claims"])
        office.attempt("claims")
        act(admin, id_, "forward", to="sales", note="an order")
        hook.status = 410
        assert office.attempt("claims") + office.attempt("sales") == ["failed", "delivered"]
        (notice,) = admin.get(f"/v1/documents/{id_}").json()["failing_notices"]
        assert (notice["event"], notice["destination"]) == ("document.withdrawn", "claims")
        assert undelivered(claims)["claims"].items() >= {"notices": 1, "error": notice["error"]}.items()

        assert admin.delete(f"/v1/documents/{id_}").status_code == 204
        hook.status, hook.requests = 204, []
        assert claims.post("/v1/departments/claims/send").json() == {"owed": 1}
        assert office.attempt("claims") + office.attempt("sales") == ["delivered"] * 3
        told = {event["type"]: event["data"] for event in hook.events()}
    assert told["document.deleted"] == {"id": id_, "revision": 3, "by": "admin"}
    assert (told["document.withdrawn"]["note"], told["document.withdrawn"]["revision"]) == (None, 2)
    assert (files_of(office, "sales"), undelivered(admin)) == ([".deleted", ".json", ".png"], {})


def test_failed_mail_is_settled_only_by_a_person_or_by_the_file(office, api, admin):
    ids = [office.route(to) for to in ("legal", "sales", "post")]
    api.update("deliveries", state="failed", error="It was refused.")
    office.configure("legal: {folder: legal}\n  sales: {folder: sales}", "unlisted: none")
    one_round(Dispatcher(api.services))
    assert refusal(api.client("review").post("/v1/departments/sales/skip")) == (403, "forbidden")
    assert admin.post("/v1/departments/sales/skip").json() == {"skipped": 1}
    assert [office.delivery(id_).state for id_ in ids] == ["failed", "skipped", "skipped"]


def test_mail_that_no_worker_tries_says_so(office, api, admin):
    office.route("legal")
    assert undelivered(admin)["legal"]["error"] is None
    api.update("deliveries", due_at=0)
    assert "delivery worker" in undelivered(admin)["legal"]["error"]


def test_a_mistake_in_the_file_is_shown_but_a_secret_that_only_the_worker_has_is_none(api, admin):
    office, smtp = (
        Office(api.services),
        "smtp: {host: mail.test, from: a@b.test, user: a, password: '${UNSET}'}",
    )
    office.configure("a: {webhook: 'https://a.test', secret: '${UNSET}'}\n  b: {email: b@b.test}", smtp)
    assert admin.get("/v1/destinations").json() == {"error": None}
    office.configure("a: {foldr: a}", smtp)
    assert "line 2" in admin.get("/v1/destinations").json()["error"]
    assert "an admin sees" in api.client("review").get("/v1/destinations").json()["error"]
