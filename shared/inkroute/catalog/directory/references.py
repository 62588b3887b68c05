"""The list of references.

A large import is written a batch at a time, under a number that is not yet in force. So mail is taken
meanwhile, and the whole import takes effect with one small write, or never.
"""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence

import sqlalchemy as sa

from inkroute.catalog.directory import changes
from inkroute.catalog.mail import waiting
from inkroute.catalog.queries import as_dict, for_each, insert_new
from inkroute.catalog.schema.base import counters
from inkroute.catalog.schema.directory import listed_references, reference_patterns
from inkroute.common.batching import batched
from inkroute.errors import ConflictError
from inkroute.facts.reference_keys import Entry, pattern_of

BATCH = 2000
ANY_ENTRY = waiting.hashed(["any reference"])
"""The key of mail that any entry may concern, as it was routed while the list was empty."""

_c = listed_references.c
_BEGUN, _IN_FORCE = (counters.c.name == f"references {name}" for name in ("begun", "in force"))
_NOW = sa.select(counters.c.value).where(_IN_FORCE).scalar_subquery()
COUNTED = (_c.since <= _NOW) & (_c.until.is_(None) | (_c.until > _NOW))
_ENTRIES = sa.select(*(_c[name] for name in Entry._fields)).where(COUNTED)
_SHAPED = _c.shape.in_(sa.bindparam("shapes", expanding=True))
_WITH_SHAPES = _ENTRIES.where(_SHAPED)
_IS = (_c.shape == sa.bindparam("its_shape")) & (_c["key"] == sa.bindparam("its_key"))
_ANY = sa.select(sa.exists().where(reference_patterns.c.entries > 0))


def any_in_force(db: sa.Connection) -> bool:
    return bool(db.scalar(_ANY))


def with_shapes(db: sa.Connection, shapes: Iterable[str]) -> list[Entry]:
    found = []
    for batch in batched(shapes, BATCH):
        found += [Entry(*row) for row in db.execute(_WITH_SHAPES, {"shapes": batch})]
    return found


def pattern_counts(db: sa.Connection, patterns: Collection[str]) -> dict[str, int]:
    query = sa.select(reference_patterns).where(reference_patterns.c.pattern.in_(patterns))
    return as_dict(db, query) if patterns else {}


def listing(
    db: sa.Connection,
    after: Sequence[str] | None = None,
    limit: int = BATCH,
    start: str = "",
    departments: Collection[str] | None = None,
) -> list[Entry]:
    """By shape and key. `after` are those of the entry before, and `start` is how the shapes begin."""
    query = _ENTRIES.order_by(_c.shape, _c["key"]).limit(limit)
    if after:
        query = query.where(sa.tuple_(_c.shape, _c["key"]) > tuple(after[:2]))
    if start:
        # The range is for the index. Only digits and letters sort alike under every collation.
        query = query.where(_c.shape.between(start, start + "z" * 64), _c.shape.startswith(start))
    if departments is not None:
        query = query.where(_c.department.in_(departments))
    return [Entry(*row) for row in db.execute(query)]


def everything(db: sa.Connection) -> Iterator[Entry]:
    batch: list[Entry] = []
    while batch := listing(db, batch[-1][:2] if batch else None):
        yield from batch


def count(db: sa.Connection, departments: Collection[str] | None = None) -> int:
    query = sa.select(sa.func.count()).select_from(listed_references).where(COUNTED)
    return db.scalar(query if departments is None else query.where(_c.department.in_(departments))) or 0


def lock(db: sa.Connection) -> int:
    """Let one transaction at a time write to the list. Gives the number of the last import begun."""
    return db.execute(sa.select(counters.c.value).where(_BEGUN).with_for_update()).scalar_one()


