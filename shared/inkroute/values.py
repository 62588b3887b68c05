"""What is on a page: the values that pass between the page stages."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from inkroute.names import Kind

Pixels = NDArray[np.uint8]
"""(height, width) grey or (height, width, 3) RGB; paper is bright."""
Grey = NDArray[np.uint8]
"""(height, width); 255 is paper and 0 is ink."""
Mask = NDArray[np.bool_]
"""(height, width); true is ink."""
Floats = NDArray[np.float32]


class Box(NamedTuple):
    """Pixels of the page as a viewer shows it; `x1` and `y1` are exclusive."""

    x0: int
    y0: int
    x1: int
    y1: int

    @classmethod
    def of(cls, pixels: Pixels) -> "Box":
        """The whole of a picture."""
        return cls(0, 0, pixels.shape[1], pixels.shape[0])

    @classmethod
    def around(cls, boxes: Iterable["Box"]) -> "Box":
        x0, y0, x1, y1 = zip(*boxes, strict=True)
        return cls(min(x0), min(y0), max(x1), max(y1))

    @property
    def width(self) -> int:
        return self.x1 - self.x0

    @property
    def height(self) -> int:
        return self.y1 - self.y0

    @property
    def area(self) -> int:
        return self.width * self.height

    def overlap(self, other: "Box") -> int:
        """The area that both boxes cover."""
        across = min(self.x1, other.x1) - max(self.x0, other.x0)
        down = min(self.y1, other.y1) - max(self.y0, other.y0)
        return max(across, 0) * max(down, 0)

    def gap(self, other: "Box") -> int:
        """The chessboard distance between the boxes; 0 if they touch or overlap."""
        return max(self.x0 - other.x1, other.x0 - self.x1, self.y0 - other.y1, other.y0 - self.y1, 0)

    def iou(self, other: "Box") -> float:
        common = self.overlap(other)
        return common / max(self.area + other.area - common, 1)

    def grown(self, across: int, down: int) -> "Box":
        """With that much more on each side."""
        return Box(self.x0 - across, self.y0 - down, self.x1 + across, self.y1 + down)

    def clipped(self, frame: "Box") -> "Box":
        """The part of this box within `frame`; its width or height is not positive if there is none."""
        return Box(*map(max, self[:2], frame[:2]), *map(min, self[2:], frame[2:]))

    def scaled(self, factor: float) -> "Box":
        return Box(*(round(edge * factor) for edge in self))

    def rescaled(self, old: tuple[int, ...], new: tuple[int, ...]) -> "Box":
        """This box after its page went from one array shape to another: on the page, and never empty."""
        height, width = new[:2]
        x0, x1 = (round(x * width / old[1]) for x in (self.x0, self.x1))
        y0, y1 = (round(y * height / old[0]) for y in (self.y0, self.y1))
        x0, y0 = min(max(x0, 0), width - 1), min(max(y0, 0), height - 1)
        return Box(x0, y0, min(max(x1, x0 + 1), width), min(max(y1, y0 + 1), height))

    def cut(self, pixels: Pixels, margin: int = 0) -> Pixels:
        """A view of this box, and as much of `margin` around it as the page has."""
        top, left = max(self.y0 - margin, 0), max(self.x0 - margin, 0)
        return pixels[top : self.y1 + margin, left : self.x1 + margin]


@dataclass(frozen=True)
class TextLine:
    """`score` is the reader's confidence, from 0 to 1."""

    text: str
    box: Box
    score: float = 1.0

    def to_json(self) -> dict[str, Any]:
        return {"text": self.text, "box": list(self.box)}


@dataclass(frozen=True)
class LayerLine:
    """A line of a PDF's own text, and the `fonts` that the page draws it in. A hidden line has none."""

    text: str
    box: Box
    fonts: frozenset[int] = frozenset()


@dataclass(frozen=True)
class Barcode:
    text: str
    format: str
    box: Box

    def to_json(self) -> dict[str, Any]:
        return {"text": self.text, "format": self.format, "box": list(self.box)}


@dataclass(frozen=True)
class PageText:
    """A page's `lines`, in reading order, and its barcodes. A page is read whole and once: then it `is_read`.

    Boxes are on the page as shown. `np.rot90(pixels, turns)` stands the text upright.
    """

    lines: tuple[TextLine, ...] = ()
    barcodes: tuple[Barcode, ...] = ()
    is_read: bool = False
    turns: int = 0


