"""The real pages that the detector learns from, and the fifth of them that is held out to calibrate it."""

import zlib
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from inkroute.evaluation.labelled import LabelledPage, labelled_pages
from inkroute.names import Kind
from inkroute.training.datasets import rows

RECEIPTS = "mail/receipts"
"""Bills and till receipts, taken to have no seals and no signatures. Their logos are not boxed."""
FORMS = "mail/filings"
"""Filled-in forms, taken to have no logos. Their stamps and signatures are not boxed."""

_ABSENT_KINDS: dict[str, tuple[Kind, ...]] = {RECEIPTS: ("seal", "signature"), FORMS: ("logo",)}
_HELD_OUT_ONE_IN = 5


@dataclass(frozen=True)
class SourcedPage:
    """Pages that share a signer, a seal or a sender have the same `source`."""

    page: LabelledPage
    source: int


def training_pages(data: Path, held_out: bool | None) -> list[SourcedPage]:
    """The pages for the networks, those `held_out`, or with None both. Too few sources are not parted."""
    pages = _all_pages(data)
    return [each for each in pages if is_on_side(each.source, held_out)] or pages


def is_on_side(source: int, held_out: bool | None) -> bool:
    return held_out in (None, source % _HELD_OUT_ONE_IN == 0)


def _all_pages(data: Path) -> list[SourcedPage]:
    """The `train` split of `pages`, and of the two folders of whole documents where they exist."""
    labelled = labelled_pages(data, "train")
    pages = [SourcedPage(page, source) for page, source in zip(labelled, _sources(labelled), strict=True)]
    for name, kinds in _ABSENT_KINDS.items():
        for row in rows(data / name / "train.tsv", "file"):
            page = LabelledPage(data / name / row["file"], name, kinds, ())
            pages.append(SourcedPage(page, zlib.crc32((row.get("sender") or row["file"]).encode())))
    return pages


def _sources(pages: Sequence[LabelledPage]) -> list[int]:
    """One number for each group of pages that signers, seals or file names join.

    Logos join nothing, since one letterhead would join most of an archive.
    """
    links = [
        (number, name)
        for number, page in enumerate(pages)
        for name in (page.path.stem, *(each.family for each in page.labels if each.kind != "logo"))
        if name
    ]
    names, named = np.unique([name for _, name in links], return_inverse=True)
    size = len(pages) + len(names)
    graph = coo_array((np.ones(len(links)), ([page for page, _ in links], len(pages) + named)), (size, size))
    groups = connected_components(graph, directed=False)[1][: len(pages)].tolist()
    stems = {group: page.path.stem for group, page in zip(groups, pages, strict=True)}
    return [zlib.crc32(stems[group].encode()) for group in groups]
