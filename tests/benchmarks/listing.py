"""The cost of the console's lists with many stored documents against few, over HTTP.

    python -m tests.benchmarks.listing [--documents N] [--postgresql]

The documents are generated rows with two marks each: 8% in review, the others in 12 departments, from 500
senders, and one of those writes a fifth of the mail.
"""

import argparse
import statistics
import tempfile
import time
from contextlib import ExitStack, closing
from pathlib import Path

import numpy as np

from inkroute.catalog import schema
from inkroute.settings import Settings
from tests.api.running import Api
from tests.postgresql import PostgreSQL

FEW, BATCH, REPEATS = 1000, 10_000, 9


def stock(services, count, rng):
    for start in range(0, count, BATCH):
        numbers = range(start, min(start + BATCH, count))
        with services.catalog.writing(durable=False) as db:
            db.execute(
                schema.tables.tables["documents"].insert(), [document(number, rng) for number in numbers]
            )
            db.execute(
                schema.tables.tables["marks"].insert(),
                [mark for number in numbers for mark in marks(number, rng)],
            )
    if not services.catalog.file:  # as autovacuum would
        with services.catalog.writing() as db:
            db.exec_driver_sql("ANALYZE")


def document(number, rng):
    source, waiting = f"scan-{number}.pdf", rng.random() < 0.08
    row = {"id": f"{number:032x}", "sha256": f"{number:064x}", "source": source, "search_text": source}
    row |= {
        "size": 1,
        "page_count": 1,
        "metadata": {"filename": source},
        "bulk": False,
        "submitted_by": "test",
    }
    row |= dict.fromkeys(("created_at", "started_at", "finished_at"), 1.7e9 + number)
    row |= {"revision": 1, "because": ["logo of a sender on page 1"], "rules_version": 0}
    to = "review" if waiting else f"department-{rng.integers(12)}"
    return row | {"status": "review" if waiting else "routed", "destination": to}


def marks(number, rng):
    mark = {"document_id": f"{number:032x}", "page": 1, "score": 1.0, "candidates": [], "doubtful": False}
    mark |= {"x0": 0, "y0": 0, "x1": 1, "y1": 1, "turns": 0, "match_score": 1.0}
    mark["match_name"] = f"sender-{0 if rng.random() < 0.2 else rng.integers(500)}"
    return [
        mark | {"position": position, "kind": kind} for position, kind in enumerate(("logo", "signature"))
    ]


def lists(count):
    return {
        "first page": "documents",
        "a page near the end": f"documents?after={count // 10:032x}",
        "a department": "documents?to=department-3",
        "the review queue": "documents?status=review&order=oldest",
        "no failed mail": "documents?status=failed",
        "the busiest sender": "documents?sender=sender-0",
        "text in the oldest only": "documents?text=scan-0.pdf",
        "the counts": "counts",
        "the statistics": "statistics",
        "a week's statistics": "statistics?days=7",
    }


def seconds(client, path):
    start = time.perf_counter()
    client.get(f"/v1/{path}").raise_for_status()
    return time.perf_counter() - start


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--documents", type=int, default=100_000)
    parser.add_argument("--postgresql", action="store_true")
    options, costs = parser.parse_args(), []
    with ExitStack() as stack:
        server = stack.enter_context(closing(PostgreSQL())) if options.postgresql else None
        for count in (FEW, options.documents):
            home = Path(stack.enter_context(tempfile.TemporaryDirectory()))
            with closing(Api(Settings(home, database_url=server and server.new_database()))) as api:
                stock(api.services, count, np.random.default_rng(0))
                client = api.client("review")
                costs.append(
                    {
                        name: statistics.median(seconds(client, path) for _ in range(REPEATS))
                        for name, path in lists(count).items()
                    }
                )
    few, many = costs
    print(f"{'documents':24} {FEW:>10,} {options.documents:>10,}  ratio")
    for name in few:
        print(
            f"{name:24} {few[name] * 1000:7.1f} ms {many[name] * 1000:7.1f} ms {many[name] / few[name]:6.1f}"
        )


if __name__ == "__main__":
    main()
