"""The gallery: enrolled samples, their crops, and their descriptors by model."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import sqlalchemy as sa

from inkroute.catalog.columns import NOW, iso
from inkroute.catalog.directory import changes
from inkroute.catalog.queries import any_row, insert_new, select_fields
from inkroute.catalog.records import audit
from inkroute.catalog.schema.base import counters
from inkroute.catalog.schema.directory import clues, sample_crops, sample_descriptors, samples, senders
from inkroute.catalog.schema.records import legal_holds
from inkroute.catalog.scopes import no_such
from inkroute.errors import ConflictError
from inkroute.names import Kind
from inkroute.recognition.packing import pack, unpack
from inkroute.values import Descriptor, Floats


@dataclass(frozen=True)
class StoredSample:
    """`document_id` is the stored mail that it was enrolled from, if any."""

    id: str
    kind: Kind
    name: str
    document_id: str | None
    created_by: str
    created_at: float

    def to_json(self) -> dict[str, Any]:
        return {
            "id": self.id,
            "kind": self.kind,
            "name": self.name,
            "document": self.document_id,
            "created_at": iso(self.created_at),
        }


@dataclass(frozen=True)
class NewSample:
    """`words` are those of a seal."""

    id: str
    kind: Kind
    name: str
    png: bytes
    descriptor: Descriptor
    document_id: str | None = None
    words: str | None = None


_SAMPLES = select_fields(samples, StoredSample)
_REVISION = counters.c.name == "gallery"
_READ_REVISION = sa.select(counters.c.value).where(_REVISION)


def revision(db: sa.Connection) -> int:
    """Rises with each change to the samples or to their names."""
    return db.execute(_READ_REVISION).scalar_one()


def raise_revision(db: sa.Connection) -> None:
    db.execute(counters.update().where(_REVISION).values(value=counters.c.value + 1))


def sender_spelling(db: sa.Connection, name: str) -> str:
    """The name as a sender has it, perhaps in other capitals. Of a stored pair, the exact one is meant."""
    if db.scalar(sa.select(senders.c.id).where(senders.c.name == name)):
        return name
    # SQLite folds ASCII letters only, so any other may be anything here, as may what ß and İ become.
    wanted = name.casefold()
    pattern = re.sub(r"(?:i?[^a-z0-9 ]|s{2,}|f[fil]+)+", "%", wanted)
    found = db.scalars(sa.select(senders.c.name).where(senders.c.name.ilike(pattern)).order_by(senders.c.id))
    alike = [each for each in found if each.casefold() == wanted]
    if len(alike) > 1:
        raise ConflictError(
            "ambiguous_name",
            f"There are senders called {' and '.join(alike)}. Type one name exactly, or merge them.",
        )
    return alike[0] if alike else name


def add(db: sa.Connection, new: NewSample, actor: str) -> StoredSample:
    """Enrol a sample, unless it already is under this name. A new name becomes a sender."""
    changes.lock(db)
    new = replace(new, name=sender_spelling(db, new.name))
    facts = {"kind": new.kind, "name": new.name, "document_id": new.document_id}
    if insert_new(db, samples, id=new.id, is_new=True, created_by=actor, created_at=NOW, **facts):
        db.execute(sample_crops.insert(), {"sample_id": new.id, "png": new.png})
        put_descriptor(db, new.id, new.descriptor)
        insert_new(
            db, senders, name=new.name, person=new.kind == "signature", created_by=actor, created_at=NOW
        )
        _changed(db, actor, "gallery.add", new)
    stored = get(db, new.id)
    if stored.name != new.name:
        raise ConflictError(
            "already_enrolled",
            f"This very picture is enrolled as {stored.name}. "
            f"Rename that sender, or remove sample {stored.id} first.",
        )
    if new.words and not any_row(db, clues.c.sample_id == new.id):
        sender = sa.select(senders.c.id).where(senders.c.name == new.name).scalar_subquery()
        words = {"kind": "seal", "value": new.words, "sample_id": new.id}
        db.execute(clues.insert().values(sender_id=sender, created_by=actor, created_at=NOW, **words))
        changes.note(db, new.name)
    return stored


def remove(db: sa.Connection, id_: str, actor: str, keep_sender: bool = False) -> StoredSample:
    """Remove a sample, and its sender if nothing else is known of them."""
    changes.lock(db)
    sample = get(db, id_)
    if db.execute(samples.delete().where(samples.c.id == id_)).rowcount:
        if not keep_sender:
            remove_sender_if_empty(db, sample.name)
        _changed(db, actor, "gallery.remove", sample)
    return sample


def remove_sender_if_empty(db: sa.Connection, name: str, made_since: float | None = None) -> None:
    """A department keeps a sender too, unless they were `made_since` a time and are on no list."""
    has_evidence = sa.exists().where(samples.c.name == name) | sa.exists().where(
        clues.c.sender_id == senders.c.id
    )
    kept = has_evidence | sa.exists().where(legal_holds.c.sender_id == senders.c.id)
    unused: sa.ColumnElement[bool] = senders.c.department.is_(None)
    if made_since is not None:
        unused |= (senders.c.created_at >= made_since) & senders.c.own_id.is_(None)
    db.execute(senders.delete().where(senders.c.name == name, unused, ~kept))


def find(db: sa.Connection, id_: str) -> StoredSample | None:
    row = db.execute(_SAMPLES.where(samples.c.id == id_)).first()
    return StoredSample(*row) if row else None


def get(db: sa.Connection, id_: str) -> StoredSample:
    if sample := find(db, id_):
        return sample
    raise no_such("sample")


def listing(
    db: sa.Connection,
    kind: Kind | None = None,
    name: str | None = None,
    document_id: str | None = None,
    after: tuple[str, str, str] | None = None,
    limit: int | None = None,
    text: str | None = None,
    where: sa.ColumnElement[bool] | None = None,
) -> list[StoredSample]:
    """By kind, then name. `after` is the kind, name and id that end the page before."""
    order = (samples.c.kind, samples.c.name, samples.c.id)
    wanted = {"kind": kind, "name": name, "document_id": document_id}
    query = _SAMPLES.where(
        *(samples.c[column] == value for column, value in wanted.items() if value is not None)
    )
    if where is not None:
        query = query.where(where)
    if after:
        query = query.where(sa.tuple_(*order) > after)
    if text:
        query = query.where(samples.c.name.icontains(text, autoescape=True))
    return [StoredSample(*row) for row in db.execute(query.order_by(*order).limit(limit))]


def any_of(db: sa.Connection, kind: Kind) -> bool:
    return bool(listing(db, kind, limit=1))


def crop(db: sa.Connection, id_: str) -> bytes:
    """The sample's picture, as PNG."""
    if png := db.scalar(sa.select(sample_crops.c.png).where(sample_crops.c.sample_id == id_)):
        return png
    raise no_such("sample")


