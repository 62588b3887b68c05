import time

import pytest
import sqlalchemy as sa

from inkroute.catalog import api_keys, schema
from inkroute.catalog.directory import rules
from inkroute.catalog.mail import documents, lifecycle, marks, outbox
from inkroute.catalog.records import audit, retention
from inkroute.catalog.search import counts
from inkroute.catalog.search.listing import Filter, listing
from inkroute.errors import ConflictError, NotFoundError
from inkroute.results import Route
from inkroute.values import Box, Candidate, Detection, MarkedPage, MatchResult
from tests.catalog.rows import add_document

LEGAL = Route("legal", "contracts", ("signature on page 1",))


def listed(db, **where):
    return [document.id for document in listing(db, Filter(**where))]


def test_paging_gives_each_document_once_while_more_arrive(db):
    ids, seen, after = [add_document(db) for _ in range(7)], [], None
    while page := listing(db, Filter(), after, limit=3):
        seen += [document.id for document in page]
        after = seen[-1]
        add_document(db)
    assert seen == ids[::-1]


def test_each_filter_picks_its_documents(db):
    routed = add_document(db, "100%.pdf", {"subject": "Große Überweisung"})
    waiting = add_document(db, "1000.pdf", bulk=True)
    marks.add_detected(db, routed, MarkedPage(1, 9, 9, ()), [Detection("logo", Box(0, 0, 1, 1), 0.9)])
    marks.set_naming(db, marks.of_document(db, routed)[0].id, MatchResult(Candidate("acme", 0.9)))
    lifecycle.decide(db, routed, LEGAL, 1)

    assert listed(db, status="queued") == [waiting]
    for where in ({"destination": "legal"}, {"sender": "acme"}, {"text": "GROSSE über"}, {"text": "0%"}):
        assert listed(db, **where) == [routed]
    assert listed(db, since=time.time() + 600) == listed(db, until=time.time() - 600) == []
    assert counts.by_destination(db) == {"legal": 1}
    assert counts.by_status(db) == {"queued": 1, "processing": 0, "routed": 1, "review": 0, "failed": 0}
    assert (counts.backlog(db, bulk=True), counts.backlog(db, bulk=False)) == (1, 0)
    assert counts.oldest_unfinished_seconds(db, bulk=False) == 0 <= counts.oldest_unfinished_seconds(db, True)


def test_a_file_name_is_found_with_or_without_its_accents(db):
    accented, written_out = add_document(db, "Ku\u0308ndigung_été.pdf"), add_document(db, "Kuendigung.pdf")
    for typed in ("kündigung", "KUENDIGUNG"):
        assert set(listed(db, text=typed)) == {accented, written_out}
    assert listed(db, text="kundigung_ete.") == [accented]


def test_any_text_can_be_stored_and_looked_up(db):
    id_ = add_document(db, "a\0b\udcff 📨'; --", {"subject": "\0"})
    assert documents.get(db, id_).source == "a\ufffdb\ufffd 📨'; --"
    assert listed(db, text="a\0b\udcff") == [id_]
    with pytest.raises(NotFoundError):
        documents.get(db, "\0\udcff")


def test_an_idempotency_key_belongs_to_one_request_of_one_caller(db):
    id_ = add_document(db)
    documents.bind_key(db, id_, "erp", "k", ["bytes"])
    documents.bind_key(db, id_, "erp", "k", ["bytes"])
    documents.bind_key(db, id_, "scanner", "k", ["other bytes"])
    with pytest.raises(ConflictError):
        documents.bind_key(db, id_, "erp", "k", ["other bytes"])


def test_a_route_owes_one_delivery_under_one_event_id(db):
    routed, reviewed = add_document(db), add_document(db)
    lifecycle.decide(db, routed, LEGAL, 1)
    lifecycle.decide(db, reviewed, Route("review", None, ()), 1)
    outbox.skip(db, "review")

    (first,) = outbox.claim(db, 600, 10)
    assert (first.document_id, first.destination, first.attempts) == (routed, "legal", 1)
    assert outbox.claim(db, 600, 10) == []
    outbox.postpone(db, first.event_id, 0, "refused")
    assert [(each.event_id, each.attempts) for each in outbox.claim(db, 0, 10)] == [(first.event_id, 2)]
    outbox.finish(db, first.event_id, "failed", "refused")
    assert outbox.claim(db, 0, 10) == retention.expired(db, -1, 10) == []
    assert outbox.revive(db, routed)
    outbox.finish(db, first.event_id, "delivered")
    assert retention.expired(db, -1, 10) == [routed]


def test_rules_keep_their_versions_and_refuse_a_stale_edit(db):
    assert rules.save(db, "one", "ann").version == rules.save(db, "one", "ann").version == 1
    rules.save(db, "two", "bo", replaces=1)
    with pytest.raises(ConflictError):
        rules.save(db, "three", "ann", replaces=1)
    assert (rules.get(db).text, rules.get(db, 1).text) == ("two", "one")
    assert [(entry.actor, entry.detail) for entry in audit.listing(db)] == [
        ("bo", {"version": 2}),
        ("ann", {"version": 1}),
    ]


def test_a_key_is_stored_hashed_and_ends_with_its_sessions(db):
    key, secret = api_keys.create(db, "desk", "review", "admin")
    token = api_keys.open_session(db, secret, 600)
    assert api_keys.authenticate(db, secret, None) == api_keys.session_key(db, token, None) == key
    assert [key.allows(role) for role in ("submit", "review", "admin")] == [True, True, False]
    stored = str([db.execute(sa.select(table)).all() for table in schema.tables.sorted_tables])
    assert secret not in stored
    assert token not in stored
    assert api_keys.session_key(db, api_keys.open_session(db, secret, -1), None) is None

    api_keys.revoke(db, key.id, "admin")
    assert api_keys.authenticate(db, secret, None) is api_keys.session_key(db, token, None) is None


def test_the_all_access_key_works_only_while_it_is_set(db):
    assert api_keys.authenticate(db, "open", "open").role == "admin"
    assert api_keys.authenticate(db, "open", "changed") is api_keys.authenticate(db, "", None) is None
