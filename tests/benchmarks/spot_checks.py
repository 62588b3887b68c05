"""Show how often the bounds of the spot checks cover a known error, under habits that could bias them.

    python -m tests.benchmarks.spot_checks [--runs N]

Each run is a few days of mail in a real catalog, whose reviewers are offered documents and answer as the
console's do. Each bound claims to hold in 95% of the runs.
"""

import argparse
import random
import tempfile
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from statistics import mean

from inkroute.catalog.database import Catalog
from inkroute.catalog.mail import spot_checks
from inkroute.catalog.mail.spot_checks import DAY
from inkroute.catalog.schema.mail import documents
from inkroute.catalog.schema.mail import spot_checks as table
from inkroute.catalog.scopes import ALL_MAIL, Scope
from inkroute.mailroom.review.spot_checking import measured_in
from inkroute.settings import Settings
from tests.catalog.rows import add_document

DAYS, A_DAY, DEPARTMENTS = 3, 160, ("accounts", "legal")
WINDOW = 30 * DAY


@dataclass(frozen=True)
class Office:
    """`forwarded`, `deleted` and `skipped` are the chances of that for wrong mail. Right mail has none."""

    error: Callable[[int, str], float] = lambda day, department: 0.08
    checks: Callable[[int], list[tuple[Scope, int]]] = lambda day: [(ALL_MAIL, 20)]
    forwarded: float = 0
    deleted: float = 0
    skipped: float = 0
    retention_days: float = 30


OFFICES = {
    "even checks": Office(),
    "most wrong mail is forwarded first": Office(forwarded=0.8),
    "wrong mail is skipped or deleted": Office(skipped=0.4, deleted=0.3),
    "the better department is checked most": Office(
        error=lambda day, department: 0.15 if department == "legal" else 0.01,
        checks=lambda day: [(Scope(("accounts",)), 25), (ALL_MAIL, 5)],
    ),
    "checks dwindle as the error grows": Office(
        error=lambda day, department: 0.01 + 0.07 * day, checks=lambda day: [(ALL_MAIL, 8 if day else 60)]
    ),
    "retention deletes mail after a day": Office(forwarded=0.5, retention_days=0.9),
}


def simulate(catalog, office, runs, seed=0):
    """The true error, and what each run measured. Nothing is left in the catalog."""
    random.seed(seed)
    with catalog.writing(durable=False) as db, db.begin_nested() as all_runs:
        ids = [add_document(db) for _ in range(DAYS * A_DAY)]
        measured = []
        for _ in range(runs):
            with db.begin_nested() as run:
                measured.append(_run(db, office, ids))
                run.rollback()
        all_runs.rollback()
    return mean(office.error(day, name) for day in range(DAYS) for name in DEPARTMENTS), measured


def _run(db, office, ids):
    wrong, kept = set(), office.retention_days * DAY
    for day in range(DAYS):
        times = ("routed_at", "checked_at", "since")
        db.execute(table.update().values({name: table.c[name] - DAY for name in times}))
        if day > office.retention_days:
            db.execute(documents.delete().where(documents.c.id.in_(ids[: day * A_DAY])))
        for id_ in ids[day * A_DAY :][:A_DAY]:
            department = random.choice(DEPARTMENTS)
            spot_checks.note(db, id_, department, by_a_person=False)
            if random.random() < office.error(day, department):
                wrong.add(id_)
                if random.random() < office.forwarded:
                    spot_checks.note(db, id_, "sales", by_a_person=True)
                elif random.random() < office.deleted:
                    db.execute(documents.delete().where(documents.c.id == id_))
        for scope, count in office.checks(day):
            for _ in range(count):
                id_ = spot_checks.offer(db, "a reviewer", scope, kept)
                if id_ in wrong and random.random() >= office.skipped:
                    spot_checks.note(db, id_, "sales", by_a_person=True)
                spot_checks.answer(db, id_, "a reviewer", id_ not in wrong, scope, kept)
    return measured_in(db, ALL_MAIL, WINDOW)[0]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=400)
    runs = parser.parse_args().runs
    print(
        "| Habit | True error | Mean estimate | Upper bound holds | Lower bound holds |",
        "|---" * 5 + "|",
        sep="\n",
    )
    with tempfile.TemporaryDirectory() as home, closing(Catalog(Settings(Path(home)))) as catalog:
        for name, office in OFFICES.items():
            truth, measured = simulate(catalog, office, runs)
            shares = (
                truth,
                mean(each.share for each in measured),
                mean(truth <= each.upper for each in measured),
                mean(each.lower <= truth for each in measured),
            )
            print(f"| {name.capitalize()} |", *(f"{share:.1%} |" for share in shares), flush=True)


if __name__ == "__main__":
    main()
