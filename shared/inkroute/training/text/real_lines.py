"""The lines of `train` mail, labelled by PP-OCR's networks, or by the file itself where it is typed."""

import hashlib
import re
import zlib
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from inkroute.common.imaging import to_grey
from inkroute.evaluation.labelled import labelled_pages, naming
from inkroute.pages import read_pages
from inkroute.pages.pictures.photograph import flatten
from inkroute.text.layer import plausible_lines, typed_lines, typed_strip
from inkroute.text.ocr.alphabet import to_symbols
from inkroute.text.ocr.line_finder import LineFinder, finding_scale, quick_cores
from inkroute.text.ocr.strips import Strip
from inkroute.text.survey import Survey, scaled, upright_turns
from inkroute.training.datasets import mail_files
from inkroute.training.job import LINES_CACHE, Job
from inkroute.training.sampling import sample
from inkroute.training.text import teachers
from inkroute.training.text.wear import Line, with_surroundings
from inkroute.training.text.wording import common_words
from inkroute.values import Floats, Grey, Page

_PAGES_OF_A_FILE = 3
_TYPED_PAGE = 15
"""Lines."""
_HIGHEST = 42
_SURE, _ILLEGIBLE = 0.85, 0.55
_HELD_OUT_ONE_IN = 12
_TICK_BOXES = re.compile("[\u25a0-\u25ff\u2610-\u2612\u2713]")


@dataclass(frozen=True)
class RealLines:
    """By set: the lines to learn from, and those of the files that are held out."""

    taught: dict[str, list[Line]]
    held_out: dict[str, list[Line]]


def real_lines(job: Job) -> RealLines:
    """Each file's lines are kept in `LINES_CACHE`, for a run that resumes and for the next trainer."""
    files = [(page.set_name, page.path) for page in labelled_pages(job.data, "train")] + mail_files(job.data)
    finder = LineFinder(quick_cores(job.models))
    found = RealLines(defaultdict(list), defaultdict(list))
    for name, path in sample(np.random.default_rng(job.seed), files, job.scaled(len(files))):
        kept = job.out / LINES_CACHE / f"{hashlib.sha256(bytes(path.resolve())).hexdigest()}.npz"
        if not kept.exists():
            with naming(path):
                pages = list(read_pages(path, last=_PAGES_OF_A_FILE, layer=True))
            _save([line for page in pages for line in _labelled(page, finder)], kept)
        is_held_out = zlib.crc32(path.stem.encode()) % _HELD_OUT_ONE_IN == 0
        with np.load(kept) as arrays:
            lines = [Line(arrays[f"arr_{n}"], text) for n, text in enumerate(arrays["texts"].tolist())]
        (found.held_out if is_held_out else found.taught)[name].extend(lines)
    return found


def _save(lines: list[Line], path: Path) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name("partial.npz")
    np.savez(partial, *(line.picture for line in lines), texts=np.array([line.text for line in lines], str))
    partial.replace(path)


def _labelled(page: Page, finder: LineFinder) -> Iterator[Line]:
    grey, tiny = to_grey(flatten(page).page.pixels), teachers.recogniser("tiny")
    if len(typed := typed_lines(grey, plausible_lines(page.layer), tiny)) >= _TYPED_PAGE:
        for line in typed[::2]:
            yield Line(_picture(typed_strip(line.box), grey), line.text)
        return
    survey = Survey(grey)
    turns = upright_turns(grey, survey, tiny)
    grey = np.ascontiguousarray(np.rot90(grey, turns))
    for strip in finder.find(grey, finding_scale(survey.letter_height(turns), grey.size)):
        first = text, odds = tiny.letters(strip.line(grey))
        agreed = False
        if text and odds.min() < _SURE and odds.mean() > _ILLEGIBLE:
            text, odds = teachers.recogniser("small").letters(strip.line(grey))
            agreed = text == first[0]
        label = _label(text, odds, agreed)
        # A line on end may only have been read the wrong way round.
        if label or (label == "" and abs(strip.angle) < 0.7):
            yield Line(_picture(strip, grey), label)


def _label(text: str, odds: Floats, agreed: bool) -> str | None:
    """The teacher's reading if it can be trusted; empty for what is not print."""
    if not text or odds.mean() < _ILLEGIBLE:
        return "" if len(text) < 4 else None
    text = " ".join(_TICK_BOXES.sub(" ", text).split())
    words = re.findall(r"\w{3,}", text)
    is_spelt_rightly = len(words) > 1 and all(word.lower() in common_words() for word in words)
    is_sound = odds.min() >= (0.35 if is_spelt_rightly else 0.55 if agreed else 0.75)
    return text if is_sound and to_symbols(text) is not None else None


def _picture(strip: Strip, grey: Grey) -> Grey:
    return scaled(with_surroundings(strip).cut(grey), min(_HIGHEST / strip.height, 1))
