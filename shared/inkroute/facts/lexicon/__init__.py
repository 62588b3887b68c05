"""The words that facts are found by: one YAML file a topic, and in it phrases by key and language.

Phrases are separated by commas, and written as people write them. Case and accents do not count, an umlaut
may be written out, and spaces and punctuation may be missing or differ. `*` stands for any letters.
"""

import re
from functools import cache, cached_property, lru_cache
from pathlib import Path

import yaml
from rapidfuzz import process
from rapidfuzz.distance import Levenshtein

from inkroute.text.folding import fold, written_out

_LONG_WORD = re.compile(r"[a-z][a-z0-9]{4,}[a-z]")
_LETTERS_A_SLIP = 4.5


class Phrases:
    """The phrases of one key in every language. The methods take folded text."""

    def __init__(self, name: str) -> None:
        self._topic, self._key = name.split(".")

    @cached_property
    def words(self) -> frozenset[str]:
        """The folded phrases."""
        listed = ",".join(_topic(self._topic)[self._key].values())
        return frozenset(filter(None, map(fold, f"{listed},{written_out(listed)}".split(","))))

    @cached_property
    def pattern(self) -> str:
        """A regular expression for any of them, the longest first, as whole words."""
        ordered = sorted(self.words, key=lambda phrase: (-len(phrase), phrase))
        each = (r"\W{0,3}".join(re.findall(r"[\w*]+", phrase)).replace("*", "[a-z]*") for phrase in ordered)
        return rf"(?<![^\W\d_])(?:{'|'.join(each)})(?![^\W\d_])"

    @cached_property
    def _compiled(self) -> re.Pattern[str]:
        return re.compile(self.pattern)

    def within(self, text: str) -> re.Match[str] | None:
        return self._compiled.search(text)

    def opens(self, text: str) -> re.Match[str] | None:
        """One of them at the start, after any punctuation."""
        first = re.search(r"\w", text)
        return first and self._compiled.match(text, first.start())

    def fills(self, text: str) -> re.Match[str] | None:
        """One of them and nothing else but punctuation."""
        found = self.opens(text)
        return found if found and not re.search(r"\w", text[found.end() :]) else None

    def labels(self, text: str) -> re.Match[str] | None:
        """One of them as a label: at the start, and before a colon or the end."""
        found = self.opens(text)
        return found if found and re.match(r"[ .]*([:;]|$)", text[found.end() :]) else None

    def remove(self, text: str) -> str:
        """The text with a space in place of each of them."""
        return self._compiled.sub(" ", text)

    def after(self, written: str) -> str:
        """Text as it is written, not folded, without one of them at its start."""
        found = self.opens(fold(written))
        if not found:
            return written
        end = next(end for end in range(len(written) + 1) if len(fold(written[:end])) >= found.end())
        return written[end:].lstrip(" .:")


def keys(topic: str) -> list[str]:
    return list(_topic(topic))


def mended(text: str, *among: Phrases) -> str:
    """Folded text, with each long word that is a slip of OCR away from a word of these phrases put right."""
    return _LONG_WORD.sub(lambda word: _nearest(word[0], among), text)


@lru_cache(maxsize=20_000)
def _nearest(word: str, among: tuple[Phrases, ...]) -> str:
    slips = min(int(len(word) / _LETTERS_A_SLIP), 2)
    found = process.extractOne(word, _long_words(among), scorer=Levenshtein.distance, score_cutoff=slips)
    # Another ending makes another word, such as "continues".
    return found[0] if found and found[0][-1] == word[-1] else word


@cache
def _long_words(among: tuple[Phrases, ...]) -> list[str]:
    """Only these: a short word is a slip away from too many others."""
    return sorted({word for each in among for word in re.findall(r"[a-z]{7,}", " ".join(each.words))})


@cache
def phrases(name: str) -> Phrases:
    """The phrases called "topic.key". Their file is read when they are first used."""
    return Phrases(name)


@cache
def _topic(name: str) -> dict[str, dict[str, str]]:
    # The base loader keeps "no" and "on" as words.
    return yaml.load(Path(__file__).with_name(f"{name}.yaml").read_text("utf-8"), yaml.CBaseLoader)
