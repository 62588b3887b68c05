"""Recording who has read stored mail."""

from collections.abc import Collection

from inkroute.catalog.records import audit
from inkroute.mailroom.services import Services


def record(services: Services, actor: str, ids: Collection[str], what: str) -> None:
    """Call it before the mail is shown. A screen that asks again and again makes one entry a visit."""
    if not ids:
        return
    with services.catalog.reading() as db:
        if not audit.unrecorded_views(db, actor, ids, what):
            return
    with services.catalog.writing() as db:
        for id_ in audit.unrecorded_views(db, actor, ids, what):
            audit.record(db, actor, "document.view", id_, what=what)
