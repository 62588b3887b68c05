"""Documents: adding, finding and removing them."""

import hashlib
import json
import secrets
import time
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Final, Literal, get_args

import sqlalchemy as sa

from inkroute.catalog.columns import NOW, iso
from inkroute.catalog.queries import any_row, as_dict, insert_new
from inkroute.catalog.schema.mail import documents, idempotency_keys
from inkroute.catalog.scopes import no_such
from inkroute.errors import ConflictError
from inkroute.names import SplitMode
from inkroute.pages import PAGING, UNREAD
from inkroute.results import Extraction, Field, Hold, Route, SenderMatch, json_or_null
from inkroute.text.matching.spellings import folded_lines

Status = Literal["queued", "processing", "routed", "review", "failed"]

STATUSES: Final[tuple[Status, ...]] = get_args(Status)

UNFINISHED: Final[tuple[Status, ...]] = ("queued", "processing")

SENDER_COLUMNS: Final = ("sender", "sender_score", "sender_because", "sender_named_by", "sender_own_id")

_IS = documents.c.id == sa.bindparam("document")

_FIND = sa.select(documents).where(_IS)

_LOCK = _FIND.with_for_update()

_WITH_HASH = sa.select(documents).where(documents.c.sha256 == sa.bindparam("hash")).order_by(documents.c.id)


@dataclass(frozen=True)
class Document:
    """`revision` rises with each outcome. A part of a stack has the stack's id as `file_id`.

    `decided_by` is set when a person chose the route, and `sender_named_by` when one named the sender.
    `reading_depth` says which pages are read before routing. `postponed` counts the times that a change has
    overtaken its routing. `duplicate_of` is the stored document that this one repeats.
    `paging` says by which rules its pages are numbered; see `pages.paging`.
    """

    id: str
    source: str
    size: int
    page_count: int
    metadata: dict[str, str]
    bulk: bool
    submitted_by: str
    status: Status
    revision: int
    error: dict[str, str] | None
    route: Route | None
    rules_version: int | None
    decided_by: str | None
    created_at: float
    finished_at: float | None
    sender: SenderMatch | None = None
    sender_named_by: str | None = None
    split: SplitMode = "none"
    file_id: str | None = None
    duplicate_of: str | None = None
    versions: dict[str, Any] | None = field(default=None, compare=False)
    sha256: str = field(default="", repr=False)
    extraction: Extraction = field(default_factory=Extraction)
    urgent: bool = False
    paging: int | None = field(default=None, compare=False)
    reading_depth: int = field(default=0, compare=False)
    postponed: int = field(default=0, compare=False)

    @property
    def waits_for_a_change(self) -> bool:
        """Whether it is in review, and not because a person sent it back there."""
        return self.status == "review" and not self.decided_by

    @property
    def is_outdated(self) -> bool:
        """Whether an earlier release left some of it unread, and it has gone nowhere yet."""
        undecided = self.status in ("review", "failed") and not self.file_id
        return undecided and self.paging != PAGING and UNREAD in self.metadata

    def to_json(self) -> dict[str, Any]:
        return {
            "id": self.id,
            "status": self.status,
            "source": self.source,
            "error": self.error,
            "route": self.route.to_json() if self.route else None,
            "sender": json_or_null(self.sender),
            "duplicate_of": self.duplicate_of,
            **self.extraction.to_json(),
            "corrected": sorted(self.extraction.corrected),
            "urgent": self.urgent,
            "metadata": self.metadata,
            "page_count": self.page_count,
            "outdated": self.is_outdated,
            "revision": self.revision,
            "decided_by": self.decided_by,
            "versions": self.versions,
            "created_at": iso(self.created_at),
            "finished_at": iso(self.finished_at),
        }


def new_id() -> str:
    """32 hex digits that sort by time, so that an id is also a place in a listing."""
    return f"{time.time_ns() // 1000:014x}{secrets.token_hex(9)}"


def add(
    db: sa.Connection,
    id_: str,
    source: str,
    metadata: Mapping[str, str],
    copies: Sequence[Document] = (),
    **facts: Any,
) -> bool:
    """Add a queued document. `facts` are its other columns, and `copies` all those with its `sha256`.

    False means that another copy has been added since: two that saw the same copies have the same key.
    """
    key = _hash([facts["sha256"], [each.id for each in copies]])
    facts = {"copy_key": key, "duplicate_of": copies[0].id if copies else None} | facts
    return insert_new(
        db,
        documents,
        id=id_,
        source=source,
        metadata=dict(metadata),
        search_text=search_text(source, metadata),
        status="queued",
        revision=0,
        created_at=NOW,
        started_at=NOW,
        **facts,
    )


def bind_key(db: sa.Connection, document: str, actor: str, key: str, request: object) -> None:
    """Tie a caller's idempotency key to a request, or refuse it if it is tied to another."""
    hashes = {"key_hash": _hash([actor, key]), "request_hash": _hash(request)}
    if not insert_new(db, idempotency_keys, document_id=document, **hashes):
        check_key(db, actor, key, request)


def check_key(db: sa.Connection, actor: str, key: str, request: object) -> None:
    bound = sa.select(idempotency_keys.c.request_hash).where(
        idempotency_keys.c.key_hash == _hash([actor, key])
    )
    if db.scalar(bound) not in (None, _hash(request)):
        raise ConflictError(
            "idempotency_conflict",
            "This idempotency key was used for another file or other metadata. Use a new key for new mail.",
        )


def find(db: sa.Connection, id_: str, lock: bool = False) -> Document | None:
    """Whoever changes a document, its steps or its marks takes this `lock` before any other."""
    row = db.execute(_LOCK if lock else _FIND, {"document": id_}).first()
    return from_row(row) if row else None


def get(db: sa.Connection, id_: str, lock: bool = False) -> Document:
    if document := find(db, id_, lock):
        return document
    raise no_such("document")


def with_hash(db: sa.Connection, sha256: str) -> list[Document]:
    """The documents that have the same bytes, oldest first."""
    return [from_row(row) for row in db.execute(_WITH_HASH, {"hash": sha256})]


def any_from(db: sa.Connection, sender: str) -> bool:
    return any_row(db, documents.c.sender == sender)


def sources(db: sa.Connection, ids: Collection[str]) -> dict[str, str]:
    return as_dict(db, sa.select(documents.c.id, documents.c.source).where(documents.c.id.in_(ids)))


def remove(db: sa.Connection, id_: str) -> None:
    db.execute(documents.delete().where(documents.c.id == id_))
    db.execute(documents.update().where(documents.c.duplicate_of == id_).values(duplicate_of=None))


def from_row(row: sa.Row[Any]) -> Document:
    """The document in a whole row of `documents`."""
    values = {name: value for name, value in row._mapping.items() if name in Document.__dataclass_fields__}
    values["error"] = {"code": row.error_code, "message": row.error_message} if row.error_code else None
    values["route"] = row.destination and Route(
        row.destination,
        row.rule,
        tuple(row.because),
        suggested=row.suggested,
        confidence=row.confidence,
        holds=tuple(map(Hold.from_json, row.holds or ())),
    )
    values["sender"] = row.sender and SenderMatch(
        row.sender, row.sender_score, tuple(row.sender_because), row.sender_own_id
    )
    fields = {name: Field.from_json(each) for name, each in (row.fields or {}).items()}
    return Document(
        **values, extraction=Extraction(row.type, fields, corrected=frozenset(row.corrected or ()))
    )


def search_text(source: str, metadata: Mapping[str, str]) -> str:
    return folded_lines([source, *metadata.values()])


def _hash(value: object) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()
