import time

import sqlalchemy as sa

from inkroute.catalog import schema
from inkroute.catalog.directory import print_groups
from inkroute.catalog.mail import lifecycle, marks, outbox
from inkroute.mailroom.review import corrections, reviewing
from inkroute.names import PARTS
from inkroute.results import Route, SenderMatch
from inkroute.values import Box, Detection, MarkedPage
from tests.catalog.rows import add_document

TABLES = schema.tables.tables


def stored(api, to, days_ago=0):
    with api.services.catalog.writing() as db:
        id_ = add_document(db)
        mine = TABLES["documents"].update().where(TABLES["documents"].c.id == id_)
        db.execute(mine.values(created_at=time.time() - days_ago * 86_400))
        if to:
            lifecycle.decide(db, id_, Route(to, None, ()), 0)
    return id_


def test_each_document_counts_once_in_all_and_on_its_day(on_each_database, api, admin):
    empty = admin.get("/v1/statistics").json()
    assert (empty["documents"], empty["automatic_share"], len(empty["days"])) == (0, None, 30)

    known = {"with_destination": ["legal", "sales"]}
    automatic, wrong, _, _, _ = (stored(api, to) for to in ("legal", "legal", "sales", None, PARTS))
    decided, regretted, junk, _ = (stored(api, "review", days_ago=2) for _ in range(4))
    stored(api, "review", days_ago=40)
    for id_ in (decided, regretted):
        reviewing.review(api.services, id_, "ann", to="legal", **known)
    for id_ in (wrong, regretted):
        corrections.forward(api.services, id_, "sales", "ann", **known)
    reviewing.discard(api.services, junk, "ann")
    with api.services.catalog.writing() as db:
        outbox.finish(db, f"evt_{automatic}", "failed", "refused")

    found = admin.get("/v1/statistics").json()
    counts = {"automatic": 2, "reviewed": 1, "forwarded": 2, "misrouted": 1, "waiting": 2, "discarded": 1}
    assert found.items() >= (counts | {"documents": 9, "unfinished": 1}).items()
    assert (found["automatic_share"], found["forwarded_share"]) == (2 / 8, 2 / 5)
    assert [day["documents"] for day in found["days"] if day["documents"]] == [4, 4]
    assert found["review_queue"]["ages"] == {"hour": 0, "day": 0, "week": 1, "older": 1}
    assert found["review_queue"]["oldest_seconds"] > 39 * 86_400
    assert found["undelivered"] == [
        {
            "department": "legal",
            "pending": 1,
            "skipped": 0,
            "failed": 1,
            "delayed": 0,
            "notices": 0,
            "error": "refused",
        },
        {
            "department": "sales",
            "pending": 3,
            "skipped": 0,
            "failed": 0,
            "delayed": 0,
            "notices": 0,
            "error": None,
        },
    ]
    assert admin.get("/v1/statistics?days=7&utc_offset=-300").json()["documents"] == 8


def test_the_senders_with_most_mail_in_review_come_first(api, admin):
    for group, places in enumerate((["legal"] * 3 + ["review"], ["review"] * 2), 1):
        ids = [stored(api, to) for to in places]
        with api.services.catalog.writing() as db:
            for position, id_ in enumerate(ids):
                marks.add_detected(
                    db, id_, MarkedPage(1, 9, 9, ()), [Detection("logo", Box(0, 0, 5, 5), 0.9)]
                )
                member = {"mark_id": marks.of_document(db, id_)[0].id, "kind": "logo", "position": position}
                db.execute(sa.insert(TABLES["grouped_marks"]).values(group_id=group, **member))
    named, *unmarked = (stored(api, "review") for _ in range(4))
    with api.services.catalog.writing() as db:
        print_groups.replace(db, [print_groups.StoredGroup([], each) for each in (unmarked, ids)])
        lifecycle.set_sender(db, named, SenderMatch("Corvane", 0.9, ()))
    found = admin.get("/v1/statistics").json()
    ranked = [(each["group"], each["waiting"], each["documents"]) for each in found["unknown_senders"]]
    assert (found["unknown_senders"][0]["kind"], ranked[0][1]) == ("print", 3)
    assert ranked[1:] == [(2, 2, 2), (1, 1, 4)]  # the print of group 2 is not listed as well
    assert found["waiting_senders"] == [{"name": "Corvane", "waiting": 1}]
