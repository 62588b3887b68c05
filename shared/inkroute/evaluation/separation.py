"""How many pixels of ink a separator gives to the right layer."""

from collections.abc import Callable, Iterable

import numpy as np

from inkroute.common.imaging import black_on_white
from inkroute.values import Grey, Layers


def measure_separation(
    separate: Callable[[Grey], Layers], truths: Iterable[Layers]
) -> dict[str, tuple[float, float]]:
    """Precision and recall of the signature, the print and the crossings, which are both."""
    counts = np.zeros((3, 3))
    for truth in truths:
        found = separate(black_on_white(truth.signature | truth.print))
        said, true = (np.array([x.signature, x.print, x.signature & x.print]) for x in (found, truth))
        counts += np.count_nonzero([said & true, said, true], axis=(2, 3))
    precision, recall = (counts[0] / np.maximum(counts[1:], 1)).tolist()
    return dict(zip(("signature", "print", "crossings"), zip(precision, recall, strict=True), strict=True))
