"""Identity: the weights of the levels by which a document and a sender are compared."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from random import Random

import numpy as np

from inkroute.methods import Method
from inkroute.senders.model import MODEL_FILE, Linkage
from inkroute.training.identity import generated
from inkroute.training.identity.documents import Document, read_documents
from inkroute.training.identity.draws import Case, Matcher, draw
from inkroute.training.identity.fitting import Tally, fit, least_probability
from inkroute.training.job import Job
from inkroute.training.mail import MailReader, list_mail

_DRAWS, _GENERATED_DRAWS = 12, 2
_MOST_DOCUMENTS, _GENERATED_SENDERS = 800, 600


def train(job: Job) -> None:
    method, sets = Method("default", job.models), {}
    reader = MailReader(method, job.out)
    for name, listed in list_mail(job.data).items():
        chosen = listed[: job.scaled(_MOST_DOCUMENTS)]
        job.report(f"identity: reading {len(chosen)} documents of {name}")
        sets[name] = list(read_documents(method, reader, chosen))
    cases = draw_cases(job, sets, Matcher(method))
    linkage = fit_linkage(cases)
    job.report(f"identity: a sender is named from a probability of {linkage.accept:.3f}")
    for name, own in cases.items():
        job.report(f"identity: {name}, as fitted: {Tally.of([(own, linkage)])}")
    levels, weights = zip(*linkage.weights.items(), strict=True)
    np.savez(job.out / MODEL_FILE, allow_pickle=False, levels=levels, weights=weights, accept=linkage.accept)


def draw_cases(job: Job, sets: Mapping[str, Sequence[Document]], matcher: Matcher) -> dict[str, list[Case]]:
    """By set, with generated mail as one more. Every other draw knows less of its senders."""
    rng = np.random.default_rng(job.seed)
    made = generated.generate_documents(Random(job.seed), job.scaled(_GENERATED_SENDERS, least=30))
    cases = {}
    for name, documents in {**sets, generated.MODEL: made}.items():
        draws = _GENERATED_DRAWS if documents is made else job.scaled(_DRAWS)
        weighted = [replace(each, weight=each.weight / draws) for each in documents]
        cases[name] = [each for n in range(draws) for each in draw(weighted, matcher, rng, sparse=n % 2 > 0)]
    return cases


def fit_linkage(cases: Mapping[str, Sequence[Case]]) -> Linkage:
    everything = [case for own in cases.values() for case in own]
    weights = fit(everything)
    return Linkage(weights, least_probability(everything, weights))
