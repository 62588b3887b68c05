"""The verifier of logos and seals: its weights and thresholds, cross-validated by whole designs."""

from typing import Any

import numpy as np
from sklearn.linear_model import LogisticRegression

from inkroute.recognition.imprints.recogniser import LogoRecogniser, SealRecogniser
from inkroute.recognition.imprints.verifier import FILE, Verifier
from inkroute.recognition.verdict import probability
from inkroute.training.job import Job
from inkroute.training.recognition.imprints.trials import (
    RIVALS,
    Trial,
    generated_trials,
    real_trials,
    strangers,
)
from inkroute.training.recognition.marks import unrelated_groups

_FOLDS = 5
_ACCEPTED_SHARE = 1 / 20_000
"""The share of strangers' pairs that reaches the accepting score."""
_LEAST_ODDS = 3
"""However tame the strangers, a match must also be this much likelier than a look-alike."""
_FIT_MARGIN = 0.05
_SORTS = {
    (True, True): "real copies",
    (True, False): "real strangers",
    (False, True): "generated copies",
    (False, False): "relettered twins",
}


def train(job: Job) -> None:
    others = strangers(job)
    arrays: dict[str, Any] = {}
    for recogniser in (LogoRecogniser(job.models), SealRecogniser(job.models)):
        kind = recogniser.kind
        designs = unrelated_groups(job, kind)
        trials = [
            *real_trials(recogniser, designs, others),
            *generated_trials(job, recogniser, first=len(designs)),
        ]
        job.report(
            f"verifier: {kind}s, cross-validated, accepted: {cross_validate(trials, recogniser.accept)}"
        )
        arrays |= fit_verifier(trials, recogniser.accept).to_arrays(kind)
    np.savez(job.out / FILE, **arrays)


def fit_verifier(trials: list[Trial], accept: float) -> Verifier:
    """Logistic regression, then shifted so that `accept` lies beyond the real strangers."""
    terms = np.array([trial.measures.terms() for trial in trials], float)
    matching = np.array([trial.matching for trial in trials])
    spreads = terms[:, :-1].std(0) + 1e-6
    regression = LogisticRegression(class_weight="balanced").fit(terms[:, :-1] / spreads, matching)
    weights = np.append(regression.coef_[0] / spreads, regression.intercept_)
    weights[-1] += np.log(accept / (1 - accept)) - max(
        _beyond_strangers(trials, weights), np.log(_LEAST_ODDS)
    )
    true = [trial.measures for trial in trials if trial.matching]
    poorest, likely = np.percentile([each.fit for each in true], (1, 20))
    plainest = np.percentile([each.distinctive for each in true], 1)
    # Among those that the weights accept, since a pair that was not aligned agrees in nothing.
    accepted = [each for each in true if probability(weights @ each.terms()) >= accept] or true
    common = float(np.percentile([each.common_detail for each in accepted], 1))
    return Verifier(weights.astype(np.float32), poorest - _FIT_MARGIN, likely, float(plainest) / 2, common)


def _beyond_strangers(trials: list[Trial], weights: np.ndarray) -> float:
    """The log odds that `_ACCEPTED_SHARE` of real strangers' pairs reach, if their tail is exponential.

    The trials hold each mark's likeliest rivals, and so the highest of all its pairs.
    """
    rivals = [trial for trial in trials if trial.real and not trial.matching]
    pairs = len(rivals) / RIVALS * len({trial.design for trial in trials if trial.real})
    if pairs * _ACCEPTED_SHARE * 10 < 1:
        return -np.inf
    odds = np.sort([weights @ trial.measures.terms() for trial in rivals])[::-1]
    rare, common = np.interp(pairs * _ACCEPTED_SHARE * np.array([10, 100]), np.arange(len(odds)), odds)
    return float(2 * rare - common)


def cross_validate(trials: list[Trial], accept: float) -> str:
    """How many pairs are accepted by a verifier that was fitted without either of their designs."""
    counts: dict[tuple[bool, bool], list[bool]] = {key: [] for key in _SORTS}
    for fold in range(_FOLDS):
        others = [
            t for t in trials if t.design % _FOLDS != fold and (t.asked < 0 or t.asked % _FOLDS != fold)
        ]
        if len({trial.matching for trial in others}) < 2:
            continue
        verifier = fit_verifier(others, accept)
        for trial in (each for each in trials if each.design % _FOLDS == fold):
            score = probability(np.array(verifier.log_odds(trial.measures), np.float32))
            counts[trial.real, trial.matching].append(bool(score >= accept))
    return ", ".join(f"{name} {sum(counts[key])}/{len(counts[key])}" for key, name in _SORTS.items())
