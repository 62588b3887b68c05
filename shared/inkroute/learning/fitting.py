"""Fitting what is learnt, and finding by cross-validation how far it can be trusted."""

import warnings
from collections import Counter
from collections.abc import Container, Sequence
from dataclasses import asdict, dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import StratifiedGroupKFold

from inkroute.common.proportions import lower_bound
from inkroute.learning.features import vector
from inkroute.learning.habits import Example, fit_senders
from inkroute.learning.model import Learnt, Topics

_LEAST_A_DEPARTMENT = 3
_FOLDS, _REPEATS = 10, 3
_PLENTY = 600
"""With more documents, one round of cross-validation is steady enough, and no others need be added."""
_INVERSE_PENALTY = 100.0
_NEAR_COPY = 0.8
"""Documents with this cosine are copies, or one form filled in twice, and stay in one fold."""
_UNFAMILIAR_SHARE = 0.02
"""Mail is unlike the sorted mail if it is further from its department's centre than all but this share."""
_NEVER = 2.0


@dataclass(frozen=True)
class Report:
    """Shares of the sorted mail, each document judged by what the others taught.

    `delivered` would go with no person, `wrong` is the share of those that would miss their folder, and
    `suggested` is how often the likeliest department is right. `by_topic` has the first two for topics alone.
    `too_few` have too little mail for topics. Of the `senders`, some are `trusted` with a department, and
    some are `torn`. `documents_needed` is how many it takes to be trusted in the largest department.
    """

    documents: int
    departments: dict[str, int]
    too_few: list[str]
    senders: int
    trusted: int
    torn: int
    documents_needed: int | None
    misfiled: int
    precision: float
    delivered: float
    wrong: float
    suggested: float
    by_topic: dict[str, float]

    def to_json(self) -> dict[str, Any]:
        return asdict(self)


class Fitted(NamedTuple):
    """`departments` are those of the senders who are trusted with one."""

    learnt: Learnt
    departments: dict[str, str]
    report: Report


class _Judged(NamedTuple):
    """The cross-validated outcomes of the examples whose text was given, as (repeats, examples)."""

    read: list[int]
    right: NDArray[np.bool_]
    sure: NDArray[np.bool_]


def fit(examples: Sequence[Example], precision: float, settled: Container[str] = ()) -> Fitted:
    """Learn from sorted mail. Nothing acts unless it is right this often.

    `settled` senders have their department from somebody else, so they get neither one nor habits.
    """
    counts, senders = Counter(each.department for each in examples), fit_senders(examples, precision, settled)
    left = np.array([to is None for to in senders.sent], bool)
    topics, judged = _fit_topics(examples, left, senders.habits.keys(), precision)
    # Topics were judged on a sample, which stands for all the mail that no sender settles.
    among = left[judged.read]
    weight = left.sum() / max(judged.sure[:, among].size, 1) if among.any() else 0
    sure, right = judged.sure[:, among], judged.right[:, among]
    by_sender = [to == each.department for to, each in zip(senders.sent, examples, strict=True) if to]
    delivered = len(by_sender) + weight * sure.sum()
    report = Report(
        documents=len(examples),
        departments=dict(sorted(counts.items())),
        too_few=sorted(set(counts) - set(topics.departments if topics else ())),
        senders=len({each.sender for each in examples} - {None}),
        trusted=len(senders.departments),
        torn=len(senders.habits),
        documents_needed=senders.trust.documents_needed(precision),
        misfiled=sum(senders.departments.get(n.sender or "", n.department) != n.department for n in examples),
        precision=precision,
        delivered=_share(delivered, len(examples)),
        wrong=_share(by_sender.count(False) + weight * (sure & ~right).sum(), delivered),
        suggested=_share(sum(by_sender) + weight * right.sum(), len(examples)),
        by_topic={
            "delivered": _share(weight * sure.sum(), len(examples)),
            "wrong": _share((sure & ~right).sum(), sure.sum()),
        },
    )
    return Fitted(Learnt(senders.habits, topics), senders.departments, report)


def _share(part: float, whole: float) -> float:
    return round(float(part / whole), 4) if whole else 0.0


