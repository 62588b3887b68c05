"""A recogniser of PP-OCR's design (PaddlePaddle): the shipped stronger network, or one of its makers'."""

import unicodedata
from collections.abc import Sequence
from pathlib import Path
from typing import Self

import cv2
import numpy as np
import yaml

from inkroute.errors import SetupError
from inkroute.models import Models, Network
from inkroute.text.ocr.ctc import best_path
from inkroute.text.ocr.engine import Reading
from inkroute.text.ocr.strips import LINE_HEIGHT
from inkroute.values import Floats, Grey

NETWORK_FILE, ALPHABET_FILE = "ocr_strong.onnx", "ocr_strong.npz"
SQUEEZE = 0.8
"""Lines are narrowed to this share of their width, which is quicker."""
FIRST_IDEOGRAPH = "\u2e80"

_WIDEST = 4000
_CROWDED, _ROOMY = 14, 17
"""Pixels for each character."""
_SPACE_ODDS = 0.15
"""The network tends to drop spaces, so one is kept at these odds."""


class PpOcr:
    """`letters` are its classes, without the blank before them and the space after them."""

    def __init__(self, network: Network, letters: Sequence[str]) -> None:
        self._network, self.alphabet = network, ["", *letters, " "]
        self._is_ideograph = np.array([letter >= FIRST_IDEOGRAPH for letter in self.alphabet])

    @classmethod
    def shipped(cls, models: Models) -> Self:
        return cls(models.network(NETWORK_FILE), models.arrays(ALPHABET_FILE)["letters"].tolist())

    @classmethod
    def published(cls, folder: Path) -> Self:
        """From a folder as its makers publish it: the network, and `inference.yml`."""
        try:
            (network,) = folder.glob("*.onnx")
            described = yaml.load((folder / "inference.yml").read_bytes(), yaml.BaseLoader)
            return cls(Network(network), described["PostProcess"]["character_dict"])
        except (OSError, ValueError, LookupError, TypeError, yaml.YAMLError) as error:
            raise SetupError(
                "ocr_missing",
                f"{folder} does not hold a PP-OCR recogniser: one .onnx file, and an inference.yml with its "
                "character_dict. Point INKROUTE_OCR_FOLDER at such a folder, or unset it.",
            ) from error

    def read(self, strips: Sequence[Grey], thorough: bool = False) -> list[Reading]:
        return [
            Reading(text, float(odds.mean()) if text else 0.0) for text, odds in map(self.letters, strips)
        ]

    def letters(self, strip: Grey, expected: int = 0) -> tuple[str, Floats]:
        """A line's text, and the odds of each letter that is not a space.

        With the `expected` number of characters, the line is shown no wider than they need.
        """
        height, width = strip.shape
        width = round(width * LINE_HEIGHT / height * SQUEEZE)
        if expected:
            return self._read_at(strip, max(_ROOMY * (expected + 1), round(0.75 * width)))
        read = self._read_at(strip, width)
        # The network takes a step every 8 pixels, and needs two steps to tell "00" from "0".
        if len(read[0]) > 5 and width < _CROWDED * len(read[0]):
            return max(self._read_at(strip, _ROOMY * len(read[0])), read, key=lambda each: len(each[1]))
        return read

    def _read_at(self, strip: Grey, width: int) -> tuple[str, Floats]:
        odds = self._network(network_input(strip, width))[0][0]
        best, space = odds.argmax(axis=1), len(self.alphabet) - 1
        ideographs = self._is_ideograph[best]
        if 0 < ideographs.sum() < 0.5 * np.count_nonzero(best):
            # Among letters, a doubtful ideograph is a smudged letter.
            stray = ideographs & (odds.max(axis=1) < 0.9)
            best[stray] = np.where(self._is_ideograph, 0, odds[stray]).argmax(axis=1)
        best[(best == 0) & (odds[:, space] > _SPACE_ODDS)] = space
        path = best_path(best, odds[np.arange(len(best)), best])
        text = "".join(self.alphabet[number] for number in path.classes)
        if not any(unicodedata.category(letter) == "Lo" for letter in text):
            text = "".join(_narrow(letter) for letter in text)
        return " ".join(text.split()), path.best[path.classes != space]


def network_input(strip: Grey, width: int) -> Floats:
    width = min(max(width, 16), _WIDEST)
    batch = np.zeros((1, 3, LINE_HEIGHT, width + 8), np.float32)
    batch[..., :width] = cv2.resize(strip, (width, LINE_HEIGHT)) / np.float32(127.5) - 1
    return batch


def _narrow(letter: str) -> str:
    """The ordinary form of a full-width stop, comma or bracket."""
    if letter < FIRST_IDEOGRAPH:
        return letter
    return {"\u3002": ". ", "\u3001": ", "}.get(letter) or unicodedata.normalize("NFKC", letter)
