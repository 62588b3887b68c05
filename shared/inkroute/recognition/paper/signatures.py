"""Signatures: a keypoint gate, then a Hough vote of background blobs (Chandra, section 3.2.2)."""

from collections.abc import Sequence

import cv2
import numpy as np
from numpy.typing import NDArray

from inkroute.models import Models
from inkroute.recognition.paper.alignment import align
from inkroute.recognition.paper.blobs import background_blobs
from inkroute.recognition.paper.figure import (
    Figure,
    FigureRecogniser,
    centre_of_gravity,
    signature_figure,
)
from inkroute.recognition.paper.hough import RTable, peak_votes, r_table
from inkroute.values import Descriptor, Floats, Grey

MODEL_FILE = "blobs.npz"

_GATE = 6
"""The thesis's Th: a sample with fewer matched keypoints gets no vote."""
_CHANCE_BLOBS, _CHANCE_KEYPOINTS = 10, 50
"""Added to the count of voters, so that a few which agree by chance do not make a match."""
_EVEN_SHARE = 0.14
"""The share of votes that scores one half: nearly every stranger in the labelled mail gets less."""
_STEEPNESS = 5


class SignatureRecogniser(FigureRecogniser):
    """Departures from the thesis:

    - A blob's label is its codebook word together with the side it opens to, which Zernike
      magnitudes do not keep. This cuts the votes that strangers get by about a third.
    - The votes are divided by the number of blobs and turned into a score, so that a busy
      signature does not outvote the right one and a stranger can be told.
    - The query votes both aligned and as it stands, and the better result counts.
    - The keypoints that agree on the alignment add their own share. The thesis had clean signatures;
      on one lifted off print, a leftover ruled line or a lost stroke changes most of the reservoirs.
    """

    def __init__(self, models: Models) -> None:
        self._codebook = models.arrays(MODEL_FILE)["codebook"]
        self.model = f"paper-hough-1-{models.fingerprint(MODEL_FILE)}"

    def describe(self, crop: Grey, brief: bool = False) -> Descriptor:
        figure = signature_figure(crop)
        labels, centres = self._labelled_blobs(figure)
        return self._described(figure, labels=labels, centres=centres)

    def compare(self, query: Descriptor, samples: Sequence[Descriptor]) -> Floats:
        detail = query.detail
        upright = r_table(detail["labels"], detail["centres"], centre_of_gravity(detail["figure"]))
        shares = np.array([self._best_share(query, upright, sample) for sample in samples], np.float32)
        odds = (shares / _EVEN_SHARE) ** _STEEPNESS
        return odds / (1 + odds)

    compare_with_early_exit = compare

    def _best_share(self, query: Descriptor, upright: RTable, sample: Descriptor) -> float:
        matched, agreeing, transform = align(query, sample)
        if matched < _GATE:
            return 0.0
        tables = [upright]
        if transform is not None:
            # Water runs differently off a turned signature, so its reservoirs are found again.
            aligned = cv2.warpAffine(query.detail["figure"], transform, sample.detail["figure"].shape[::-1])
            tables.append(r_table(*self._labelled_blobs(aligned), centre_of_gravity(aligned)))
        points = np.sqrt(len(query.detail["points"]) * len(sample.detail["points"]))
        keypoint_share = agreeing / (points + _CHANCE_KEYPOINTS)
        return max(_share_of_votes(table, sample) for table in tables) + keypoint_share

    def _labelled_blobs(self, figure: Figure) -> tuple[NDArray[np.intp], Floats]:
        blobs = background_blobs(figure)
        words = np.linalg.norm(blobs.moments[:, None] - self._codebook, axis=2).argmin(axis=1)
        return blobs.origins * len(self._codebook) + words, blobs.centres


def _share_of_votes(table: RTable, sample: Descriptor) -> float:
    labels = sample.detail["labels"]
    votes = peak_votes(table, labels, sample.detail["centres"], sample.detail["figure"].shape)
    return votes / (np.sqrt(len(labels) * sum(map(len, table.values()))) + _CHANCE_BLOBS)
