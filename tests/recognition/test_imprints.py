from dataclasses import replace

import numpy as np
import pytest

from inkroute.common.tidying import tidy
from inkroute.methods import Method
from inkroute.models import Models
from inkroute.pruning.gallery import Gallery, Sample
from inkroute.recognition.imprints.alignment import Aligner, Imprint
from inkroute.recognition.imprints.cells import packed, rough_fit
from inkroute.recognition.imprints.emblem import emblem
from inkroute.recognition.imprints.normalisation import stored_picture, views
from inkroute.recognition.imprints.verifier import Measures, Verifier
from inkroute.recognition.pose import draw, rotation, scaling, to_middle
from inkroute.recognition.verdict import probability
from inkroute.samples import ink
from inkroute.samples.emblems import emblem as draw_emblem
from inkroute.samples.lettering import Typeface
from inkroute.samples.seals import design_seal

METHOD = Method()
SEALS, LOGOS = METHOD.recogniser("seal"), METHOD.recogniser("logo")
PAIRS = 12


def pressed(seal, rng, **how):
    return ink.imprint(seal.artwork(), rng, **{"wear": 0.2, **how})


def score(recogniser, query, sample):
    asked, known = (recogniser.describe(tidy(each)) for each in (query, sample))
    return recogniser.compare(asked, [known])[0]


def accepted(change, shapes=("round", "oval", "square"), dated=None):
    """Of PAIRS seals, how many are matched by the imprint that `change` makes of each."""
    rng, count = np.random.default_rng(41), 0
    for index in range(PAIRS):
        seal = design_seal(rng, shape=shapes[index % len(shapes)], dated=dated)
        count += score(SEALS, change(seal, rng), ink.on_paper(pressed(seal, rng), margin=4)) >= SEALS.accept
    return count


def test_a_seal_matches_at_any_angle_in_any_ink():
    def recoloured(seal, rng):
        return ink.on_paper(pressed(seal, rng), ink.pick(rng, ink.STAMP_PADS), margin=4)

    assert accepted(recoloured) == PAIRS


def test_a_seal_matches_with_another_date_in_the_middle():
    assert accepted(lambda seal, rng: ink.on_paper(pressed(seal.redated(rng), rng)), dated=True) >= PAIRS - 1


