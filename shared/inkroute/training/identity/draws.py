"""Mailrooms drawn at random: some senders are learnt from one document each, and the rest is asked."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.special import expit, logit

from inkroute.facts.reading import read_facts
from inkroute.facts.spelling import key, similarity
from inkroute.methods import Method
from inkroute.names import KINDS
from inkroute.pruning.gallery import Gallery, Sample
from inkroute.recognition.verdict import verdict
from inkroute.senders.compare.levels import Comparison
from inkroute.senders.cover import Cover
from inkroute.senders.enrol import learn
from inkroute.senders.index import SenderIndex
from inkroute.senders.records import NAMES, Clue, Sender, clue_key
from inkroute.training.identity import generated
from inkroute.training.identity.documents import Document
from inkroute.values import Descriptor, Mark, MatchResult

_KNOWN, _SPARSE = 0.75, 0.3
"""The share of senders who are learnt, and of those who are then known only by name or by signature."""
_UNLIKE, _LEAST_KEPT = -9.0, 0.3
"""The recogniser was trained on these hands, so over a typed name they are made less alike."""


class Case(NamedTuple):
    """One document in one mailroom. `kin` are known senders that it counts neither for nor against."""

    document: Document
    known: bool
    kin: frozenset[str]
    parts: list[list[Comparison]]


class Matcher:
    """Names marks as the recognisers do, but compares each pair only once over all the draws."""

    def __init__(self, method: Method) -> None:
        self._method = method
        self._scores: dict[tuple[Descriptor, Descriptor], float] = {}

    def name(
        self, mark: Mark, query: Descriptor, gallery: Gallery, writer: str = "", kept: float = 1
    ) -> MatchResult:
        """Of the likeness of a signature to its `writer`'s, only the share `kept` is kept."""
        recogniser = self._method.recogniser(mark.kind)
        if query.model == generated.MODEL:
            samples = gallery.samples(gallery.nearest(query, 5))
            return verdict(samples, generated.scores(query, samples), recogniser.accept)
        samples = gallery.samples(recogniser.shortlist(query, gallery)) if gallery else []
        if new := [each.descriptor for each in samples if (query, each.descriptor) not in self._scores]:
            found = recogniser.compare_with_early_exit(query, new)
            self._scores.update(
                ((query, each), score) for each, score in zip(new, found.tolist(), strict=True)
            )
        scores = np.array([self._scores[query, each.descriptor] for each in samples], np.float32)
        if mark.kind == "signature" and kept < 1:
            own = np.array([each.name == writer for each in samples], bool)
            odds = logit(scores[own].clip(1e-9, 1 - 1e-6))
            scores[own] = expit(np.minimum(odds, _UNLIKE + kept * (odds - _UNLIKE)))
        return verdict(samples, scores, recogniser.accept, recogniser.usual_crowd)


def draw(
    documents: Sequence[Document], matcher: Matcher, rng: np.random.Generator, sparse: bool
) -> Iterator[Case]:
    """With `sparse`, senders are known as a list or a gallery of crops knows them, or by half their print."""
    by_sender: dict[str, list[Document]] = defaultdict(list)
    for document in documents:
        by_sender[document.sender].append(document)
    examples = [
        own[rng.integers(len(own))] for name, own in by_sender.items() if name and rng.random() < _KNOWN
    ]
    senders, samples, ours = [], defaultdict(list), []
    for example in examples:
        found = learn(example.pages, example.sender, example.person)
        marks, clues, only = [mark for _, mark in found.marks], found.clues, example.known_by
        if sparse and not example.generated and rng.random() < _SPARSE:
            only = "marks" if example.person else "name" if Clue("name", example.sender) in clues else None
        elif sparse and not example.generated:
            clues = [clue for clue in clues if clue.kind in (*NAMES, "signer") or rng.random() < 0.5]
        if only:
            marks, clues = marks * (only == "marks"), [clue for clue in clues if clue.kind == only][:1]
        clues += [Clue("seal", mark.text) for mark in marks if mark.text]
        senders.append(
            Sender(example.sender, example.person, None, frozenset(n.kind for n in marks), tuple(clues))
        )
        ours += found.addressed
        for mark in marks:
            samples[mark.kind].append(
                Sample(f"{example.sender} {mark.kind}", example.sender, example.descriptors[mark])
            )
    index, galleries = SenderIndex(senders, ours), {kind: Gallery.of(samples[kind]) for kind in KINDS}
    for document in (each for each in documents if each not in examples):
        typed = any(read_facts(page).of("signer") for page in document.pages)
        kept = rng.uniform(_LEAST_KEPT, 1) if sparse and typed else 1
        named = {
            mark: matcher.name(mark, each, galleries[mark.kind], document.sender, kept)
            for mark, each in document.descriptors.items()
        }
        pages = [
            replace(page, marks=tuple(replace(n, naming=named[n]) for n in page.marks))
            for page in document.pages
        ]
        parts = index.comparisons(Cover(pages))
        compared = {each.sender.name for part in parts for each in part}
        kin = frozenset(n.sender for n in examples if n.sender in compared and _are_kin(n, document))
        yield Case(document, index.kinds(document.sender) is not None, kin, parts)


def _are_kin(one: Document, other: Document) -> bool:
    """Sister firms, or one firm that the list has twice: in two spellings, or with one tax number."""
    if one.sender == other.sender or one.generated:
        return False
    short, long = sorted((key(one.sender), key(other.sender)), key=len)
    spelt_alike = similarity(short, long) >= 0.85 or (len(short) > 3 and short in long)
    twice = (
        (spelt_alike and not re.search(r"\d", one.sender))
        or _has_tax_number(one, other)
        or _has_tax_number(other, one)
    )
    return one.family == other.family or (bool(twice) and not one.person)


def _has_tax_number(one: Document, of: Document) -> bool:
    own, theirs = (
        read_facts(one.pages[0]).of("tax", "number"),
        read_facts(of.pages[0]).of("tax", role="issuer"),
    )
    return not {clue_key("tax", n.value) for n in own}.isdisjoint(clue_key("tax", n.value) for n in theirs)
