"""Turning the fits of signatures into scores, and measuring the result on signers who were left out."""

from dataclasses import dataclass

import numpy as np

from inkroute.pruning.gallery import Sample
from inkroute.recognition.handwriting.recogniser import SignatureRecogniser
from inkroute.recognition.verdict import probability, verdict
from inkroute.training.recognition.marks import Group
from inkroute.values import Descriptor, Floats

_EVEN_SHARE = 1 / 500
"""A fit that this share of strangers reach scores one half."""
_NARROWEST_TAIL = 0.04
"""A few signers give too few pairs to show the tail, and would make every score extreme."""
_MOST_OF_A_SIGNER, _MOST_OF_A_HAND = 8, 2
_FOLDS = 3


@dataclass(frozen=True, eq=False)
class Pool:
    """Signatures that the network never saw, and the (n, n) `fits` of each with each.

    `owners` numbers each one's signer, or, from `signers` on, its firm. Two firms share no signer.
    """

    descriptors: list[Descriptor]
    owners: np.ndarray
    signers: int
    fits: Floats

    @classmethod
    def of(cls, recogniser: SignatureRecogniser, signers: list[Group], firms: list[list[Group]]) -> "Pool":
        groups = [group[:_MOST_OF_A_SIGNER] for group in signers]
        groups += [[ink for hand in firm for ink in hand[:_MOST_OF_A_HAND]] for firm in firms]
        described = [recogniser.describe(255 - ink) for group in groups for ink in group]
        fits = np.zeros((len(described),) * 2, np.float32)
        for row in range(1, len(described)):
            fits[row, :row] = fits[:row, row] = recogniser.fits(described[row], described[:row])
        return cls(described, np.repeat(np.arange(len(groups)), [len(g) for g in groups]), len(signers), fits)

    def calibration(self, among: np.ndarray) -> tuple[float, float]:
        """The slope and intercept that make odds inverse to the share of strangers' pairs that fit as well.

        That share falls exponentially. Platt scaling is not used: one erratic signer flattens it, and
        then every stranger is a doubt. Only the signatures marked in `among` are looked at.
        """
        strangers = np.less.outer(self.owners, self.owners) & np.outer(among, among)
        fits = self.fits[strangers if strangers.any() else np.less.outer(self.owners, self.owners)]
        even, rare = np.quantile(fits, (1 - _EVEN_SHARE, 1 - _EVEN_SHARE / 10))
        slope = float(np.log(10) / max(rare - even, _NARROWEST_TAIL))
        return slope, float(-slope * even)

    def cross_validate(self, recogniser: SignatureRecogniser, gallery_size: int) -> str:
        """Each signature is asked with a calibration that its owner had no part in.

        It meets `gallery_size` samples as a stranger, and if its signer is known, again with one of theirs.
        """
        rng, first, accepted, named = np.random.default_rng(0), [], [], []
        for fold in range(_FOLDS):
            asked = self.owners % _FOLDS == fold
            slope, intercept = self.calibration(~asked)
            for row in np.flatnonzero(asked):
                own = self.owners == self.owners[row]
                scores = probability(slope * self.fits[row] + intercept)
                others = rng.permutation(np.flatnonzero(~own))[:gallery_size].tolist()
                mate = int(own.argmax())
                for mates in [[], [mate]] if self.owners[row] < self.signers and mate != row else [[]]:
                    enrolled = mates + others
                    samples = [Sample(str(i), str(self.owners[i]), self.descriptors[i]) for i in enrolled]
                    result = verdict(samples, scores[enrolled], recogniser.accept, recogniser.usual_crowd)
                    if mates:
                        first.append(result.sample == str(mate))
                        accepted.append(first[-1] and result.match is not None)
                    else:
                        named.append(result.match is not None)
        return (
            f"first {sum(first)}/{len(first)}, accepted {sum(accepted)}/{len(accepted)}, "
            f"strangers named {sum(named)}/{len(named)}"
        )
