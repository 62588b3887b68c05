"""Deleting mail, on request and by age."""

from contextlib import suppress

from inkroute.catalog import audit, documents, erasures, outbox, parts, revisions, samples, senders, words
from inkroute.errors import NotFoundError, UnavailableError
from inkroute.mailroom.services import Services
from inkroute.storage import keys

_DAY = 86_400


def delete(
    services: Services, id_: str, actor: str, keep_samples: bool = False, revision: int | None = None
) -> None:
    """Delete a document with all that came of it: its text, its parts, and what was learnt from it.

    Once the rows are gone the deletion stands: `sweep` erases any object that is left.
    """
    removed = _remove_rows(services, id_, actor, keep_samples, revision)
    with suppress(UnavailableError):
        _erase(services, removed)


def expire(services: Services, limit: int = 200) -> int:
    """Delete routed mail past the retention time, and say how much. What was learnt from it stays."""
    if services.settings.retention_days is None:
        return 0
    with services.catalog.reading() as db:
        old = documents.expired(db, services.settings.retention_days * _DAY, limit)
    removed: list[str] = []
    for id_ in old:
        with suppress(NotFoundError):
            removed += _remove_rows(services, id_, "retention", keep_samples=True)
    with suppress(UnavailableError):
        _erase(services, removed)
    return len(old)


def sweep(services: Services, limit: int = 200) -> int:
    """Erase the objects of deleted mail and of uploads that were cut short, and count those."""
    with services.catalog.reading() as db:
        due = erasures.due(db, limit)
    _erase(services, due)
    # A reader may have kept an earlier deletion from emptying the log.
    services.catalog.scrub()
    return len(due)


def _remove_rows(
    services: Services, id_: str, actor: str, keep_samples: bool, revision: int | None = None
) -> list[str]:
    """Gives the ids of all the documents that went: a stack and its parts go together."""
    with services.catalog.writing() as db:
        ids = parts.lock_for_deletion(db, id_)
        revisions.check(revision, documents.get(db, id_).revision, "The document")
        for each in ids:
            if not keep_samples:
                for sample in samples.listing(db, document_id=each):
                    samples.remove(db, sample.id, actor)
                senders.forget_document(db, each, actor)
            news = {"id": each, "revision": documents.get(db, each).revision + 1, "by": actor}
            outbox.remove(db, each, None if keep_samples else news)
            documents.remove(db, each)
            erasures.add(db, each, at_once=True)
            audit.record(db, actor, "document.delete", each)
    return ids


def _erase(services: Services, ids: list[str]) -> None:
    """Erase what outlives the rows: old entries of the full-text index, and the objects."""
    if ids:
        with services.catalog.writing(durable=False) as db:
            words.purge(db)
        services.catalog.scrub()
    for id_ in ids:
        services.store.erase(keys.prefix(id_))
        with services.catalog.writing(durable=False) as db:
            erasures.carried_out(db, id_)