def _fit_topics(
    examples: Sequence[Example], left: NDArray[np.bool_], torn: Container[str], precision: float
) -> tuple[Topics | None, _Judged]:
    """Topics only ever act on the mail that is `left` by the senders, so that sets their thresholds."""
    with_text = np.array([bool(example.lines) for example in examples], bool)
    own, settled = np.flatnonzero(with_text & left), np.flatnonzero(with_text & ~left)
    # Mail that its sender settles is much alike, and only makes up the numbers.
    chosen = sorted([*own, *settled[: max(_PLENTY - len(own), 0)]])
    vectors = {index: vector(examples[index].lines) for index in chosen}
    read = [index for index, (ids, _) in vectors.items() if len(ids)]
    names, labels = np.unique([examples[index].department for index in read], return_inverse=True)
    # A department with too little mail is never chosen, but its mail still counts against the others.
    learnable = np.flatnonzero(np.bincount(labels) >= _LEAST_A_DEPARTMENT)
    if len(learnable) < 2:
        return None, _Judged([], np.zeros((1, 0), bool), np.zeros((1, 0), bool))
    ids, columns = np.unique(np.concatenate([vectors[index][0] for index in read]), return_inverse=True)
    starts = np.cumsum([0, *(len(vectors[index][0]) for index in read)])
    matrix = sparse.csr_array((np.concatenate([vectors[index][1] for index in read]), columns, starts))
    cosines = (matrix @ matrix.T).toarray().astype(np.float64)
    # There are far fewer documents than features, so the same fit is made in the documents' own span.
    lengths, axes = np.linalg.eigh(cosines)
    lengths, axes = np.sqrt(lengths[lengths > 1e-6]), axes[:, lengths > 1e-6]
    points, taught = axes * lengths, np.isin(labels, learnable)

    senders = [examples[index].sender for index in read]
    is_torn = np.array([name in torn for name in senders], bool)
    groups = _groups(cosines, [None if name in torn else name for name in senders])
    right, probability, similarity = _cross_validate(points, labels, taught, groups)
    least_similarity = float(np.quantile(similarity[right], _UNFAMILIAR_SHARE)) if right.any() else 1.0
    probability[similarity < least_similarity] = 0
    pooled = _threshold(probability[:, left[read]], right[:, left[read]], precision)
    for_others, for_torn = (
        _held_to(pooled, probability[:, own], right[:, own], precision)
        for own in (left[read] & ~is_torn, left[read] & is_torn)
    )

    weights, biases = _regression(points[taught], labels[taught])
    centres = np.stack([matrix[np.flatnonzero(labels == label)].sum(axis=0) for label in learnable], axis=1)
    topics = Topics(
        tuple(str(name) for name in names[learnable]),
        ids,
        (matrix.T @ (axes / lengths @ weights)).astype(np.float32),
        biases.astype(np.float32),
        centres / np.linalg.norm(centres, axis=0),
        for_others,
        least_similarity,
        for_torn,
    )
    return topics, _Judged(read, right, probability >= np.where(is_torn, for_torn, for_others))


def _groups(cosines: NDArray[Any], senders: Sequence[str | None]) -> NDArray[Any]:
    """Topics are mostly for strangers, so one sender's mail, and near copies, are held out together."""
    names = np.array([sender or "" for sender in senders])
    linked = (cosines >= _NEAR_COPY) | ((names[:, None] == names) & (names != ""))
    return sparse.csgraph.connected_components(sparse.csr_array(linked), directed=False)[1]


def _cross_validate(
    points: NDArray[Any], labels: NDArray[Any], taught: NDArray[Any], groups: NDArray[Any]
) -> tuple[NDArray[Any], NDArray[Any], NDArray[Any]]:
    """Whether each held-out prediction is right, its probability, and the cosine with its centre."""
    repeats = _REPEATS if len(labels) <= _PLENTY else 1
    right, probability, similarity = (np.zeros((repeats, len(labels)), kind) for kind in (bool, float, float))
    folds = min(_FOLDS, len(set(groups)), np.bincount(labels).max())
    for repeat in range(repeats if folds > 1 else 0):
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "The least populated class")
            splitter = StratifiedGroupKFold(folds, shuffle=True, random_state=repeat)
            splits = list(splitter.split(points, labels, groups))
        for seen, held in splits:
            seen = seen[taught[seen]]
            if len(held) and len(present := np.unique(labels[seen])) > 1:
                weights, biases = _regression(points[seen], labels[seen])
                scores = points[held] @ weights + biases
                centres = np.stack([points[seen[labels[seen] == label]].sum(axis=0) for label in present])
                chosen = centres[scores.argmax(axis=1)]
                right[repeat, held] = present[scores.argmax(axis=1)] == labels[held]
                probability[repeat, held] = 1 / np.exp(scores - scores.max(axis=1)[:, None]).sum(axis=1)
                similarity[repeat, held] = (points[held] * chosen).sum(axis=1) / np.linalg.norm(
                    chosen, axis=1
                )
    return right, probability, similarity


def _regression(points: NDArray[Any], labels: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any]]:
    """Weights as (dimensions, classes), and biases, for a softmax."""
    model = LogisticRegression(C=_INVERSE_PENALTY, max_iter=500).fit(points, labels)
    if len(model.classes_) > 2:
        return model.coef_.T, model.intercept_
    return np.outer(model.coef_[0], [-0.5, 0.5]), model.intercept_[0] * np.array([-0.5, 0.5])


def _threshold(probability: NDArray[Any], right: NDArray[Any], precision: float) -> float:
    """The lowest probability from which predictions are right often enough; above 1 if there is none.

    It takes at least 1 / (1 - precision) documents to show a precision, since fewer cannot hold one error.
    """
    order = np.argsort(-probability, axis=None, kind="stable")
    ranked, counts = probability.ravel()[order], np.arange(1, probability.size + 1)
    good = np.cumsum(right.ravel()[order]) >= precision * counts
    good &= (counts * (1 - precision) >= len(probability)) & (ranked > 0)
    # A threshold takes in all the predictions that are equal to it.
    good[:-1] &= ranked[:-1] > ranked[1:]
    return float(ranked[good][-1]) if good.any() else _NEVER


def _held_to(pooled: float, probability: NDArray[Any], right: NDArray[Any], precision: float) -> float:
    """The threshold of a part of the mail: the `pooled` one, unless that part credibly does worse by it."""
    passing, repeats = right[probability >= pooled], len(probability)
    worse = lower_bound(int((~passing).sum() // repeats), passing.size // repeats) > 1 - precision
    return max(pooled, _threshold(probability, right, precision)) if worse else pooled
