"""What the page stages read and write: a page on its way through them, and their surroundings."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

from inkroute.methods import Method
from inkroute.names import KINDS, Kind, SplitMode
from inkroute.pruning.gallery import Gallery
from inkroute.values import Descriptor, Detection, Grey, Mark, MarkedPage, MatchResult, Page


@dataclass(frozen=True)
class Context:
    """What a stage needs besides its page.

    With `searchable`, the marks are stored. A reported one is then described even if the gallery has nothing
    to compare it with, and every weak detection is noted. `sought` are the kinds whose weak detections are
    described too; without it, those that the gallery has. The layout of a `single_page` is not measured.
    """

    method: Method
    gallery: Callable[[Kind], Gallery] = lambda _: Gallery.of([])
    min_score: float | None = None
    split: SplitMode = "none"
    separator_codes: tuple[str, ...] = ()
    searchable: bool = False
    sought: frozenset[Kind] | None = None
    single_page: bool = False

    def seeks(self, kind: Kind) -> bool:
        return bool(self.gallery(kind)) if self.sought is None else kind in self.sought

    def describes(self, found: Detection) -> bool:
        return self.seeks(found.kind) or (self.searchable and not found.weak)


@dataclass
class MarkState:
    """A mark, and what the stages have made of it. A result is None until its stage has run.

    A `settled` mark needs no more work: a person named it, nothing asks for it, or no sample is like it.
    """

    found: Detection
    crop: Callable[[], Grey]
    lifted: Grey | None = None
    descriptor: Descriptor | None = None
    shortlist: list[str] | None = None
    match: MatchResult | None = None
    settled: bool = False

    def cleaned(self) -> Grey:
        """What recognition sees: a signature without the print, and any other mark as it is."""
        return self.crop() if self.lifted is None else self.lifted

    def shortlisted(self) -> tuple[Descriptor, list[str]]:
        """The results of pruning."""
        assert self.descriptor is not None and self.shortlist is not None
        return self.descriptor, self.shortlist


@dataclass
class PageState:
    """One page. `load` gives its pixels, and `known` is all that is known of it but `marks` in progress."""

    load: Callable[[], Page]
    known: MarkedPage
    marks: list[MarkState] = field(default_factory=list)

    @classmethod
    def of(cls, page: Page) -> "PageState":
        """A page that no stage has seen."""
        return cls(lambda: page, MarkedPage(page.number, page.width, page.height, (), stated=page.stated))

    def unsettled(self, kinds: tuple[Kind, ...] = KINDS) -> list[MarkState]:
        return [mark for mark in self.marks if mark.found.kind in kinds and not mark.settled]

    def result(self) -> MarkedPage:
        """The page with its marks. A weak detection counts only if the gallery has confirmed it."""
        results = [(mark.found, mark.match or MatchResult()) for mark in self.marks]
        marks = [
            Mark(found.kind, found.box, found.score, result)
            for found, result in results
            if result.match or not found.weak
        ]
        return replace(self.known, marks=tuple(marks))
