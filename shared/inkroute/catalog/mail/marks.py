"""Pages, the marks on them, and whose those are."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Any

import sqlalchemy as sa

from inkroute.catalog.mail import page_text
from inkroute.catalog.queries import any_row, as_dict, for_each, is_serial
from inkroute.catalog.schema.mail import marks, pages
from inkroute.catalog.scopes import no_such
from inkroute.common.strings import storable
from inkroute.names import Kind
from inkroute.values import Box, Candidate, Detection, Mark, MarkedPage, MatchResult

_ADD_PAGE, _ADD = pages.insert(), marks.insert()
_IN_RANGE = (
    pages.c.document_id == sa.bindparam("document"),
    pages.c.number.between(sa.bindparam("first"), sa.bindparam("last")),
)
_PAGES = sa.select(pages).where(*_IN_RANGE).order_by(pages.c.number)
_WITH_CONTENT = (
    sa.select(pages.c.number, pages.c.is_read)
    .where(pages.c.document_id == sa.bindparam("document"), ~pages.c.blank, ~pages.c.separator)
    .order_by(pages.c.number)
)
_PAGE = (pages.c.document_id == sa.bindparam("document"), pages.c.number == sa.bindparam("page"))
_SET_TEXT = pages.update().where(*_PAGE, ~pages.c.is_read).values(is_read=True)
_ON_PAGES = (
    sa.select(marks)
    .where(marks.c.document_id == sa.bindparam("document"))
    .where(marks.c.page.between(sa.bindparam("first"), sa.bindparam("last")))
    .order_by(marks.c.page, marks.c.position)
)
_NAMED_BEFORE = sa.select(marks.c.page).where(
    marks.c.document_id == sa.bindparam("document"),
    marks.c.gallery_revision < sa.bindparam("revision"),
    marks.c.named_by.is_(None),
)
_UPDATE = marks.update().where(marks.c.id == sa.bindparam("mark"))


@dataclass(frozen=True)
class StoredMark:
    """`position` is its place among its page's marks. `named_by` is set when a person named it.

    A `deferred` one is a weak detection that nothing has asked for yet. It has no pictures and no descriptor.
    """

    id: int
    document_id: str
    page: int
    position: int
    kind: Kind
    box: Box
    score: float
    turns: int
    naming: MatchResult
    named_by: str | None
    shortlist: list[str]
    gallery_revision: int | None
    text: str | None = None
    weak: bool = False
    deferred: bool = False

    def mark(self) -> Mark:
        return Mark(self.kind, self.box, self.score, self.naming, text=self.text)

    @property
    def place(self) -> tuple[str, int, int]:
        """What the keys of its pictures are made from."""
        return self.document_id, self.page, self.position

    def to_json(self) -> dict[str, Any]:
        place = {"id": self.id, "document": self.document_id, "page": self.page}
        basis = {"doubtful": self.naming.doubtful, "sample": self.naming.sample, "named_by": self.named_by}
        return place | self.mark().to_json() | basis


def add_detected(
    db: sa.Connection,
    document: str,
    page: MarkedPage,
    found: Sequence[Detection],
    deferred: Collection[int] = (),
    gallery_revision: int | None = None,
) -> None:
    """Add a page as detection leaves it.

    `deferred` are the positions of the marks that the gallery had no use for at `gallery_revision`.
    """
    row: dict[str, Any] = {"document_id": document, "number": page.number}
    row |= {"width": page.width, "height": page.height, "opens": bool(page.opens)}
    row |= {"blank": bool(page.blank), "separator": bool(page.separator), "text": page_text.pack(page.text)}
    row["stated"] = {name: storable(value) for name, value in page.stated.items()} or None
    db.execute(
        _ADD_PAGE, row | {"is_read": page.text.is_read, "cues": [float(cue) for cue in page.cues] or None}
    )
    rows = [
        {"document_id": document, "page": page.number, "position": position, "kind": each.kind}
        | {"score": float(each.score), "turns": int(each.turns), "weak": bool(each.weak)}
        | {"candidates": [], "doubtful": False, "deferred": position in deferred}
        | {"gallery_revision": gallery_revision if position in deferred else None}
        | {edge: int(value) for edge, value in each.box._asdict().items()}
        for position, each in enumerate(found)
    ]
    for_each(db, _ADD, rows)


def of_document(
    db: sa.Connection, document: str, first: int = 1, last: int | None = None, weak: bool = False
) -> list[StoredMark]:
    """The marks on these pages. With `weak`, also the weak detections that no match has confirmed."""
    rows = db.execute(_ON_PAGES, _range(document, first, last))
    return [_mark(row) for row in rows if weak or row.match_name or not row.weak]


def with_ids(db: sa.Connection, ids: Sequence[int]) -> dict[int, StoredMark]:
    return {row.id: _mark(row) for row in db.execute(sa.select(marks).where(marks.c.id.in_(ids)))}


def get(db: sa.Connection, id_: int) -> StoredMark:
    if is_serial(id_) and (found := with_ids(db, [id_])):
        return found[id_]
    raise no_such("mark")


def marked_pages(
    db: sa.Connection, document: str, first: int = 1, last: int | None = None
) -> tuple[MarkedPage, ...]:
    """The pages detected so far, as `analyze` gives them, with whatever has been read of them."""
    return with_marks(db, document, first, last, of_document(db, document, first, last))


def with_marks(
    db: sa.Connection, document: str, first: int, last: int | None, stored: Sequence[StoredMark]
) -> tuple[MarkedPage, ...]:
    """As `marked_pages`, for a caller that has fetched the marks."""
    on_page = defaultdict(list)
    for each in stored:
        if each.naming.match or not each.weak:
            on_page[each.page].append(each.mark())
    return tuple(
        MarkedPage(
            row.number,
            row.width,
            row.height,
            tuple(on_page[row.number]),
            blank=row.blank,
            separator=row.separator,
            opens=row.opens,
            cues=tuple(row.cues or ()),
            text=page_text.unpack(row.text, row.is_read),
            stated=row.stated or {},
        )
        for row in db.execute(_PAGES, _range(document, first, last))
    )


def set_text(db: sa.Connection, document: str, page: MarkedPage) -> None:
    """Store the text of a locked document's page, and of its seals. The first reading of a page stays."""
    row = {"document": document, "page": page.number, "text": page_text.pack(page.text)}
    words = {(mark.kind, mark.box): mark.text for mark in page.marks if mark.text is not None}
    if db.execute(_SET_TEXT, row).rowcount and words:
        for stored in of_document(db, document, page.number, page.number):
            if (stored.kind, stored.box) in words:
                _update(db, stored.id, text=storable(words[stored.kind, stored.box]))


