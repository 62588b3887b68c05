"""What a list says of senders, read and written for thousands at once."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from typing import NamedTuple

import sqlalchemy as sa

from inkroute.catalog.columns import NOW, Serial
from inkroute.catalog.directory import changes
from inkroute.catalog.queries import as_dict, for_each
from inkroute.catalog.schema.directory import clues, learnt_senders, senders
from inkroute.senders.records import Clue


class Known(NamedTuple):
    """A sender's clue. A `listed` one came from an import."""

    id: int
    clue: Clue
    listed: bool


class Change(NamedTuple):
    """A sender as they are to be. `dropped` are ids of clues. A new one has no `id`."""

    id: int | None
    name: str
    department: str | None
    own_id: str | None
    added: Sequence[Clue]
    dropped: Collection[int] = ()


def clues_by_sender(db: sa.Connection) -> dict[int, list[Known]]:
    found = defaultdict(list)
    query = sa.select(clues.c.sender_id, clues.c.id, clues.c.kind, clues.c.value, clues.c.listed)
    for sender, id_, kind, value, listed in db.execute(query.where(clues.c.sender_id.is_not(None))):
        found[sender].append(Known(id_, Clue(kind, value), listed))
    return found


def keep_departments(db: sa.Connection, ids: Collection[int]) -> None:
    """Let learning leave alone the departments of these senders, as it does those that a person set."""
    rows, sender = [{"sender": id_} for id_ in ids], sa.bindparam("sender", type_=Serial)
    for_each(db, learnt_senders.delete().where(learnt_senders.c.sender_id == sender), rows)
    for_each(db, learnt_senders.insert().values(sender_id=sender, overruled=True), rows)


def store(db: sa.Connection, changed: Sequence[Change], actor: str) -> None:
    """Those that exist must have their new names already."""
    made = {"created_by": actor, "created_at": NOW}
    rows = [{"name": each.name, "department": each.department, "own_id": each.own_id} for each in changed]
    if new := [row for row, each in zip(rows, changed, strict=True) if each.id is None]:
        db.execute(senders.insert().values(person=False, **made), new)
    if old := [row | {"sender": each.id} for row, each in zip(rows, changed, strict=True) if each.id]:
        db.execute(senders.update().where(senders.c.id == sa.bindparam("sender")), old)
    if dropped := [{"clue": id_} for each in changed for id_ in each.dropped]:
        db.execute(clues.delete().where(clues.c.id == sa.bindparam("clue")), dropped)
    ids = as_dict(db, sa.select(senders.c.name, senders.c.id))
    if added := [{"sender_id": ids[each.name], **clue._asdict()} for each in changed for clue in each.added]:
        db.execute(clues.insert().values(listed=True, **made), added)
    changes.note_senders(db, [each.name for each in changed])
