import itertools

import cv2
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from inkroute.common.imaging import encode_png
from inkroute.errors import InputError
from inkroute.mailroom.shortlists import prune_words
from inkroute.methods import Method
from inkroute.pruning.words.lexicon import Lexicon, parse_lexicon
from inkroute.pruning.words.reader import alignment_scores
from inkroute.pruning.words.spelling import spellings
from inkroute.samples.capitals import write_capitals
from tests.benchmarks.palla import word_shares

METHODS = [Method("default"), Method("paper")]
each_method = pytest.mark.parametrize("method", METHODS, ids=lambda method: method.name)
TOWNS = ["Ely", "Zürich", "BAD TÖLZ", "Anna Moreau", "10115 Berlin", "Wolverhampton", "Łódź", "Αθήνα", "???"]


def kept(picture, method=METHODS[0], entries=TOWNS):
    return [each.name for each in prune_words(method, encode_png(picture), "\n".join(entries).encode())]


def written(text):
    return write_capitals(text, np.random.default_rng(1))


def test_a_lexicon_reads_the_same_from_a_spreadsheet():
    saved = ' Köln ;;\r\n\r\n"Smith, ""Jo"""\r\nKöln\r\nBad  Tölz\t'.encode("cp1252")
    assert parse_lexicon(saved, "towns", "cp1252").entries == ("Köln", 'Smith, "Jo"', "Bad Tölz")


def test_an_empty_lexicon_is_an_error():
    with pytest.raises(InputError, match="towns has no entries"):
        parse_lexicon(b" \n\n", "towns")


def test_spellings_drop_accents_and_punctuation_and_offer_each_word():
    assert spellings("SAINT-ÉTIENNE") == ["SaintEtienne", "Saint", "Etienne"]
    assert [spellings(entry)[0].lower() for entry in ("Gießen", "Łódź", "O'Neil")] == [
        "giessen",
        "lodz",
        "oneil",
    ]


@given(st.lists(st.text(st.characters(categories=["L", "N", "P", "M", "S", "Zs"]), max_size=70), max_size=6))
def test_no_entry_is_lost_when_every_spelling_fits(lines):
    lexicon = parse_lexicon("\n".join(["Ely", *lines]).encode(), "towns")
    fits = lexicon.fits(lambda letters: np.zeros(letters.shape[1], np.float32))
    assert sorted(each.name for each in lexicon.candidates(fits)) == sorted(lexicon.entries)


def test_alignment_finds_the_best_of_all_paths():
    frames = np.random.default_rng(0).normal(size=(5, 3)).astype(np.float32)
    best = {}
    for path in itertools.product(range(3), repeat=5):
        text = "".join(" ab"[label] for label, _ in itertools.groupby(path)).replace(" ", "")
        best[text] = max(best.get(text, -np.inf), frames[range(5), path].sum())
    texts = ["a", "ab", "aa", "bab", "aaa", "aaaa"]
    fits = Lexicon(texts).fits(lambda letters: alignment_scores(frames, letters))
    assert fits.tolist() == pytest.approx([best.get(text, -np.inf) for text in texts], abs=1e-5)


@pytest.mark.parametrize(
    ("text", "entry"),
    [("zurich", 1), ("bad tolz", 2), ("moreau", 3), ("10115 berlin", 4), ("lodz", 6)],
)
def test_capitals_accents_digits_and_several_words_are_read(text, entry):
    names = kept(written(text))
    assert names[0] == TOWNS[entry]
    assert "Wolverhampton" not in names


def test_a_shaded_photograph_of_a_ruled_form_is_read():
    page = np.pad(written("zurich"), 30, constant_values=255)
    page[118:120] = 0
    shaded = (page * 0.6 + 60) * np.linspace(0.6, 1, page.shape[1])
    assert kept(cv2.resize(shaded.astype(np.uint8), None, fx=4, fy=4))[0] == "Zürich"


@each_method
def test_entries_that_cannot_be_judged_are_kept(method):
    assert kept(written("zurich"), method)[-2:] == ["Αθήνα", "???"]


@each_method
def test_when_nothing_fits_nothing_is_dismissed(method):
    assert kept(written("ely"), method, ["x" * 60, "y" * 60]) == ["x" * 60, "y" * 60]


@each_method
@pytest.mark.parametrize(
    "ends", [((-9, -9), (-9, -9)), ((50, 40), (50, 40)), ((9, 40), (190, 40)), ((9, 9), (190, 70))]
)
def test_a_blank_a_dot_or_a_line_is_an_error(method, ends):
    with pytest.raises(InputError, match="blank, or holds only a dot or a line"):
        kept(cv2.line(np.full((80, 200), 255, np.uint8), *ends, 0, 5), method)


def test_a_picture_that_reads_as_no_entry_dismisses_none():
    assert sorted(kept(written("knaresborough"))) == sorted(TOWNS)


@each_method
def test_the_grain_and_dust_of_blank_paper_are_not_writing(method):
    rng = np.random.default_rng(0)
    for paper in (rng.normal(220, 8, (80, 300)), 255 * (rng.random((80, 300)) > 0.004)):
        with pytest.raises(InputError, match="blank"):
            kept(paper.astype(np.uint8), method)


@pytest.mark.parametrize(("method", "least"), [(METHODS[0], (0.96, 0.95)), (METHODS[1], (0.9, 0.5))])
def test_real_words_keep_their_entry_and_lose_most_others(data, method, least):
    shares = word_shares(method, data, count=200)
    assert shares.kept >= least[0]
    assert shares.removed >= least[1]