def pages_with_content(db: sa.Connection, document: str) -> dict[int, bool]:
    """In order, the pages that are neither blank nor separator sheets, and whether each has been read."""
    return {row.number: row.is_read for row in db.execute(_WITH_CONTENT, {"document": document})}


def has_page(db: sa.Connection, document: str, number: int) -> bool:
    return any_row(db, pages.c.document_id == document, pages.c.number == number)


def pages_detected(db: sa.Connection, documents: Sequence[str]) -> dict[str, int]:
    query = sa.select(pages.c.document_id, sa.func.count()).where(pages.c.document_id.in_(documents))
    return as_dict(db, query.group_by(pages.c.document_id))


def senders(db: sa.Connection, documents: Sequence[str]) -> dict[str, list[str]]:
    """The names on each document's matched marks, once each, in the order of the marks."""
    query = sa.select(marks.c.document_id, marks.c.match_name).where(marks.c.document_id.in_(documents))
    names: dict[str, dict[str, None]] = defaultdict(dict)
    for document, name in db.execute(query.order_by(marks.c.document_id, marks.c.page, marks.c.position)):
        if name:
            names[document][name] = None
    return {document: list(found) for document, found in names.items()}


def set_shortlist(db: sa.Connection, id_: int, shortlist: list[str], gallery_revision: int) -> None:
    """Begin a mark's recognition, and forget what any earlier one said."""
    _update(db, id_, shortlist=shortlist, gallery_revision=gallery_revision, **_columns(MatchResult()))


def set_naming(db: sa.Connection, id_: int, naming: MatchResult, named_by: str | None = None) -> None:
    _update(db, id_, shortlist=None, named_by=named_by, **_columns(naming))


def pages_named_before(db: sa.Connection, document: str, gallery_revision: int) -> list[int]:
    """The pages with a mark that was recognised against an older gallery."""
    return sorted(set(db.scalars(_NAMED_BEFORE, {"document": document, "revision": gallery_revision})))


def _range(document: str, first: int, last: int | None) -> dict[str, object]:
    return {"document": document, "first": first, "last": 2**31 - 1 if last is None else last}


def _update(db: sa.Connection, id_: int, **values: Any) -> None:
    db.execute(_UPDATE, {"mark": id_} | values)


def _columns(naming: MatchResult) -> dict[str, Any]:
    return {
        "match_name": naming.match.name if naming.match else None,
        "match_score": naming.match.score if naming.match else None,
        "candidates": [[each.name, each.score] for each in naming.candidates],
        "doubtful": bool(naming.doubtful),
        "sample_id": naming.sample,
    }


def _mark(row: sa.Row[Any]) -> StoredMark:
    match = Candidate(row.match_name, row.match_score) if row.match_name else None
    candidates = tuple(Candidate(name, score) for name, score in row.candidates)
    return StoredMark(
        id=row.id,
        document_id=row.document_id,
        page=row.page,
        position=row.position,
        kind=row.kind,
        box=Box(row.x0, row.y0, row.x1, row.y1),
        score=row.score,
        turns=row.turns,
        naming=MatchResult(match, candidates, row.doubtful, row.sample_id),
        named_by=row.named_by,
        shortlist=row.shortlist or [],
        gallery_revision=row.gallery_revision,
        text=row.text,
        weak=row.weak,
        deferred=row.deferred,
    )
