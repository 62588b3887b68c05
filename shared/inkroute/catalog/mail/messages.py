"""The messages in each stored file."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import sqlalchemy as sa

from inkroute.catalog.queries import for_each
from inkroute.catalog.schema.mail import messages
from inkroute.pages.messages import Message

_ITS = messages.c.document_id == sa.bindparam("document")
_OF_DOCUMENT = sa.select(messages.c.content).where(_ITS).order_by(messages.c.position)


def add(db: sa.Connection, document: str, found: Sequence[Message]) -> None:
    rows = [{"document_id": document, "position": n, "content": asdict(each)} for n, each in enumerate(found)]
    for_each(db, messages.insert(), rows)


def of_document(db: sa.Connection, document: str) -> tuple[Message, ...]:
    stored = db.scalars(_OF_DOCUMENT, {"document": document})
    return tuple(Message(**{key: _frozen(value) for key, value in each.items()}) for each in stored)


def _frozen(value: Any) -> Any:
    return tuple(map(_frozen, value)) if isinstance(value, list) else value
