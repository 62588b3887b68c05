"""A training example: part of a sheet, with marks and decoys pasted on, as some device would scan it."""

import cv2
import numpy as np

from inkroute.common.imaging import to_grey
from inkroute.detection.learned.view import CLOSE_UP, STRIDE
from inkroute.names import KINDS, Kind
from inkroute.samples.ink import BLACK, PENS, STAMP_PADS, Colour, overprint, pick
from inkroute.training.augmentation import scanned
from inkroute.training.scenes.backgrounds import seen_from_behind
from inkroute.training.scenes.cutouts import Cutout, rendered, tinted
from inkroute.training.scenes.sheets import DETAIL, Sheet
from inkroute.values import Box, Grey, Mask

_LEAST_VISIBLE = 0.65
_LETTERHEAD = 0.2  # of the page's height
_TALLER_THAN_PRINT = np.ones((11, 1), np.uint8)
_WIDER_THAN_A_MARK = np.ones((1, 29), np.uint8)  # in cells


class Scene:
    """`marks` are the positives. `known` is (kinds, rows, columns): the cells whose truth is known.

    `window` is the part of the page shown, from 0 to 1. `np.rot90(pixels, turns)` is upright;
    `turns` is None where that is not known. `scale` is its usual pixels to one of a view's, and `zoom`
    the same as it varies from scene to scene. The `labelled` marks, `slots` and `pitfalls`
    are boxes that ignore any turn.
    """

    def __init__(self, sheet: Sheet, height: int, width: int, rng: np.random.Generator) -> None:
        self.rng = rng
        self.grey = rng.random() < (0.15 if sheet.pixels.ndim == 3 else 0.45 if sheet.generated else 0.65)
        self.bilevel = (
            self.grey and sheet.pixels.ndim == 2 and rng.random() < (0.3 if sheet.generated else 0.8)
        )
        self.turns = 0 if sheet.upright and not sheet.close_up else None
        self.frame = Box(0, 0, width, height)
        self.scale = CLOSE_UP if sheet.close_up else 1
        self.zoom = self.scale * float(np.exp(np.clip(rng.normal(0, 0.11), -0.35, 0.3)))
        self._matrix = self._aim(sheet)
        cut = cv2.warpAffine(sheet.pixels, self._matrix, (width, height), borderValue=(255, 255, 255))
        self.pixels = cv2.cvtColor(cut, cv2.COLOR_GRAY2RGB) if cut.ndim == 2 else cut
        self._ink = cv2.integral(cv2.bitwise_not(to_grey(cut)))
        page = self._moved(Box.of(sheet.pixels))
        self.window = (np.array(self.frame) - page[:2] * 2) / ((page.width, page.height) * 2)
        self.slots = [self._moved(slot) for slot in sheet.slots]
        self.pitfalls = [self._moved(pitfall) for pitfall in sheet.pitfalls]
        self.letterhead = sheet.letterhead and self._moved(sheet.letterhead)
        self.marks: list[tuple[Kind, Box]] = []
        self._taken: list[Box] = []
        self.inked = np.diff(np.diff(self._ink[::STRIDE, ::STRIDE], axis=0), axis=1) > 6 * STRIDE**2
        bare = _surely_bare(to_grey(cut), self.inked)
        self.known = np.stack([bare | (kind in sheet.kinds) for kind in KINDS])
        for label in sheet.labels:
            box = self._moved(label.box)
            self.known[:, *_cells(box)] = True  # a labelled mark is of no other kind
            self._note(label.kind, box, label.ignored)
        self.labelled = [box for _, box in self.marks]
        if not self.grey and cut.ndim == 2:
            self._recolour()

    def paste(
        self, kind: Kind | None, cutout: Cutout, at: tuple[float, float] | None = None, size: float = 0
    ) -> None:
        """Add a mark, or a decoy if `kind` is None: centred `at` a point, or wherever there is room."""
        size = size or cutout.size * self.zoom * np.exp(self.rng.normal(0, 0.22))
        faintest = 85 if kind == "signature" and not self.bilevel else 120
        mark = rendered(
            cutout, min(size, 270 * self.scale), self._colour(kind), self.bilevel, faintest, self.rng
        )
        height, width = mark.shape[:2]
        if at:
            x, y = round(at[0] - width / 2), round(at[1] - height / 2)
            box = Box(x, y, x + width, y + height)
            if any(
                other == kind and box.overlap(there) > 0.35 * min(box.area, there.area)
                for other, there in self.marks
            ):
                return
        elif room := self._free_place(kind, width, height):
            box = room
        else:
            return
        overprint(self.pixels, mark, box.x0, box.y0)
        self._note(kind, box)

    def finish(self, turns: int) -> None:
        """Scan the scene, on a sheet that needs `turns` to stand upright."""
        self.pixels = np.rot90(scanned(self.pixels, self.grey, self.rng), -turns)
        self.known, self.inked = np.rot90(self.known, -turns, (1, 2)), np.rot90(self.inked, -turns)
        for _ in range(turns):
            height, (x0, y0, x1, y1) = self.frame.height, self.window
            self.marks = [(kind, Box(height - b.y1, b.x0, height - b.y0, b.x1)) for kind, b in self.marks]
            self.frame, self.window = Box(0, 0, height, self.frame.width), np.array([1 - y1, x0, 1 - y0, x1])
        self.turns = None if self.turns is None else turns

    def show_from_behind(self) -> None:
        """Make it the blank back of its sheet, where what shows through is no mark."""
        self.pixels = seen_from_behind(self.pixels, self.rng)
        self.marks, self.labelled, self.pitfalls, self.turns = [], [], [], None
        self.known[:] = True

    def _aim(self, sheet: Sheet) -> np.ndarray:
        """The affine map from sheet to scene, which more often than not brings a mark into view."""
        rng, scale = self.rng, self.zoom / (CLOSE_UP if sheet.close_up else DETAIL)
        page = np.array(sheet.pixels.shape[1::-1])
        half = np.array([self.frame.width, self.frame.height]) / 2
        targets = [label.box for label in sheet.labels] + [*sheet.slots, *sheet.pitfalls]
        targets += [sheet.letterhead] if sheet.letterhead else []
        centre = rng.uniform(0, page)
        if targets and rng.random() < 0.72:
            box = pick(rng, targets)
            play = np.maximum(half / scale - (box.width / 2, box.height / 2), 0)
            centre = np.add(box[:2], box[2:]) / 2 + rng.uniform(-play, play)
        margin = np.minimum(half / scale - rng.uniform(0, 12), page / 2)
        centre = np.clip(centre, margin, page - margin)
        matrix = cv2.getRotationMatrix2D((0, 0), rng.normal(0, pick(rng, (0.3, 0.3, 2.5))), scale)
        matrix[0] *= rng.uniform(0.93, 1.07)
        matrix[:, 2] = half - matrix[:, :2] @ centre
        return matrix

    def _moved(self, box: Box) -> Box:
        """The box round the ellipse in `box`: ink seldom reaches the corners."""
        centre = self._matrix @ ((box.x0 + box.x1) / 2, (box.y0 + box.y1) / 2, 1)
        half = np.hypot(*(self._matrix[:, :2] * (box.width / 2, box.height / 2)).T)
        return Box(*(round(value) for value in (*(centre - half), *(centre + half))))

    def _note(self, kind: Kind | None, box: Box, ignored: bool = False) -> None:
        self._taken.append(box)
        visible = box.overlap(self.frame)
        if kind and visible:
            whole = not ignored and visible >= _LEAST_VISIBLE * box.area
            self.known[KINDS.index(kind), *_cells(box)] = whole
            if whole:
                self.marks.append((kind, box.clipped(self.frame)))

    def _free_place(self, kind: Kind | None, width: int, height: int) -> Box | None:
        """A free place. Seals and signatures may lie over print; logos and decoys may not."""
        rng, highest, lowest = self.rng, 0, self.frame.height - height
        letterhead = int(
            (_LETTERHEAD - self.window[1]) / (self.window[3] - self.window[1]) * self.frame.height
        )
        if kind == "logo" and rng.random() < 0.93:
            lowest = min(lowest, letterhead - height)
        elif rng.random() < {"signature": 0.8, "seal": 0.6 * (height > 45 * self.scale)}.get(kind or "", 0):
            highest = max(letterhead - height // 2, 0)
        if lowest <= highest or width >= self.frame.width:
            return None
        over_print = (
            kind in ("seal", "signature") and min(width, height) > 26 * self.scale and rng.random() < 0.5
        )
        for x, y in rng.integers((0, highest), (self.frame.width - width, lowest), (12, 2)).tolist():
            box, ink = Box(x, y, x + width, y + height), self._ink
            covered = (ink[box.y1, box.x1] - ink[y, box.x1] - ink[box.y1, x] + ink[y, x]) / box.area
            around = box.grown(6, 4)
            limit = 45 if over_print else 8 if kind in ("seal", "signature") else 3
            if covered < limit and not any(around.overlap(other) for other in self._taken):
                return box
        return None

    def _colour(self, kind: Kind | None) -> Colour:
        if self.bilevel:
            return BLACK
        if kind in ("seal", "logo") and self.rng.random() < 0.15:
            return BLACK
        palette = {"signature": PENS, "seal": STAMP_PADS, "logo": STAMP_PADS}.get(
            kind or "", (*PENS, BLACK, BLACK)
        )
        red, green, blue = np.clip(pick(self.rng, palette) + self.rng.normal(0, 16, 3), 0, 225).astype(int)
        return red, green, blue

    def _recolour(self) -> None:
        """Give a grey page's marks an ink, and some of its print too, so that colour alone proves nothing."""
        parts = [(self._colour(kind), box) for kind, box in self.marks if self.rng.random() < 0.7]
        if self.rng.random() < 0.4:
            top = int(self.rng.integers(self.frame.height))
            band = Box(0, top, self.frame.width, top + int(self.rng.integers(12, 120)))
            parts.insert(0, (self._colour("logo"), band))
        darkness = cv2.bitwise_not(to_grey(self.pixels))
        for colour, box in parts:
            if box.area:
                box.cut(self.pixels)[:] = tinted(box.cut(darkness), colour)


def _cells(box: Box) -> tuple[slice, slice]:
    x0, y0, x1, y1 = (max(round(value / STRIDE), 0) for value in box)
    return np.s_[y0:y1, x0:x1]


def _surely_bare(grey: Grey, inked: Mask) -> Mask:
    """Cells without a mark even of a kind that was not labelled: blank paper, small print and long lines."""
    words = cv2.dilate((grey < 170).view(np.uint8), np.ones((1, 7), np.uint8))
    tall = cv2.morphologyEx(words, cv2.MORPH_OPEN, _TALLER_THAN_PRINT)[:: STRIDE // 2, :: STRIDE // 2]
    near_tall = cv2.dilate(tall, np.ones((7, 7), np.uint8))[1::2, 1::2]
    prose = cv2.morphologyEx(inked.view(np.uint8), cv2.MORPH_OPEN, _WIDER_THAN_A_MARK, borderValue=0)
    return (near_tall == 0) | (prose > 0)
