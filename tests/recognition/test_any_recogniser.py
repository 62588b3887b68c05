import numpy as np
import pytest

from inkroute import pipeline
from inkroute.methods import Method
from inkroute.names import KINDS, METHODS
from inkroute.pruning.gallery import Sample
from inkroute.recognition.packing import pack, unpack
from inkroute.recognition.verdict import USUAL_CROWD, verdict
from inkroute.samples import ink
from inkroute.samples.seals import design_seal

SEAL = ink.on_paper(design_seal(np.random.default_rng(1), shape="round").artwork(), margin=6)
BLANK = np.full((60, 90), 255, np.uint8)
DEGENERATE = [
    BLANK,
    np.zeros((40, 40), np.uint8),
    np.zeros((1, 1), np.uint8),
    np.pad(np.zeros((1, 1), np.uint8), 20, constant_values=255),
    np.pad(np.zeros((1, 900), np.uint8), 1, constant_values=255),
    np.pad(np.zeros((900, 2), np.uint8), 1, constant_values=255),
]


@pytest.fixture(params=[(name, kind) for name in METHODS for kind in KINDS], ids="-".join)
def recogniser(request):
    name, kind = request.param
    return Method(name).recogniser(kind)


def test_a_degenerate_crop_is_described_and_matches_no_mark(recogniser):
    seal = recogniser.describe(SEAL)
    for crop in DEGENERATE:
        described = recogniser.describe(pipeline.tidy(crop))
        assert np.isfinite(described.vectors).all()
        assert 0 <= recogniser.compare(described, [seal])[0] < recogniser.accept
        assert 0 <= recogniser.compare(seal, [described])[0] < recogniser.accept


def test_blank_paper_does_not_match_blank_paper(recogniser):
    blank = recogniser.describe(BLANK)
    assert recogniser.compare(blank, [blank])[0] < recogniser.accept


def test_a_stored_descriptor_scores_as_the_fresh_one_did(recogniser):
    fresh = recogniser.describe(SEAL)
    stored = unpack(pack(fresh))
    assert stored.model == recogniser.model
    assert recogniser.compare(fresh, [stored]) == recogniser.compare(fresh, [fresh]) >= recogniser.accept


def test_shaded_grey_paper_comes_out_white_and_its_ink_black():
    shaded = ((SEAL * 0.6 + 60) * np.linspace(0.7, 1, SEAL.shape[1])).astype(np.uint8)
    tidied = pipeline.tidy(shaded)
    assert tidied[SEAL == 255].min() > 240
    assert np.median(tidied[SEAL == 0]) < 30


def judged(**scores):
    samples = [Sample(key, key.rstrip("12"), None) for key in scores]
    return verdict(samples, np.array(list(scores.values()), np.float32), accept=0.9)


def test_a_sender_scores_as_its_best_sample():
    naming = judged(ash1=0.2, elm=0.4, ash2=0.97)
    assert (naming.match.name, naming.sample) == ("ash", "ash2")
    assert [candidate.name for candidate in naming.candidates] == ["ash", "elm"]


def test_two_senders_that_both_fit_are_a_doubt():
    naming = judged(ash=0.97, elm=0.95)
    assert (naming.match, naming.doubtful) == (None, True)


def test_a_crowd_of_look_alikes_outweighs_a_lead_that_would_do_against_one():
    assert judged(ash=0.93, elm=0.7).match
    assert not judged(ash=0.93, elm=0.7, fir=0.7, oak=0.7).match


@pytest.mark.parametrize("size", [20, 500, 10_000])
def test_at_most_one_stranger_in_a_hundred_is_named_at_any_gallery_size(size):
    rng, strangers = np.random.default_rng(size), 10_000
    # The twelve least of `size` uniform draws, from their spacings.
    sums = rng.exponential(size=(strangers, 12)).cumsum(1)
    shares = sums / (sums[:, -1:] + rng.gamma(size + 1 - 12, size=(strangers, 1)))
    # As calibrated: one stranger in 500 has even odds, and ten times the odds are ten times as rare.
    odds = 1 / (500 * shares)
    samples = [Sample(str(rank), str(rank), None) for rank in range(12)]
    named = [verdict(samples, row / (1 + row), 0.9, USUAL_CROWD).match is not None for row in odds]
    assert 0 < np.mean(named) <= 0.01


def test_one_mark_under_many_names_is_a_doubt_and_no_stranger():
    samples = [Sample(name, name, None) for name in "abcdef"]
    naming = verdict(samples, np.full(6, 0.99, np.float32), 0.9, USUAL_CROWD)
    assert (naming.match, naming.doubtful) == (None, True)


def test_a_poor_fit_is_a_stranger_and_no_doubt():
    naming = judged(ash=0.2)
    assert (naming.match, naming.doubtful) == (None, False)
