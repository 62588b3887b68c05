"""Running a method once on each labelled page, and keeping the detections and descriptors to measure."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from inkroute import pipeline
from inkroute.common.tidying import tidy
from inkroute.evaluation.labelled import Label, LabelledPage
from inkroute.methods import Method
from inkroute.names import Kind
from inkroute.values import Box, Descriptor, Detection

_MIN_SCORE = 0.02
_EXAMPLES_PER_SENDER = 4


@dataclass(frozen=True, eq=False)
class Observation:
    """A method's output for one page.

    `detections` include those far below the method's thresholds; `reported` are those that reach them.
    For kinds whose senders are labelled, `marks` holds the descriptors of the reported detections, and
    `examples` the descriptors of the true boxes of each sender's first few marks.
    """

    page: LabelledPage
    labels: tuple[Label, ...]
    detections: tuple[Detection, ...]
    reported: frozenset[Detection]
    marks: dict[Detection, Descriptor]
    examples: dict[Label, Descriptor]

    def named(self, kind: Kind) -> list[Label]:
        return [label for label in self.labels if label.kind == kind and _is_named(label)]


@dataclass(frozen=True)
class Failure:
    """A mistake to show to a person. `what` is its type; within a type, a greater `severity` is worse."""

    what: str
    page: LabelledPage
    box: Box
    note: str
    severity: float


class Observer:
    def __init__(self, method: Method, pages: Sequence[LabelledPage]) -> None:
        self._method = method
        self._named = {
            (page.set_name, each.kind) for page in pages for each in page.labels if _is_named(each)
        }
        self._seen: Counter[tuple[str, Kind, str]] = Counter()

    def observe(self, labelled: LabelledPage) -> Observation:
        page, labels = labelled.read()
        method, thresholds = self._method, self._method.detector.thresholds
        found = pipeline.detect(method, page, _MIN_SCORE)
        reported = frozenset(each for each, _ in found if each.score >= thresholds[each.kind])
        marks = {
            each: pipeline.describe(method, each.kind, crop)
            for each, crop in found
            if each in reported and (labelled.set_name, each.kind) in self._named
        }
        examples = {}
        for label in filter(_is_named, labels):
            sender = (labelled.set_name, label.kind, label.identity)
            self._seen[sender] += 1
            if self._seen[sender] <= _EXAMPLES_PER_SENDER:
                examples[label] = pipeline.describe(
                    method, label.kind, tidy(label.box.cut(page.pixels, margin=4))
                )
        return Observation(labelled, labels, tuple(each for each, _ in found), reported, marks, examples)


def _is_named(label: Label) -> bool:
    return bool(label.identity) and not label.ignored
