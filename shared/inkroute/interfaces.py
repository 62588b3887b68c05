"""What a stage asks of a method. `methods.py` chooses the implementations."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Protocol

from inkroute.names import Kind
from inkroute.pruning.gallery import Gallery, Sketch
from inkroute.values import Candidate, Descriptor, Detection, Floats, Grey, Layers, Pixels

if TYPE_CHECKING:
    from inkroute.pruning.pen.trace import Trace
    from inkroute.pruning.words.lexicon import Lexicon


class Detector(Protocol):
    @property
    def thresholds(self) -> Mapping[Kind, float]:
        """The score from which a mark of each kind is reported."""

    def detect(
        self, pixels: Pixels, min_score: float | None = None, weak: frozenset[Kind] = frozenset()
    ) -> list[Detection]:
        """The marks on a page, best first; without `min_score`, at the method's own thresholds.

        For the kinds in `weak`, candidates below the threshold are given too, for a match to confirm.
        """


class Separator(Protocol):
    def separate(self, crop: Grey) -> Layers:
        """Split the ink around a signature into handwriting and print."""


class Recogniser(Protocol):
    """Describes and compares the marks of one kind."""

    model: str
    """`name-generation[-fingerprint]`. Changes whenever stored descriptors would no longer be comparable."""
    predecessors: tuple[str, ...]
    """The `name-generation` of each earlier model whose vectors are near enough to shortlist by."""
    accept: float
    """The score from which a match is safe to act on."""
    usual_crowd: float
    """See `verdict`. Infinite where scores are not calibrated as odds."""
    batch: int
    """How many marks a search compares closely before it looks whether to go on."""

    def describe(self, crop: Grey, brief: bool = False) -> Descriptor:
        """Describe an upright crop on white paper. A blank crop is described too, and matches nothing.

        A `brief` descriptor is for one use: it may leave out what a comparison can work out from the rest.
        """

    def sketch(self, descriptor: Descriptor, coarse: bool = False) -> Sketch:
        """The few kilobytes of a descriptor that a rough comparison needs. It may be empty.

        A `coarse` one serves nearly as well, and compresses to two fifths.
        """

    def rough_fits(self, query: Descriptor, sketches: Sequence[Sketch], vectors: Floats) -> Floats:
        """For n marks with these sketches and vectors, numbers that rank the likeliest highest."""

    def shortlist(self, query: Descriptor, gallery: Gallery) -> list[str]:
        """The ids of the few samples that are worth handing to `compare`, likeliest first."""

    def compare(self, query: Descriptor, samples: Sequence[Descriptor]) -> Floats:
        """For each sample, how likely it is the same mark, from 0 to 1, whatever the other samples are."""

    def compare_with_early_exit(self, query: Descriptor, samples: Sequence[Descriptor]) -> Floats:
        """As `compare`, but skips unlikely samples after a sure match or a few misses; they score about 0."""


class PenPruner(Protocol):
    def __init__(self, references: "Mapping[str, Sequence[Trace]]") -> None:
        """Enrol each writer's pen signatures."""

    def prune(self, trace: "Trace", top: int) -> list[Candidate]:
        """The `top` likeliest writers, best first."""


class WordPruner(Protocol):
    def prune(self, word: Grey, lexicon: "Lexicon") -> list[Candidate]:
        """The entries that the handwritten word may be, best first."""
