"""What was learnt, ready to be asked about a document. It is stored as plain arrays, never as a pickle."""

import hashlib
import io
import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from inkroute.facts.reading import read_facts
from inkroute.facts.recipients import recipient_key
from inkroute.learning.features import Ids, feature_id, vector, words
from inkroute.results import Prediction, SenderMatch
from inkroute.splitting.contents import Contents
from inkroute.values import Floats, MarkedPage

_WORDS_AS_REASONS = 5
_ANY = ""
"""The kind that all of a sender's mail is of."""

Habits = Mapping[str, Mapping[str, tuple[str, int]]]
"""For each sender whose mail went several ways: where each kind of it went, and how many documents did."""


class Traits(NamedTuple):
    """What may tell one sender's documents apart: their type, and the unit that they are addressed to."""

    type: str | None = None
    unit: str | None = None

    @classmethod
    def of(cls, contents: Contents, type_: str | None) -> "Traits":
        units = (fact.value for page in contents.addressed for fact in read_facts(page).of("unit"))
        return cls(type_, next(map(recipient_key, units), None))

    def kinds(self) -> tuple[str | None, str | None, str | None]:
        """The kind of mail that it is, in words: by both traits, and by each. To show none is no kind."""
        by_type, by_unit = (
            self.type and f"of the type {self.type}",
            self.unit and f"for {self.unit.strip('<>')}",
        )
        both = f"{by_type or 'of no known type'} {by_unit or 'for no unit'}"
        return both if by_type or by_unit else None, by_type, by_unit


_NO_TRAITS = Traits()


@dataclass(frozen=True, eq=False)
class Topics:
    """A logistic regression over `features.vector`.

    `weights` and the unit `centres` are (features, departments), in the order of the sorted `ids`.
    A prediction is sure from `least_probability`, if its cosine with that centre is `least_similarity`.
    For a sender whose own sorted mail went several ways, it is sure from `least_if_torn`.
    """

    departments: tuple[str, ...]
    ids: Ids
    weights: Floats
    biases: Floats
    centres: Floats
    least_probability: float
    least_similarity: float
    least_if_torn: float = 2.0

    def predict(self, lines: Sequence[str], torn: bool = False) -> Prediction | None:
        ids, values = vector(lines)
        if not len(ids):
            return None
        rows, known = self._rows(ids)
        scores = values[known] @ self.weights[rows] + self.biases
        best = int(scores.argmax())
        probability = float(1 / np.exp(scores - scores[best]).sum())
        familiar = float(values[known] @ self.centres[rows, best]) >= self.least_similarity
        to = self.departments[best]
        because = [f"it reads like the mail of {to} (probability {probability:.2f})"]
        if telling := self._telling_words(lines, best):
            because.append(f"by the words {', '.join(telling)}")
        if not familiar:
            because.append("but it is unlike any sorted mail")
        least = self.least_if_torn if torn else self.least_probability
        return Prediction(to, familiar and probability >= least, tuple(because), probability)

    def _rows(self, ids: Ids) -> tuple[np.ndarray, np.ndarray]:
        """The rows of the ids that the model knows, and which ids those are."""
        rows = np.searchsorted(self.ids, ids).clip(max=len(self.ids) - 1)
        known = self.ids[rows] == ids
        return rows[known], known

    def _telling_words(self, lines: Sequence[str], department: int) -> list[str]:
        own = sorted({word for line in lines for word in words(line) if word.isalpha() and len(word) > 2})
        rows, known = self._rows(np.array([feature_id("word", word) for word in own], np.uint32))
        ranked = sorted(zip(-self.weights[rows, department], np.array(own)[known], strict=True))
        return [str(word) for weight, word in ranked[:_WORDS_AS_REASONS] if weight < 0]


@dataclass(frozen=True, eq=False)
class Learnt:
    """What is asked about mail whose sender has no department."""

    habits: Habits
    topics: Topics | None

    def predict(
        self, pages: Sequence[MarkedPage], sender: SenderMatch | None, traits: Traits = _NO_TRAITS
    ) -> Prediction | None:
        own = self.habits.get(sender.name) if sender else None
        for kind in (each for each in (*traits.kinds(), _ANY) if each is not None):
            if sender and own and kind in own:
                to, count = own[kind]
                because = " ".join(f"{count} sorted documents of {sender.name} {kind} went to {to}".split())
                # Laplace's rule of succession.
                return Prediction(to, True, (because,), sender.score * (count + 1) / (count + 2))
        return self.topics.predict(lines_of(pages), torn=own is not None) if self.topics else None

    def renamed(self, old: str, new: str) -> "Learnt":
        """With another name for a department. A merge leaves two topics with one name until a refit."""
        habits = {
            name: {kind: (new if to == old else to, count) for kind, (to, count) in own.items()}
            for name, own in self.habits.items()
        }
        topics = self.topics and replace(
            self.topics, departments=tuple(new if to == old else to for to in self.topics.departments)
        )
        return replace(self, habits=habits, topics=topics)

    def to_bytes(self) -> bytes:
        facts: dict[str, object] = {"habits": {name: dict(own) for name, own in self.habits.items()}}
        arrays: dict[str, Any] = {}
        if topics := self.topics:
            limits = [topics.least_probability, topics.least_similarity, topics.least_if_torn]
            facts |= {"departments": topics.departments, "limits": limits}
            halved = {
                "weights": topics.weights.astype(np.float16),
                "centres": topics.centres.astype(np.float16),
            }
            arrays = {"ids": topics.ids, "biases": topics.biases, **halved}
        out = io.BytesIO()
        np.savez_compressed(out, allow_pickle=False, facts=np.array(json.dumps(facts)), **arrays)
        return out.getvalue()

    @classmethod
    def from_bytes(cls, data: bytes) -> "Learnt":
        with np.load(io.BytesIO(data), allow_pickle=False) as arrays:
            facts, topics = json.loads(str(arrays["facts"])), None
            if "departments" in facts:
                weights, biases, centres = (
                    arrays[name].astype(np.float32) for name in ("weights", "biases", "centres")
                )
                departments = tuple(facts["departments"])
                topics = Topics(departments, arrays["ids"], weights, biases, centres, *facts["limits"])
        # Up to format 3, a habit was of all a sender's mail.
        kinds = {name: own if isinstance(own, dict) else {_ANY: own} for name, own in facts["habits"].items()}
        return cls(
            {name: {kind: tuple(each) for kind, each in own.items()} for name, own in kinds.items()}, topics
        )


def lines_of(pages: Sequence[MarkedPage]) -> list[str]:
    """Topics are told from the first page alone."""
    first = next((page for page in pages if page.has_content), None)
    return [line.text for line in first.text.lines] if first else []


def fingerprint(pages: Sequence[MarkedPage]) -> str | None:
    """A hash of the first page's text, by which a document is known again once it has been saved anew."""
    text = "".join("".join(lines_of(pages)).split())
    return hashlib.sha256(text.encode(errors="replace")).hexdigest() if text else None
