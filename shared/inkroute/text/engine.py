"""What an OCR engine must do: read pictures of single lines."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple, Protocol

from inkroute.errors import SetupError
from inkroute.models import Models
from inkroute.values import Grey


class Reading(NamedTuple):
    """`score` is the engine's confidence, from 0 to 1."""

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


def load_engine(choice: EngineChoice, models: Models) -> Engine:
    if choice.name == "ppocr":
        from inkroute.text.cascade import Cascade
        from inkroute.text.ppocr import PpOcr
        from inkroute.text.quick import CALIBRATION_FILE, NETWORK_FILE, QuickReader
        from inkroute.text.vocabulary import Vocabulary

        fitted = models.arrays(CALIBRATION_FILE)
        return Cascade(
            QuickReader(models.network(NETWORK_FILE), fitted["letters"]),
            PpOcr.published(choice.folder) if choice.folder else PpOcr.shipped(models),
            Vocabulary(fitted["vocabulary"], fitted["words"]),
            float(fitted["doubt"]),
        )
    if choice.name == "tesseract":
        from inkroute.text.tesseract import Tesseract

        return Tesseract(choice.languages)
    raise SetupError("bad_setting", f"There is no OCR engine {choice.name!r}. Choose ppocr or tesseract.")
