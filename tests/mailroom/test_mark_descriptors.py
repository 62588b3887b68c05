import pytest

from inkroute.catalog.migrations import format4_rows
from inkroute.catalog.schema import search
from inkroute.mailroom.archive import mark_descriptors, mark_search, reindexing
from inkroute.methods import Method
from inkroute.recognition.packing import pack
from tests.mailroom.desk import CONTRACT


@pytest.fixture
def stored(desk):
    """The whole descriptors of a letter's marks, by their ids."""
    desk.ingest(CONTRACT)
    found = mark_descriptors.load(desk.services, [row.id for row in desk.rows("marks")])
    assert len(found) >= 3
    return found


def objects(desk):
    return list(desk.services.settings.home.rglob("*.descriptor"))


def packed(found):
    return {id_: pack(descriptor) for id_, descriptor in found.items()}


def test_the_catalog_keeps_under_1600_bytes_of_a_marks_descriptor(desk, stored):
    assert len(objects(desk)) == len(stored)
    assert max(len(row.data) for row in desk.rows("mark_descriptors")) < 1600


@pytest.mark.parametrize("harm", [lambda path: path.unlink(), lambda path: path.write_bytes(b"x\x01")])
def test_a_lost_or_spoilt_object_is_made_again_from_the_crop(desk, stored, harm):
    for path in objects(desk):
        harm(path)
    assert packed(mark_descriptors.load(desk.services, stored)) == packed(stored)


@pytest.mark.parametrize("method", ["default", "paper"])
def test_whole_descriptors_of_format_1_are_found_after_the_migration(desk, monkeypatch, method):
    monkeypatch.setattr(desk.services, "method", Method(method))
    desk.ingest(CONTRACT)
    crop = desk.crop("logo", "alderwick")
    before = mark_search.search(desk.services, "logo", crop)
    whole = mark_descriptors.load(desk.services, [row.id for row in desk.rows("marks")])
    with desk.services.catalog.writing() as db:
        for row in desk.rows("mark_vectors"):
            own = search.mark_descriptors.c.vector_id == row.id
            db.execute(search.mark_descriptors.update().where(own).values(data=pack(whole[row.mark_id])))
        format4_rows.summarise_descriptors(db)
    for path in objects(desk):
        path.unlink()
    assert mark_search.search(desk.services, "logo", crop) == before != []


@pytest.mark.parametrize("generation", [1, 2])
def test_a_large_archive_of_an_earlier_signature_model_is_searched_before_reindex(
    desk, monkeypatch, generation
):
    recogniser = desk.services.method.recogniser("signature")
    with monkeypatch.context() as earlier:
        earlier.setattr(recogniser, "model", f"signature-{generation}-0123456789ab")
        desk.ingest(CONTRACT)
    monkeypatch.setattr(reindexing, "_MOST_UPGRADED", 0)
    assert "may be missed" in reindexing.reindex_warning(desk.services, "signature")
    hits = mark_search.search(desk.services, "signature", desk.crop("signature", "amelia-moreau"))
    assert hits[0].source == CONTRACT
