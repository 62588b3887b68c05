"""Settling between detections that claim the same ink."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from inkroute.detection.learned.boxes import same_mark
from inkroute.values import Box, Detection

CONTENDING = 0.25
"""A weaker detection changes no other, so the result does not depend on how many are asked for."""

_SAME_INK = 0.6
_SAME_SIGNATURE = 0.45
_RUNNER_UP = 0.6
_CLEAR_LOGO, _CLEAR_SEAL = 0.5, 0.75
# A page usually has one logo. So the likeliest is favoured over a seal, and any further one is doubted.
_FIRST_LOGO_ODDS, _FURTHER_LOGO_ODDS, _FURTHER_LOGO = 1.5, 0.6, 0.8
# Logos are printed at the head or foot of a sheet, so between them a picture is more often a stamp.
_BODY, _BODY_LOGO_ODDS = (0.22, 0.85), 0.4
_HEAD, _HEAD_LOGO_ODDS = 0.12, 2.5


def best_first(marks: Iterable[Detection]) -> list[Detection]:
    return sorted(marks, key=lambda mark: -mark.score)


def distinct(marks: list[Detection]) -> list[Detection]:
    """The best of each group of boxes that lie on one mark."""
    kept: list[Detection] = []
    for mark in best_first(marks):
        if not any(same_mark(mark.box, other.box) for other in kept):
            kept.append(mark)
    return kept


def logos_or_seals(logos: list[Detection], seals: list[Detection], page: Box) -> list[Detection]:
    """Where both kinds claim a mark, one takes the higher score and the other is marked down."""
    settled, seals = [], list(seals)
    for rank, logo in enumerate(best_first(logos)):
        score = logo.score
        if seal := _rival(logo, seals):
            seals.remove(seal)
            high = max(logo.score, seal.score)
            if logo.score * _logo_odds(_depth(logo, page), first=not rank) > seal.score:
                score, seal_score = high, min(seal.score, high * _RUNNER_UP)
            else:
                score, seal_score = min(logo.score, high * _RUNNER_UP), high
            settled.append(replace(seal, score=seal_score))
        settled.append(replace(logo, score=score * (_FURTHER_LOGO if rank else 1)))
    letterhead = max(
        (mark for mark in settled if mark.kind == "logo"), key=lambda mark: mark.score, default=None
    )
    for seal in seals:
        # The name that goes with an emblem looks somewhat like a stamp of bare text.
        lettering = letterhead and letterhead.score >= _CLEAR_LOGO and seal.box.overlap(letterhead.box)
        settled.append(
            replace(seal, score=seal.score * _RUNNER_UP) if lettering and seal.score < _CLEAR_SEAL else seal
        )
    return best_first(settled)


def distinct_signatures(sightings: list[Detection], others: list[Detection]) -> list[Detection]:
    """One for each signature, averaged over the looks that saw it. A logo in script is marked down."""
    logos = [mark for mark in others if mark.kind == "logo"]
    kept: list[Detection] = []
    for mark in best_first(sightings):
        if any(same_mark(mark.box, other.box) for other in kept):
            continue
        alike = [
            other
            for other in sightings
            if other is mark or (_contend(mark, other) and mark.box.iou(other.box) > _SAME_SIGNATURE)
        ]
        edges = np.average([other.box for other in alike], 0, [other.score**2 for other in alike])
        logo = _rival(mark, logos)
        score = mark.score * (_RUNNER_UP if logo and logo.score > mark.score else 1)
        # Handwriting that looks less like a signature than another on its page is often a note.
        score *= (mark.score / max(other.score for other in sightings)) ** 0.5
        kept.append(replace(mark, box=Box(*map(round, edges.tolist())), score=score))
    return kept


def _logo_odds(depth: float, first: bool) -> float:
    if depth < _HEAD:
        return _HEAD_LOGO_ODDS
    if _BODY[0] < depth < _BODY[1]:
        return _BODY_LOGO_ODDS
    return _FIRST_LOGO_ODDS if first else _FURTHER_LOGO_ODDS


def _depth(mark: Detection, page: Box) -> float:
    """How far down the upright sheet its centre lies, from 0 to 1."""
    x, y = (mark.box.x0 + mark.box.x1) / 2 / page.width, (mark.box.y0 + mark.box.y1) / 2 / page.height
    return (y, 1 - x, 1 - y, x)[mark.turns]


def _contend(first: Detection, second: Detection) -> bool:
    return min(first.score, second.score) >= CONTENDING


def _rival(mark: Detection, others: list[Detection]) -> Detection | None:
    return next(
        (each for each in others if _contend(mark, each) and mark.box.iou(each.box) >= _SAME_INK), None
    )
