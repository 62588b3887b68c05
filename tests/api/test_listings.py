import csv
import io

import pytest
from hypothesis import given
from hypothesis import strategies as st

from inkroute.catalog.directory import senders
from inkroute.catalog.mail import lifecycle, marks, outbox
from inkroute.catalog.search import words
from inkroute.results import Route, SenderMatch
from inkroute.values import Box, Candidate, Detection, MarkedPage, MatchResult
from inkroute_workers.api.routes import listings
from inkroute_workers.api.spreadsheet import inert
from tests.api.running import refusal
from tests.catalog.rows import add_document

FORMULA = '=HYPERLINK("http://example.invalid","Grüße,\n;+1")'


@pytest.fixture
def stocked(on_each_database, api):
    """Seven documents: three went to legal, and the oldest of those is Ito's."""
    with api.services.catalog.writing() as db:
        ids = [add_document(db, f"scan-{n}.pdf", {"subject": f"100% offer {n}"}) for n in range(6)]
        ids.append(add_document(db, FORMULA))
        for id_ in ids[:3]:
            lifecycle.decide(db, id_, Route("legal", "contracts", ("a reason",)), 0)
        marks.add_detected(
            db, ids[0], MarkedPage(1, 99, 99, ()), [Detection("seal", Box(0, 0, 9, 9), 0.9)] * 2
        )
        for mark in marks.of_document(db, ids[0]):
            marks.set_naming(db, mark.id, MatchResult(Candidate("@Ito", 0.9)))
    return ids


def test_filters_narrow_a_listing_and_pages_cover_it_once(stocked, admin):
    def listed(**query):
        pages = [admin.get("/v1/documents", params=query).json()]
        while pages[-1]["next"]:
            pages.append(admin.get("/v1/documents", params=query | {"after": pages[-1]["next"]}).json())
        return [stocked.index(item["id"]) for page in pages for item in page["items"]]

    assert (
        listed(limit=2) == listed(limit=7) == listed(order="oldest", limit=3)[::-1] == [6, 5, 4, 3, 2, 1, 0]
    )
    assert listed(status="routed") == listed(to="legal", limit=1) == [2, 1, 0]
    assert listed(sender="@Ito") == [0]
    assert listed(text="0% OFFER 4") == [4]
    assert (
        listed(text="scan_") == listed(until="2020-01-01") == listed(since="2999-01-01T00:00:00+02:00") == []
    )
    assert listed(since="2020-01-01", status="queued") == [6, 5, 4, 3]
    counts = admin.get("/v1/counts").json()
    assert (counts["statuses"]["queued"], counts["departments"]) == (4, {"legal": 3})


def test_the_export_has_every_row_that_fits_and_no_formula(stocked, admin, monkeypatch):
    monkeypatch.setattr(listings, "_ROWS_AT_ONCE", 3)

    def exported(**query):
        text = admin.get("/v1/documents.csv", params=query).content.decode("utf-8-sig")
        return list(csv.DictReader(io.StringIO(text, newline="")))

    rows = exported()
    assert [row["id"] for row in rows] == stocked[::-1]
    assert rows[0]["source"] == "'" + FORMULA.replace(";+", ";'+")
    assert (rows[-1]["senders"], rows[-1]["department"]) == ("'@Ito", "legal")
    assert (len(exported(to="legal")), exported(to="nowhere")) == (3, [])


def test_a_cursor_that_no_page_gave_is_refused(stocked, admin):
    for after in ("zzz", "1", stocked[0][:-1], stocked[0] + "\n"):
        for path in ("documents", "gallery"):
            assert refusal(admin.get(f"/v1/{path}", params={"after": after})) == (422, "bad_request")
        response = admin.post("/v1/rules/dry-run", params={"after": after}, json={"text": ""})
        assert refusal(response) == (422, "bad_request")


def test_one_filter_finds_names_senders_and_words(stocked, api, admin):
    with api.services.catalog.writing() as db:
        senders.add(db, "Überland Öl", False, "test")
        lifecycle.set_sender(db, stocked[1], SenderMatch("Überland Öl", 0.9, ()))
        words.put(db, stocked[0], 1, ["final", "demand", "for", "payment"])

    def listed(**query):
        return [
            stocked.index(item["id"]) for item in admin.get("/v1/documents", params=query).json()["items"]
        ]

    assert listed(q="überl") == listed(sender="Überland Öl") == [1]
    assert listed(q="Payment demand") == listed(words='"final demand"') == [0]
    assert listed(q="scan-3") == [3]
    assert listed(words="scan") == listed(text="payment") == listed(q="_") == []


def test_the_state_of_delivery_is_in_the_list_the_counts_and_the_export(stocked, api, admin):
    with api.services.catalog.writing() as db:
        outbox.finish(db, f"evt_{stocked[0]}", "delivered")
        outbox.finish(db, f"evt_{stocked[1]}", "failed", "=refused")
    items = admin.get("/v1/documents", params={"order": "oldest", "limit": 4}).json()["items"]
    states = [item["delivery"] and item["delivery"]["state"] for item in items]
    assert states == ["delivered", "failed", "pending", None]
    counted = admin.get("/v1/counts").json()["deliveries"]
    assert counted == {"pending": 1, "delivered": 1, "skipped": 0, "failed": 1}
    assert [item["id"] for item in admin.get("/v1/documents?delivery=delivered").json()["items"]] == stocked[
        :1
    ]
    (row,) = csv.DictReader(admin.get("/v1/documents.csv?delivery=failed").text.splitlines())
    assert (row["source"], row["delivery"], row["delivery_error"]) == ("scan-1.pdf", "failed", "'=refused")


@given(st.text('=+-@;\t\r\n "a1'))
def test_no_part_of_a_cell_begins_a_formula_whatever_the_separator(text):
    cell = inert(text)
    assert cell.replace("'", "") == text
    for separator in ";\t\r\n":
        assert not any(part.lstrip(' "').startswith(tuple("=+-@")) for part in cell.split(separator))
