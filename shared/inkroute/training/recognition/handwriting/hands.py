"""Pairs of signatures by one hand, real and made up.

A few score signers are soon learnt by heart. So most training signers are made up: a row of
parts, each a handwritten word or a piece of a signature, of which there are several real instances.
Some come with a look-alike, who has the same first name or the same flourish and is someone else.
"""

from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

import cv2
import numpy as np

from inkroute.common.imaging import ink_mask, resized
from inkroute.errors import InputError
from inkroute.evaluation.labelled import first_page
from inkroute.methods import Method
from inkroute.pipeline import cut_out, lift
from inkroute.recognition import grouping
from inkroute.recognition.handwriting.views import view
from inkroute.recognition.pose import Ink, Pose, draw, draw_centred, rotation, scaling, shift
from inkroute.samples.ink import on_paper
from inkroute.samples.signatures import design_writer
from inkroute.training import datasets
from inkroute.training.augmentation import bent, inked
from inkroute.training.datasets import boxes_by_firm
from inkroute.training.job import Job
from inkroute.training.recognition.handwriting.flourishes import Flourish
from inkroute.training.recognition.marks import Group, labelled_groups, read_ink, trimmed
from inkroute.training.sampling import Item, sample

_WORKING_SIDE = 150
_PART_HEIGHT = 14
_HELD_OUT_EVERY = 8
_FIRMS_HELD_OUT_EVERY = 3
_GENERATED_WRITERS = 500
_MOST_OF_A_FIRM = 24


