"""What format 4 does to the rows that are there. Its tables have been made by then."""

import time
from collections import defaultdict
from datetime import date
from pathlib import PurePosixPath
from typing import Any

import numpy as np
import sqlalchemy as sa

from inkroute.common.textfiles import plain_text
from inkroute.common.yaml_nodes import compose, fields, text_of
from inkroute.recognition.packing import pack, unpack
from inkroute.text.matching.spellings import folded_lines
from inkroute.values import Descriptor

_BATCH = 1000
_ERASED = "(erased)"
_NAMED = (
    "SELECT department FROM senders UNION SELECT department FROM recipients "
    "UNION SELECT department FROM sorted_mail UNION SELECT destination FROM documents "
    "UNION SELECT suggested FROM documents UNION SELECT destination FROM deliveries"
)
_NO_DEPARTMENTS = {None, "", "review", "(parts)", "(discarded)"}
_SKIPPED = (
    "An earlier release skipped it, as the department had no destination. "
    "Send it now, or skip it if the department has it."
)
_FILED = sa.text(
    "SELECT id, source, size, sha256, created_at, page_count FROM documents "
    "WHERE submitted_by = 'intake:folder' AND file_id IS NULL"
)
_AUDIT = sa.table(
    "audit", *map(sa.column, ("id", "action", "subject", "sender")), sa.column("detail", sa.JSON)
)


def convert(db: sa.Connection) -> None:
    _list_departments(db)
    _name_senders_in_the_logs(db)
    _tell_the_paging(db)
    _owe_unsent_mail(db)
    _find_what_erasure_must_reach(db)
    fold_file_names(db)
    summarise_descriptors(db)


def _list_departments(db: sa.Connection) -> None:
    """Every name that is stored anywhere becomes a department."""
    names = set(db.scalars(sa.text(_NAMED)))
    for listed in db.scalars(sa.text("SELECT departments FROM api_keys").columns(departments=sa.JSON)):
        names.update(listed or ())
    for report in db.scalars(sa.text("SELECT report FROM learnt").columns(report=sa.JSON)):
        names.update(report["departments"])
    text = db.scalar(sa.text("SELECT text FROM rules ORDER BY version DESC LIMIT 1"))
    made = {"declared": True, "created_by": "inkroute", "created_at": time.time()}
    names = (names | _ruled(text or "")) - _NO_DEPARTMENTS
    _insert(db, "departments", [{"name": name} | made for name in sorted(names)])
    # A change of the rules now marks the mail that it can affect, as any other change does.
    db.exec_driver_sql(
        "UPDATE documents SET reroute_due = TRUE WHERE status = 'review' AND decided_by IS NULL "
        "AND rules_version < (SELECT max(version) FROM rules)"
    )


def _ruled(text: str) -> set[str]:
    """It reads no condition, so it does not depend on what a later release accepts."""
    root = compose(plain_text(text, "rules"))
    listed = fields(root, "the file")["rules"].value if root and root.value else ()
    return {text_of(fields(rule, "a rule")["to"], "`to`") for rule in listed}


def _name_senders_in_the_logs(db: sa.Connection) -> None:
    """The audit trail finds a sender's entries, and forgets the names of those who were removed."""
    entries: dict[str, list[tuple[sa.Row[Any], bool]]] = defaultdict(list)
    naming = sa.or_(*(_AUDIT.c.action.like(f"{each}.%") for each in ("sender", "evidence", "gallery")))
    naming |= _AUDIT.c.action.in_(("document.sender", "document.account"))
    for row in db.execute(sa.select(_AUDIT).where(naming).order_by(_AUDIT.c.id)).all():
        is_subject = row.action.startswith(("sender.", "evidence."))
        name = row.subject if is_subject else row.detail.get("name") or row.detail.get("sender")
        if name and name != "ignored evidence":
            earlier = entries.pop(row.detail["was"].casefold(), []) if "was" in row.detail else []
            entries[name.casefold()] += [*earlier, (row, is_subject)]
    named = sa.text("SELECT name FROM senders UNION SELECT sender FROM documents WHERE sender IS NOT NULL")
    known = {name.casefold() for name in db.scalars(named)}
    for name, rows in entries.items():
        for row, is_subject in rows:
            erased = {key: _ERASED for key in ("name", "was", "sender") if row.detail.get(key)}
            values = {"subject": _ERASED if is_subject else row.subject, "detail": row.detail | erased}
            db.execute(
                _AUDIT.update().where(_AUDIT.c.id == row.id), {"sender": name} if name in known else values
            )
    # No process is running, so none needs a settled change to drop a sender that it has loaded.
    db.exec_driver_sql("UPDATE changes SET sender = NULL WHERE sender NOT IN (SELECT name FROM senders)")


