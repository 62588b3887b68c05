"""The cutter: a classifier of the gaps between pages, and its thresholds.

The thresholds come from two cross-validations. One leaves senders out, and stands for more mail of the
kinds that were seen. The other leaves each whole source out, and stands for a new kind of mail.
"""

from collections.abc import Mapping, Sequence
from itertools import product

import numpy as np

from inkroute.methods import Method
from inkroute.splitting.classifier import Array, Classifier
from inkroute.splitting.cutter import MODEL_FILE, Thresholds
from inkroute.training.cutter.fitting import fit
from inkroute.training.cutter.generated import generate_documents
from inkroute.training.cutter.stacks import FOLDS, Document, Gaps, measure, shuffle_stacks
from inkroute.training.job import Job
from inkroute.training.mail import MailReader, list_mail

_GENERATED, _GENERATED_SENDERS, _GENERATED_WEIGHT = "(generated)", 200, 0.5
_MOST_DOCUMENTS, _TREES = 400, 400
_RIGHT_ON_KNOWN_KINDS, _RIGHT_ON_EACH_KIND, _RIGHT_ON_NEW_KINDS = 0.985, 0.975, 0.9
"""The least share of sure parts that must be whole. In one kind alone, one document is a point."""
_MARGINS = np.arange(1.5, 8.01, 0.25)
"""Log odds. Narrower ones make hardly more parts sure, and more of them wrong on a new kind of mail."""
_JOINS_HELD = 0.03


def train(job: Job) -> None:
    rng, sources = np.random.default_rng(job.seed), read_documents(job)
    if not sources:
        job.report("cutter: the folder has no whole documents, so it learns from generated mail alone")
    senders = range(job.scaled(_GENERATED_SENDERS, least=2 * FOLDS))
    sources[_GENERATED] = [
        Document(str(each), pages) for each in senders for pages in generate_documents(rng, 2)
    ]
    fit_and_save(job, sources, rng)


def read_documents(job: Job) -> dict[str, list[Document]]:
    """By source."""
    reader, sources = MailReader(Method("default", job.models), job.out), {}
    for source, listed in list_mail(job.data).items():
        chosen = listed[: job.scaled(_MOST_DOCUMENTS)]
        job.report(f"cutter: reading {len(chosen)} documents of {source}")
        read = (Document(each.family or str(each.files[0]), reader.document(each)) for each in chosen)
        sources[source] = [document for document in read if document.pages]
    return {source: documents for source, documents in sources.items() if documents}


def fit_and_save(job: Job, sources: Mapping[str, Sequence[Document]], rng: np.random.Generator) -> None:
    gaps = shuffle_stacks(sources, rng)
    names = sorted(set(gaps.source.tolist()))
    known = _left_out(job, gaps, gaps.fold)
    new = _left_out(job, gaps, gaps.source) if len(names) > 1 else known
    # Generated mail is easy, and would make the thresholds too bold.
    sure = _sure_thresholds(gaps, known, new, [name for name in names if name != _GENERATED] or names)
    for (title, odds), source in product((("senders", known), ("source", new)), names):
        result = measure(gaps, odds, *sure, [source])
        job.report(
            f"cutter: {source}, {title} left out: {result.whole:.1%} whole, "
            f"{result.sure:.1%} sure, {result.right:.1%} of those right"
        )
    thresholds = Thresholds(*sure, hold=max(float(np.quantile(known[~gaps.cut], 1 - _JOINS_HELD)), 0))
    job.report(f"cutter: {thresholds}")
    arrays = _fit(job, gaps, np.ones(len(gaps.cut), bool)).pack("reading")
    np.savez_compressed(job.out / MODEL_FILE, allow_pickle=False, thresholds=np.array(thresholds), **arrays)


def _fit(job: Job, gaps: Gaps, chosen: Array) -> Classifier:
    features = gaps.features
    weight = gaps.weight * np.where(gaps.source == _GENERATED, _GENERATED_WEIGHT, 1)
    rows = np.array([list(each.values()) for each in features])
    return fit(
        list(features[0]), rows[chosen], gaps.cut[chosen], weight[chosen], job.scaled(_TREES), job.seed
    )


def _left_out(job: Job, gaps: Gaps, groups: Array) -> Array:
    """Each gap's odds by a classifier that has not seen its group."""
    odds = np.zeros(len(groups))
    for group in np.unique(groups):
        places = np.flatnonzero(groups == group)
        odds[places] = _fit(job, gaps, groups != group).log_odds([gaps.features[place] for place in places])
    return odds


def _sure_thresholds(gaps: Gaps, known: Array, new: Array, sources: list[str]) -> tuple[float, float]:
    """Those that make the most parts sure while enough of them are right; if none do, the strictest."""
    best = (0.0, -_MARGINS[-1], _MARGINS[-1])
    for join, cut in product(-_MARGINS, _MARGINS):
        result = measure(gaps, known, join, cut, sources)
        each = (measure(gaps, known, join, cut, [source]).right for source in sources)
        better = result.sure > best[0] and result.right >= _RIGHT_ON_KNOWN_KINDS
        better = better and all(right >= _RIGHT_ON_EACH_KIND for right in each)
        if better and measure(gaps, new, join, cut, sources).right >= _RIGHT_ON_NEW_KINDS:
            best = (result.sure, join, cut)
    return float(best[1]), float(best[2])
