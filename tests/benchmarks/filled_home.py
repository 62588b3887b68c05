"""A home of any size on SQLite: a hundred letters are routed, and their rows are then copied."""

import time
from contextlib import ExitStack

import numpy as np
import sqlalchemy as sa

from inkroute import Mailroom
from inkroute.catalog import schema
from inkroute.mailroom.flow import step_runner, upkeep
from inkroute.settings import Settings
from tests.benchmarks.growth import Office

_ROUTED, _RULES, _DAYS = 100, 20, 90
_WORDS_A_PAGE, _VOCABULARY = 200, 50_000
_ROWS_A_COPY = 10_000
_COPIED = (
    *("documents", "pages", "page_words", "facts", "waiting_keys", "deliveries", "audit"),
    *("marks", "mark_vectors", "mark_descriptors"),
)
_TABLES = schema.tables.tables


def word(rank):
    """The mail's words follow Zipf's law: the first is on every page, and the 5,000th on one in 300."""
    return f"{(rank + 1) * 2654435761 % 2**28:x}w"


def listed(kind, count, rng):
    """A list of `senders`, `recipients` or `references` as CSV."""
    if kind == "references":
        names = (f"KS-{number}" for number in rng.choice(9 * 10**8, count, replace=False) + 10**8)
    else:
        letters = rng.choice([*"bdfgklmnprstvz"], (count, 2, 4)) + rng.choice([*"aeiou"], (count, 2, 4))
        names = (" ".join(map("".join, each)).title() + " Ltd" * (kind == "senders") for each in letters)
    heading = "reference" if kind == "references" else "name"
    return f"{heading},department\n{''.join(f'{name},sales{chr(10)}' for name in names)}".encode()


def fill(home, documents):
    """There are half as many senders, a quarter as many recipients, and five times as many references.

    A tenth of the mail waits in review, and a tenth has a logo. It came over three months.
    """
    with ExitStack() as opened:
        office = Office(Settings(home=home), opened)
        office.fill(documents // 2, 0, _RULES)
        mailroom = opened.enter_context(Mailroom(home))
        mailroom.import_recipients(listed("recipients", documents // 4, office.rng))
        mailroom.import_references(listed("references", documents * 5, office.rng))
        upkeep.catch_up(office.services)
        for number in range(_ROUTED):
            firm = office.known[number] if number % 10 else office.firm()
            logo = None if number % 20 > 1 else office.logo("any")
            step_runner.run(office.services, office.letter(firm, logo=logo))
        _copy(office, documents // _ROUTED)
        upkeep.tidy_up(office.services)


def _copy(office, copies):
    with office.services.catalog.writing(durable=False) as db:
        db.execute(_TABLES["deliveries"].update().values(state="delivered", attempts=1))
        rows = {name: db.execute(sa.select(_TABLES[name])).mappings().all() for name in _COPIED}
        ids = [row["id"] for row in rows["documents"]]
        rows["audit"] = [row for row in rows["audit"] if row["subject"] in ids]
        first = db.scalar(sa.select(sa.func.max(_TABLES["audit"].c.id)))
    vocabulary = np.array([word(rank) for rank in range(_VOCABULARY)])
    shares = np.cumsum(1 / np.arange(1, _VOCABULARY + 1))
    for copy in range(1, copies):
        received = time.time() - 86_400 * _DAYS * (1 - copy / copies)
        new_ids = {id_: f"{int(received * 1e6) + place:014x}{id_[14:]}" for place, id_ in enumerate(ids)}
        made = {
            name: [_copied(_TABLES[name], row, new_ids, first + copy * _ROWS_A_COPY) for row in own]
            for name, own in rows.items()
        }
        for row in made["documents"]:
            row |= dict.fromkeys(("created_at", "started_at", "finished_at"), received)
            row |= {"copy_key": row["id"], "source": f"{row['id']}.pdf", "search_text": f"{row['id']}.pdf"}
            if row["sender"]:
                row["sender"] = office.known[office.rng.integers(len(office.known))][0].value
        for row in made["deliveries"]:
            row["event_id"] = row["document_id"]
        for row in made["page_words"]:
            ranks = shares.searchsorted(office.rng.random(_WORDS_A_PAGE) * shares[-1])
            row["words"] = " ".join([*row["words"].split()[:30], *vocabulary[ranks]])
        with office.services.catalog.writing(durable=False) as db:
            for name in filter(made.get, _COPIED):
                db.execute(_TABLES[name].insert(), made[name])


def _copied(table, row, new_ids, offset):
    """The row for another document. Its own serial number and those that it refers to move by `offset`."""
    new = {
        name: new_ids.get(value, value) if isinstance(value, str) else value for name, value in row.items()
    }
    for column in table.columns:
        if column.name in ("id", "mark_id", "vector_id") and isinstance(new[column.name], int):
            new[column.name] += offset
    return new
