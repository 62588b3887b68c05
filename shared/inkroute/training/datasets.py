"""Reading the pictures and tables of a labelled folder, which docs/training.md describes."""

import csv
import io
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

import numpy as np

from inkroute.common.imaging import to_grey
from inkroute.common.textfiles import decode_text
from inkroute.errors import InputError
from inkroute.evaluation.labelled import LabelledPage, first_page, labelled_pages
from inkroute.training.sampling import Item, spread
from inkroute.values import Box, Grey, Layers

_SUFFIXES = (".png", ".jpg", ".jpeg", ".tif", ".tiff", ".bmp", ".gif", ".webp", ".heic", ".pdf")
_PRINT, _SIGNATURE, _BOTH = 85, 170, 255


class Word(NamedTuple):
    path: Path
    text: str
    writer: str


def read_grey(path: Path) -> Grey:
    return to_grey(first_page(path).pixels)


def pictures(folder: Path) -> list[Path]:
    """The pictures in and below an optional folder, without what file managers leave among them."""
    return sorted(path for path in folder.rglob("[!.]*") if path.suffix.lower() in _SUFFIXES)


def needed(items: list[Item], data: Path, what: str) -> list[Item]:
    if not items:
        raise InputError(
            "no_labels", f"{data} has no {what}. Lay the folder out as docs/training.md describes."
        )
    return items


def rows(table: Path, *columns: str) -> list[dict[str, str]]:
    """The rows of an optional table, each of which must fill these columns."""
    found = list(csv.DictReader(io.StringIO(_text(table)), delimiter="\t"))
    for column in columns:
        if not all(row.get(column) for row in found):
            raise InputError(
                "bad_labels",
                f"{table} has a row without a `{column}`. Lay it out as docs/training.md describes.",
            )
    return found


def _text(table: Path) -> str:
    return decode_text(table.read_bytes(), str(table)) if table.is_file() else ""


def mail_files(data: Path) -> list[tuple[str, Path]]:
    """The whole documents to train on, each with the name of its set."""
    tables = sorted(data.glob("mail/*/train.tsv"))
    return [
        (table.parent.name, table.parent / row["file"]) for table in tables for row in rows(table, "file")
    ]


def words(data: Path, split: str = "train") -> list[Word]:
    """From the optional `words/<split>.tsv`. The first column is the file, and the last is the text.

    No cell is quoted, since a word may be a quotation mark. Without a `writer` column, writers are empty.
    """
    header, *lines = (line.split("\t") for line in _text(data / "words" / f"{split}.tsv").split("\n"))
    return [
        Word(
            data / "words" / split / cells[0],
            cells[-1],
            dict(zip(header, cells, strict=False)).get("writer", ""),
        )
        for cells in lines
        if len(cells) > 1
    ]


def boxes_by_firm(data: Path) -> dict[str, list[tuple[Path, Box]]]:
    """Each firm's signatures in the optional `filing_signatures/`, as a picture and a box in it."""
    places, table = defaultdict(list), data / "filing_signatures" / "train.tsv"
    for row in rows(table, "file", "registrant", "box"):
        try:
            box = Box(*map(int, row["box"].split(",")))
        except (TypeError, ValueError) as error:
            raise InputError(
                "bad_labels", f"{table}: the box of {row['file']} is {row['box']!r}. Write it as x0,y0,x1,y1."
            ) from error
        places[row["registrant"]].append((table.with_suffix("") / row["file"], box))
    return places


def overlaps(data: Path, split: str, count: int) -> list[Layers]:
    """Signatures over print with the truth of each pixel; the crop is the two layers together."""
    folder = f"overlap/{split}_truth"
    truths = map(read_grey, spread(needed(pictures(data / folder), data, f"pictures in {folder}"), count))
    return [Layers(np.isin(truth, (_SIGNATURE, _BOTH)), np.isin(truth, (_PRINT, _BOTH))) for truth in truths]


def signed_pages(data: Path, split: str, count: int) -> list[LabelledPage]:
    """Pages with a labelled signature."""
    pages = [
        page
        for page in labelled_pages(data, split)
        if any(label.kind == "signature" and not label.ignored for label in page.labels)
    ]
    return spread(needed(pages, data, f"signature labelled in pages/*/{split}.json"), count)


def signature_files(data: Path) -> list[Path]:
    return needed(pictures(data / "signatures/train"), data, "pictures in signatures/train/<writer>")
