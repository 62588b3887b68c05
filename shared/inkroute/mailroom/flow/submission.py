"""Taking mail in, and trying it again."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import sqlalchemy as sa

from inkroute.catalog.mail import documents, lifecycle, marks, messages, outbox, parts, steps
from inkroute.catalog.mail.documents import UNFINISHED, Document
from inkroute.catalog.mail.steps import Step
from inkroute.catalog.records import audit, erasures, filed_copies
from inkroute.catalog.search import counts
from inkroute.common.strings import storable
from inkroute.errors import BacklogError, ConflictError, InputError, UnavailableError
from inkroute.mailroom.analysis import checked_metadata, checked_split, outline_of
from inkroute.mailroom.archive import images
from inkroute.mailroom.flow.parts import routing_step
from inkroute.mailroom.services import Services
from inkroute.names import SplitMode
from inkroute.pages import UNREAD, UNREAD_BECAUSE, Outline, count_pages
from inkroute.stages import FIRST
from inkroute.storage import keys

_LONGEST_SOURCE = 1000
_LONGEST_LIVE_STACK = 200
"""A stack of more pages is bulk mail, so that single letters do not wait behind it."""


@dataclass(frozen=True)
class Receipt:
    """`steps` are for the caller to queue. There are none unless it is `new`, or takes another `split`."""

    document: Document
    new: bool
    steps: list[Step]


def submit(
    services: Services,
    file: bytes | Path,
    source: str,
    *,
    actor: str,
    metadata: Mapping[str, str] | None = None,
    bulk: bool = False,
    idempotency_key: str | None = None,
    limit_backlog: bool = True,
    refusal: InputError | None = None,
    split: SplitMode = "check",
    filed_in: str | None = None,
    fields: bool = False,
) -> Receipt:
    """Store mail, and return once it cannot be lost.

    The same bytes with the same metadata, the file's name aside, give the first document again. With other
    metadata they are a document of their own, which is a `duplicate_of` the first. The first takes another
    `split` while it waits untouched. Later that is refused, since no mail may be delivered twice.

    With `fields` its pages are read before routing, even if that has no use for them.
    `split` says whether the file is one document or a stack. A `refusal` is for a file that cannot be read
    and has no caller to be told. It is stored unopened, as a failed document of no pages, where a person
    will see it. `filed_in` is where the intake keeps the file, for erasure to find it.
    """
    checked_split(split)
    given = checked_metadata(metadata or {})
    if not (refusal or isinstance(file, bytes)):
        count_pages(file)  # refuses a file that is too large before it is in memory
    data = file if isinstance(file, bytes) else _read(file)
    page_count, known, sent = Outline(0, given) if refusal else outline_of(data, source, given)
    sha256 = hashlib.sha256(data).hexdigest()
    bulk = bulk or (split in ("auto", "separators") and page_count > _LONGEST_LIVE_STACK)

    def receipt(db: sa.Connection, document: Document, new: bool) -> Receipt:
        if idempotency_key:
            documents.bind_key(db, document.id, actor, idempotency_key, [sha256, given])
        audit.record(db, actor, "document.submit", document.id, repeated=not new)
        if filed_in:
            filed_copies.add(db, document, filed_in)
        if not (new or refusal) and _takes_split(db, document, split):
            parts.drop_proposal(db, document.id)
            lifecycle.set_split(db, document.id, split, depth)
            lifecycle.start_over(db, document.id)
            return Receipt(documents.get(db, document.id), new, _begin(db, document))
        if new and refusal:
            lifecycle.fail(db, document.id, refusal)
            return Receipt(documents.get(db, document.id), new, [])
        return Receipt(document, new, _begin(db, document) if new else [])

    def same_among(db: sa.Connection, copies: list[Document]) -> Document | None:
        """Only this one is locked. Locking every copy would deadlock with a submission that adds one."""
        same = next((each for each in copies if _same_metadata(each.metadata, known, given)), None)
        return same and documents.find(db, same.id, lock=True)

    id_ = documents.new_id()
    depth = page_count if fields else services.reading_depths()(known, split, page_count)
    with services.catalog.writing() as db:
        if same := same_among(db, documents.with_hash(db, sha256)):
            return receipt(db, same, new=False)
        if idempotency_key:
            documents.check_key(db, actor, idempotency_key, [sha256, given])
        if limit_backlog and counts.backlog(db, bulk) >= services.settings.backlog_limit:
            raise BacklogError(
                "backlog_full",
                f"{services.settings.backlog_limit} documents are already waiting. "
                "Send this one again later.",
            )
        erasures.add(db, id_, at_once=False)
    services.store.put(keys.original(id_), data)
    facts = {
        "sha256": sha256,
        "size": len(data),
        "page_count": page_count,
        "bulk": bulk,
        "submitted_by": actor,
        "split": split,
        "reading_depth": depth,
    }
    with services.catalog.writing() as db:
        new = False
        while not (new or (same := same_among(db, copies := documents.with_hash(db, sha256)))):
            new = documents.add(db, id_, source[-_LONGEST_SOURCE:], known, copies, **facts)
        if new and not erasures.cancel(db, id_):
            raise UnavailableError(
                "interrupted", "The upload was deleted while it was stored. Send it again."
            )
        messages.add(db, id_, sent if new else ())
        accepted = receipt(db, same or documents.get(db, id_), new)
    if not new:
        services.store.erase(keys.prefix(id_))
    return accepted


def retry(services: Services, id_: str, actor: str) -> list[Step]:
    """Start a failed or `outdated` document again from its original, or try its failing deliveries now."""
    with services.catalog.reading() as db:
        document = documents.get(db, id_)
        is_unread = not document.page_count or (
            document.is_outdated and not parts.any_in(db, id_, "pending", "stored")
        )
    if is_unread:
        return _read_again(services, document, actor)
    with services.catalog.writing() as db:
        document = documents.get(db, id_, lock=True)
        if document.status != "failed" and not outbox.revive(db, id_):
            raise ConflictError(
                "not_failed",
                f"The document's status is {document.status}. Only what has failed can be retried.",
            )
        audit.record(db, actor, "document.retry", id_)
        if document.status != "failed":
            return []
        if parts.any_in(db, id_, "pending", "stored"):
            # Some of its parts may have been delivered, so it goes on from where it failed.
            parts.resume(db, id_)
            return steps.add(db, [routing_step(document)])
        parts.drop_proposal(db, id_)
        lifecycle.start_over(db, id_)
        return _begin(db, document)


def _same_metadata(stored: Mapping[str, str], known: Mapping[str, str], given: Mapping[str, str]) -> bool:
    """A header that was not read when the first copy was stored makes no difference."""
    names = (stored.keys() | (known.keys() & map(storable, given))) - {"filename", UNREAD}
    return all(stored.get(name) == known.get(name) for name in names)


def _takes_split(db: sa.Connection, stored: Document, split: SplitMode) -> bool:
    """Whether mail that is sent again must start over in that mode. The default, `check`, asks for none."""
    if split in ("check", stored.split) or stored.page_count < 2:
        return False
    is_cut = parts.any_in(db, stored.id, "pending", "stored")
    if split == "none" and stored.status == "routed" and not is_cut:
        return False
    if is_cut or stored.status not in ("review", "failed") or stored.decided_by or stored.sender_named_by:
        state = "is still being worked on. Send it again when that has ended"
        if stored.status not in UNFINISHED:
            state = "has been cut, routed or handled since. Correct its cuts in review, or delete it first"
        raise ConflictError(
            "other_split", f"This file is stored as {stored.id} with split={stored.split}, and {state}."
        )
    return True


def _read_again(services: Services, seen: Document, actor: str) -> list[Step]:
    """Open what was stored unopened, or by an earlier release, as new mail is; or raise why that fails."""
    given = {name: value for name, value in seen.metadata.items() if name not in (UNREAD, UNREAD_BECAUSE)}
    page_count, known, sent = outline_of(services.store.get(keys.original(seen.id)), seen.source, given)
    depth = services.reading_depths()(known, seen.split, page_count)
    with services.catalog.writing() as db:
        if documents.get(db, seen.id, lock=True) != seen:
            raise ConflictError("changed", "The document has changed meanwhile. Look at it again.")
        audit.record(db, actor, "document.retry", seen.id)
        pictured = marks.of_document(db, seen.id, weak=True)
        parts.drop_proposal(db, seen.id)
        lifecycle.describe(db, seen, page_count, known, depth)
        lifecycle.start_over(db, seen.id)
        messages.add(db, seen.id, sent)
        follow = _begin(db, documents.get(db, seen.id))
    images.forget(services, seen, pictured)
    return follow


def _begin(db: sa.Connection, document: Document) -> list[Step]:
    whole = Step(document.id, FIRST, 1, document.page_count, document.bulk)
    return steps.add(db, steps.covering(whole, range(1, document.page_count + 1)))


def _read(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise InputError(
            "unreadable", f"The file cannot be read ({error.strerror}). Check its path and permissions."
        ) from error
