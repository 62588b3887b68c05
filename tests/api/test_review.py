from concurrent.futures import ThreadPoolExecutor

from tests.api.mail import logo_of
from tests.api.running import refusal
from tests.mailroom.desk import DELIVERY, INVOICE, REMINDER
from tests.stack import until


def review(client, mail, **decision):
    address = f"/v1/documents/{mail.document.id}/review"
    return client.post(address, json={"revision": mail.document.revision, **decision})


def test_a_confirmation_enrols_the_mark_and_that_senders_waiting_mail_is_taken_up(api):
    api.set_rules()
    first, second, other = (api.ingest(name) for name in (INVOICE, REMINDER, DELIVERY))
    client = api.client("review", "Reviewer One")
    verdict = {"mark": logo_of(first).id, "name": "brightfen", "enrol": True}
    decided = review(client, first, marks=[verdict]).json()
    assert (decided["route"]["to"], decided["decided_by"]) == ("accounts", "Reviewer One")

    until(lambda: api.document(second.document.id).status == "processing")
    api.work()
    assert [api.document(mail.document.id).route.to for mail in (second, other)] == ["accounts", "review"]
    (sample,) = client.get("/v1/gallery").json()["items"]
    marks = client.get(f"/v1/documents/{second.document.id}/marks").json()["items"]
    assert [mark["sample"] for mark in marks if mark["match"]] == [sample["id"]]


def test_of_two_reviewers_at_once_only_one_decides(on_each_database, api):
    api.set_rules()
    mail, clients = api.ingest(), {to: api.client("review", to) for to in ("legal", "accounts")}
    with ThreadPoolExecutor() as pool:
        answers = pool.map(lambda to: review(clients[to], mail, to=to), clients)
    won, lost = sorted(answers, key=lambda answer: answer.status_code)
    assert refusal(lost) == (409, "not_in_review")
    standing = [row.destination for row in api.rows("deliveries") if not row.superseded]
    assert standing == [won.json()["route"]["to"]]


def test_a_decision_on_what_has_since_changed_or_for_no_department_is_refused(api, admin):
    api.set_rules()
    mail = api.ingest()
    assert refusal(review(admin, mail, to="nowhere")) == (422, "unknown_destination")
    assert refusal(review(admin, mail, marks=[{"mark": 10**30, "name": "a"}])) == (404, "not_found")
    assert review(admin, mail, marks=[{"mark": logo_of(mail).id, "name": None}]).json()["status"] == "review"
    assert refusal(review(admin, mail, to="legal")) == (409, "changed")


def test_a_dry_run_shows_what_saving_the_rules_then_does(api, admin):
    id_ = api.ingest().document.id
    text = "rules:\n  - {name: all, when: always, to: post-room}\n"
    (move,) = admin.post("/v1/rules/dry-run", json={"text": text}).json()["items"]
    assert (move["id"], move["from"], move["route"]["to"]) == (id_, "review", "post-room")
    assert admin.get("/v1/rules").json()["version"] == 0

    saved = admin.put("/v1/rules", json={"text": text, "replaces": 0}).json()
    assert (saved["version"], saved["departments"], saved["created_by"]) == (1, ["post-room"], "admin")
    with api.working():
        until(lambda: api.document(id_).route.to == "post-room")
    assert refusal(admin.put("/v1/rules", json={"text": "", "replaces": 0})) == (409, "rules_changed")
    mistaken = admin.put("/v1/rules", json={"text": text.replace("when", "wehn")})
    assert refusal(mistaken) == (422, "bad_rules") and "line 2" in mistaken.text

    first = admin.get("/v1/audit?limit=2").json()
    assert [entry["action"] for entry in first["items"]] == ["route.again", "rules.save"]
    last = admin.get("/v1/audit", params={"after": first["next"]}).json()
    assert [entry["action"] for entry in last["items"]] == ["route.decide", "document.submit", "key.create"]
    assert last["next"] is None
