"""A directory of names or towns, laid out so that a word is compared with all of it at once."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from inkroute.common.textfiles import decode_text
from inkroute.errors import InputError
from inkroute.pruning.words.spelling import spellings
from inkroute.values import Candidate, Floats

MAX_LEXICON_BYTES = 16 * 1024**2
MAX_ENTRIES = 500_000

Letters = NDArray[np.uint8]
"""(length, spellings): the ASCII codes of spellings of one length, one in each column."""

_BLOCK = 4096
"""Spellings compared together: few enough to stay in the processor's cache, so time stays linear."""
_PART_PENALTY = 2.0


class _Block(NamedTuple):
    letters: Letters
    entries: NDArray[np.intp]
    is_part: NDArray[np.bool_]


class Lexicon:
    def __init__(self, entries: Iterable[str]) -> None:
        self.entries = tuple(dict.fromkeys(entries))
        self._unscored: list[int] = []
        by_length = defaultdict(list)
        for index, entry in enumerate(self.entries):
            forms = spellings(entry)
            if not forms:
                self._unscored.append(index)
            for position, form in enumerate(forms):
                by_length[len(form)].append((form, index, position > 0))
        self._blocks = [
            _block(rows[start : start + _BLOCK])
            for rows in by_length.values()
            for start in range(0, len(rows), _BLOCK)
        ]

    def __len__(self) -> int:
        return len(self.entries)

    def fits(self, measure: Callable[[Letters], Floats]) -> Floats:
        """(entries,): each entry's best log-likelihood under `measure`, or minus infinity if unscored."""
        best = np.full(len(self), -np.inf, np.float32)
        for block in self._blocks:
            np.maximum.at(
                best, block.entries, measure(block.letters) - np.float32(_PART_PENALTY) * block.is_part
            )
        return best

    def candidates(self, fits: Floats, least: float = -np.inf) -> list[Candidate]:
        """The entries that fit better than `least`, scored by their share of the likelihood.

        Entries with no spelling follow with a score of 0. If nothing fits, all entries are returned.
        """
        kept = np.flatnonzero(fits > least)
        if not len(kept):
            return [Candidate(self.entries[index], 0.0) for index in np.argsort(-fits, kind="stable")]
        kept = kept[np.argsort(-fits[kept], kind="stable")]
        shares = np.exp(fits[kept] - fits[kept[0]], dtype=float)
        scored = zip(kept.tolist(), (shares / shares.sum()).tolist(), strict=True)
        ranked = [Candidate(self.entries[index], score) for index, score in scored]
        return ranked + [Candidate(self.entries[index], 0.0) for index in self._unscored]


def _block(rows: list[tuple[str, int, bool]]) -> _Block:
    forms, entries, is_part = zip(*rows, strict=True)
    letters = np.frombuffer("".join(forms).encode(), np.uint8).reshape(len(forms), -1)
    return _Block(np.ascontiguousarray(letters.T), np.array(entries), np.array(is_part))


def parse_lexicon(data: bytes, name: str, encoding: str = "UTF-8") -> Lexicon:
    """The file called `name`, with one entry a line. Blank lines and repeats are dropped."""
    if len(data) > MAX_LEXICON_BYTES:
        raise InputError("too_large", f"{name} is over 16 MB. Split the lexicon, by region for example.")
    lines = decode_text(data, name, encoding).strip().split("\n", MAX_ENTRIES)
    if len(lines) > MAX_ENTRIES:
        raise InputError("too_large", f"{name} has over {MAX_ENTRIES:,} lines. Split the lexicon.")
    lexicon = Lexicon(filter(None, map(_entry, lines)))
    if not lexicon:
        raise InputError("empty", f"{name} has no entries. Write one on each line.")
    return lexicon


def _entry(line: str) -> str:
    """A line without the quotes and empty cells that a spreadsheet adds."""
    entry = line.strip(" \t,;")
    if len(entry) > 1 and entry[0] == entry[-1] == '"' and '"' not in entry[1:-1].replace('""', ""):
        entry = entry[1:-1].replace('""', '"')
    return " ".join(entry.split())
