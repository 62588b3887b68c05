"""Reading a folder of labelled pages: `pages/<set>/<split>.json`, in COCO form."""

import json
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from inkroute.errors import InputError
from inkroute.names import KINDS, Kind
from inkroute.pages import read_pages
from inkroute.values import Box, Page


@dataclass(frozen=True)
class Label:
    """A true mark. Marks of one `family` but another `identity` are neither matches nor mismatches."""

    kind: Kind
    box: Box
    identity: str
    family: str
    ignored: bool


@dataclass(frozen=True)
class LabelledPage:
    """`kinds` are those labelled in this page's set; any other may be on the page without a box."""

    path: Path
    set_name: str
    kinds: tuple[Kind, ...]
    labels: tuple[Label, ...]
    shape: tuple[int, int] | None = None
    """The height and width that the boxes refer to, if the labels say."""

    def read(self) -> tuple[Page, tuple[Label, ...]]:
        """The file's first page, and the labels in its pixels: a fax is stretched and a PDF rendered."""
        page = first_page(self.path)
        old, new = self.shape or page.pixels.shape, page.pixels.shape
        return page, tuple(replace(label, box=label.box.rescaled(old, new)) for label in self.labels)


@contextmanager
def naming(path: Path) -> Iterator[None]:
    """An error in reading says which of the folder's many files it is about."""
    try:
        yield
    except InputError as error:
        raise InputError(error.code, f"{path}: {error}") from error


def first_page(path: Path) -> Page:
    with naming(path):
        return next(read_pages(path))


def labelled_pages(data: Path, split: str) -> list[LabelledPage]:
    """The pages of every set that has this split."""
    files = sorted(data.glob(f"pages/*/{split}.json"))
    if not files:
        raise InputError(
            "no_labels",
            f"{data} has no pages/<set>/{split}.json. Lay the folder out as docs/training.md describes.",
        )
    return [page for file in files for page in _read_set(file)]


def _read_set(file: Path) -> list[LabelledPage]:
    try:
        coco = json.loads(file.read_bytes())
        kinds = {each["id"]: each["name"] for each in coco["categories"] if each["name"] in KINDS}
        labels = defaultdict(list)
        for note in coco["annotations"]:
            if note["category_id"] in kinds:
                x, y, width, height = note["bbox"]
                box = Box(round(x), round(y), round(x + width), round(y + height))
                identity = str(note.get("identity") or "")
                family, ignored = str(note.get("family") or identity), bool(note.get("iscrowd"))
                labels[note["image_id"]].append(
                    Label(kinds[note["category_id"]], box, identity, family, ignored)
                )
        folder, labelled = file.parent, tuple(kinds.values())
        return [
            LabelledPage(
                folder / each["file_name"], folder.name, labelled, tuple(labels[each["id"]]), _shape(each)
            )
            for each in coco["images"]
        ]
    except (KeyError, TypeError, ValueError) as error:
        raise InputError(
            "bad_labels",
            f"{file} is not a COCO file ({error!r}). It needs `images`, `annotations` and `categories`.",
        ) from error


def _shape(image: dict[str, Any]) -> tuple[int, int] | None:
    height, width = int(image.get("height") or 0), int(image.get("width") or 0)
    return (height, width) if min(height, width) > 0 else None
