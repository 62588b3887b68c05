"""All that holds a person's name. It reads the whole catalog, which a rare request can afford."""

import json
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, Literal

import sqlalchemy as sa

from inkroute.catalog.directory import recipients, references, rules, senders
from inkroute.catalog.mail import documents
from inkroute.catalog.records import audit, legal_holds, mentions
from inkroute.catalog.schema import mail
from inkroute.catalog.schema.directory import sorted_mail
from inkroute.catalog.schema.mail import messages
from inkroute.catalog.schema.search import page_words
from inkroute.catalog.search import words
from inkroute.mailroom.archive import erasing
from inkroute.mailroom.records import access_log
from inkroute.mailroom.services import Services
from inkroute.mailroom.sorted.reading import Reading
from inkroute.names import PARTS
from inkroute.text.matching.personal_name import PersonalName

Kind = Literal["document", "sorted mail", "sender", "evidence", "recipient", "reference", "mention"]


@dataclass(frozen=True)
class Item:
    """`id` is unique within its `kind`. A `mention` is the name in the notes on other mail, or in a log.

    What is `held` is under a legal hold. `record` is all that is kept of it, for an export.
    """

    kind: Kind
    id: str
    title: str
    excerpt: str
    held: bool = False
    record: dict[str, Any] = field(default_factory=dict, repr=False)

    @property
    def key(self) -> str:
        return f"{self.kind}:{self.id}"

    def to_json(self) -> dict[str, Any]:
        shown = {"kind": self.kind, "id": self.id, "title": self.title, "excerpt": self.excerpt}
        return {"key": self.key} | shown | {"held": self.held}


@dataclass(frozen=True)
class Findings:
    """`limits` say, in sentences, what the search could not see and an erasure would not reach."""

    items: tuple[Item, ...] = ()
    limits: tuple[str, ...] = ()

    def to_json(self) -> dict[str, Any]:
        return {"items": [item.to_json() for item in self.items], "limits": list(self.limits)}


def find(services: Services, name: str, actor: str) -> Findings:
    """The audit trail records the search and the documents that it showed, but not the name."""
    found = search(services, PersonalName(name))
    if not services.catalog.absent:
        with services.catalog.writing() as db:
            audit.record(db, actor, "records.search", "records", count=len(found.items))
        shown = [item.id for item in found.items if item.kind == "document"]
        access_log.record(services, actor, shown, "search")
    return found


def search(services: Services, name: PersonalName) -> Findings:
    if services.catalog.absent:
        return Findings()
    with services.catalog.reading() as db:
        known = list(_senders(db, name))
        theirs = list(_documents(db, name, [each.title for each in known if each.kind == "sender"]))
        notes = _mentions(db, name, {each.id for each in theirs}, any(each.held for each in known))
        items = (*theirs, *_sorted(db, name), *known, *_lists(db, name), *notes)
        return Findings(items, (*_limits(db, name), *erasing.beyond_reach(db)))


def _documents(db: sa.Connection, name: PersonalName, own_senders: list[str]) -> Iterator[Item]:
    column, marks = mail.documents.c, mail.marks.c
    indexed = words.matching(db, name.query)
    places = (
        sa.select(page_words.c.document_id, page_words.c.words).where(page_words.c.document_id.in_(indexed)),
        # The index's running words have lost their umlauts.
        sa.select(mail.pages.c.document_id, mail.pages.c.text).where(mail.pages.c.document_id.in_(indexed)),
        sa.select(messages.c.document_id, messages.c.content),
        sa.select(column.id, column.source, column.metadata, column.sender),
        sa.select(marks.document_id, marks.match_name).where(marks.match_name.in_(own_senders)),
    )
    excerpts: dict[str, str] = {}
    for query in places:
        for id_, *values in db.execute(query.execution_options(yield_per=1000)):
            if id_ not in excerpts and (excerpt := next(filter(None, map(name.excerpt, values)), None)):
                excerpts[id_] = excerpt
    for id_ in sorted(excerpts, reverse=True):
        # A stack holds other people's mail. Its parts are found, and it goes with the last of them.
        if (found := documents.find(db, id_)) and not (found.route and found.route.to == PARTS):
            pages = db.scalars(
                sa.select(mail.pages.c.text).where(mail.pages.c.document_id == id_).order_by("number")
            )
            printed = name.excerpt([line[0] for text in pages if text for line in text["lines"]])
            held = bool(legal_holds.covering(db, [id_]))
            yield Item("document", id_, found.source, printed or excerpts[id_], held, found.to_json())


