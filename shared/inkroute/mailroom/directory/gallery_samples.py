"""Enrolling samples."""

import hashlib
from dataclasses import replace

from inkroute import pipeline
from inkroute.catalog.directory import samples
from inkroute.catalog.directory.samples import NewSample, StoredSample
from inkroute.catalog.mail import documents
from inkroute.common.imaging import encode_png
from inkroute.common.strings import checked_name
from inkroute.mailroom.services import Services
from inkroute.names import Kind
from inkroute.pruning.gallery import Gallery
from inkroute.senders.seals import lasting_words
from inkroute.values import Grey, MatchResult


def prepare(services: Services, kind: Kind, name: str, crop: Grey) -> NewSample:
    """Describe a tidy crop, and read it if it is a seal. Its id is its hash, so it is enrolled only once."""
    id_ = hashlib.sha256(f"{kind} {crop.shape}".encode() + crop.tobytes()).hexdigest()[:20]
    name, descriptor = checked_name(name), pipeline.describe(services.method, kind, crop)
    words = " ".join(services.method.reader.read_seal(crop).split()) if kind == "seal" else ""
    return NewSample(
        id_, kind, name, encode_png(crop), descriptor, words=words if lasting_words(words) else None
    )


def recognise(services: Services, sample: NewSample, gallery: Gallery) -> MatchResult:
    """Whose samples in a gallery a new one is like."""
    method, kind, descriptor = services.method, sample.kind, sample.descriptor
    shortlist = method.recogniser(kind).shortlist(descriptor, gallery) if gallery else []
    return pipeline.recognise(method, kind, descriptor, shortlist, gallery)


def enrol(
    services: Services, kind: Kind, name: str, crop: Grey, actor: str, document: str | None = None
) -> StoredSample:
    """Every process uses the sample from its next step on. Waiting mail meets it in `rerouting`.

    A sample cut from a stored `document` is deleted with it.
    """
    sample = replace(prepare(services, kind, name, crop), document_id=document)
    with services.catalog.writing() as db:
        if document:
            documents.get(db, document, lock=True)
        return samples.add(db, sample, actor)