@dataclass(frozen=True, eq=False)
class Page:
    """One page with square pixels, as a viewer shows it. `number` starts at 1.

    `layer` is the text that the file itself claims for the page, if that was asked for. It may be wrong.
    `stated` is what the file says outright of the document on this page, as an electronic invoice or a
    bounce does: its "type", and any of `names.FIELDS`, each written as the value of a `Field`.
    `pictures` are the only places that can hold a mark, on a page that we set from a file's text.
    """

    number: int
    pixels: Pixels
    layer: tuple[LayerLine, ...] = field(default=(), kw_only=True)
    stated: Mapping[str, str] = field(default_factory=dict, kw_only=True)
    pictures: tuple[Box, ...] | None = field(default=None, kw_only=True)

    @property
    def width(self) -> int:
        return int(self.pixels.shape[1])

    @property
    def height(self) -> int:
        return int(self.pixels.shape[0])


@dataclass(frozen=True)
class Detection:
    """A mark's place. `np.rot90(crop, turns)` stands it upright if the sheet was fed sideways.

    A `weak` one scores too low to be reported, unless a sure match in the gallery confirms it.
    """

    kind: Kind
    box: Box
    score: float
    turns: int = 0
    weak: bool = False


@dataclass(frozen=True, eq=False)
class Layers:
    """A crop's ink, split. Both masks have the crop's size, and a crossing is in both."""

    signature: Mask
    print: Mask


@dataclass(frozen=True, eq=False)
class Descriptor:
    """What a recogniser keeps of one mark. Those of different `model`s are never compared.

    `vectors` is (views, dimensions) with unit rows, for the shortlist: row 0 is the one to
    index, and every row probes the index when the mark is the query. `detail` holds the
    plain arrays that the close comparison needs.
    """

    model: str
    vectors: Floats
    detail: dict[str, NDArray[Any]] = field(default_factory=dict)

    def cosine_similarity(self, indexed: Floats) -> Floats:
        """The cosine of this mark's nearest view with one indexed vector, or with each row of many."""
        return (self.vectors @ indexed.T).max(axis=0)


@dataclass(frozen=True)
class Candidate:
    name: str
    score: float

    def to_json(self) -> dict[str, Any]:
        return {"name": self.name, "score": round(self.score, 4)}


@dataclass(frozen=True)
class MatchResult:
    """Whose a mark may be, best first. `match` is set only when the best is safe to act on.

    `doubtful` says that the best is too likely to call the mark a stranger's, yet not safe.
    `sample` is the id of the enrolled sample that the best candidate owes its score to.
    """

    match: Candidate | None = None
    candidates: tuple[Candidate, ...] = ()
    doubtful: bool = False
    sample: str | None = None

    def to_json(self) -> dict[str, Any]:
        return {
            "match": self.match.to_json() if self.match else None,
            "candidates": [candidate.to_json() for candidate in self.candidates],
        }


@dataclass(frozen=True)
class Mark:
    """`text` is the words of a seal, once they have been read."""

    kind: Kind
    box: Box
    score: float
    naming: MatchResult = MatchResult()
    text: str | None = field(default=None, kw_only=True, compare=False)

    def to_json(self) -> dict[str, Any]:
        found = {"kind": self.kind, "box": list(self.box), "score": round(self.score, 4)}
        return found | self.naming.to_json() | ({} if self.text is None else {"text": self.text})


@dataclass(frozen=True)
class MarkedPage:
    """All that is known of a page, without its pixels.

    `separator` says that it is a separator sheet, and `opens` that it is mail which bears the code of one.
    `cues` are measures of its layout, for cutting stacks.
    """

    number: int
    width: int
    height: int
    marks: tuple[Mark, ...]
    blank: bool = field(default=False, kw_only=True)
    separator: bool = field(default=False, kw_only=True)
    opens: bool = field(default=False, kw_only=True)
    cues: tuple[float, ...] = field(default=(), kw_only=True, repr=False)
    text: PageText = field(default=PageText(), kw_only=True, repr=False, compare=False)
    stated: Mapping[str, str] = field(default_factory=dict, kw_only=True, repr=False, compare=False)

    @property
    def has_content(self) -> bool:
        return not (self.blank or self.separator)

    def to_json(self) -> dict[str, Any]:
        size = {"number": self.number, "width": self.width, "height": self.height}
        marks = [mark.to_json() for mark in self.marks]
        return size | {"marks": marks, "blank": self.blank, "separator": self.separator}
