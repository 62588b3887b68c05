"""Finding the sheet in a photograph, and making it look like a scan."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import cv2
import numpy as np
from numpy.typing import NDArray

from inkroute.values import Box, Page, Pixels

_Points = NDArray[np.float64]

_SMALL_SIDE = 480
_LEAST_SIDE = 600
_MOST_OBLONG = 8
"""No camera takes a longer picture, and at `_SMALL_SIDE` it would be too narrow to examine."""
_LEAST_STEP = 14
"""Grey levels between the paper and what it lies on."""
_LEAST_AREA = 0.12
_LEAST_TILT = 0.012
"""A sheet whose sides all slope less is a scan with a dark margin, or a white box on a dark page."""
_FOCAL_LENGTH = 0.8
"""Of a phone's main camera, in lengths of the picture."""
_MOST_PIXELS = 12_000_000


@dataclass(frozen=True, eq=False)
class Flat:
    """`page` is the sheet alone, seen from the front and evenly lit. For a scan it is the page itself."""

    page: Page
    _frame: Box
    _to_picture: _Points | None = None

    def shown(self, box: Box) -> Box:
        """The box in the photograph that holds this box of the flat sheet."""
        if self._to_picture is None:
            return box
        return _whole(_bounds(np.array(box, float), self._to_picture), self._frame)

    def on_sheet(self, box: Box) -> Box:
        """The inverse of `shown`, to within a pixel or two."""
        if self._to_picture is None:
            return box
        wanted = np.array(box, float)
        outer = found = _bounds(wanted, np.linalg.inv(self._to_picture).astype(float))
        for _ in range(6):
            error = _bounds(found, self._to_picture) - wanted
            slopes = [_bounds(found + step, self._to_picture) - wanted - error for step in np.eye(4)]
            found = found - np.linalg.lstsq(np.transpose(slopes), error)[0]
        is_sound = (found[2:] > found[:2]).all() and np.abs(error).max() < 1
        return _whole(found if is_sound else outer, Box.of(self.page.pixels))


def flatten(page: Page) -> Flat:
    """Cut out and straighten a photographed sheet. It costs a scan about 0.1 ms."""
    frame, corners = Box.of(page.pixels), find_sheet(page.pixels)
    if corners is None:
        return Flat(page, frame)
    width, height = _true_size(corners, frame)
    to_picture = _homography(width, height, corners)
    flags = cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
    pixels = cv2.warpPerspective(
        page.pixels, to_picture, (width, height), flags=flags, borderValue=(255,) * 3
    )
    return Flat(replace(page, pixels=_evenly_lit(pixels), layer=()), frame, to_picture)


def find_sheet(pixels: Pixels) -> _Points | None:
    """The corners (x, y), clockwise from the top left, of the one sheet that lies on a darker ground."""
    short, long = sorted(pixels.shape[:2])
    if short < _LEAST_SIDE or long > _MOST_OBLONG * short or not _has_ground(pixels):
        return None
    scale = _SMALL_SIDE / max(pixels.shape[:2])
    skip = max(int(0.5 / scale), 1)
    size = round(pixels.shape[1] * scale), round(pixels.shape[0] * scale)
    small = _whiteness(cv2.resize(pixels[::skip, ::skip], size, interpolation=cv2.INTER_AREA))
    smooth = cv2.medianBlur(small, 5)
    for mask in _candidates(cv2.morphologyEx(smooth, cv2.MORPH_CLOSE, np.ones((5, 5), np.uint8))):
        corners = _quadrilateral(mask)
        if corners is not None and _is_sheet(smooth, corners) and not _has_print_outside(small, corners):
            return (corners + 0.5) * (pixels.shape[1] / size[0], pixels.shape[0] / size[1])
    return None


def _whiteness(pixels: Pixels) -> Pixels:
    """The darkest channel, in which a coloured desk differs most from paper."""
    return (
        pixels if pixels.ndim == 2 else np.minimum(np.minimum(pixels[..., 0], pixels[..., 1]), pixels[..., 2])
    )


