import shutil
from contextlib import closing

import numpy as np
import pytest

from inkroute.catalog.database import Catalog
from inkroute.catalog.mail import documents
from inkroute.catalog.search import descriptors, index_files
from inkroute.catalog.search.nearest import nearest
from inkroute.settings import Settings
from inkroute.values import Descriptor
from tests.catalog.rows import add_marks, unit_vectors


def stock(catalog, vectors, model="new", kind="seal"):
    with catalog.writing() as db:
        return add_marks(db, descriptors.add_space(db, kind, model, vectors.shape[1]), vectors)


def found(catalog, views, size=1, model="new"):
    return nearest(catalog, "seal", Descriptor(model, np.atleast_2d(views)), size)


def test_every_view_probes_and_the_nearest_come_first(catalog):
    vectors, views = unit_vectors(150), unit_vectors(3, seed=1)
    _, ids = stock(catalog, vectors)
    exact = np.argsort(-(views @ vectors.T).max(axis=0))[:10]
    assert found(catalog, views, 40)[:10] == [ids[row] for row in exact]


def test_other_models_and_kinds_are_never_found(catalog):
    vectors = unit_vectors(2)
    _, (new,) = stock(catalog, vectors[:1])
    _, (old,) = stock(catalog, unit_vectors(1, dimensions=8), model="old")
    stock(catalog, vectors[1:], kind="logo")
    assert found(catalog, vectors[1], 10) == [new]
    assert found(catalog, vectors[1], 10, model="unheard of") == []
    with catalog.reading() as db:
        assert descriptors.outdated(db, "seal", "new", 10) == [old]


def test_only_an_earlier_generation_of_the_same_model_is_superseded(catalog):
    models = ("seal-9-ab12", "seal-10-cd34", "seal-11-ab12", "paper-hog-1", "unnumbered")
    earlier, *_ = [stock(catalog, unit_vectors(1), model=model)[1] for model in models]
    with catalog.reading() as db:
        assert descriptors.superseded(db, "seal", "seal-10-ab12", 10) == earlier
        assert descriptors.superseded(db, "logo", "seal-10-ab12", 10) == []


@pytest.fixture
def indexed(tmp_path, monkeypatch):
    """A SQLite catalog with an index file, and the folder of that file."""
    monkeypatch.setattr(index_files, "MOST_UNINDEXED", 20)
    with closing(Catalog(Settings(home=tmp_path))) as catalog:
        stock(catalog, unit_vectors(60))
        index_files.refresh(catalog)
        yield catalog, tmp_path / "catalog-index"


def test_marks_are_found_before_and_after_they_reach_the_file(indexed):
    catalog, folder = indexed
    (before,) = folder.iterdir()
    vectors = unit_vectors(30, seed=2)
    _, ids = stock(catalog, vectors)
    assert found(catalog, vectors[7]) == [ids[7]]
    index_files.refresh(catalog)
    (after,) = folder.iterdir()
    assert after != before
    assert found(catalog, vectors[7]) == [ids[7]]


def test_a_deleted_mark_is_gone_at_once_and_then_from_the_file_too(indexed):
    catalog, folder = indexed
    vector = unit_vectors(1, seed=3)
    document, (mark,) = stock(catalog, vector)
    shutil.rmtree(folder)
    index_files.refresh(catalog)
    stored = vector.astype(np.float16).tobytes()
    assert stored in next(folder.iterdir()).read_bytes()

    with catalog.writing() as db:
        documents.remove(db, document)
    assert len(found(catalog, vector, 5)) == 5
    assert mark not in found(catalog, vector, 5)
    index_files.refresh(catalog)
    assert [stored in file.read_bytes() for file in folder.iterdir()] == [False]


@pytest.mark.parametrize("harm", [shutil.rmtree, lambda folder: next(folder.iterdir()).write_bytes(b"cut")])
def test_a_lost_or_damaged_file_costs_no_hit_and_is_rebuilt(indexed, harm):
    catalog, folder = indexed
    query = unit_vectors(60)[5]
    expected = found(catalog, query)
    harm(folder)
    assert found(catalog, query) == expected
    index_files.refresh(catalog)
    assert [file.stat().st_size > 1000 for file in folder.iterdir()] == [True]
    assert found(catalog, query) == expected
