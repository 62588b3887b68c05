"""Laying one imprint over another.

Two searches propose, since each fails where the other works: keypoints suit lettering and
partial imprints, and a coarse correlation suits plain shapes and blotted or faint ink. ECC
(Evangelidis and Psarakis, 2008) refines the proposals, and the one whose detail agrees best wins.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, cached_property
from typing import NamedTuple

import cv2
import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from inkroute.common.imaging import resized
from inkroute.recognition.pose import Ink, Pose, Transform, draw, resizing, rotation, scaling, to_middle
from inkroute.values import Floats

_KEYPOINTS = 128
_KEYPOINT_SCALE = 0.75
_CHANCE_INLIERS, _SURE_INLIERS = 5, 14
_COARSE_SHAPE = (40, 40)
_COARSE_RADIUS = 10.5
_COARSE_SHIFT = 5
_COARSE_STEP = np.radians(10)
_COARSE_SCALES = 1.14 ** np.arange(-2, 3)
_COARSE_PROPOSALS = 2
_RIVAL_AGREEMENT = 0.8
"""A second proposal is refined only if it agrees this well, as a share of the first one's agreement."""
_SURE_AGREEMENT = 0.5
"""From here, keypoints changed the verdict on no pair of logos in `train`."""
_ECC_STOP = (cv2.TERM_CRITERIA_COUNT | cv2.TERM_CRITERIA_EPS, 12, 2e-3)
_MOST_SHEAR = 1.25


class Keypoints(NamedTuple):
    """(n, 2) places and (n, 128) SIFT features."""

    places: Floats
    features: NDArray[np.uint8]


@dataclass(frozen=True, eq=False)
class Imprint:
    """A stored picture. Unless its keypoints were `stored` with it, they are found when first needed."""

    picture: Ink
    stored: Keypoints | None = None

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, np.ndarray], prefix: str = "") -> "Imprint":
        picture, names = arrays[f"{prefix}picture"], [prefix + name for name in Keypoints._fields]
        return cls(picture, Keypoints(*(arrays[name] for name in names)) if names[0] in arrays else None)

    def to_arrays(self, prefix: str = "") -> dict[str, np.ndarray]:
        arrays = {"picture": self.picture, **self.keypoints._asdict()}
        return {prefix + name: array for name, array in arrays.items()}

    @cached_property
    def keypoints(self) -> Keypoints:
        if self.stored:
            return self.stored
        # SIFT doubles its input, which a picture of this size does not need.
        small = resized(self.picture, _KEYPOINT_SCALE)
        points, features = cv2.SIFT.create(_KEYPOINTS).detectAndCompute(small, None)
        back = resizing(small.shape, self.picture.shape)[:2].astype(np.float32)
        places = np.array([(*point.pt, 1) for point in points], np.float32).reshape(-1, 3) @ back.T
        return Keypoints(places, (features if points else np.zeros((0, 128))).astype(np.uint8))

    @cached_property
    def root_features(self) -> Floats:
        """RootSIFT (Arandjelovic and Zisserman, 2012): unit rows, compared by their dot product."""
        features = self.keypoints.features.astype(np.float32)
        return np.sqrt(features / np.maximum(features.sum(1, keepdims=True), 1))

    @cached_property
    def to_coarse(self) -> Transform:
        """Into a frame of standard size whose origin is the ink's centre."""
        pose = Pose.of(self.picture)
        return scaling(_COARSE_RADIUS / pose.radius) @ pose.centred(0)

    @cached_property
    def half(self) -> Ink:
        return resized(self.picture, 0.5)