def _has_ground(pixels: Pixels) -> bool:
    """Whether at least two edges of the picture are darker than its middle, and it is not bilevel."""
    step = max(pixels.shape[:2]) // 40
    grid = _whiteness(pixels[step // 3 :: step, step // 3 :: step])
    rows, columns = grid.shape
    middle = np.sort(grid[rows // 4 : -rows // 4, columns // 4 : -columns // 4], axis=None)
    dark = grid < int(middle[middle.size * 3 // 4]) - _LEAST_STEP
    edges = (dark[0], dark[-1], dark[:, 0], dark[:, -1])
    dark_edges = sum(np.count_nonzero(edge) > len(edge) / 2 for edge in edges)
    return bool(dark_edges >= 2 and np.any((grid > 0) & (grid < 255)))


def _candidates(smooth: Pixels) -> Iterator[Pixels]:
    """Masks of what may be paper: all that is bright, then, for a sheet in shadow, all within its edges."""
    yield cv2.threshold(smooth, 0, 1, cv2.THRESH_OTSU)[1]
    for low in (40, 16):
        yield (cv2.dilate(cv2.Canny(smooth, low, 2 * low), np.ones((3, 3), np.uint8)) == 0).astype(np.uint8)


def _quadrilateral(mask: Pixels) -> _Points | None:
    """The four sides of the largest region in the middle, extended past a folded or hidden corner."""
    mask = cv2.morphologyEx(mask, cv2.MORPH_OPEN, np.ones((7, 7), np.uint8))
    count, labels = cv2.connectedComponents(mask, connectivity=4)
    if count < 2:
        return None
    rows, columns = mask.shape
    votes = np.bincount(labels[rows // 3 : -rows // 3, columns // 3 : -columns // 3].ravel(), minlength=count)
    region = (labels == votes[1:].argmax() + 1).astype(np.uint8)
    hull = cv2.convexHull(cv2.findNonZero(region))
    if len(hull) < 4 or cv2.contourArea(hull) < _LEAST_AREA * mask.size:
        return None
    corners = cv2.approxPolyN(hull, 4).reshape(-1, 2).astype(float)
    if len(corners) != 4 or cv2.contourArea(hull) < 0.93 * cv2.contourArea(corners.astype(np.float32)):
        return None
    offsets = corners - corners.mean(axis=0)
    corners = corners[np.argsort(np.arctan2(offsets[:, 1], offsets[:, 0]))]
    sides = np.roll(corners, -1, axis=0) - corners
    return np.roll(corners, -int(np.argmax(sides[:, 0] / np.hypot(*sides.T))), axis=0)


def _is_sheet(smooth: Pixels, corners: _Points) -> bool:
    """Whether it is tilted, and brighter than its ground along three sides or more. One may be cut off."""
    seen, tilt = 0, 0.0
    for start, end in zip(corners, np.roll(corners, -1, axis=0), strict=True):
        along = (end - start) / np.hypot(*(end - start))
        points, inward = np.linspace(start, end, 44)[2:-2], 5 * np.array([-along[1], along[0]])
        inside, outside = (np.rint(points + shift).astype(int) for shift in (inward, -inward))
        visible = np.all([(p >= 0) & (p < smooth.shape[::-1]) for p in (inside, outside)], axis=(0, 2))
        if visible.mean() < 0.3:
            continue
        step = smooth[tuple(inside[visible].T[::-1])].astype(int) - smooth[tuple(outside[visible].T[::-1])]
        if np.mean(step >= _LEAST_STEP) < 0.7:
            return False
        seen, tilt = seen + 1, max(tilt, np.abs(along).min())
    return seen >= 3 and tilt >= _LEAST_TILT


def _has_print_outside(small: Pixels, corners: _Points) -> bool:
    """Whether more paper lies beside the sheet. Cutting it away could lose mail."""
    inside = cv2.fillConvexPoly(np.zeros_like(small), np.rint(corners).astype(np.int32), 1)
    outside = cv2.dilate(inside, np.ones((11, 11), np.uint8)) == 0
    paper = cv2.medianBlur(small, 9)
    ground = np.percentile(paper[outside], 25) if outside.any() else 0
    level = max((np.median(paper[inside > 0]) + ground) / 2, ground + 2 * _LEAST_STEP)
    bright = cv2.erode(((paper > level) & outside).astype(np.uint8), np.ones((11, 11), np.uint8))
    ink = small < 0.85 * paper
    return bool(np.count_nonzero(ink & (bright > 0)) > 0.0003 * small.size)


def _homography(width: float, height: float, corners: _Points) -> _Points:
    flat = np.array([(0, 0), (width, 0), (width, height), (0, height)], np.float32)
    return cv2.getPerspectiveTransform(flat, corners.astype(np.float32))


def _true_size(corners: _Points, frame: Box) -> tuple[int, int]:
    """With the paper's own proportions (Zhang and He, Whiteboard scanning and image enhancement, 2007)."""
    centred = (corners - (frame.width / 2, frame.height / 2)) / (_FOCAL_LENGTH * max(frame))
    across, down = np.linalg.norm(_homography(1, 1, centred)[:, :2], axis=0)
    area = min(1.1 * cv2.contourArea(corners.astype(np.float32)), _MOST_PIXELS)
    return round((area * across / down) ** 0.5), round((area * down / across) ** 0.5)


def _evenly_lit(pixels: Pixels) -> Pixels:
    """Divided by the paper's colour at each place, and without the sliver of ground at the edges."""
    height, width = pixels.shape[:2]
    small = cv2.resize(pixels, (64, 64), interpolation=cv2.INTER_LINEAR)
    small = cv2.copyMakeBorder(small[1:-1, 1:-1], 1, 1, 1, 1, cv2.BORDER_REPLICATE)
    paper = cv2.blur(
        cv2.morphologyEx(cv2.medianBlur(small, 3), cv2.MORPH_CLOSE, np.ones((13, 13), np.uint8)), (3, 3)
    )
    # A printed area too wide to be closed is still no shadow.
    paper = np.maximum(paper, paper.max(axis=(0, 1)) // 2)
    pixels = cv2.divide(pixels, cv2.resize(paper, (width, height)), scale=260)
    return cv2.rectangle(pixels, (0, 0), (width - 1, height - 1), (255,) * 3, max(width, height) // 70)


def _bounds(box: _Points, homography: _Points) -> _Points:
    corners = cv2.perspectiveTransform(box[[0, 1, 2, 1, 2, 3, 0, 3]].reshape(1, 4, 2), homography)[0]
    return np.concatenate([corners.min(axis=0), corners.max(axis=0)])


def _whole(box: _Points, frame: Box) -> Box:
    """In whole pixels, within the frame and never empty."""
    shape = frame.height, frame.width
    return Box(*(round(value) for value in box)).rescaled(shape, shape)