@dataclass(frozen=True)
class Hands:
    """`firms` hold the hands of one registrant each, which may not all be different people's.

    Those `held_out` are kept from the network, so that scores can be calibrated on them.
    """

    signers: list[Group]
    held_out: list[Group]
    firms: list[list[Group]]
    firms_held_out: list[list[Group]]
    singles: list[Group]
    generated: list[Group]
    words_by_writer: list[Group]
    words_by_text: list[Group]

    @classmethod
    def read(cls, job: Job) -> "Hands":
        method = Method("default", job.models)
        on_pages = [
            [255 - lift(method, 255 - ink) for ink in group] for group in labelled_groups(job, ("signature",))
        ]
        folders = sorted(job.data.glob("signatures/train/*/"))
        alone = [[_bilevel(read_ink(file)) for file in datasets.pictures(folder)] for folder in folders]
        groups = [[_working_size(ink) for ink in group if ink.any()] for group in on_pages + alone]
        repeated = [group for group in groups if len(group) > 1]
        if len(repeated) < 2 * _HELD_OUT_EVERY:
            raise InputError(
                "too_little_data",
                f"{job.data} has {len(repeated)} signers with two signatures or more, and training needs "
                f"{2 * _HELD_OUT_EVERY}. Add signatures/train/<writer>/ folders, or keep the shipped model.",
            )
        signers, held_out = _parted(repeated, _HELD_OUT_EVERY)
        firms = [[[_working_size(ink) for ink in hand] for hand in firm] for firm in _filing_hands(job)]
        firms, firms_held_out = _parted(firms, _FIRMS_HELD_OUT_EVERY)
        singles = [group for group in groups if len(group) == 1] + [hand for firm in firms for hand in firm]
        rng = np.random.default_rng(job.seed)
        generated = [_generated(rng) for _ in range(job.scaled(_GENERATED_WRITERS, least=8))]
        return cls(signers, held_out, firms, firms_held_out, singles, generated, *_words(job.data))

    def pairs(self, count: int, rng: np.random.Generator) -> Ink:
        """(2, count, 64, 192): two views each of `count` different signers."""
        real = sample(rng, self.signers, count // 4)
        real += [sample(rng, firm, 1)[0] for firm in sample(rng, self.firms, count // 4)]
        pairs = [_flipped(_two(group, rng), rng) for group in real]
        pairs += [_two(group, rng) for group in sample(rng, self.generated, count // 10)]
        while len(pairs) < count:
            pairs += self._made_up(rng)
        pairs = sample(rng, pairs, count)
        for first in range(0, count // 6, 2):
            flourish = Flourish.draw(rng)
            for index in (first, first + 1):
                pairs[index] = [flourish.added_to(ink, rng) for ink in pairs[index]]
        levels = rng.random(count) < 0.5
        drawn = [
            [view(_rewritten(ink, rng), level) for ink in pair]
            for pair, level in zip(pairs, levels, strict=True)
        ]
        return np.array(drawn).swapaxes(0, 1)

    def _made_up(self, rng: np.random.Generator) -> list[list[Ink]]:
        """The pair of a new signer, and at times that of a namesake: the same but for the last part."""
        parts = [self._part(rng) for _ in range(rng.choice((1, 2, 3), p=(0.15, 0.6, 0.25)))]
        sizes, drops = rng.uniform(0.75, 1.3, len(parts)), rng.normal(0, 0.3, len(parts))
        slant = np.array([[1, rng.normal(-0.1, 0.25), 0], [0, 1, 0], [0, 0, 1]])

        def signed(parts: list[list[Ink]], side: int) -> Ink:
            # People sometimes leave out a first name or an initial.
            row = list(range(int(len(parts) > 2 and rng.random() < 0.15), len(parts)))
            return _moved(_in_a_row([parts[i][side] for i in row], sizes[row], drops[row], rng), slant)

        namesakes = [[parts[0], self._part(rng)]] if len(parts) == 2 and rng.random() < 0.2 else []
        return [[signed(each, side) for side in range(2)] for each in (parts, *namesakes)]

    def _part(self, rng: np.random.Generator) -> list[Ink]:
        sources = [self.signers, self.singles, self.words_by_writer, self.words_by_text]
        shares = np.array([0.35, 0.2, 0.3, 0.15]) * [bool(source) for source in sources]
        chosen = rng.choice(len(sources), p=shares / shares.sum())
        pair = _two(sources[chosen][rng.integers(len(sources[chosen]))], rng)
        if chosen >= 2:
            return pair
        start = rng.uniform(0, 0.5)
        stop = start + rng.uniform(0.35, 0.5)
        return _flipped(
            [ink[:, int(start * ink.shape[1]) : int(stop * ink.shape[1]) + 1] for ink in pair], rng
        )


def _parted(items: list[Item], every: int) -> tuple[list[Item], list[Item]]:
    """Those to learn from, and one in `every` to hold out."""
    return [item for index, item in enumerate(items, 1) if index % every], items[every - 1 :: every]


def _generated(rng: np.random.Generator) -> Group:
    """Generated writers all form their letters alike, as people from one school do."""
    writer = design_writer(rng)
    return [_working_size(_bilevel(255 - on_paper(writer.sign(rng)))) for _ in range(2)]


def _words(data: Path) -> tuple[list[Group], list[Group]]:
    """Instances of one word by one writer, and of one word by anyone. The folder is optional."""
    by_writer, by_text = defaultdict(list), defaultdict(list)
    for word in datasets.words(data):
        ink = trimmed(_bilevel(read_ink(word.path)))
        by_writer[word.writer or word.path, word.text].append(ink)
        by_text[word.text].append(ink)
    return [g for g in by_writer.values() if len(g) > 1], [g for g in by_text.values() if len(g) > 1]


def _bilevel(ink: Ink) -> Ink:
    return ink_mask(255 - ink).astype(np.uint8) * np.uint8(255)


def _working_size(ink: Ink) -> Ink:
    ink = trimmed(ink)
    return cv2.normalize(resized(ink, _WORKING_SIDE / np.sqrt(ink.size)), None, 0, 255, cv2.NORM_MINMAX)


def _two(group: Group, rng: np.random.Generator) -> list[Ink]:
    return [group[index] for index in rng.choice(len(group), 2, replace=len(group) < 2)]


def _flipped(pair: list[Ink], rng: np.random.Generator) -> list[Ink]:
    """Mirrored alike, a signature is another signer's."""
    down, across = rng.choice((1, -1), 2, p=(0.7, 0.3))
    return [np.ascontiguousarray(ink[::down, ::across]) for ink in pair]


def _in_a_row(parts: list[Ink], sizes: np.ndarray, drops: np.ndarray, rng: np.random.Generator) -> Ink:
    poses = [Pose.of(part) for part in parts]
    scales = [
        min(_PART_HEIGHT * size * rng.uniform(0.9, 1.1) / pose.spread(0)[1], 220 / part.shape[1])
        for part, pose, size in zip(parts, poses, sizes, strict=True)
    ]
    advances = [part.shape[1] * scale + rng.uniform(0, 18) for part, scale in zip(parts, scales, strict=True)]
    row = np.zeros((7 * _PART_HEIGHT, int(sum(advances)) + 1), np.uint8)
    for index, (part, pose, scale) in enumerate(zip(parts, poses, scales, strict=True)):
        place = shift(sum(advances[:index]), _PART_HEIGHT * (3.5 + drops[index] + rng.normal(0, 0.12)))
        np.maximum(row, draw(part, place @ scaling(scale) @ shift(0, -pose.centre[1]), row.shape), out=row)
    return row


def _moved(ink: Ink, linear: np.ndarray) -> Ink:
    width, height = (np.abs(linear[:2, :2]) @ ink.shape[::-1]).astype(int) + 8
    return draw_centred(ink, linear, (height, width))


def _rewritten(ink: Ink, rng: np.random.Generator) -> Ink:
    """As if signed on another day with another pen, then boxed and cleaned imperfectly."""
    slant = np.array([[1, rng.normal(0, 0.1), 0], [0, rng.uniform(0.87, 1.15), 0], [0, 0, 1]])
    ink = bent(_moved(ink, rotation(rng.normal(0, 0.05)) @ slant), rng.uniform(0.5, 3.5), 48, rng)
    height, width = ink.shape
    if rng.random() < 0.15:
        start, stop = (rng.random((2, 2)) * (width, height)).astype(int)
        cv2.line(ink, start.tolist(), [int(stop[0]), int(start[1] + (stop[1] - start[1]) // 8)], 255, 1)
    if rng.random() < 0.15:
        letters = "".join(map(chr, rng.integers(65, 123, rng.integers(1, 6))))
        cv2.putText(ink, letters, (int(rng.integers(width)), int(rng.integers(height))), 0, 0.5, 255, 1)
    if rng.random() < 0.2:
        ink = ink[:, int(rng.uniform(0, 0.1) * width) : int(rng.uniform(0.85, 1) * width)]
    return inked(ink, 1.3, 0.16, rng)


def _filing_hands(job: Job) -> list[list[Group]]:
    """Each firm's `filing_signatures`, lifted off the print and sorted into hands by the current model."""
    method, firms = Method("default", job.models), []
    recogniser = method.recogniser("signature")
    for _, places in sorted(boxes_by_firm(job.data).items()):
        crops = (cut_out(first_page(file), box, 0) for file, box in places[:_MOST_OF_A_FIRM])
        lifted = [each for crop in crops if (each := lift(method, crop)).min() == 0]
        if lifted:
            hands = grouping.group([recogniser.describe(each) for each in lifted], recogniser)
            grouped = {index for hand in hands for index in hand}
            hands += [[index] for index in range(len(lifted)) if index not in grouped]
            firms.append([[255 - lifted[index] for index in hand] for hand in hands])
    return firms
