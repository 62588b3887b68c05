"""The cost of a search in many stored marks against few, and how much of the exact top ten it keeps.

    python -m tests.benchmarks.search_scale [--marks N] [--kind KIND] [--postgresql]

The stored marks are generated: vectors in clusters around those of the project's own sample marks, each
with the detail of one of them. A search is timed whole, from the crop to the ranked pages. The exact top
ten is by vector, over every stored mark; it is kept if the index gives it. To spare tens of
gigabytes, only the marks that a query shortlists are given their detail.
"""

import argparse
import statistics
import string
import tempfile
import time
from contextlib import ExitStack, closing
from unittest import mock

import numpy as np

from inkroute import pipeline
from inkroute.catalog import schema
from inkroute.catalog.mail import documents, marks
from inkroute.catalog.search import descriptors, index_files
from inkroute.catalog.search.nearest import nearest
from inkroute.mailroom.archive import mark_descriptors, mark_search
from inkroute.mailroom.services import Services
from inkroute.methods import Method
from inkroute.names import KINDS
from inkroute.recognition.packing import pack
from inkroute.samples.letters import design_sender
from inkroute.settings import Settings
from tests.benchmarks.cluster import cluster

FEW, SENDERS, QUERIES, MARKS_A_CLUSTER, BATCH = 10_000, 60, 20, 25, 20_000


def made_up_name(rng):
    return " ".join("".join(rng.choice(list(string.ascii_lowercase), 6)).title() for _ in range(2))


def unit(vectors):
    return (vectors / np.linalg.norm(vectors, axis=1, keepdims=True)).astype(np.float32)


def padding(real, count, rng):
    """Each cluster is an imagined sender between three real ones; its marks vary around it."""
    vectors = np.array([descriptor.vectors[0] for descriptor in real])

    def jittered(points, spread):
        return unit(points + rng.standard_normal(points.shape, np.float32) * spread / points.shape[1] ** 0.5)

    parents = vectors[rng.integers(len(vectors), size=(count // MARKS_A_CLUSTER, 3))]
    centres = jittered(unit((parents * rng.dirichlet([1] * 3, len(parents))[..., None]).sum(axis=1)), 0.5)
    owners = rng.integers(len(centres), size=count)
    return np.concatenate([jittered(centres[owners[at : at + BATCH]], 0.4) for at in range(0, count, BATCH)])


def stock(services, kind, model, vectors):
    """One document, with mark number n alone on page n. The index is built last, which is quickest."""
    mark = {"kind": kind, "score": 1.0, "candidates": [], "doubtful": False, "position": 0, "turns": 0}
    mark |= {"x0": 0, "y0": 0, "x1": 1, "y1": 1, "document_id": "0"}
    services.catalog.idle_seconds = 600  # the rows are made inside the transaction
    with services.catalog.writing(durable=False) as db:
        space = descriptors.add_space(db, kind, model, vectors.shape[1])
        db.exec_driver_sql(f"DROP INDEX IF EXISTS mark_vectors_hnsw_{space.id}")
        documents.add(db, "0", "padding", {}, sha256="", size=0, page_count=1, bulk=True, submitted_by="")
        for start in range(0, len(vectors), BATCH):
            ids = range(start + 1, min(start + BATCH, len(vectors)) + 1)
            db.execute(schema.tables.tables["marks"].insert(), [mark | {"id": n, "page": n} for n in ids])
            rows = [{"id": n, "mark_id": n, "space_id": space.id, "vector": vectors[n - 1]} for n in ids]
            db.execute(schema.tables.tables["mark_vectors"].insert(), rows)
        if not services.catalog.file:
            db.exec_driver_sql("SET LOCAL maintenance_work_mem = '2GB'")
        descriptors.create_hnsw(db, space)
        db.exec_driver_sql("ANALYZE")
    index_files.refresh(services.catalog)


def shortlist_of(services, kind, crop):
    """The marks that a search for this crop takes from the index."""
    found = []
    with mock.patch.object(mark_search, "nearest", lambda *asked: found.extend(nearest(*asked)) or []):
        mark_search.search(services, kind, crop)
    return found


def give_detail(services, ids, real):
    """Store the marks' descriptors as the pruning stage does, but beside the generated vectors."""
    with services.catalog.reading() as db:
        stored = marks.with_ids(db, sorted(ids))
    with mock.patch.object(descriptors, "put") as put:
        for id_, mark in stored.items():
            mark_descriptors.keep(services, mark, real[id_ % len(real)])(None)
    rows = [
        {"vector_id": each.kwargs["mark"], "data": pack(each.kwargs["descriptor"])} for each in put.mock_calls
    ]
    with services.catalog.writing(durable=False) as db:
        db.execute(schema.tables.tables["mark_descriptors"].insert(), rows)


def measure(services, kind, crops, real, vectors):
    """The median seconds of a search and of its use of the index, and the share of the top ten kept."""
    queries = [pipeline.describe(services.method, kind, crop) for crop in crops]
    shortlists = [shortlist_of(services, kind, crop) for crop in crops]
    give_detail(services, set().union(*shortlists), real)
    seconds, in_index, kept = [], [], []
    for crop, query, shortlist in zip(crops, queries, shortlists, strict=True):
        exact = np.argpartition(-(query.vectors @ vectors.T).max(axis=0), 10)[:10] + 1
        kept.append(np.isin(exact, shortlist).mean())
        start = time.perf_counter()
        hits = mark_search.search(services, kind, crop)
        middle = time.perf_counter()
        nearest(services.catalog, kind, query, len(shortlist))
        seconds.append(middle - start)
        in_index.append(time.perf_counter() - middle)
        assert len(hits) == 10
    return statistics.median(seconds), statistics.median(in_index), statistics.mean(kept)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--marks", type=int, default=1_000_000)
    parser.add_argument("--kind", choices=KINDS, default="seal", help="A seal has the most views to probe.")
    parser.add_argument(
        "--postgresql", action="store_true", help="Use pgvector and S3, not SQLite and a folder."
    )
    options, rng, method = parser.parse_args(), np.random.default_rng(0), Method()
    senders = [design_sender(rng, made_up_name(rng), made_up_name(rng)) for _ in range(SENDERS)]
    imprints = [pipeline.tidy(sender.mark(options.kind, rng)) for sender in senders + senders[:QUERIES]]
    real = [pipeline.describe(method, options.kind, crop) for crop in imprints[:SENDERS]]

    costs = []
    for count in (min(FEW, options.marks // 2), options.marks):
        with ExitStack() as opened:
            home = opened.enter_context(tempfile.TemporaryDirectory())
            servers = opened.enter_context(cluster()).settings if options.postgresql else {}
            services = opened.enter_context(closing(Services(Settings.load(servers, home=home))))
            vectors = padding(real, count, rng)
            stock(services, options.kind, real[0].model, vectors)
            seconds, in_index, kept = measure(services, options.kind, imprints[SENDERS:], real, vectors)
            costs.append(seconds)
            times = f"{seconds * 1000:.0f} ms a search, {in_index * 1000:.0f} ms in the index"
            print(f"{count:>9,} marks: {times}, {kept:.1%} of the exact top ten")
            if options.postgresql:
                with services.catalog.reading() as db:
                    size = db.exec_driver_sql("SELECT pg_indexes_size('mark_vectors')").scalar()
                print(f"{'':>16} {size / count / 1000:.1f} kB of index a mark")
    print(f"ratio {costs[1] / costs[0]:.2f}")


if __name__ == "__main__":
    main()