class Aligner:
    """Aligns one query with any number of samples, turning it by up to `reach` radians."""

    def __init__(self, query: Imprint, reach: float) -> None:
        self.query, self._reach = query, reach

    def onto(self, sample: Imprint) -> Transform:
        """The transform from the query's picture to the sample's."""
        # The coarse search costs less than keypoints do, unless it must try every angle.
        if self._reach < np.pi / 2:
            agreement, best = self._best(sample, self._coarse_proposals(sample))
            if agreement >= _SURE_AGREEMENT or (found := _keypoint_proposal(self.query, sample)[0]) is None:
                return best
            other_agreement, other = self._best(sample, [found])
            return other if other_agreement > agreement else best
        found, inliers = _keypoint_proposal(self.query, sample)
        if found is not None and inliers >= _SURE_INLIERS:
            return _refined(self.query, sample, found)
        return self._best(sample, ([] if found is None else [found]) + self._coarse_proposals(sample))[1]

    def _best(self, sample: Imprint, proposals: list[Transform]) -> tuple[float, Transform]:
        """The refined proposal whose detail agrees best, after that agreement, which is at most 1."""
        refined = [_refined(self.query, sample, proposal) for proposal in proposals]
        target = _detail(sample.half, 0.7, 2)
        details = (_detail(_at_half(self.query, sample, each), 0.7, 2) for each in refined)
        agreements = [float(np.vdot(target, detail)) for detail in details]
        return max(agreements), refined[int(np.argmax(agreements))]

    @cached_property
    def _turned(self) -> Floats:
        """The query's coarse detail after each of `_coarse_moves`, as unit rows."""
        large = (2 * _COARSE_SHAPE[0], 2 * _COARSE_SHAPE[1])
        detail = _detail(draw(self.query.picture, to_middle(large) @ self.query.to_coarse, large), 0.7, 3)
        moves = to_middle(_COARSE_SHAPE) @ _coarse_moves(self._reach) @ np.linalg.inv(to_middle(large))
        rows = np.stack([cv2.warpAffine(detail, move[:2], _COARSE_SHAPE).ravel() for move in moves])
        return rows / np.maximum(np.linalg.norm(rows, axis=1, keepdims=True), 1e-6)

    def _coarse_proposals(self, sample: Imprint) -> list[Transform]:
        moves, rows = _coarse_moves(self._reach), self._turned
        padded = (_COARSE_SHAPE[0] + 2 * _COARSE_SHIFT, _COARSE_SHAPE[1] + 2 * _COARSE_SHIFT)
        to_padded = to_middle(padded) @ sample.to_coarse
        windows = sliding_window_view(_detail(draw(sample.picture, to_padded, padded), 0.7, 3), _COARSE_SHAPE)
        agreement = rows @ windows.reshape(-1, rows.shape[1]).T
        agreement = agreement.reshape(-1, len(_COARSE_SCALES), *windows.shape[:2])
        proposals: list[Transform] = []
        least = _RIVAL_AGREEMENT * agreement.max()
        while not proposals or (len(proposals) < _COARSE_PROPOSALS and agreement.max() >= least):
            angle, scale, down, across = np.unravel_index(agreement.argmax(), agreement.shape)
            placed = to_middle(_COARSE_SHAPE) @ moves[angle * len(_COARSE_SCALES) + scale]
            placed[:2, 2] += across, down
            proposals.append(np.linalg.inv(to_padded) @ placed @ self.query.to_coarse)
            # Neighbouring angles would refine to the same place.
            agreement[np.arange(angle - 1, angle + 2) % len(agreement)] = -1
        return proposals


@cache
def _coarse_moves(reach: float) -> Transform:
    """(n, 3, 3): every angle and scale of the coarse search, angle first."""
    angles = np.arange(-reach, reach, _COARSE_STEP)
    return np.array([rotation(angle) @ scaling(scale) for angle in angles for scale in _COARSE_SCALES])


def _detail(ink: Ink, fine: float, coarse: float) -> Floats:
    """The band between two Gaussian blurs, at unit length: shape without the amount of ink."""
    level = ink.astype(np.float32)
    band = cv2.GaussianBlur(level, (0, 0), fine) - cv2.GaussianBlur(level, (0, 0), coarse)
    return band / max(float(np.linalg.norm(band)), 1e-6)


def _keypoint_proposal(query: Imprint, sample: Imprint) -> tuple[Transform | None, int]:
    places, their_places = query.keypoints.places, sample.keypoints.places
    if min(len(places), len(their_places)) < 4:
        return None, 0
    likeness = query.root_features @ sample.root_features.T
    nearest = likeness.argmax(1)
    mutual = np.flatnonzero(likeness.argmax(0)[nearest] == np.arange(len(nearest)))
    if len(mutual) < 4:
        return None, 0
    found, inliers = cv2.estimateAffinePartial2D(
        places[mutual], their_places[nearest[mutual]], ransacReprojThreshold=3, maxIters=500
    )
    if found is None or inliers.sum() <= _CHANCE_INLIERS or not 0.4 < np.hypot(*found[0, :2]) < 2.5:
        return None, 0
    return np.vstack([found, (0, 0, 1)]), int(inliers.sum())


def _at_half(query: Imprint, sample: Imprint, onto: Transform) -> Ink:
    """The query laid over the sample's half-size picture."""
    to_half = resizing(sample.picture.shape, sample.half.shape)
    return draw(
        query.half, to_half @ onto @ resizing(query.half.shape, query.picture.shape), sample.half.shape
    )


def _refined(query: Imprint, sample: Imprint, start: Transform) -> Transform:
    """`start`, improved at half size; unchanged where ECC diverges or would distort the mark."""
    to_half = resizing(sample.picture.shape, sample.half.shape)
    moved = _at_half(query, sample, start)
    try:
        _, back = cv2.findTransformECC(
            sample.half, moved, np.eye(2, 3, dtype=np.float32), cv2.MOTION_AFFINE, _ECC_STOP, None, 5
        )
    except cv2.error:
        return start
    most, least = np.linalg.svd(back[:, :2], compute_uv=False)
    if most > _MOST_SHEAR * least or not 0.7 < most < 1.4:
        return start
    return np.linalg.inv(np.vstack([back, (0, 0, 1)]) @ to_half) @ to_half @ start
