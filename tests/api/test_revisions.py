"""The second of two people who saw the same thing changes nothing."""

import pytest

from inkroute.catalog.mail import lifecycle, marks
from inkroute.results import Route
from inkroute.values import MarkedPage
from tests.api.running import refusal
from tests.catalog.rows import add_document

STALE = (409, "changed")


@pytest.fixture
def admin(on_each_database, api):
    return api.client("admin")


def decided(api, to="review", by=None, pages=1):
    """The address of a document."""
    with api.services.catalog.writing() as db:
        id_ = add_document(db)
        for number in range(1, pages + 1):
            marks.add_detected(db, id_, MarkedPage(number, 100, 100, ()), [])
        lifecycle.decide(db, id_, Route(to, None, ("a reason",)), 0, by)
    return f"/v1/documents/{id_}"


def test_cuts_that_rest_on_an_outdated_view_are_refused(admin, api):
    address = f"{decided(api, by='a colleague', pages=3)}/cuts"
    seen = {"revision": admin.get(address).json()["revision"]}
    first = admin.post(address, json={"parts": [[1, 2, 3]]} | seen).json()
    assert (first["revision"], first["changed_by"]) == (seen["revision"] + 1, "admin")
    assert refusal(admin.post(address, json={"parts": [[1], [2, 3]]} | seen)) == STALE
    assert admin.get(address).json() == first
    assert admin.post(address, json={"parts": [[1, 2, 3]], "revision": first["revision"]}).status_code == 202
    assert admin.post(address, json={"parts": [[1], [2, 3]]}).status_code == 202


def test_a_corrected_sender_outdates_another_correction_and_a_deletion(admin, api):
    address = decided(api, "legal")
    seen = {"revision": admin.get(address).json()["revision"]}
    first = admin.put(f"{address}/sender", json={"name": "Brightfen", "learn": False} | seen).json()
    second = admin.put(f"{address}/sender", json={"name": "Corvane", "learn": False} | seen)
    assert refusal(second) == refusal(admin.delete(address, params=seen)) == STALE
    assert admin.get(address).json()["sender"]["name"] == "Brightfen"
    assert admin.delete(address, params={"revision": first["revision"]}).status_code == 204


def test_every_change_to_a_sender_is_refused_once_a_colleague_has_made_one(admin):
    other, sender = (admin.post("/v1/senders", data={"name": name}).json() for name in ("Corvane", "Fen"))
    address, seen = f"/v1/senders/{sender['id']}", {"revision": sender["revision"]}
    now = admin.post(f"{address}/evidence", json={"kind": "domain", "value": "fen.example"} | seen).json()
    answers = [
        admin.patch(address, json={"person": True} | seen),
        admin.post(f"{address}/rename", json={"name": "Fenn"} | seen),
        admin.post(f"{address}/merge", json={"into": other["id"]} | seen),
        admin.post(f"{address}/evidence", json={"kind": "name", "value": "Fen Ltd"} | seen),
        admin.post("/v1/senders", data={"name": "Fen", "to": "legal"} | seen),
        admin.delete(f"{address}/evidence/{now['evidence'][-1]['id']}", params=seen),
        admin.delete(address, params=seen),
    ]
    assert {refusal(answer) for answer in answers} == {STALE}
    assert admin.get(address).json() == now
    assert admin.patch(address, json={"person": True, "revision": now["revision"]}).json()["person"]
    assert refusal(admin.delete(address, params={"revision": now["revision"]})) == STALE


def test_a_retention_time_does_not_replace_one_that_was_not_seen(admin):
    admin.post("/v1/departments", json={"name": "legal"})
    seen = {"revision": admin.get("/v1/retention").json()["items"][0]["revision"]}
    assert admin.put("/v1/retention/legal", json={"days": "forever"} | seen).status_code == 200
    assert refusal(admin.put("/v1/retention/legal", json={"days": 30} | seen)) == STALE


def test_mail_whose_discard_is_undone_follows_its_sender_unless_a_person_held_it(admin, api):
    def undo(address):
        now = admin.post(
            f"{address}/discard", json={"revision": admin.get(address).json()["revision"]}
        ).json()
        return admin.post(f"{address}/forward", json={"revision": now["revision"], "to": "review"}).json()

    waiting, held = decided(api, pages=0), decided(api, by="a colleague", pages=0)
    for address in (waiting, held):
        admin.put(f"{address}/sender", json={"revision": 1, "name": "Brightfen", "learn": False})
    api.work()
    assert [undo(address)["status"] for address in (waiting, held)] == ["review", "review"]
    admin.post("/v1/senders", data={"name": "Brightfen", "to": "accounts"})
    api.work()
    assert [admin.get(address).json()["route"]["to"] for address in (waiting, held)] == ["accounts", "review"]
