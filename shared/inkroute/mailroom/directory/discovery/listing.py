"""The groups that were last found, as a person sees them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Final, Literal, NamedTuple

import sqlalchemy as sa

from inkroute.catalog.directory import mark_groups, print_groups
from inkroute.catalog.directory.print_groups import StoredGroup
from inkroute.catalog.mail import documents, marks
from inkroute.catalog.mail.marks import StoredMark
from inkroute.catalog.scopes import ALL_MAIL, Scope
from inkroute.mailroom.services import Services
from inkroute.names import Kind
from inkroute.senders.cover import Cover
from inkroute.senders.enrol import likely_name
from inkroute.senders.records import Clue
from inkroute.values import Box

PRINT: Final = "print"
GroupKind = Kind | Literal["print"]
"""Marks of one kind, or documents with the same `print`."""
GroupId = int | str
"""A number for a group of marks, and text for a group of documents."""

_MEMBERS_SHOWN = 12
MEMBERS_ENROLLED = 3
"""More samples help, but each must be one that the person has looked at."""
PAGES_AT_EACH_END = 3


class Member(NamedTuple):
    """A mark, or without one the head of a document's first page."""

    mark: StoredMark | None
    source: str
    document_id: str
    page: int
    box: Box

    def to_json(self) -> dict[str, Any]:
        place = {"id": self.document_id, "source": self.source, "page": self.page, "box": list(self.box)}
        return {"mark": self.mark and self.mark.id} | place


@dataclass(frozen=True)
class Group:
    """What is likely one sender's. `members` are the most typical, and `clues` the print that they share.

    `waiting` counts its documents that are in review, or on their way.
    """

    id: GroupId
    kind: GroupKind
    size: int
    waiting: int
    members: list[Member]
    suggested_name: str | None = None
    clues: Sequence[Clue] = ()

    def to_json(self) -> dict[str, Any]:
        return {
            "group": self.id,
            "kind": self.kind,
            "size": self.size,
            "waiting": self.waiting,
            "members": [member.to_json() for member in self.members],
            "suggested_name": self.suggested_name,
            "evidence": [clue._asdict() for clue in self.clues],
        }


def group_id(text: str) -> GroupId:
    """An id as it was typed."""
    return int(text) if text.isdecimal() and len(text) < 19 else text


def unnamed_groups(
    services: Services,
    kind: GroupKind | None = None,
    limit: int | None = None,
    scope: Scope = ALL_MAIL,
    dismissed: bool = False,
) -> list[Group]:
    """The kept groups with two members or more that are still unknown, largest first.

    Without a `kind`, those of every kind of mark. With `dismissed`, the groups that were dismissed instead.
    """
    least = 1 if dismissed else 2
    with services.catalog.reading() as db:
        if kind == PRINT:
            kept = print_groups.listing(db, dismissed=dismissed, scope=scope)
            largest = sorted(kept.items(), key=lambda each: (-len(each[1].documents), each[0]))[:limit]
            shown = [
                _documents_shown(db, *each, scope) for each in largest if len(each[1].documents) >= least
            ]
        else:
            ids = (mark_groups.dismissed if dismissed else mark_groups.unnamed)(db, kind, scope=scope)
            found = sorted(ids.items(), key=lambda each: (-len(each[1]), each[0]))[:limit]
            shown = [_marks_shown(db, *each) for each in found if len(each[1]) >= least]
    return [group for group in shown if group]


def _marks_shown(db: sa.Connection, id_: int, members: list[int]) -> Group | None:
    stored = marks.with_ids(db, members[:_MEMBERS_SHOWN])
    sources = documents.sources(db, {mark.document_id for mark in stored.values()})
    typical = [stored[mark] for mark in members if mark in stored and stored[mark].document_id in sources]
    if not typical:  # deleted since it was listed
        return None
    shown = [
        Member(mark, sources[mark.document_id], mark.document_id, mark.page, mark.box) for mark in typical
    ]
    names = (_name_beside(db, mark) for mark in typical[:MEMBERS_ENROLLED])
    return Group(
        id_,
        typical[0].kind,
        len(members),
        mark_groups.waiting(db, members),
        shown,
        next(filter(None, names), None),
    )


def _name_beside(db: sa.Connection, mark: StoredMark) -> str | None:
    """The name that is typed under a signature, or printed in the head of a page with a logo or a seal."""
    cover = Cover(marks.marked_pages(db, mark.document_id, mark.page, mark.page))
    if mark.kind != "signature":
        return likely_name(cover, least=0)
    own = (each for each in cover.signings if each.mark and each.mark.box == mark.box)
    return next((each.name.value for each in own if each.name and each.clear), None)


def _documents_shown(db: sa.Connection, id_: str, group: StoredGroup, scope: Scope) -> Group | None:
    sources, shown = documents.sources(db, group.documents[:_MEMBERS_SHOWN]), []
    for document in (each for each in group.documents if each in sources):
        for page in Cover(marks.marked_pages(db, document, 1, PAGES_AT_EACH_END)).pages[:1]:
            head = Box(0, 0, page.width, min(page.height, page.width // 3))
            shown.append(Member(None, sources[document], document, page.number, head))
    # The clues may come from mail that a confined key cannot see.
    clues = [] if scope.confined else group.clues
    name = next((clue.value for clue in clues if clue.kind in ("name", "signer")), None)
    waiting = print_groups.waiting(db, group.documents)
    return Group(id_, PRINT, len(group.documents), waiting, shown, name, clues) if shown else None
