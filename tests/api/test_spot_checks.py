import pytest
from prometheus_client.parser import text_string_to_metric_families

from inkroute import Mailroom
from inkroute.catalog.directory import learnt
from inkroute.common.proportions import lower_bound, upper_bound
from inkroute.mailroom.archive import erasing
from tests.api.mail import delivered
from tests.api.running import refusal
from tests.cli.running import lines
from tests.stack import until


@pytest.fixture
def admin(on_each_database, api):
    client = api.client("admin")
    client.post("/v1/senders", data={"name": "Corvane", "to": "legal"})
    return client


def drawn(client):
    document = client.post("/v1/spot-checks/next").json()["document"]
    return document and document["id"]


def say(client, id_, verdict, **more):
    return client.post(f"/v1/documents/{id_}/check", json={"revision": 1, "verdict": verdict} | more)


def counts(client):
    measured = client.get("/v1/statistics").json()["measured_error"]
    return [measured[name] for name in ("delivered", "covered", "checked", "wrong", "unsure")]


def test_checks_measure_the_error_and_a_wrong_one_forwards_and_teaches(admin, api):
    (by_hand,) = delivered(api, "legal", by="a reviewer")
    delivered(api, "review")
    first, second, *_ = delivered(api, *["accounts"] * 4)
    assert counts(admin) == [4, 0, 0, 0, 0]
    assert drawn(admin) == drawn(admin) == first
    assert refusal(say(admin, first, "right", to="legal")) == (422, "bad_verdict")
    assert say(admin, first, "right").json()["decided_by"] is None
    assert refusal(say(admin, first, "right")) == (409, "changed")
    assert refusal(say(admin, by_hand, "right")) == (409, "not_automatic")

    assert drawn(admin) == second
    assert say(admin, second, "wrong", to="legal", remember=True).json()["route"]["to"] == "legal"
    assert {row.department for row in api.rows("senders")} == {"legal"}
    with api.services.catalog.reading() as db:
        assert (second, "legal") in [(row.id, row.destination) for row in learnt.decided_by_people(db, 9)]
    assert counts(admin) == [4, 4, 2, 1, 0]
    measured = admin.get("/v1/spot-checks").json()
    expected = {"estimate": 0.5, "lower": lower_bound(1, 2), "upper": upper_bound(1, 2)}
    assert [measured[name] for name in ("share", "lower", "upper")] == pytest.approx(list(expected.values()))

    def gauges():
        families = text_string_to_metric_families(admin.get("/metrics").text)
        found = [family for family in families if family.name == "inkroute_measured_error_ratio"]
        return {each.labels["value"]: each.value for family in found for each in family.samples}

    assert until(gauges) == pytest.approx(expected)
    assert len(admin.get("/v1/audit", params={"action": "route.check"}).json()["items"]) == 2


def test_what_people_do_to_mail_neither_adds_it_to_the_sample_nor_keeps_it_out(admin, api):
    forwarded, deleted, hard, plain, _, unreached, picked = delivered(api, *["accounts"] * 7)
    for id_ in (forwarded, unreached):
        admin.post(f"/v1/documents/{id_}/forward", json={"revision": 1, "to": "legal"})
    erasing.delete(api.services, deleted, "test")
    colleague = api.client("review")
    assert (drawn(admin), drawn(colleague)) == (hard, plain)
    say(admin, hard, "unsure")
    say(colleague, plain, "right")
    say(admin, picked, "right")
    assert counts(admin) == [7, 7, 4, 1, 2]
    measured = admin.get("/v1/spot-checks").json()
    assert (measured["lower"], measured["upper"]) == pytest.approx((lower_bound(1, 4), upper_bound(3, 4)))

    assert drawn(admin) != hard == drawn(colleague)
    say(colleague, hard, "right")
    erasing.delete(api.services, hard, "retention")
    assert counts(admin) == [7, 7, 4, 1, 1]


def test_a_confined_reviewer_checks_and_vouches_for_their_department_alone(admin, api):
    hidden, own, _ = delivered(api, "accounts", "legal", "accounts")
    lawyer = api.client("review", departments=["legal"])
    assert drawn(lawyer) == own
    say(lawyer, own, "right")
    assert drawn(lawyer) is None
    assert (counts(lawyer), counts(admin)) == ([1, 1, 1, 0, 0], [3, 1, 1, 0, 0])

    assert lines("checks", "next")[0]["id"] == hidden
    assert lines("checks", "answer", hidden, "wrong")[0]["to"] == "review"
    with Mailroom() as mailroom:
        mailroom.spot_check(mailroom.next_spot_check(), "right")
        assert [mailroom.measured_error().to_json()] == lines("checks", "show")
    assert counts(admin) == [3, 3, 3, 1, 0]
