"""Reads a page whole: its lines, its barcodes and the words of its seals."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, TypeVar

import cv2
import numpy as np

from inkroute.common.imaging import to_grey
from inkroute.common.tidying import tidy
from inkroute.errors import SetupError
from inkroute.models import Models
from inkroute.pages.pictures.photograph import flatten
from inkroute.text.lines import read_lines
from inkroute.text.ocr.engine import Engine, EngineChoice
from inkroute.text.ocr.line_finder import LineFinder, quick_cores
from inkroute.text.seals import read_seal
from inkroute.text.sides import reversed_side
from inkroute.text.survey import scaled
from inkroute.values import Barcode, Box, Grey, LayerLine, Mark, MarkedPage, Page, Pixels, TextLine

if TYPE_CHECKING:
    from inkroute.strokes.learned import LearnedSeparator

_MOST_PIXELS = 36_000_000
"""A4 at 600 dpi."""
_Placed = TypeVar("_Placed", TextLine, LayerLine, Barcode, Mark)


class TextReader:
    """Models are loaded on first use.

    `load_separator` gives what lifts signatures off the print, so that names under them can be read.
    """

    def __init__(
        self,
        engine: EngineChoice | None = None,
        load_separator: Callable[[], "LearnedSeparator"] | None = None,
        models: Models | None = None,
    ) -> None:
        self._choice, self._models = engine or EngineChoice(), models or Models()
        self._load_separator = load_separator

    @cached_property
    def _separator(self) -> "LearnedSeparator | None":
        return self._load_separator() if self._load_separator else None

    @cached_property
    def _engine(self) -> Engine:
        return load_engine(self._choice, self._models)

    @cached_property
    def _finder(self) -> LineFinder:
        return LineFinder(quick_cores(self._models))

    def warm_up(self) -> None:
        """Load the models now. Raises SetupError if the engine cannot be used."""
        _ = self._engine, self._finder

    def read(self, page: Page, marked: MarkedPage) -> MarkedPage:
        """`marked` with its text. A photograph is flattened first; boxes are as it is shown."""
        from inkroute.text.barcodes import read_barcodes

        sheet = _Sheet(page, self._engine)
        text = read_lines(sheet.page, sheet.known(marked), self._finder, self._engine, self._unsign)
        barcodes = _moved(read_barcodes(to_grey(sheet.page.pixels), text.lines), sheet.shown)
        return replace(
            marked,
            marks=tuple(self._with_words(sheet, mark) for mark in marked.marks),
            text=replace(text, lines=_moved(text.lines, sheet.shown), barcodes=barcodes, is_read=True),
        )

    def read_seal(self, crop: Pixels) -> str:
        """The words of a cropped seal, a line each; empty if none is legible."""
        return read_seal(crop, self._finder, self._engine)

    def _unsign(self, crop: Grey) -> None:
        """Paint over the handwriting in a signature's crop, but not where it crosses print."""
        if self._separator:
            # The stroke stage has just separated the tidy crop, unless another process ran it.
            tidied = tidy(crop)
            layers = self._separator.separate_again(tidied if tidied.shape == crop.shape else crop)
            # The pale fringe of a stroke goes with it.
            signature, printed = (
                cv2.dilate(mask.view(np.uint8), None) for mask in (layers.signature, layers.print)
            )
            crop[(signature > printed) | (layers.signature & ~layers.print)] = np.median(crop[::4, ::4])

    def _with_words(self, sheet: "_Sheet", mark: Mark) -> Mark:
        if mark.kind != "seal":
            return mark
        box = sheet.placed(mark.box)
        return replace(mark, text=self.read_seal(box.cut(sheet.page.pixels, margin=box.height // 30)))


def load_engine(choice: EngineChoice, models: Models) -> Engine:
    if choice.name == "ppocr":
        from inkroute.text.ocr.cascade import Cascade
        from inkroute.text.ocr.ppocr import PpOcr
        from inkroute.text.ocr.quick import CALIBRATION_FILE, NETWORK_FILE, QuickReader
        from inkroute.text.ocr.vocabulary import Vocabulary

        fitted = models.arrays(CALIBRATION_FILE)
        return Cascade(
            QuickReader(models.network(NETWORK_FILE), fitted["letters"]),
            PpOcr.published(choice.folder) if choice.folder else PpOcr.shipped(models),
            Vocabulary(fitted["vocabulary"], fitted["words"]),
            float(fitted["doubt"]),
        )
    if choice.name == "tesseract":
        from inkroute.text.ocr.tesseract import Tesseract

        return Tesseract(choice.languages)
    raise SetupError("bad_setting", f"There is no OCR engine {choice.name!r}. Choose ppocr or tesseract.")


class _Sheet:
    """A page as it is read: flat, all one way up, and no larger than memory allows."""

    def __init__(self, page: Page, engine: Engine) -> None:
        self._flat = flatten(page)
        flat = self._flat.page
        scale = math.sqrt(_MOST_PIXELS / (flat.width * flat.height))
        self.page = flat if scale >= 1 else replace(flat, pixels=scaled(flat.pixels, scale))
        self._back = reversed_side(self.page.pixels, engine)
        if self._back:
            self.page = replace(self.page, pixels=self._back.righted(self.page.pixels))
        self.page = replace(self.page, layer=_moved(flat.layer, self.placed))

    def placed(self, box: Box) -> Box:
        """A box of the page as shown, on this sheet."""
        box = self._flat.on_sheet(box).rescaled(self._flat.page.pixels.shape, self.page.pixels.shape)
        return self._back.moved(box) if self._back else box

    def shown(self, box: Box) -> Box:
        box = self._back.moved(box) if self._back else box
        return self._flat.shown(box.rescaled(self.page.pixels.shape, self._flat.page.pixels.shape))

    def known(self, marked: MarkedPage) -> MarkedPage:
        """What is known of the page, with its boxes on this sheet."""
        marks = _moved(marked.marks, self.placed)
        return replace(marked, width=self.page.width, height=self.page.height, marks=marks)


def _moved(things: tuple[_Placed, ...], move: Callable[[Box], Box]) -> tuple[_Placed, ...]:
    return tuple(replace(thing, box=move(thing.box)) for thing in things)
