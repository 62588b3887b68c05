"""How well discovery groups the senders of the `letters` val pages, from the scans to the named mail.

    python -m tests.benchmarks.discovery [--pages N]

The pages are ingested into an empty home, so the marks are the detector's, weak ones included. A mark takes
the identity of the label that it overlaps. One that gets none is not scored.

- pure: grouped marks of their group's commonest family.
- grouped: labelled marks of a sender who appears twice or more, found and in a group with another of theirs.
- named: those same marks that have the right name once each group has been named, after its commonest family.
"""

import argparse
import tempfile
from collections import Counter
from contextlib import closing, suppress
from pathlib import Path

from inkroute.catalog.directory import mark_groups
from inkroute.catalog.mail import marks
from inkroute.errors import ConflictError
from inkroute.evaluation.labelled import labelled_pages
from inkroute.mailroom.directory import discovery
from inkroute.mailroom.flow import local, upkeep
from inkroute.mailroom.services import Services
from inkroute.settings import Settings
from tests import needs

LEAST_OVERLAP = 0.5


def ingest(services, pages):
    """The label of each stored mark that has one, by the mark's id."""
    labelled = {}
    for page in pages:
        document = local.ingest(services, page.path, page.path.name, "benchmark").document
        with services.catalog.reading() as db:
            found = marks.of_document(db, document.id, weak=True)
        for label in filter(is_known, page.read()[1]):
            own = [mark for mark in found if mark.kind == label.kind and mark.id not in labelled]
            best = max(own, key=lambda mark: mark.box.iou(label.box), default=None)
            if best and best.box.iou(label.box) >= LEAST_OVERLAP:
                labelled[best.id] = label
    return labelled


def is_known(label):
    return label.identity and not label.ignored


def group_and_name(services, kind, labelled):
    """The scored marks of each group, which is named as a person would name it."""
    discovery.regroup(services, kind)
    with services.catalog.reading() as db:
        found = mark_groups.unnamed(db, kind)
    scored = {id_: [mark for mark in members if mark in labelled] for id_, members in found.items()}
    for id_, members in scored.items():
        if members:
            with suppress(ConflictError):
                discovery.name_group(services, id_, commonest(members, labelled)[0], "benchmark")
    upkeep.catch_up(services)
    return [members for members in scored.values() if members]


def commonest(members, labelled):
    return Counter(labelled[mark].family for mark in members).most_common(1)[0]


def report(services, kind, pages, labelled):
    found = group_and_name(services, kind, labelled)
    senders = Counter(
        each.identity for page in pages for each in page.labels if is_known(each) and each.kind == kind
    )
    repeats = sum(count for count in senders.values() if count > 1)
    repeated = {id_ for id_, label in labelled.items() if label.kind == kind and senders[label.identity] > 1}
    pure = sum(commonest(members, labelled)[1] for members in found)
    grouped = sum(
        sum(labelled[other].identity == labelled[mark].identity for other in members) > 1
        for members in found
        for mark in repeated.intersection(members)
    )
    with services.catalog.reading() as db:
        matches = {id_: mark.naming.match for id_, mark in marks.with_ids(db, list(repeated)).items()}
    right = Counter(match.name == labelled[id_].family for id_, match in matches.items() if match)
    print(
        f"{kind}: {len(found)} groups, {pure / max(sum(map(len, found)), 1):.1%} pure; "
        f"of {repeats} repeated marks, {len(repeated) / max(repeats, 1):.1%} detected, "
        f"{grouped / max(repeats, 1):.1%} grouped, {right[True] / max(repeats, 1):.1%} named, "
        f"{right[False]} misnamed"
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--pages", type=int, help="Only the first so many.")
    letters = [page for page in labelled_pages(needs.data_folder(), "val") if page.set_name == "letters"]
    pages = letters[: parser.parse_args().pages]
    with tempfile.TemporaryDirectory() as home, closing(Services(Settings(Path(home)))) as services:
        labelled = ingest(services, pages)
        for kind in ("logo", "signature"):
            report(services, kind, pages, labelled)
    print("wanted: 95% pure, with 80% of repeated logos and 60% of repeated signatures grouped")


if __name__ == "__main__":
    main()
