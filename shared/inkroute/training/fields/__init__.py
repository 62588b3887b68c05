"""Type and fields: a ranker for each, fitted on the labelled mail and on generated papers."""

import re
import zlib
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import pairwise

import numpy as np

from inkroute.facts.fields import BILLS, READ_TYPES, habits
from inkroute.facts.fields.candidates import KIND_OF
from inkroute.facts.fields.features import describe, type_features
from inkroute.facts.fields.model import FILE, Ranker
from inkroute.facts.fields.paper import Paper
from inkroute.facts.fields.reading import safe_from
from inkroute.methods import Method
from inkroute.training.fields.fitting import Answer, Choice, answer, calibrated, fit
from inkroute.training.fields.generated import Example, generate
from inkroute.training.job import Job
from inkroute.training.mail import Listed, MailReader, list_mail
from inkroute.values import MarkedPage

_GENERATED, _MOST_LETTERS, EPOCHS, _FOLDS = 3000, 200, 10, 4
_PRECISION, _PRECISION_OF_TOTALS = 0.975, 0.98


def train(job: Job) -> None:
    real = list(labelled(job))
    choices = choices_of([*real, *map(generate, range(job.seed, job.seed + job.scaled(_GENERATED, 60)))])
    arrays = {"trust": np.array(trust(real))}
    for name, own in choices.items():
        unseen = list(cross_validate(own, job.seed))
        precision = _PRECISION_OF_TOTALS if name == "total" else _PRECISION
        ranker = calibrated(fit(own, EPOCHS, job.seed), unseen, precision)
        result = tally(name, ranker, unseen)
        job.report(f"fields: {name} is given from {ranker.safe:.2f}. With senders left out: {result}")
        arrays |= ranker.pack(name)
    np.savez_compressed(job.out / FILE, allow_pickle=False, **arrays)


def labelled(job: Job) -> Iterator[Example]:
    reader = MailReader(Method("default", job.models), job.out)
    for source, listed in list_mail(job.data).items():
        letters = [each for each in listed if each.person and each.sender]
        known = [each for each in listed if each.labels] or letters[:_MOST_LETTERS]
        for each in known[: job.scaled(len(known))]:
            yield Example(reader.document(each), truth_of(each), source, each.family or str(each.files[0]))


def choices_of(examples: Iterable[Example]) -> dict[str, list[Choice]]:
    choices = defaultdict(list)
    for place, (pages, truth, source, group) in enumerate(examples):
        # Some of the generated senders are known to write the day first, or the month.
        paper = Paper(pages, _known_order(pages, truth) if source == "generated" and place % 4 == 0 else None)
        for name, true in truth.items() if paper.forms else ():
            if name == "type":
                values, features = list(READ_TYPES), type_features(paper)
            else:
                candidates, features = describe(paper, KIND_OF[name])
                values = [each.value for each in candidates]
            right = [plain(value) in set(map(plain, true)) for value in values]
            or_none = np.array([*right, None in true or not any(right)])
            choices[name].append(Choice(values, features, or_none, source, group, None not in true))
    return choices


def cross_validate(choices: Sequence[Choice], seed: int) -> Iterator[Answer]:
    folds = [zlib.crc32(each.group.encode()) % _FOLDS for each in choices]
    for fold in sorted(set(folds)):
        ranker = fit([each for each, own in zip(choices, folds, strict=True) if own != fold], EPOCHS, seed)
        yield from (answer(ranker, each) for each, own in zip(choices, folds, strict=True) if own == fold)


def tally(name: str, ranker: Ranker, answers: Sequence[Answer]) -> str:
    """For each set, the share of the fields that is given and right, and how often a given one is right."""
    said = []
    for source in dict.fromkeys(each.choice.source for each in answers):
        own = [each for each in answers if each.choice.source == source]
        given = [n for n in own if ranker.calibrate(n.probability) >= safe_from(name, ranker, n.features)]
        found = sum(each.right and each.choice.is_there for each in given)
        there, right = sum(each.choice.is_there for each in own), sum(each.right for each in given)
        said.append(f"{source} {found}/{there} found, {right}/{len(given)} right")
    return "; ".join(said)


def trust(examples: Sequence[Example]) -> float:
    """How often a field stands where it stood on the sender's last document, if anything stands there."""
    right, given = 19, 20  # the prior, for a folder with few senders' pairs
    for earlier, later in pairwise(sorted(examples, key=lambda each: each.group)):
        if earlier.group != later.group:
            continue
        for name in earlier.truth.keys() & later.truth.keys() & KIND_OF.keys():
            old, new = (Paper(each.pages).all(KIND_OF[name]) for each in (earlier, later))
            taught = [habits.habit_of(name, each) for each in old if each.value in earlier.truth[name]][:1]
            if len(values := {each.value for each in habits.following(name, taught, new)}) == 1:
                right, given = right + (plain(values.pop()) in map(plain, later.truth[name])), given + 1
    return right / given


def plain(value: str | None) -> str | None:
    return value and re.sub(r"\W", "", value).lower()


def truth_of(listed: Listed) -> dict[str, set[str | None]]:
    """A signed letter is no bill, and whatever has a total is one, though its type may not be labelled."""
    types: set[str | None] = (
        set(BILLS) if "total" in listed.labels else {"letter", None} if listed.person else set()
    )
    return ({"type": types} if types else {}) | {
        name: {f"{abs(float(value)):.2f}" if name == "total" else value}
        for name, value in listed.labels.items()
        if name == "type" or name in KIND_OF
    }


def _known_order(pages: Sequence[MarkedPage], truth: Mapping[str, set[str | None]]) -> bool | None:
    right = (each for each in Paper(pages).all("date") if each.value in truth.get("date", ()))
    return next((each.token.notes[-1] == "day first" for each in right if "either" in each.token.notes), None)
