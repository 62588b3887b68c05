"""Finding phrases in text that OCR may have misread."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate

import ahocorasick
from rapidfuzz.distance import Levenshtein

from inkroute.text.folding import words
from inkroute.text.matching.spellings import written_out_words

_LOOKALIKES = str.maketrans("01l58", "oiisb")
_LOOKALIKE_PAIRS = (("rn", "m"), ("vv", "w"))
# Pairs of letters that worn print turns into each other.
_CONFUSED_PAIRS = "ce co eo ao ae as hb hn nu nm it if ft ij ir vy uv gq od oq cg ef pf br be"
_CONFUSED = {frozenset(pair) for pair in _CONFUSED_PAIRS.split()}
_LETTERS_A_SLIP = 7
_LONG_WORD = 10


class Phrases:
    """Any number of phrases, all sought in one pass over a text (Aho and Corasick, 1975).

    A phrase is found as whole words, even across a line break. Case, accents, punctuation and the spaces
    between words count for nothing. Characters that look alike (0 and O, 1 and l) are equal, and a long
    phrase may have a slip of OCR for every seven letters. A number never matches another number.
    """

    def __init__(self, phrases: Iterable[str]) -> None:
        holders: dict[str, list[tuple[_Spelling, int]]] = defaultdict(list)
        for phrase in set(phrases):
            for spelling in (_Spelling(phrase, each) for each in _spellings(phrase)):
                for offset, piece in spelling.pieces():
                    holders[piece].append((spelling, offset + len(piece) - 1))
        self._pieces = ahocorasick.Automaton()
        for piece, spellings in holders.items():
            self._pieces.add_word(piece, spellings)
        self._pieces.make_automaton()

    def found_in(self, lines_of_text: Sequence[str]) -> set[str]:
        if not len(self._pieces):
            return set()
        text, found = _Text(lines_of_text), set()
        for end, spellings in self._pieces.iter(text.joined):
            for spelling, end_in_phrase in spellings:
                if spelling.phrase not in found and spelling.is_near(text, end - end_in_phrase):
                    found.add(spelling.phrase)
        return found


def _spellings(phrase: str) -> Iterator[list[str]]:
    """The phrase's words, and again with umlauts written out if it has any."""
    plain, written_out = words(phrase), written_out_words(phrase)
    if plain:
        yield plain
    if written_out != plain:
        yield written_out


def _shape(word: str) -> str:
    """One spelling for characters that look alike."""
    for pair, letter in _LOOKALIKE_PAIRS if len(word) > 5 else ():
        word = word.replace(pair, letter)
    return word.translate(_LOOKALIKES)


class _Text:
    """The shapes of a text's words, run together, with the places where a word starts or ends."""

    def __init__(self, lines: Sequence[str]) -> None:
        self.words = words(" ".join(lines))
        shapes = [_shape(word) for word in self.words]
        self.joined = "".join(shapes)
        self.word_at = {place: i for i, place in enumerate(accumulate(map(len, shapes), initial=0))}


class _Spelling:
    """One way to write a phrase."""

    def __init__(self, phrase: str, its_words: list[str]) -> None:
        self.phrase, self._words = phrase, its_words
        self._shapes = [_shape(word) for word in its_words]
        self._joined = "".join(self._shapes)
        self._slips = sum(len(word) for word in its_words if word.isalpha()) // _LETTERS_A_SLIP

    def pieces(self) -> list[tuple[int, str]]:
        """One more than there may be slips, so that one is unharmed; each with its offset."""
        size = len(self._joined) // (self._slips + 1)
        return [(at, self._joined[at : at + size]) for at in range(0, size * (self._slips + 1), size)]

    def is_near(self, text: _Text, place: int) -> bool:
        """Whether it fills a span of whole words that starts within its slips of `place`."""
        near = range(place - self._slips, place + self._slips + 1)
        starts = [start for start in near if start in text.word_at]
        ends = [end for start in near if (end := start + len(self._joined)) in text.word_at] if starts else []
        return any(
            _only_slips(self._words, self._shapes, text.joined[start:end], self._slips)
            and _same_words(self._words, text.words[text.word_at[start] : text.word_at[end]])
            for start in starts
            for end in ends
            if start < end
        )


def _only_slips(phrase: list[str], shapes: list[str], found: str, slips: int) -> bool:
    """Whether `found` differs from the phrase only as OCR makes it differ, and not as another word does."""
    wanted = "".join(shapes)
    if Levenshtein.distance(wanted, found, score_cutoff=slips) > slips:
        return False
    owners = [(word, at) for word, shape in zip(phrase, shapes, strict=True) for at in range(len(shape))]
    for edit in Levenshtein.editops(wanted, found):
        word, at = owners[min(edit.src_pos, len(owners) - 1)]
        if not word.isalpha() or len(word) < 4:
            return False
        confused = edit.tag == "replace" and {wanted[edit.src_pos], found[edit.dest_pos]} in _CONFUSED
        # Words that mean different things often differ at an end: "employer" and "employee".
        inside = 1 < at < len(word) - 2
        if not (confused or (inside and len(wanted) >= _LONG_WORD and len(word) >= _LETTERS_A_SLIP)):
            return False
    return True


def _same_words(phrase: list[str], found: list[str]) -> bool:
    """Refuses what only looks the same when run together: "a part" for "apart", "501" for "sol"."""
    wanted, seen = "".join(phrase), "".join(found)
    if len(wanted) < 6 and wanted.isalpha() and len(found) > len(phrase):
        return all(len(word) == 1 for word in found) and wanted == seen
    kept = sum(a == b for a, b in zip(wanted, seen, strict=False))
    return len(wanted) >= _LETTERS_A_SLIP or 2 * kept > len(wanted)
