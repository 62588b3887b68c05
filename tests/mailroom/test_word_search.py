from dataclasses import replace

import pytest

from inkroute.catalog.scopes import Scope
from inkroute.catalog.search import words
from inkroute.errors import InputError
from inkroute.mailroom.archive import erasing, indexing
from inkroute.mailroom.archive.word_search import search_words
from inkroute.mailroom.flow import local
from inkroute.storage import keys
from tests.text.sheets import scan, texts


def store(desk, name, *pages, background=True):
    id_ = local.ingest(desk.services, scan(*pages), name, "test").document.id
    if background:
        local.finish(desk.services, id_, background=True)
    return id_


def without_index(desk, *pages):
    settings = desk.services.settings
    desk.services.settings = replace(settings, index_text=False)
    id_ = store(desk, "old.tif", *pages)
    desk.services.settings = settings
    return id_


def found(desk, query, **options):
    return [(hit.source, hit.page) for hit in search_words(desk.services, query, **options)]


def test_stored_mail_is_found_by_its_words(desk):
    store(desk, "a.tif", ["Invoice for forty pallets"], ["Late payment fee", "Order 4711 of the quarry"])
    store(desk, "b.tif", ["Payment came late", "Invoice enclosed"])
    assert found(desk, "INVOÍCE") == [("b.tif", 1), ("a.tif", 1)]
    assert found(desk, "invoice", top=1) == [("b.tif", 1)]
    assert found(desk, "pallets quarry 4711") == [("a.tif", 2)]
    assert found(desk, '"late payment"') == [("a.tif", 2)]
    assert found(desk, "pall*") == [("a.tif", 1)]
    assert found(desk, "pall") == found(desk, "pallets enclosed") == []
    assert found(desk, "invoice", scope=Scope(("legal",))) == []
    (hit,) = search_words(desk.services, "quarry")
    assert "4711" in hit.text and 280 < hit.box.x0 < hit.box.x1 < 430 and 250 < hit.box.y0 < 275
    for typed in ("invoice OR x", "NEAR(invoice", "invoice' | 'x", "%voice", 'x"y:*', "_nvoice", "\0x\ud800"):
        assert found(desk, typed) == []
    with pytest.raises(InputError, match="needs 1 to"):
        found(desk, " *? ")


def test_deleting_mail_erases_its_words(desk):
    kept, gone = store(desk, "a.tif", ["Invoice enclosed"]), store(desk, "b.tif", ["Invoice from Quixotry"])
    assert found(desk, "quixotry")
    erasing.delete(desk.services, gone, "test")
    assert found(desk, "quixotry") == [] and found(desk, "invoice") == [("a.tif", 1)]
    assert [row.document_id for row in desk.rows("page_words")] == [kept]
    files = [path for path in desk.services.settings.home.rglob("*") if path.is_file()]
    assert not [path for path in files if b"uixotry" in path.read_bytes()]


def test_mail_that_was_stored_without_its_text_is_indexed_later(desk):
    old, lost = without_index(desk, ["Invoice enclosed"]), without_index(desk, ["Reminder"])
    desk.services.store.erase(keys.prefix(lost))
    assert found(desk, "invoice") == [] and indexing.unindexed(desk.services) == [lost, old]
    assert indexing.index_now(desk.services, old) is None
    assert indexing.index_now(desk.services, lost).code == "object_missing"
    assert found(desk, "invoice") == [("old.tif", 1)] and indexing.unindexed(desk.services) == [lost]


def test_the_whole_text_may_be_asked_for_before_the_background_stage_runs(desk):
    id_ = store(desk, "a.tif", ["Invoice enclosed"], background=False)
    assert texts(indexing.whole_text(desk.services, id_)[0]) == ["Invoice enclosed"]
    local.finish(desk.services, id_, background=True)
    with desk.services.catalog.reading() as db:
        assert db.scalars(words.matching(db, "enclosed")).all() == [id_]
    assert len(desk.rows("page_words")) == 1


@pytest.mark.parametrize(("latest", "many"), [(1000, 60), (1000, 1), (2, 1), (1, 60)])
def test_a_search_finds_the_same_whichever_of_its_words_are_common(desk, monkeypatch, latest, many):
    monkeypatch.setattr(words, "_LATEST_PAGES", latest)
    monkeypatch.setattr(words, "_MANY_DOCUMENTS", many)
    for name, text in (("a", "Late payment of 9,90 by Müller"), ("b", "Payment late"), ("c", "Late payment")):
        stored = local.ingest(
            desk.services, f"{text}\nOur reference stands above.".encode(), f"{name}.txt", "test"
        )
        local.finish(desk.services, stored.document.id, background=True)
    for query, names in {
        "late": "cba",
        "pay* reference": "cba",
        '"late payment"': "ca",
        '"payment late" above': "b",
        "late Mueller 9.90": "a",
        "late lat": "",
        "late ayment": "",
    }.items():
        assert "".join(name[0] for name, _ in found(desk, query)) == names, query