def _sorted(db: sa.Connection, name: PersonalName) -> Iterator[Item]:
    for row in db.execute(sa.select(sorted_mail).execution_options(yield_per=50)).mappings():
        record = {column: value for column, value in row.items() if not isinstance(value, bytes)}
        for page in Reading.from_bytes(row["reading"]).pages if row["reading"] else ():
            record.setdefault("pages", []).append([line.text for line in page.text.lines])
        if excerpt := name.excerpt(record):
            copies = [each.id for each in documents.with_hash(db, row["sha256"])]
            held = bool(legal_holds.covering(db, copies) or legal_holds.on_sender(db, row["sender"] or ""))
            title = row["source"] or row["department"]
            yield Item("sorted mail", row["sha256"], title, excerpt, held, record)


def _senders(db: sa.Connection, name: PersonalName) -> Iterator[Item]:
    """The person as a sender, and their name or address as the evidence of any other."""
    everyone, evidence = {sender.id: sender for sender in senders.listing(db)}, senders.all_clues(db)
    own = {id_: sender for id_, sender in sorted(everyone.items()) if name.excerpt(sender.name)}
    for id_, sender in own.items():
        record = sender.to_json() | {
            "evidence": [each.to_json() for each in evidence if each.sender_id == id_]
        }
        held = bool(legal_holds.on_sender(db, sender.name))
        yield Item("sender", str(id_), sender.name, sender.name, held, record)
    for clue in evidence:
        if clue.sender_id not in own and name.excerpt(clue.value):
            whose = everyone[clue.sender_id].name if clue.sender_id in everyone else None
            held = bool(whose and legal_holds.on_sender(db, whose))
            record = {"sender": whose, "kind": clue.kind, "value": clue.value}
            yield Item("evidence", str(clue.id), f"Evidence of {whose or 'nobody'}", clue.value, held, record)


def _lists(db: sa.Connection, name: PersonalName) -> Iterator[Item]:
    for each in recipients.listing(db):
        if name.excerpt(each.name):
            title = f"Listed for {each.department}"
            yield Item("recipient", str(each.id), title, each.name, record=each.to_json())
    for entry in references.everything(db):
        details = json.loads(entry.details)
        if excerpt := name.excerpt([entry.reference, details]):
            record = {"reference": entry.reference, "department": entry.department, "details": details}
            yield Item("reference", entry.key, entry.reference, excerpt, record=record)


def _mentions(
    db: sa.Connection, name: PersonalName, theirs: set[str], sender_is_held: bool
) -> Iterator[Item]:
    """The logs are held for as long as the sender is."""
    excerpts: dict[str, str] = {}
    for owner, value in mentions.everything(db):
        if owner not in theirs and owner not in excerpts and (excerpt := name.excerpt(value)):
            excerpts[owner] = excerpt
    for owner, excerpt in excerpts.items():
        other = documents.find(db, owner)
        title = f"In the notes on {other.source}" if other else f"In {owner}"
        held = bool(legal_holds.covering(db, [owner])) if other else sender_is_held
        yield Item("mention", owner, title, excerpt, held)


def _limits(db: sa.Connection, name: PersonalName) -> Iterator[str]:
    unfinished = sa.select(sa.func.count()).where(
        mail.documents.c.status.in_(("queued", "processing", "failed"))
    )
    if unread := len(words.unindexed_documents(db)) + db.execute(unfinished).scalar_one():
        yield f"Documents whose pages could not all be searched: {unread}. See `inkroute reindex`."
    yield "A name that is handwritten, or that OCR misread, is not found."
    if name.excerpt(rules.get(db).text):
        yield "The rules in force hold the name. Change them, and then search again for the earlier version."
    if any(name.excerpt(hold.reason) for hold in legal_holds.listing(db)):
        yield "The reason for a legal hold holds the name, until that is released."
    if any(name.excerpt(actor) for actor in audit.actors(db)):
        yield "A user or a key has this name. The record of what they did stays."
