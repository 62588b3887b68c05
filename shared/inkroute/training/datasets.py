"""The list of `filing_signatures/`: signatures of which only the firm is known."""

import csv
from collections import defaultdict
from pathlib import Path

from inkroute.errors import InputError
from inkroute.values import Box


def boxes_by_firm(data: Path) -> dict[str, list[tuple[Path, Box]]]:
    """Each firm's signatures, as a picture and a box in it. Empty if `data` has no such folder."""
    folder = data / "filing_signatures"
    places, table = defaultdict(list), folder / "train.tsv"
    if not table.is_file():
        return {}
    try:
        with table.open(encoding="utf-8-sig", newline="") as lines:
            for row in csv.DictReader(lines, delimiter="\t"):
                box = Box(*map(int, row["box"].split(",")))
                places[row["registrant"]].append((folder / "train" / row["file"], box))
    except (AttributeError, KeyError, TypeError, ValueError) as error:
        raise InputError(
            "bad_labels",
            f"{table} cannot be read ({error!r}). Save it as UTF-8, with the columns `file`, `registrant` "
            "and `box` (x0,y0,x1,y1) separated by tabs.",
        ) from error
    return places
