"""A mark's ink at a standard size, and what both recognisers keep of it."""

from collections.abc import Sequence

import cv2
import numpy as np
from numpy.typing import NDArray

from inkroute.common.imaging import ink_mask, resized
from inkroute.pruning.gallery import Gallery, Sketch
from inkroute.recognition.paper.alignment import keypoints
from inkroute.values import Descriptor, Floats, Grey

Figure = NDArray[np.uint8]
"""(height, width); 0 is paper and 255 is full ink."""

_SHORTLIST = 200
"""The thesis compares a query with every sample; only a gallery far larger than its own is pruned."""

_RADIUS = 72
_LONGEST_SIDE = 448
_MARGIN = 10
_HAZE = 16
_RINGS, _SECTORS, _SLANTS, _HARMONICS = 4, 16, 6, 5
_RING_WIDTH = 0.45 * _RADIUS


def standard_figure(crop: Grey) -> Figure:
    """The ink of a crop at full contrast, trimmed, and scaled to a radius of gyration of 72 pixels.

    The thesis gives its sizes in pixels of one collection; this makes them hold at any
    resolution. A crop without ink gives a blank figure.
    """
    ink = ink_mask(crop)
    if not ink.any():
        return np.zeros((2 * _MARGIN, 2 * _MARGIN), np.uint8)
    paper, pen = np.median(crop[~ink]), np.median(crop[ink])
    tones = (np.clip((paper - np.arange(256)) / (paper - pen), 0, 1) * 255).astype(np.uint8)
    x, y, width, height = cv2.boundingRect(ink.view(np.uint8))
    figure = tones[crop[y : y + height, x : x + width]]
    moments = cv2.moments(figure)
    radius = max(np.sqrt((moments["mu20"] + moments["mu02"]) / moments["m00"]), 1)
    return np.pad(resized(figure, min(_RADIUS / radius, _LONGEST_SIDE / max(width, height))), _MARGIN)


def signature_figure(crop: Grey) -> Figure:
    """A standard figure with hairlines strengthened: shrunk, they would break and give no keypoints."""
    figure = cv2.GaussianBlur(standard_figure(crop), (0, 0), 1.0)
    strokes = figure[figure > _HAZE]
    return cv2.convertScaleAbs(figure, alpha=255 / np.percentile(strokes, 75)) if strokes.size else figure


def centre_of_gravity(figure: Figure) -> Floats:
    """x, y in pixels; the corner of a blank figure."""
    moments = cv2.moments(figure)
    return np.array([moments["m10"], moments["m01"]], np.float32) / max(moments["m00"], 1)


def ring_spectrum(figure: Figure) -> Floats:
    """A unit vector (120,) that a turn of the figure leaves unchanged. It is not in the thesis.

    Edges are counted by ring around the centre of gravity and by their slant to the radius;
    the vector holds the magnitudes of the first harmonics of each count around its ring.
    """
    across, down = cv2.spatialGradient(cv2.GaussianBlur(figure, (0, 0), 1.5))
    rows, columns = np.nonzero(across | down)
    edge = across[rows, columns] + 1j * down[rows, columns]
    place = columns + 1j * rows - complex(*centre_of_gravity(figure))
    ring = np.minimum(np.abs(place) // _RING_WIDTH, _RINGS - 1)
    slant = np.rint(np.angle(edge * place.conj()) / np.pi * _SLANTS) % _SLANTS
    sector = np.rint(np.angle(place) / (2 * np.pi) * _SECTORS) % _SECTORS
    bins = ((ring * _SLANTS + slant) * _SECTORS + sector).astype(int)
    counts = np.bincount(bins, np.abs(edge), _RINGS * _SLANTS * _SECTORS).reshape(-1, _SECTORS)
    spectrum = np.sqrt(np.abs(np.fft.rfft(counts)[:, :_HARMONICS])).ravel() + 1e-6
    return (spectrum / np.linalg.norm(spectrum)).astype(np.float32)


class FigureRecogniser:
    """What the thesis's two recognisers share. They have no sketches, so the vector alone shortlists."""

    model: str
    predecessors: tuple[str, ...] = ()
    accept = 0.5
    usual_crowd = np.inf
    batch = 128

    def sketch(self, descriptor: Descriptor, coarse: bool = False) -> Sketch:
        return np.zeros(0, np.uint8)

    def rough_fits(self, query: Descriptor, sketches: Sequence[Sketch], vectors: Floats) -> Floats:
        return query.cosine_similarity(vectors)

    def shortlist(self, query: Descriptor, gallery: Gallery) -> list[str]:
        return gallery.nearest(query, _SHORTLIST)

    def _described(self, figure: Figure, **more: np.ndarray) -> Descriptor:
        """The figure itself is kept, since its features are taken anew after each alignment."""
        points, patterns = keypoints(figure)
        detail: dict[str, np.ndarray] = {"figure": figure, "points": points, "patterns": patterns, **more}
        return Descriptor(self.model, ring_spectrum(figure)[None], detail)
