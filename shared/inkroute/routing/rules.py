"""What a rules file says."""

import fnmatch
import unicodedata
from collections.abc import Container, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property

from inkroute.names import DISCARDED, REVIEW, Kind
from inkroute.text.matching.phrases import Phrases

SENDER = "sender"


def folded(text: str) -> str:
    """Text as rules compare it: without regard to case, spacing or how an accent was typed."""
    return " ".join(unicodedata.normalize("NFC", text).casefold().split())


class Choice:
    """Any of some patterns, in which `*` is any text, `?` is one character, and all else is itself."""

    def __init__(self, patterns: list[str]) -> None:
        self.patterns = tuple(patterns)
        self._plain = {folded(pattern) for pattern in patterns}
        # Brackets stay literal, for subjects such as "[EXTERNAL] *".
        self._globs = [each.replace("[", "[[]") for each in self._plain if "*" in each or "?" in each]

    def __contains__(self, value: object) -> bool:
        text = folded(str(value))
        return text in self._plain or any(fnmatch.fnmatchcase(text, glob) for glob in self._globs)


@dataclass(frozen=True, eq=False)
class Rule:
    """Mail goes `to` a destination when every condition holds; with no condition, always.

    `senders` are names on marks of a kind, and `sender` is the document's, by all the evidence.
    `several` asks for a file that looks like several documents. `tests` give the values that the type or
    a field may have. A rule that only marks mail `urgent` has an empty `to`.
    """

    name: str
    to: str
    senders: Mapping[Kind, Choice] = field(default_factory=dict)
    present: tuple[Kind, ...] = ()
    absent: tuple[Kind, ...] = ()
    min_score: float = 0.0
    metadata: Mapping[str, Choice] = field(default_factory=dict)
    sender: Choice | None = None
    text: tuple[str, ...] = ()
    addressee: tuple[str, ...] = ()
    barcode: Choice | None = None
    several: bool = False
    tests: Mapping[str, Container[str]] = field(default_factory=dict)
    urgent: bool = False

    @cached_property
    def names(self) -> dict[str, Choice]:
        """Those that it asks for: by the kind of mark, and under `SENDER` the document's own."""
        return dict([*self.senders.items(), *([(SENDER, self.sender)] if self.sender else [])])

    @property
    def reads(self) -> bool:
        """Whether it has a condition on what is written."""
        return bool(self.text or self.addressee or self.barcode)

    @property
    def ignores_the_pages(self) -> bool:
        return not (self.names or self.present or self.absent or self.reads or self.several or self.tests)

    @property
    def is_an_instruction(self) -> bool:
        """Whether the user wrote it, and it rests on nothing that has to be recognised."""
        return bool(self.name) and self.ignores_the_pages

    @property
    def takes_everything(self) -> bool:
        return self.ignores_the_pages and not self.metadata


@dataclass(frozen=True)
class Rules:
    ordered: tuple[Rule, ...] = ()

    def __iter__(self) -> Iterator[Rule]:
        return iter(self.ordered)

    def __len__(self) -> int:
        return len(self.ordered)

    @cached_property
    def text_phrases(self) -> Phrases:
        return Phrases(phrase for rule in self for phrase in rule.text)

    @cached_property
    def addressee_phrases(self) -> Phrases:
        return Phrases(phrase for rule in self for phrase in rule.addressee)

    @property
    def destinations(self) -> tuple[str, ...]:
        """The departments that the rules name, in order of first mention. Review is not one."""
        return tuple(dict.fromkeys(rule.to for rule in self if rule.to not in ("", REVIEW, DISCARDED)))
