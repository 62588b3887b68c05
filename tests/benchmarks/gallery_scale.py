"""What a large gallery costs for a page, what pruning loses in it, and whether strangers stay strangers.

    python -m tests.benchmarks.gallery_scale [--samples N] [--kind KIND] [--generated-queries N]

Twenty samples are real, from the val split, and the other real marks are the queries. The rest of the
large gallery is generated. Real queries are too few to show a loss of 1%, so generated senders also ask, each
with a fresh mark. A query whose sender misses the shortlist is compared with every sample, to see whether
pruning is to blame.
"""

import argparse
import tempfile
import time
from contextlib import ExitStack, closing
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

from inkroute import pipeline
from inkroute.catalog.directory import samples
from inkroute.evaluation.labelled import labelled_pages
from inkroute.mailroom import analysis
from inkroute.mailroom.services import Services
from inkroute.names import KINDS
from inkroute.pages import read_pages
from inkroute.pipeline.pages import run_stages
from inkroute.samples import ink
from inkroute.samples.logos import design_logo
from inkroute.samples.seals import design_seal
from inkroute.samples.signatures import design_writer
from inkroute.settings import Settings
from tests.needs import data_folder

FEW = 20
DESIGNS = {"logo": design_logo, "seal": design_seal, "signature": design_writer}
FIRST_MARK = {
    "logo": lambda logo, rng: logo,
    "seal": lambda seal, rng: ink.on_paper(ink.imprint(seal.artwork(), rng)),
    "signature": lambda writer, rng: ink.on_paper(writer.sign(rng)),
}
FRESH_MARK = FIRST_MARK | {
    "logo": lambda logo, rng: ink.on_paper(ink.imprint(darkness(logo), rng, rng.uniform(-5, 5))),
    "seal": lambda seal, rng: FIRST_MARK["seal"](seal.redated(rng), rng),
}


def darkness(pixels):
    return 1 - pipeline.tidy(pixels) / np.float32(255)


def real_marks(kind):
    for page in labelled_pages(data_folder(), "val"):
        if page.set_name != "invoices_colour" and any(
            each.kind == kind and each.identity for each in page.labels
        ):
            scan, labels = page.read()
            for label in labels:
                if label.kind == kind and label.identity and not label.ignored:
                    yield page.path, label, pipeline.tidy(label.box.cut(scan.pixels, margin=4))


def generated(recogniser, kind, samples, asking):
    """A gallery's padding by name, and queries from the first `asking` of its senders."""
    rng, later, padding, queries = np.random.default_rng(0), np.random.default_rng(1), {}, []
    for index in range(samples):
        name, design = f"generated-{index}", DESIGNS[kind](rng)
        padding[name] = recogniser.describe(pipeline.tidy(FIRST_MARK[kind](design, rng)))
        if index < asking:
            queries.append((name, recogniser.describe(pipeline.tidy(FRESH_MARK[kind](design, later)))))
    return padding, queries


def enrol(services, kind, named):
    with services.catalog.writing(durable=False) as db:
        for name, descriptor in named:
            samples.add(db, samples.NewSample(name, kind, name, b"unused", descriptor), "benchmark")


def seconds_a_page(rooms, paths):
    """For each home. They take turns, so that a machine whose speed drifts slows them alike."""
    seconds = np.zeros(len(rooms))
    for path in paths:
        for index, services in enumerate(rooms):
            start = time.process_time()
            run_stages(analysis.context(services), next(read_pages(path))).result()
            seconds[index] += time.process_time() - start
    return seconds / len(paths)


def accuracy(services, kind, queries, everyone):
    """Right first, lost by pruning, accepted rightly, and given to another sender."""
    gallery, recogniser = services.galleries.of(kind), services.method.recogniser(kind)
    known = first = lost = accepted = misled = 0
    for identity, query in queries:
        shortlist = recogniser.shortlist(query, gallery)
        naming = pipeline.recognise(services.method, kind, query, shortlist, gallery)
        misled += bool(naming.match and naming.match.name != identity)
        if identity in everyone:
            known += 1
            first += naming.candidates[0].name == identity
            accepted += bool(naming.match and naming.match.name == identity)
            if identity not in shortlist:
                scores = recogniser.compare(query, list(everyone.values()))
                lost += list(everyone)[scores.argmax()] == identity
    return (
        f"first {first}/{known}, accepted {accepted}/{known}, lost by pruning {lost}/{first + lost}, "
        f"given to another sender {misled}/{len(queries)}"
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--samples", type=int, default=10_000)
    parser.add_argument("--kind", choices=KINDS, default="signature")
    parser.add_argument("--generated-queries", type=int, default=500)
    options = parser.parse_args()
    threadpool_limits(1)  # as in a worker; threads that wait would count as CPU time
    kind, marks = options.kind, list(real_marks(options.kind))
    paths = list(dict.fromkeys(path for path, *_ in marks))
    with tempfile.TemporaryDirectory() as folder, ExitStack() as opened:
        homes = (Path(folder, size) for size in ("small", "large"))
        services, _ = rooms = [opened.enter_context(closing(Services(Settings(home)))) for home in homes]
        enrolled, queries = {}, []
        for _, label, crop in marks:
            descriptor = pipeline.describe(services.method, kind, crop)
            if label.identity not in enrolled and len(enrolled) < FEW:
                enrolled[label.identity] = descriptor
            else:
                queries.append((label.identity, descriptor))
        padding, fresh_marks = generated(
            services.method.recogniser(kind), kind, options.samples - len(enrolled), options.generated_queries
        )
        galleries = (enrolled, enrolled | padding)
        for each, everyone in zip(rooms, galleries, strict=True):
            enrol(each, kind, everyone.items())
        seconds_a_page(rooms, paths[:1])
        fresh, costs = seconds_a_page(rooms, paths[1:]), seconds_a_page(rooms, paths[1:])
        for each, everyone, cost in zip(rooms, galleries, costs, strict=True):
            found = accuracy(each, kind, queries, everyone)
            print(f"{len(everyone):>6,} samples: {cost * 1000:.1f} ms a page; {found}")
        print(f"generated queries: {accuracy(rooms[1], kind, fresh_marks, galleries[1])}")
    print(
        f"ratio {fresh[1] / fresh[0]:.2f} over a process's first {len(paths) - 1} pages, and "
        f"{costs[1] / costs[0]:.2f} for those again (at most 1.5, with under 1% lost by pruning)"
    )


if __name__ == "__main__":
    main()
