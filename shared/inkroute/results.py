"""What is concluded about a document: its fields, its sender and its route."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from inkroute.names import Reason
from inkroute.values import Box, MarkedPage

Basis = Literal["rule", "reference", "recipient", "sender", "learnt"]


class Field(NamedTuple):
    """`value` is written like 2026-11-12, 1880.00 or EUR, and `score` is the probability that it is right.

    One that the file states, or that a person typed, may have no place. `by` is who corrected it.
    """

    value: str
    page: int | None = None
    box: Box | None = None
    score: float = 1.0
    by: str | None = None

    def to_json(self) -> dict[str, Any]:
        place = {"page": self.page, "box": list(self.box) if self.box else None}
        found = {"value": self.value, **place, "score": round(self.score, 4)}
        return found | ({"by": self.by} if self.by else {})

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "Field":
        return cls(**stored)._replace(box=stored["box"] and Box(*stored["box"]))


@dataclass(frozen=True)
class Extraction:
    """A document's `type`, one of `names.TYPES`, and those of its `fields` that are safe to act on.

    For a type or field that is there but was left out, `possible` has the values that it may have, the
    likeliest first. With none, it may have any. They are not stored. `corrected` names those that a
    person has set or removed.
    """

    type: str | None = None
    fields: Mapping[str, Field] = field(default_factory=dict, hash=False)
    possible: Mapping[str, tuple[str, ...]] = field(default_factory=dict, compare=False)
    corrected: frozenset[str] = frozenset()

    def value(self, name: str) -> str | None:
        """That of a field, or of "type"."""
        return self.type if name == "type" else self.fields[name].value if name in self.fields else None

    def to_json(self) -> dict[str, Any]:
        return {"type": self.type, "fields": {name: each.to_json() for name, each in self.fields.items()}}


@dataclass(frozen=True)
class SenderMatch:
    """Who sent a document. `because` lists the evidence, and `id` is theirs in the user's own list."""

    name: str
    score: float
    because: tuple[str, ...]
    id: str | None = None

    def to_json(self) -> dict[str, Any]:
        return vars(self) | {"score": round(self.score, 4), "because": list(self.because)}


class Reference(NamedTuple):
    """A listed reference that was found in mail. `details` are its other columns.

    One in a message's own subject or text has no `page` or `box`.
    """

    reference: str
    department: str
    details: dict[str, str]
    page: int | None = None
    box: Box | None = None

    def to_json(self) -> dict[str, Any]:
        return self._asdict() | {"box": list(self.box) if self.box else None}


@dataclass(frozen=True)
class Attribution:
    """What the evidence says about a document's sender.

    `sender` is set only when it is safe to act on. Otherwise `likeliest` may name a guess, and `doubts`
    say why it is not safe. `disputed` names the senders whose matched marks other evidence contradicts.
    `considered` names every sender that the document was compared with.
    """

    sender: SenderMatch | None = None
    likeliest: str | None = None
    doubts: tuple[str, ...] = ()
    disputed: frozenset[str] = frozenset()
    considered: frozenset[str] = field(default=frozenset(), compare=False)


@dataclass(frozen=True)
class Prediction:
    """The department that sorted mail points to. Only a `sure` one may be acted on."""

    to: str
    sure: bool
    because: tuple[str, ...]
    probability: float | None = None


class Hold(NamedTuple):
    """A reason for care, in words, with its place.

    `value` is the new account, the unit, the person that personal mail is for, or the post's stamp.
    `known` are the sender's accounts on file.
    """

    reason: Reason
    text: str
    page: int | None = None
    box: Box | None = None
    value: str | None = None
    known: tuple[str, ...] = ()

    def to_json(self) -> dict[str, Any]:
        return self._asdict() | {"box": list(self.box) if self.box else None, "known": list(self.known)}

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "Hold":
        return cls(**stored)._replace(box=stored["box"] and Box(*stored["box"]), known=tuple(stored["known"]))


@dataclass(frozen=True)
class Route:
    """Where mail goes and why.

    `to` is `names.REVIEW` when a person must decide. `suggested` is then the likeliest department, and
    `holds` are the reasons for care. `confidence` is the probability of `to`, or in review of `suggested`.
    `basis` is the evidence that chose a department. It is not stored.
    """

    to: str
    rule: str | None
    because: tuple[str, ...]
    suggested: str | None = field(default=None, kw_only=True)
    confidence: float | None = field(default=None, kw_only=True, compare=False)
    holds: tuple[Hold, ...] = field(default=(), kw_only=True)
    basis: Basis | None = field(default=None, kw_only=True, compare=False)

    def to_json(self) -> dict[str, Any]:
        return {
            "to": self.to,
            "rule": self.rule,
            "because": list(self.because),
            "suggested": self.suggested,
            "confidence": None if self.confidence is None else round(self.confidence, 4),
            "holds": [hold.to_json() for hold in self.holds],
        }


@dataclass(frozen=True)
class Part:
    """One document of a stack. `pages` are numbers in the file. It is `sure` when both its ends are."""

    pages: tuple[int, ...]
    sure: bool
    sender: SenderMatch | None = None
    route: Route | None = None
    id: str | None = None
    extraction: Extraction = field(default=Extraction(), kw_only=True, compare=False)
    urgent: bool = field(default=False, kw_only=True)
    references: tuple[Reference, ...] = field(default=(), kw_only=True, compare=False)

    def to_json(self) -> dict[str, Any]:
        found = {"pages": list(self.pages), "sure": self.sure} | _results_json(self)
        return found | ({"id": self.id} if self.id else {})


@dataclass(frozen=True)
class Analysis:
    """All that was learnt about one file.

    A stack has `parts`, each with its own sender and route. `proposed` are the pages of each document
    in a file that was sent as one but looks like several.
    """

    source: str
    pages: tuple[MarkedPage, ...]
    route: Route
    sender: SenderMatch | None = field(default=None, kw_only=True)
    parts: tuple[Part, ...] = field(default=(), kw_only=True)
    proposed: tuple[tuple[int, ...], ...] = field(default=(), kw_only=True)
    extraction: Extraction = field(default=Extraction(), kw_only=True)
    duplicate_of: str | None = field(default=None, kw_only=True)
    urgent: bool = field(default=False, kw_only=True)
    references: tuple[Reference, ...] = field(default=(), kw_only=True)

    @property
    def type(self) -> str | None:
        return self.extraction.type

    @property
    def fields(self) -> Mapping[str, Field]:
        return self.extraction.fields

    def to_json(self) -> dict[str, Any]:
        file = {"source": self.source, "error": None, "pages": [page.to_json() for page in self.pages]}
        found = _results_json(self) | {"duplicate_of": self.duplicate_of}
        return file | found | cuts_json(self.parts, self.proposed)


def _results_json(found: Part | Analysis) -> dict[str, Any]:
    decided = {"route": json_or_null(found.route), "sender": json_or_null(found.sender)}
    return decided | found.extraction.to_json() | {"urgent": found.urgent} | references_json(found.references)


def cuts_json(parts: tuple[Part, ...], proposed: tuple[tuple[int, ...], ...]) -> dict[str, Any]:
    """`parts` and `proposed`, each only if there are any."""
    both = {"parts": [part.to_json() for part in parts], "proposed": [list(pages) for pages in proposed]}
    return {key: value for key, value in both.items() if value}


def references_json(references: tuple[Reference, ...]) -> dict[str, Any]:
    return {"references": [each.to_json() for each in references]}


def json_or_null(value: SenderMatch | Route | None) -> dict[str, Any] | None:
    return value.to_json() if value else None
