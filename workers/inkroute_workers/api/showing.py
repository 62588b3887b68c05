"""Stored documents as JSON, with what a listing shows beside them."""

from collections.abc import Sequence
from typing import Any

import sqlalchemy as sa

from inkroute.catalog import marks, outbox, steps
from inkroute.catalog.documents import UNFINISHED, Document
from inkroute.mailroom.archive import views
from inkroute.mailroom.services import Services

Json = dict[str, Any]


def listed(db: sa.Connection, found: Sequence[Document]) -> list[Json]:
    ids = [document.id for document in found]
    senders, deliveries = marks.senders(db, ids), outbox.of_documents(db, ids)
    unfinished = [document.id for document in found if document.status in UNFINISHED]
    stages, pages = steps.earliest_stages(db, unfinished), marks.pages_detected(db, unfinished)
    progress = {id_: {"stage": stage, "pages": pages.get(id_, 0)} for id_, stage in stages.items()}
    notices = outbox.failing_notices(db, ids)
    return [
        each.to_json()
        | {
            "file": each.file_id,
            "senders": senders.get(each.id, []),
            "progress": progress.get(each.id),
            "delivery": vars(deliveries[each.id]) if each.id in deliveries else None,
            "failing_notices": [vars(notice) for notice in notices if notice.document_id == each.id],
        }
        for each in found
    ]


def whole(services: Services, id_: str) -> Json:
    mail = views.read(services, id_)
    with services.catalog.reading() as db:
        (document,) = listed(db, [mail.document])
    return mail.to_json() | document