def vectors(
    db: sa.Connection, kind: Kind, model: str, names: Collection[str] | None = None
) -> list[tuple[str, str, Floats | None]]:
    """The id, name and vector of each sample, or of these senders' samples, in order of id.

    There is no vector until this model describes it.
    """
    described = (sample_descriptors.c.sample_id == samples.c.id) & (sample_descriptors.c.model == model)
    query = sa.select(samples.c.id, samples.c.name, sample_descriptors.c.vector)
    query = query.outerjoin(sample_descriptors, described).where(samples.c.kind == kind)
    if names is not None:
        query = query.where(samples.c.name.in_(names))
    rows = sorted(db.execute(query), key=lambda row: row[0])
    return [(id_, name, None if data is None else np.frombuffer(data, "<f4")) for id_, name, data in rows]


def descriptors(db: sa.Connection, ids: Sequence[str], model: str) -> dict[str, Descriptor]:
    column = sample_descriptors.c
    query = sa.select(column.sample_id, column.data).where(column.sample_id.in_(ids), column.model == model)
    return {id_: unpack(data) for id_, data in db.execute(query)}


def put_descriptor(db: sa.Connection, id_: str, descriptor: Descriptor) -> None:
    """Does nothing if the sample has been removed meanwhile."""
    if db.scalar(sa.select(samples.c.id).where(samples.c.id == id_).with_for_update(read=True)):
        vector, data = descriptor.vectors[0].astype("<f4").tobytes(), pack(descriptor, read_often=True)
        insert_new(db, sample_descriptors, sample_id=id_, model=descriptor.model, vector=vector, data=data)


def unconsidered(db: sa.Connection, limit: int) -> list[StoredSample]:
    """The samples that the mail waiting in review has not been compared with yet."""
    return [
        StoredSample(*row) for row in db.execute(_SAMPLES.where(samples.c.is_new == sa.true()).limit(limit))
    ]


def set_considered(db: sa.Connection, ids: Sequence[str]) -> None:
    db.execute(samples.update().where(samples.c.id.in_(ids)).values(is_new=False))


def _changed(db: sa.Connection, actor: str, action: str, sample: NewSample | StoredSample) -> None:
    raise_revision(db)
    changes.note(db, sample.name)
    audit.record(db, actor, action, sample.id, kind=sample.kind, name=sample.name)
