from dataclasses import replace

import cv2
import numpy as np
import pytest

from inkroute import pipeline
from inkroute.methods import Method
from inkroute.pruning.gallery import Gallery, Sample
from inkroute.recognition.grouping import group
from inkroute.recognition.handwriting.cells import GRID, fit, rough_fit, sketch
from inkroute.recognition.handwriting.recogniser import likeness
from inkroute.samples import ink
from inkroute.samples.lettering import Typeface
from inkroute.samples.signatures import design_writer

METHOD = Method()
WRITERS = [design_writer(np.random.default_rng(seed)) for seed in range(12)]


def signed(writer, seed, degrees=0):
    return pipeline.tidy(
        ink.on_paper(ink.turned(writer.sign(np.random.default_rng(seed)), degrees), margin=6)
    )


def gallery_of(crops):
    described = (pipeline.describe(METHOD, "signature", crop) for crop in crops)
    return Gallery.of([Sample(str(index), f"writer-{index}", each) for index, each in enumerate(described)])


@pytest.fixture(scope="module")
def gallery():
    return gallery_of(signed(writer, 100) for writer in WRITERS[:6])


@pytest.mark.parametrize("degrees", [0, -25])
def test_one_sample_names_another_signature_by_the_same_hand(gallery, degrees):
    matches = [
        pipeline.name(METHOD, "signature", signed(w, 200, degrees), gallery).match for w in WRITERS[:6]
    ]
    assert [match and match.name for match in matches] == [f"writer-{index}" for index in range(6)]


def test_a_stranger_has_candidates_but_no_match(gallery):
    for writer in WRITERS[6:]:
        naming = pipeline.name(METHOD, "signature", signed(writer, 200), gallery)
        assert naming.candidates
        assert naming.match is None


def test_the_typed_name_under_a_signature_is_not_what_matches():
    def over_name(writer):
        crop = np.pad(signed(writer, 300), ((0, 60), (0, 0)), constant_values=255)
        typed = ink.on_paper(Typeface().fit("Head of Purchasing", crop.shape[1] - 10, 28))
        ink.overprint(crop, typed, 5, len(crop) - 70)
        return crop

    enrolled = gallery_of([over_name(WRITERS[0]), signed(WRITERS[1], 100)])
    assert pipeline.name(METHOD, "signature", over_name(WRITERS[1]), enrolled).match.name == "writer-1"
    assert pipeline.name(METHOD, "signature", over_name(WRITERS[2]), enrolled).match is None


def test_a_shared_loop_around_two_names_is_no_match():
    def encircled(writer, seed):
        crop = np.pad(cv2.resize(signed(writer, seed), (360, 90)), 50, constant_values=255)
        return cv2.ellipse(crop, ((230, 95), (440, 130), -3), 0, 2, cv2.LINE_AA)

    for own, other in zip(WRITERS[:4], WRITERS[4:8], strict=True):
        enrolled = gallery_of([encircled(own, 1)])
        assert pipeline.name(METHOD, "signature", encircled(own, 2), enrolled).match
        assert pipeline.name(METHOD, "signature", encircled(other, 2), enrolled).match is None


def test_signatures_are_grouped_by_hand_with_the_largest_group_first():
    hands = [0, 1, 1, 2, 0, 1]
    described = [
        pipeline.describe(METHOD, "signature", signed(WRITERS[hand], i)) for i, hand in enumerate(hands)
    ]
    assert [sorted(each) for each in group(described, METHOD.recogniser("signature"))] == [[1, 2, 5], [0, 4]]


def test_sketches_fit_much_as_whole_signatures_do(gallery):
    query = pipeline.describe(METHOD, "signature", signed(WRITERS[2], 200))
    samples = [sample.descriptor for sample in gallery.samples(list("012345"))]
    rough = rough_fit(sketch(query), np.array([sketch(sample) for sample in samples]))
    assert rough.argmax() == 2
    assert np.corrcoef(rough, likeness(query, samples))[0, 1] > 0.95


def test_a_sender_whose_vector_is_outranked_by_many_still_reaches_the_shortlist(gallery):
    query = pipeline.describe(METHOD, "signature", signed(WRITERS[0], 200))
    own, *others = gallery.samples(list("012345"))
    crowd = [
        Sample(f"crowd-{n}", "crowd", replace(others[n % 5].descriptor, vectors=query.vectors))
        for n in range(100)
    ]
    crowded = Gallery.of([*crowd, own])
    assert crowded.nearest(query, 101)[-1] == own.id
    assert METHOD.recogniser("signature").shortlist(query, crowded)[0] == own.id


def test_cells_fit_themselves_wholly_shifted_nearly_and_out_of_order_poorly():
    cells = np.random.default_rng(0).standard_normal((1, *GRID, 64), np.float32)
    cells /= np.linalg.norm(cells, axis=-1, keepdims=True)
    weights = np.full((1, 192), 1 / 192, np.float32)
    swapped_pairs = cells[:, :, np.arange(GRID[1]) ^ 1]
    others = np.stack([cells, np.roll(cells, 1, axis=2), swapped_pairs]).reshape(3, 1, 192, 64)
    same, shifted, disordered = fit(cells.reshape(1, 192, 64), weights, others, np.stack([weights] * 3))
    assert same == pytest.approx(1, abs=1e-4)
    assert shifted > 0.9
    assert disordered < 0.75
