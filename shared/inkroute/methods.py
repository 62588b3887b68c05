"""The one place where `default` or `paper` is turned into algorithms.

Each part is imported and loaded on first use, so that a worker holds only the model of its
own stage, and loads it after the fork.
"""

from functools import cached_property
from typing import TYPE_CHECKING

from inkroute.interfaces import Detector, PenPruner, Recogniser, Separator, WordPruner
from inkroute.models import Models
from inkroute.names import Kind, MethodName
from inkroute.text.ocr.engine import EngineChoice

if TYPE_CHECKING:
    from inkroute.facts.fields.reading import FieldReader
    from inkroute.splitting.cutter import Cutter
    from inkroute.strokes.learned import LearnedSeparator
    from inkroute.text.reader import TextReader


class Method:
    """`ocr` chooses the engine that reads text, whichever the method."""

    def __init__(
        self,
        name: MethodName = "default",
        models: Models | None = None,
        ocr: EngineChoice | None = None,
    ) -> None:
        self._ocr = ocr
        self.name = name
        self.models = models or Models()
        self._recognisers: dict[Kind, Recogniser] = {}

    @cached_property
    def detector(self) -> Detector:
        if self.name == "paper":
            from inkroute.detection.paper import PaperDetector

            return PaperDetector(self.models)
        from inkroute.detection.learned import LearnedDetector

        return LearnedDetector(self.models)

    @cached_property
    def separator(self) -> Separator:
        if self.name == "paper":
            from inkroute.strokes.paper import PaperSeparator

            return PaperSeparator(self.models)
        return self._learned_separator

    @cached_property
    def _learned_separator(self) -> "LearnedSeparator":
        from inkroute.strokes.learned import LearnedSeparator

        return LearnedSeparator(self.models)

    def recogniser(self, kind: Kind) -> Recogniser:
        if kind not in self._recognisers:
            self._recognisers[kind] = self._load_recogniser(kind)
        return self._recognisers[kind]

    def _load_recogniser(self, kind: Kind) -> Recogniser:
        if self.name == "paper":
            from inkroute.recognition.paper import paper_recogniser

            return paper_recogniser(kind, self.models)
        if kind == "signature":
            from inkroute.recognition.handwriting.recogniser import SignatureRecogniser

            return SignatureRecogniser(self.models)
        from inkroute.recognition.imprints.recogniser import LogoRecogniser, SealRecogniser

        return LogoRecogniser(self.models) if kind == "logo" else SealRecogniser(self.models)

    @cached_property
    def reader(self) -> "TextReader":
        from inkroute.text.reader import TextReader

        return TextReader(self._ocr, lambda: self._learned_separator, self.models)

    @cached_property
    def cutter(self) -> "Cutter":
        from inkroute.splitting.cutter import Cutter

        return Cutter(self.models)

    @cached_property
    def field_reader(self) -> "FieldReader":
        from inkroute.facts.fields.reading import FieldReader

        return FieldReader(self.models)

    @cached_property
    def pen_pruner(self) -> type[PenPruner]:
        from inkroute.pruning.pen import ElasticPruner, QuantilePruner

        return QuantilePruner if self.name == "paper" else ElasticPruner

    @cached_property
    def word_pruner(self) -> WordPruner:
        if self.name == "paper":
            from inkroute.pruning.words.shape import ShapePruner

            return ShapePruner()
        from inkroute.pruning.words.reader import ReadingPruner

        return ReadingPruner(self.models)
