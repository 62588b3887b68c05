"""Real and generated lines, packed end to end into rows as the quick reader packs a page's."""

from typing import NamedTuple

import numpy as np
import torch
from torch.nn import functional

from inkroute.samples.ink import pick
from inkroute.text.ocr.alphabet import SYMBOLS, to_symbols
from inkroute.text.ocr.quick import HEIGHT, STEP, darkness, usual_width
from inkroute.training.sampling import Mixture
from inkroute.training.text.typesetting import foreign_line, typeset
from inkroute.training.text.wear import Line, worn
from inkroute.values import Grey

_CLASSES = {symbol: number for number, symbol in enumerate(SYMBOLS, 1)}
_REAL, _FOREIGN, _RESET = 0.45, 0.012, 0.08
"""Shares of the lines: scanned ones, unknown scripts, and the words of scanned ones in another font."""


class Batch(NamedTuple):
    """`spans` are each line's first and last step, counted through all the rows."""

    rows: Grey
    spans: list[tuple[int, int]]
    labels: list[str]


class Examples:
    def __init__(self, real: dict[str, list[Line]], texts: list[str]) -> None:
        self._real = Mixture(*((len(lines) ** 0.7, lines) for lines in real.values()))
        self._texts = texts

    def draw(self, rng: np.random.Generator) -> tuple[Grey, str]:
        """A line as the quick network sees it, and its symbols."""
        strip, symbols = self.strip(rng)
        return darkness(strip, usual_width(strip) * np.exp(rng.normal(0, 0.13))), symbols

    def strip(self, rng: np.random.Generator) -> tuple[Grey, str]:
        while True:
            kind = rng.random()
            if kind < _REAL:
                line: Line | None = self._real.draw(rng)
            elif kind < _REAL + _FOREIGN:
                line = foreign_line(rng)
            elif kind < _REAL + _FOREIGN + _RESET:
                line = typeset(self._real.draw(rng).text[:60] or ".", rng)
            else:
                line = typeset(pick(rng, self._texts), rng)
            if line and (symbols := to_symbols(line.text)) is not None:
                return worn(line, 0.6 if kind < _REAL else 0.85, rng), symbols

    def batch(self, count: int, width: int, rng: np.random.Generator) -> Batch:
        batch = Batch(np.zeros((count, HEIGHT, width), np.uint8), [], [])
        used, misfits = [0] * count, 0
        while misfits < 4:
            picture, symbols = self.draw(rng)
            long = picture.shape[1]
            row = next((row for row in range(count) if used[row] + long <= width), None)
            if row is None:
                misfits += bool(batch.spans)
                continue
            batch.rows[row, :, used[row] : used[row] + long] = picture
            start = (row * width + used[row]) // STEP
            batch.spans.append((start, start + long // STEP))
            batch.labels.append(symbols)
            used[row] += long
        return batch


def ctc_loss(logits: torch.Tensor, batch: Batch) -> torch.Tensor:
    """For each symbol, given the (rows, steps, classes) answers to a batch."""
    steps = logits.float().flatten(0, 1).log_softmax(1)
    lengths = [end - start for start, end in batch.spans]
    starts = torch.tensor([start for start, _ in batch.spans])
    total = torch.zeros(())
    # Short lines and long ones apart, since the loss takes time for all the padding.
    for group in np.array_split(np.argsort(lengths), 3):
        if len(group):
            places = (starts[group] + torch.arange(lengths[group[-1]])[:, None]).clamp(max=len(steps) - 1)
            total = total + functional.ctc_loss(
                steps.index_select(0, places.flatten()).unflatten(0, places.shape),
                torch.tensor(
                    [_CLASSES[symbol] for n in group for symbol in batch.labels[n]], dtype=torch.long
                ),
                [lengths[n] for n in group],
                [len(batch.labels[n]) for n in group],
                reduction="sum",
                zero_infinity=True,
            )
    return total / max(sum(map(len, batch.labels)), 1)