def edit(db: sa.Connection, put: Collection[Entry] = (), gone: Collection[Entry] = ()) -> None:
    """Set and remove entries at once. An import that is under way does not undo what is set."""
    begun, touched = lock(db), {each[:2] for each in (*put, *gone)}
    if not touched:
        return
    shapes = {shape for shape, _ in touched}
    changes.note(db, keys={*waiting_keys(shapes), *ANY_ENTRY, waiting.UNREAD})
    was = [each for each in with_shapes(db, shapes) if each[:2] in touched]
    db.execute(listed_references.delete().where(_IS), _named(touched))
    _insert(db, put, since=0, edited=begun)
    _count(db, pattern_changes(put, was))


def pattern_changes(added: Iterable[Entry], removed: Iterable[Entry]) -> Counter[str]:
    found = Counter(pattern_of(each.reference) for each in added)
    found.subtract(pattern_of(each.reference) for each in removed)
    return found


def begin_import(db: sa.Connection) -> int:
    """The number of a new import. Any that is still under way can no longer finish."""
    number = lock(db) + 1
    db.execute(counters.update().where(_BEGUN).values(value=number))
    return number


def continue_import(db: sa.Connection, number: int) -> None:
    """Call it first in each of an import's transactions."""
    if lock(db) != number:
        raise ConflictError(
            "import_overtaken",
            "Another import of references began meanwhile, so this one changed nothing. "
            "Run it again when that has ended.",
        )


def edited_during(db: sa.Connection, number: int, shapes: Collection[str]) -> set[str]:
    """The keys of the entries that were set by themselves since an import began."""
    return set(db.scalars(sa.select(_c["key"]).where(_SHAPED, _c.edited >= number), {"shapes": list(shapes)}))


def stage(db: sa.Connection, number: int, new: Collection[Entry], old: Collection[Entry]) -> None:
    """Let the `new` entries take the place of the `old` when the import is put in force."""
    for_each(db, listed_references.update().where(_IS, COUNTED).values(until=number), _named(old))
    _insert(db, new, since=number, edited=0)


def finish_import(db: sa.Connection, number: int, patterns: Mapping[str, int]) -> None:
    continue_import(db, number)
    db.execute(counters.update().where(_IN_FORCE).values(value=number))
    _count(db, patterns)
    # A pattern is there, if only with a count of nought, for each entry that has changed.
    if patterns:
        changes.note(db)


def leftovers(db: sa.Connection, number: int) -> Iterator[list[str]]:
    """In batches, the shapes of the rows that imports up to this one replaced, or left unfinished."""
    left = _c.until.is_not(None) | ((_c.since > _NOW) & (_c.since < number))
    yield from map(list, db.scalars(sa.select(_c.shape).where(left)).partitions(BATCH))


def clear(db: sa.Connection, number: int, shapes: list[str]) -> None:
    """Delete such rows, and undo what an unfinished import did to the others."""
    dead = (_c.until <= _NOW) | ((_c.since > _NOW) & (_c.since < number))
    db.execute(listed_references.delete().where(_SHAPED, dead), {"shapes": shapes})
    undone = listed_references.update().where(_SHAPED, _c.until < number).values(until=None)
    db.execute(undone, {"shapes": shapes})


def waiting_keys(shapes: Iterable[str]) -> set[int]:
    """What ties the mail in review to the entries that its numbers could be."""
    return waiting.hashed(f"reference:{shape}" for shape in shapes)


def _named(entries: Iterable[Sequence[object]]) -> list[dict[str, object]]:
    return [{"its_shape": each[0], "its_key": each[1]} for each in entries]


def _insert(db: sa.Connection, entries: Collection[Entry], **numbers: int) -> None:
    for_each(db, listed_references.insert(), (each._asdict() | numbers for each in entries))


def _count(db: sa.Connection, patterns: Mapping[str, int]) -> None:
    column = reference_patterns.c
    for pattern, more in patterns.items():
        if more and not insert_new(db, reference_patterns, pattern=pattern, entries=more):
            its = reference_patterns.update().where(column.pattern == pattern)
            db.execute(its.values(entries=column.entries + more))
