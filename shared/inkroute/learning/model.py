"""What was learnt, ready to be asked about a document. It is stored as plain arrays, never as a pickle."""

import io
import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from inkroute.learning.features import Ids, feature_id, vector, words
from inkroute.values import Floats, MarkedPage, Prediction, SenderMatch

_WORDS_AS_REASONS = 5


@dataclass(frozen=True, eq=False)
class Topics:
    """A logistic regression over `features.vector`.

    `weights` and the unit `centres` are (features, departments), in the order of the sorted `ids`.
    A prediction is sure from `least_probability`, if its cosine with that centre is `least_similarity`.
    """

    departments: tuple[str, ...]
    ids: Ids
    weights: Floats
    biases: Floats
    centres: Floats
    least_probability: float
    least_similarity: float

    def predict(self, lines: Sequence[str]) -> Prediction | None:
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
        return Prediction(to, familiar and probability >= self.least_probability, tuple(because), probability)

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
    """`habits` gives, for a sender whose mail always went one way, the department and how often."""

    habits: Mapping[str, tuple[str, int]]
    topics: Topics | None

    def predict(self, pages: Sequence[MarkedPage], sender: SenderMatch | None) -> Prediction | None:
        if sender and sender.name in self.habits:
            to, count = self.habits[sender.name]
            because = (f"all {count} sorted documents of {sender.name} went to {to}",)
            # Laplace's rule of succession.
            return Prediction(to, True, because, sender.score * (count + 1) / (count + 2))
        return self.topics.predict(lines_of(pages)) if self.topics else None

    def renamed(self, old: str, new: str) -> "Learnt":
        """With another name for a department. A merge leaves two topics with one name until a refit."""
        habits = {name: (new if to == old else to, count) for name, (to, count) in self.habits.items()}
        topics = self.topics and replace(
            self.topics, departments=tuple(new if to == old else to for to in self.topics.departments)
        )
        return replace(self, habits=habits, topics=topics)

    def to_bytes(self) -> bytes:
        facts: dict[str, object] = {"habits": dict(self.habits)}
        arrays: dict[str, Any] = {}
        if topics := self.topics:
            limits = [topics.least_probability, topics.least_similarity]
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
        return cls({name: (to, count) for name, (to, count) in facts["habits"].items()}, topics)


def lines_of(pages: Sequence[MarkedPage]) -> list[str]:
    """Topics are told from the first page alone."""
    first = next((page for page in pages if page.has_content), None)
    return [line.text for line in first.text.lines] if first else []
