"""Stored documents as JSON, with what a listing shows beside them."""

from collections.abc import Sequence
from typing import Any

import sqlalchemy as sa

from inkroute.catalog.mail import found_references, marks, outbox, steps
from inkroute.catalog.mail.documents import UNFINISHED, Document
from inkroute.catalog.scopes import Scope
from inkroute.mailroom.archive import stored_mail
from inkroute.results import references_json
from inkroute_workers.api.context import RequestContext

Json = dict[str, Any]


def listed(db: sa.Connection, found: Sequence[Document], scope: Scope) -> list[Json]:
    ids = [document.id for document in found]
    senders, deliveries = marks.senders(db, ids), outbox.of_documents(db, ids)
    unfinished = [document.id for document in found if document.status in UNFINISHED]
    stages, pages = steps.earliest_stages(db, unfinished), marks.pages_detected(db, unfinished)
    progress = {id_: {"stage": stage, "pages": pages.get(id_, 0)} for id_, stage in stages.items()}
    notices = outbox.failing_notices(db, ids)
    quoted = found_references.of_documents(db, ids)
    shown = [
        each.to_json()
        | references_json(quoted[each.id])
        | {
            "file": each.file_id,
            "senders": senders.get(each.id, []),
            "progress": progress.get(each.id),
            "delivery": vars(deliveries[each.id]) if each.id in deliveries else None,
            "failing_notices": [vars(notice) for notice in notices if notice.document_id == each.id],
        }
        for each in found
    ]
    return [_confined(each, scope) for each in shown]


def whole(ctx: RequestContext, id_: str) -> Json:
    mail, scope = stored_mail.read(ctx.services, id_), ctx.scope
    with ctx.catalog.reading() as db:
        (document,) = listed(db, [mail.document], scope)
    shown = mail.to_json() | document
    return shown | ({"parts": [_confined(part, scope) for part in shown["parts"]]} if mail.parts else {})


def _confined(mail: Json, scope: Scope) -> Json:
    """Without what the lists say to other departments. Else anybody could read them by submitting mail."""
    mail["references"] = [each for each in mail["references"] if scope.includes(each["department"])]
    if mail["sender"] and not scope.includes((mail["route"] or {}).get("to")):
        mail["sender"]["id"] = None
    return mail
