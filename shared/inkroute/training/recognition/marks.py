"""The real marks of the training split, as ink."""

from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import cv2

from inkroute.common.tidying import tidy
from inkroute.evaluation.labelled import Label, first_page, labelled_pages
from inkroute.names import Kind
from inkroute.recognition.pose import Ink
from inkroute.training.job import Job

Group = list[Ink]
"""Instances of one mark."""


def read_ink(path: Path) -> Ink:
    return 255 - tidy(first_page(path).pixels)


def trimmed(ink: Ink) -> Ink:
    left, top, width, height = cv2.boundingRect(ink)
    return ink[top : top + height, left : left + width] if width else ink


def labelled_groups(job: Job, kinds: tuple[Kind, ...]) -> list[Group]:
    """The marks of these kinds by identity; a mark without one is a group of its own."""
    groups: dict[object, Group] = defaultdict(list)
    for number, (label, ink) in enumerate(_labelled(job, kinds)):
        groups[(label.kind, label.identity) if label.identity else number].append(ink)
    return list(groups.values())


def unrelated_groups(job: Job, kind: Kind) -> list[Group]:
    """The marks of the commonest identity of each family, so that any two groups are surely different."""
    families: dict[str, dict[str, Group]] = defaultdict(lambda: defaultdict(list))
    for label, ink in _labelled(job, (kind,)):
        if label.identity:
            families[label.family][label.identity].append(ink)
    return [max(identities.values(), key=len) for identities in families.values()]


def _labelled(job: Job, kinds: tuple[Kind, ...]) -> Iterator[tuple[Label, Ink]]:
    for page in labelled_pages(job.data, "train"):
        if any(label.kind in kinds for label in page.labels):
            scan, labels = page.read()
            for label in labels:
                if label.kind in kinds and not label.ignored:
                    yield label, 255 - tidy(label.box.cut(scan.pixels, margin=4))
