"""The quick reader: a small network of our own, which reads every line first."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import cv2
import numpy as np
from numpy.typing import NDArray

from inkroute.models import Network
from inkroute.text.ocr.alphabet import SYMBOLS, is_vietnamese
from inkroute.text.ocr.ctc import Path, best_path
from inkroute.values import Floats, Grey

NETWORK_FILE, CALIBRATION_FILE = "ocr.onnx", "ocr.npz"
HEIGHT, STEP = 32, 4
"""The network sees lines this high, and answers once for every `STEP` columns."""

_SQUEEZE = 0.8
_MARGIN = 8
_ROW, _WIDEST = 2048, 8000
_CROWDED, _ROOMY = 2.1, 2.9
"""Steps for each letter. It takes two to tell "00" from "0"."""
_WIDER = (1.2, 1.4)
_SYMBOLS = np.array(["", *SYMBOLS])


class Letters(NamedTuple):
    """A line's symbols. For each: its place along the line, from 0 to 1, and the odds that it is right."""

    symbols: str
    places: Floats
    odds: Floats


class QuickReader:
    """`calibration` holds the weights of a logistic regression on `cues`."""

    def __init__(self, network: Network, calibration: Floats) -> None:
        self._network, self._calibration = network, calibration

    def read(self, strips: Sequence[Grey]) -> list[Letters]:
        widths = list(map(usual_width, strips))
        pictures = list(map(darkness, strips, widths))
        paths = list(self.paths(pictures))
        accented = {n for n, path in enumerate(paths) if is_vietnamese(symbols_of(path))}
        crowded = [n for n, path in enumerate(paths) if widths[n] < _CROWDED * STEP * (len(path.steps) - 1)]
        crowded = [n for n in crowded if n not in accented]
        for n in crowded:
            pictures[n] = darkness(strips[n], _ROOMY * STEP * len(paths[n].steps))
        for n, path in zip(crowded, self.paths([pictures[n] for n in crowded]), strict=True):
            paths[n] = path
        lines = list(map(self._letters, paths, pictures))
        # Each accent takes a step, so a vowel with two can be crowded out. The fullest reading wins.
        for n in accented:
            wider = [darkness(strips[n], factor * widths[n]) for factor in _WIDER]
            again = map(self._letters, self.paths(wider), wider)
            lines[n] = max(lines[n], *again, key=lambda letters: letters.odds.sum())
        return lines

    def paths(self, pictures: Sequence[Grey]) -> Iterator[Path]:
        """Lines are run end to end, as in training: a short one alone would leave the processor idle."""
        for row in _rows(pictures):
            logits = self._network(np.hstack([*row, np.zeros((HEIGHT, 2 * _MARGIN), np.uint8)])[None])[0][0]
            classes = logits.argmax(axis=1)
            logits -= np.take_along_axis(logits, classes[:, None], axis=1)
            odds = 1 / np.exp(logits).sum(axis=1)
            ends = np.cumsum([picture.shape[1] // STEP for picture in row])
            yield from map(best_path, np.split(classes, ends)[:-1], np.split(odds, ends))

    def _letters(self, path: Path, picture: Grey) -> Letters:
        places = ((path.steps + 0.5) * STEP - _MARGIN) / (picture.shape[1] - 2 * _MARGIN)
        odds = 1 / (1 + np.exp(-cues(path) @ self._calibration))
        return Letters(symbols_of(path), places.astype(np.float32), odds.astype(np.float32))


def symbols_of(path: Path) -> str:
    return "".join(_SYMBOLS[path.classes].tolist())


def cues(path: Path) -> NDArray[np.float64]:
    """For each letter: 1, and how sure the network is of it, of the blanks beside it, and of its line."""
    doubt = np.ones((len(path.best), 4))
    doubt[:, 1], doubt[:, 2] = 1 - path.best, 1 - path.worst
    doubt[:, 3] = doubt[:, 1].sum() / max(len(doubt), 1)
    doubt[:, 1:] = np.log(doubt[:, 1:] + 0.005)
    return doubt


def usual_width(strip: Grey) -> float:
    """Lines are narrowed a little, which is quicker."""
    return float(strip.shape[1] * HEIGHT / len(strip) * _SQUEEZE)


def darkness(strip: Grey, width: float) -> Grey:
    """A line as the network sees it: ink is bright, at full contrast, with a margin at both ends."""
    size = max(round(min(width, _WIDEST) / STEP), 2) * STEP, HEIGHT
    line = cv2.normalize(cv2.resize(strip, size), None, 0, 255, cv2.NORM_MINMAX)
    if cv2.mean(line)[0] > 110:
        line = cv2.bitwise_not(line)
    return cv2.copyMakeBorder(line, 0, 0, _MARGIN, _MARGIN, cv2.BORDER_CONSTANT, value=0)


def _rows(pictures: Sequence[Grey]) -> Iterator[list[Grey]]:
    row: list[Grey] = []
    for picture in pictures:
        if row and sum(each.shape[1] for each in (*row, picture)) > _ROW:
            yield row
            row = []
        row.append(picture)
    if row:
        yield row