def test_a_seal_matches_with_a_quarter_of_it_missing():
    def partial(seal, rng):
        imprint = pressed(seal, rng)
        return ink.on_paper(imprint[:, : imprint.shape[1] * 3 // 4], margin=4)

    assert accepted(partial) >= PAIRS - 1


def test_a_seal_matches_over_lines_of_text():
    def over_text(seal, rng):
        paper = ink.on_paper(pressed(seal, rng), ink.STAMP_PADS[0], margin=4)
        for top in range(20, len(paper), 56):
            line = Typeface().fit(Typeface().words(rng, 5).lower(), 2000, 22)
            ink.overprint(paper, ink.on_paper(line, ink.BLACK), 0, top)
        return paper

    assert accepted(over_text) >= PAIRS - 1


def test_the_same_rings_with_other_lettering_are_another_seal():
    assert accepted(lambda seal, rng: ink.on_paper(pressed(seal.relettered(rng), rng))) == 0


def ruled(*words):
    """Four lines to write on, with a word at the start of each."""
    stamp = np.zeros((260, 560), np.float32)
    stamp[55::60], stamp[56::60], stamp[57::60] = 1, 1, 1
    for row, word in enumerate(words):
        label = Typeface().fit(word, 200, 24)
        ink.add(stamp, label, 10 + label.shape[1] / 2, 36 + 60 * row)
    return ink.on_paper(stamp, margin=4)


@pytest.mark.parametrize("recogniser", [SEALS, LOGOS], ids=["seal", "logo"])
def test_ruled_lines_match_only_by_their_words_and_bare_ones_match_nothing(recogniser):
    stamp = ruled("Project", "Account", "Date", "Signed")
    assert score(recogniser, stamp[:, 8:], stamp) >= recogniser.accept
    assert score(recogniser, ruled("Goods in", "Qty", "Checked by", "Bay"), stamp) < recogniser.accept
    assert max(score(recogniser, ruled(), stamp), score(recogniser, ruled(), ruled())) < 0.01


@pytest.mark.parametrize("degrees", [0, 37, 180, 251])
def test_alignment_undoes_a_known_turn_and_scale(degrees):
    picture = stored_picture(
        255 - ink.on_paper(design_seal(np.random.default_rng(3), shape="oval").artwork()), True
    )
    moved = (
        to_middle((260, 260))
        @ rotation(np.radians(degrees))
        @ scaling(0.9)
        @ np.linalg.inv(to_middle(picture.shape))
    )
    found = Aligner(Imprint(draw(picture, moved, (260, 260))), np.pi).onto(Imprint(picture))
    corners = np.array([[0, 0, 1], [*picture.shape[::-1], 1]]).T
    assert np.abs(found @ moved @ corners - corners).max() < 2


def letterhead(name, seed=5):
    """An emblem, and the same with a name beside it."""
    mark, words = draw_emblem(np.random.default_rng(seed), 120), Typeface().fit(name, 420, 50, 0.03)
    whole = np.zeros((150, 640), np.float32)
    ink.add(whole, mark, 75, 75)
    ink.add(whole, words, 170 + words.shape[1] / 2, 75)
    return ink.on_paper(mark, margin=4), ink.on_paper(whole)


def test_an_emblem_alone_and_the_whole_logo_match_each_other():
    alone, whole = letterhead("Quillmoor")
    assert min(score(LOGOS, alone, whole), score(LOGOS, whole, alone)) >= LOGOS.accept


def test_a_brief_descriptor_is_smaller_and_scores_the_same():
    asked, known = (tidy(each) for each in letterhead("Quillmoor"))
    sample = LOGOS.describe(known)
    whole, brief = (LOGOS.describe(asked, brief) for brief in (False, True))
    assert brief.detail.keys() < whole.detail.keys()
    assert LOGOS.compare(brief, [sample]) == LOGOS.compare(whole, [sample]) > LOGOS.accept


def test_one_emblem_beside_two_names_is_two_senders():
    assert score(LOGOS, letterhead("Quillmoor")[1], letterhead("Varnby Foods")[1]) < LOGOS.accept


def test_a_pair_that_agrees_in_nothing_distinctive_is_at_most_a_doubt():
    verifier = Verifier.load(Models(), "logo")
    alike = Measures(judged=8, fit=0.8, agreement=0.6, distinctive=0.2)
    odds = [verifier.log_odds(each) for each in (alike, replace(alike, agreement=0.1, distinctive=0.03))]
    assert probability(np.array(odds[0])) >= LOGOS.accept > probability(np.array(odds[1])) > 0.5


def test_a_plain_word_has_no_emblem():
    assert emblem(stored_picture(255 - ink.on_paper(Typeface().fit("Quillmoor", 420, 50)), False)) is None


def test_a_sure_match_does_not_hide_the_same_design_under_another_name():
    rng = np.random.default_rng(5)
    seal, other = (design_seal(rng, shape="round") for _ in range(2))
    query, *samples = (
        SEALS.describe(tidy(ink.on_paper(pressed(each, rng), margin=4))) for each in (seal, other, seal, seal)
    )
    contested, compared = SEALS.compare_with_early_exit(query, samples), SEALS.compare(query, samples)
    assert list(contested[1:]) == list(compared[1:])
    assert contested[0] <= compared[0] < SEALS.accept <= min(contested[1:])


def gallery_of(recogniser, pictures):
    described = (recogniser.describe(tidy(each)) for each in pictures)
    return Gallery.of([Sample(str(row), str(row), each) for row, each in enumerate(described)])


def test_a_worn_imprint_leads_the_shortlist_among_seals_from_the_same_maker():
    rng = np.random.default_rng(8)
    pattern = design_seal(rng, shape="round", dated=True)
    seals = [pattern.relettered(rng) for _ in range(30)]
    gallery = gallery_of(SEALS, (ink.on_paper(pressed(seal, rng)) for seal in seals))
    worn = (ink.on_paper(pressed(seal.redated(rng), rng, wear=0.5)) for seal in seals[:PAIRS])
    shortlists = [SEALS.shortlist(SEALS.describe(tidy(each)), gallery) for each in worn]
    ranks = [shortlist.index(str(row)) for row, shortlist in enumerate(shortlists)]
    assert ranks.count(0) >= PAIRS - 2
    assert max(map(len, shortlists)) < len(seals) / 2


def test_an_emblem_alone_shortlists_its_whole_logo():
    alone, whole = letterhead("Quillmoor")
    gallery = gallery_of(LOGOS, [whole, *(letterhead("Quillmoor", seed)[seed % 2] for seed in range(10, 26))])
    assert "0" in LOGOS.shortlist(LOGOS.describe(tidy(alone)), gallery)


def test_a_stamp_that_fades_towards_one_end_is_viewed_in_the_same_place():
    whole = stored_picture(255 - ink.on_paper(Typeface().fit("INTERNAL POST", 420, 50, 0.03)), True)
    printed = np.random.default_rng(0).random(whole.shape) < np.linspace(1, 0.15, whole.shape[1])
    first, second = (views(each, np.zeros(1), 96)[0] for each in (whole, whole * printed))
    ends = [np.flatnonzero(view.max(0) > 16)[[0, -1]] for view in (first, second)]
    assert np.abs(ends[0] - ends[1]).max() <= 3


def test_cells_fit_their_own_view_best_and_forgive_a_small_shift():
    features = np.random.default_rng(0).standard_normal((3, 64, 32), np.float32)
    own = packed(features / np.linalg.norm(features, axis=2, keepdims=True), np.ones((3, 64), np.float32))
    others = np.stack([own[1], np.roll(own[1], 8, axis=0), np.roll(own[1], 32, axis=0)])
    same, near, far = rough_fit(own, others, np.ones((3, 3), np.float32))
    assert same == pytest.approx(1, abs=0.01)
    assert same > near > 0.8 > 0.7 > far
