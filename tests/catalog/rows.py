"""Rows to test the catalog with."""

import secrets

import numpy as np

from inkroute.catalog.mail import documents, marks
from inkroute.catalog.search import descriptors
from inkroute.values import Box, Descriptor, Detection, MarkedPage


def add_document(db, source="letter.pdf", metadata=None, bulk=False):
    id_ = documents.new_id()
    facts = {"sha256": secrets.token_hex(32), "size": 1, "page_count": 1, "submitted_by": "test"}
    documents.add(db, id_, source, metadata or {}, bulk=bulk, **facts)
    return id_


def add_marks(db, space, vectors):
    """One document with a mark for each vector; gives its id and the marks' ids."""
    id_ = add_document(db)
    marks.add_detected(
        db, id_, MarkedPage(1, 100, 100, ()), [Detection(space.kind, Box(0, 0, 9, 9), 0.9)] * len(vectors)
    )
    ids = [mark.id for mark in marks.of_document(db, id_)]
    for mark, vector in zip(ids, vectors, strict=True):
        descriptors.put(db, mark, space.id, Descriptor(space.model, vector[None]))
    return id_, ids


def unit_vectors(count, seed=0, dimensions=16):
    vectors = np.random.default_rng(seed).normal(size=(count, dimensions)).astype(np.float32)
    return vectors / np.linalg.norm(vectors, axis=1, keepdims=True)
