"""The values that pass between the stages."""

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

    def iou(self, other: "Box") -> float:
        common = self.overlap(other)
        return common / max(self.area + other.area - common, 1)

    def grown(self, across: int, down: int) -> "Box":
        """With that much more on each side."""
        return Box(self.x0 - across, self.y0 - down, self.x1 + across, self.y1 + down)

    def clipped(self, frame: "Box") -> "Box":
        """The part of this box within `frame`; its width or height is not positive if there is none."""
        return Box(*map(max, self[:2], frame[:2]), *map(min, self[2:], frame[2:]))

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


@dataclass(frozen=True, eq=False)
class Page:
    """One page with square pixels, as a viewer shows it. `number` starts at 1."""

    number: int
    pixels: Pixels

    @property
    def width(self) -> int:
        return int(self.pixels.shape[1])

    @property
    def height(self) -> int:
        return int(self.pixels.shape[0])


@dataclass(frozen=True)
class Detection:
    """A mark's place. `np.rot90(crop, turns)` stands it upright if the sheet was fed sideways."""

    kind: Kind
    box: Box
    score: float
    turns: int = 0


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

    def nearness(self, indexed: Floats) -> Floats:
        """The cosine of this mark's nearest view with one indexed vector, or with each row of many."""
        return (self.vectors @ indexed.T).max(axis=0)


@dataclass(frozen=True)
class Candidate:
    name: str
    score: float

    def to_json(self) -> dict[str, Any]:
        return {"name": self.name, "score": round(self.score, 4)}


@dataclass(frozen=True)
class Naming:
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
    kind: Kind
    box: Box
    score: float
    naming: Naming = Naming()

    def to_json(self) -> dict[str, Any]:
        found = {"kind": self.kind, "box": list(self.box), "score": round(self.score, 4)}
        return found | self.naming.to_json()


@dataclass(frozen=True)
class MarkedPage:
    number: int
    width: int
    height: int
    marks: tuple[Mark, ...]

    def to_json(self) -> dict[str, Any]:
        marks = [mark.to_json() for mark in self.marks]
        return {"number": self.number, "width": self.width, "height": self.height, "marks": marks}


@dataclass(frozen=True)
class Route:
    """Where mail goes and why. `to` is `names.REVIEW` when a person must decide."""

    to: str
    rule: str | None
    because: tuple[str, ...]

    def to_json(self) -> dict[str, Any]:
        return {"to": self.to, "rule": self.rule, "because": list(self.because)}


@dataclass(frozen=True)
class Analysis:
    """All that was learnt about one document."""

    source: str
    pages: tuple[MarkedPage, ...]
    route: Route

    def to_json(self) -> dict[str, Any]:
        pages = [page.to_json() for page in self.pages]
        return {"source": self.source, "error": None, "pages": pages, "route": self.route.to_json()}
