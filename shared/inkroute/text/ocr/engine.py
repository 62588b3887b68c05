"""What an OCR engine must do: read pictures of single lines."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple, Protocol

from inkroute.values import Grey

LEGIBLE = 0.6
"""A reading with a lower score is not kept."""


class Reading(NamedTuple):
    """`score` is the engine's confidence, from 0 to 1. U+FFFD stands for words in a script that it lacks."""

    text: str
    score: float


class EngineChoice(NamedTuple):
    """`languages` are for Tesseract. `folder` holds a PP-OCR recogniser to use for the doubtful words."""

    name: str = "ppocr"
    languages: str = "eng"
    folder: Path | None = None


class Engine(Protocol):
    def read(self, strips: Sequence[Grey], thorough: bool = False) -> list[Reading]:
        """One reading for each picture of a level line. With `thorough` it may take longer over hard ones."""
