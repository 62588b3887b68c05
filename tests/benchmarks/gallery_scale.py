"""What a large gallery costs for a page, what pruning loses in it, and whether strangers stay strangers.

    python -m tests.benchmarks.gallery_scale [--samples N] [--kind KIND]

Twenty samples are real, from the val split, and the other real marks are the queries. The rest of the
large gallery is generated. A query whose sender misses the shortlist is compared with every sample, to
see whether pruning is to blame.
"""

import argparse
import tempfile
import time
from contextlib import ExitStack, closing
from pathlib import Path

import numpy as np

from inkroute import pipeline
from inkroute.catalog import samples
from inkroute.labelled import labelled_pages
from inkroute.mailroom.room import Room
from inkroute.names import KINDS
from inkroute.pages import read_pages
from inkroute.samples import ink
from inkroute.samples.logos import design_logo
from inkroute.samples.seals import design_seal
from inkroute.samples.signatures import design_writer
from inkroute.settings import Settings
from tests.needs import data_folder

FEW = 20
GENERATORS = {
    "logo": design_logo,
    "seal": lambda rng: ink.on_paper(ink.imprint(design_seal(rng).artwork(), rng)),
    "signature": lambda rng: ink.on_paper(design_writer(rng).sign(rng)),
}


def real_marks(kind):
    for page in labelled_pages(data_folder(), "val"):
        if page.set_name != "invoices_colour" and any(
            each.kind == kind and each.identity for each in page.labels
        ):
            scan, labels = page.read()
            for label in labels:
                if label.kind == kind and label.identity and not label.ignored:
                    yield page.path, label, pipeline.tidy(label.box.cut(scan.pixels, margin=4))


def enrol(room, kind, named):
    with room.catalog.writing(durable=False) as db:
        for name, descriptor in named:
            samples.add(db, samples.NewSample(name, kind, name, b"unused", descriptor), "benchmark")


def seconds_a_page(rooms, paths):
    """For each room. They take turns, so that a machine whose speed drifts slows them alike."""
    seconds = np.zeros(len(rooms))
    for path in paths:
        for index, room in enumerate(rooms):
            start = time.process_time()
            pipeline.mark_page(room.method, next(read_pages(path)), room.galleries.all())
            seconds[index] += time.process_time() - start
    return seconds / len(paths)


def accuracy(room, kind, queries, enrolled, everyone):
    """Right first, lost by pruning, accepted rightly, and given to a generated sender."""
    gallery, recogniser = room.galleries.of(kind), room.method.recogniser(kind)
    known = first = lost = accepted = misled = 0
    for identity, query in queries:
        shortlist = recogniser.shortlist(query, gallery)
        naming = pipeline.recognise(room.method, kind, query, shortlist, gallery)
        misled += bool(naming.match and naming.match.name not in enrolled)
        if identity in enrolled:
            known += 1
            first += naming.candidates[0].name == identity
            accepted += bool(naming.match and naming.match.name == identity)
            if identity not in shortlist:
                scores = recogniser.compare(query, list(everyone.values()))
                lost += list(everyone)[scores.argmax()] == identity
    return (
        f"first {first}/{known}, accepted {accepted}/{known}, lost by pruning {lost}/{first + lost}, "
        f"given to a generated sender {misled}/{len(queries)}"
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--samples", type=int, default=10_000)
    parser.add_argument("--kind", choices=KINDS, default="signature")
    options, rng = parser.parse_args(), np.random.default_rng(0)
    kind, marks = options.kind, list(real_marks(options.kind))
    paths = list(dict.fromkeys(path for path, *_ in marks))
    with tempfile.TemporaryDirectory() as folder, ExitStack() as opened:
        homes = (Path(folder, size) for size in ("small", "large"))
        room, _ = rooms = [opened.enter_context(closing(Room(Settings(home)))) for home in homes]
        enrolled, queries = {}, []
        for _, label, crop in marks:
            descriptor = pipeline.describe(room.method, kind, crop)
            if label.identity not in enrolled and len(enrolled) < FEW:
                enrolled[label.identity] = descriptor
            else:
                queries.append((label.identity, descriptor))
        describe = room.method.recogniser(kind).describe
        generated = (
            describe(pipeline.tidy(GENERATORS[kind](rng))) for _ in range(options.samples - len(enrolled))
        )
        padding = {f"generated-{index}": descriptor for index, descriptor in enumerate(generated)}
        galleries = (enrolled, enrolled | padding)
        for each, everyone in zip(rooms, galleries, strict=True):
            enrol(each, kind, everyone.items())
        seconds_a_page(rooms, paths[:1])
        fresh, costs = seconds_a_page(rooms, paths[1:]), seconds_a_page(rooms, paths[1:])
        for each, everyone, cost in zip(rooms, galleries, costs, strict=True):
            found = accuracy(each, kind, queries, enrolled, everyone)
            print(f"{len(everyone):>6,} samples: {cost * 1000:.1f} ms a page; {found}")
    print(
        f"ratio {fresh[1] / fresh[0]:.2f} over a process's first {len(paths) - 1} pages, and "
        f"{costs[1] / costs[0]:.2f} for those again (at most 1.5, with under 1% lost by pruning)"
    )


if __name__ == "__main__":
    main()