def _tell_the_paging(db: sa.Connection) -> None:
    # Only format 1 stored a page with no text, and only format 3 a reading depth. Format 1 had no `check`.
    db.exec_driver_sql(
        "UPDATE documents SET paging = CASE "
        "WHEN EXISTS (SELECT 1 FROM pages p WHERE p.document_id = documents.id AND p.text IS NULL) THEN 1 "
        "WHEN reading_depth > 0 THEN 3 WHEN split = 'check' AND page_count > 1 THEN 2 END"
    )


def _owe_unsent_mail(db: sa.Connection) -> None:
    # An attempt with nowhere to send to is none: that mail cannot have arrived.
    unsent = sa.text(
        "UPDATE deliveries SET attempts = 0, state = 'pending', finished_at = NULL "
        "WHERE state IN ('pending', 'failed') AND error LIKE '% has no destination. Give it one%'"
    )
    db.execute(unsent)
    # `skipped` was either `none` or a missing file. Sent unasked, old mail might be dealt with twice, and
    # left as it is, retention would delete it. As `failed` it waits for a person, or for `none` to settle it.
    skipped = sa.text(
        "UPDATE deliveries SET state = 'failed', error = :error "
        "WHERE state = 'skipped' AND event = 'document.routed' AND NOT superseded"
    )
    db.execute(skipped, {"error": _SKIPPED})


def _find_what_erasure_must_reach(db: sa.Connection) -> None:
    # A file that was taken earlier lies in the tray of the day on which it was stored.
    rows = []
    for row in db.execute(_FILED):
        tray = PurePosixPath("done" if row.page_count else "failed", str(date.fromtimestamp(row.created_at)))
        folder = str(tray / PurePosixPath(row.source).parent)
        rows.append({"document_id": row.id, "folder": folder, "size": row.size, "sha256": row.sha256})
    _insert(db, "filed_copies", rows)
    # The pages of parts that were deleted earlier are still in their stacks.
    db.exec_driver_sql(
        "INSERT INTO erasures (document_id, stack_id, due_at, until) SELECT DISTINCT "
        "'parts-of-' || file_id, file_id, 0, 1 FROM parts WHERE state = 'stored' AND document_id IS NULL"
    )


def fold_file_names(db: sa.Connection) -> None:
    """File names and metadata are searched without their accents, and with umlauts written out."""
    batch = sa.text(f"SELECT id, search_text FROM documents WHERE id > :after ORDER BY id LIMIT {_BATCH}")
    after = ""
    while rows := db.execute(batch, {"after": after}).all():
        folded = ((id_, text, folded_lines(text.split("\n"))) for id_, text in rows)
        if changed := [{"id": id_, "text": new} for id_, old, new in folded if new != old]:
            db.execute(sa.text("UPDATE documents SET search_text = :text WHERE id = :id"), changed)
        after = rows[-1].id


def summarise_descriptors(db: sa.Connection) -> None:
    """Format 1 kept marks' whole descriptors in the catalog. Each becomes a summary, as the others are.

    The sketch of a logo or seal is the cells of its first view. The `paper` method has no sketches, and the
    signatures of format 1 are described again. A search makes the whole descriptor from the mark's crop.
    """
    stored, last = sa.table("mark_descriptors", sa.column("vector_id"), sa.column("data", sa.LargeBinary)), 0
    in_order = sa.select(stored).order_by(stored.c.vector_id).limit(_BATCH)
    while rows := db.execute(in_order.where(stored.c.vector_id > last)).all():
        last = rows[-1].vector_id
        for id_, data in rows:
            if "sketch" not in (whole := unpack(data)).detail:
                sketch = whole.detail["cells"][0] if "cells" in whole.detail else np.zeros(0, np.uint8)
                summary = Descriptor(whole.model, whole.vectors[:1], {"sketch": sketch})
                db.execute(stored.update().where(stored.c.vector_id == id_).values(data=pack(summary)))


def _insert(db: sa.Connection, table: str, rows: list[dict[str, Any]]) -> None:
    if rows:
        db.execute(sa.table(table, *map(sa.column, rows[0])).insert(), rows)
