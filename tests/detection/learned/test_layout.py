import numpy as np
import pytest

from inkroute.detection.learned.inspection import Candidate
from inkroute.detection.learned.layout import LAYOUT_FILE, LayoutModel, layout_features, mirrored
from inkroute.detection.learned.proposals import page_view
from inkroute.models import Models
from inkroute.samples.letters import Letter, design_sender, write_letter
from inkroute.values import Box, Detection

PROSE = ("We have now read the draft with our client, who is happy to go ahead on your terms. " * 3,) * 3
PLACE = Box(100, 400, 220, 448)


def at(kind, box, pixels, turns=0):
    return Candidate(Detection(kind, box, 0.5, turns), Box.of(pixels), 1, box)


@pytest.fixture(scope="module")
def speckled():
    rng = np.random.default_rng(0)
    return np.where(rng.random((640, 512)) < np.linspace(0, 0.3, 512), 0, 255).astype(np.uint8)


@pytest.fixture(scope="module")
def logit_of():
    rng = np.random.default_rng(1)
    page, boxes = write_letter(
        design_sender(rng, "Harwick Mills", "Nora Pellham"), Letter("Lease", PROSE), rng
    )
    model = LayoutModel(**Models().arrays(LAYOUT_FILE))

    def logit(kind, place_of):
        candidates = [at(kind, boxes[place_of], page)]
        return model.judged(candidates, layout_features(page_view(page), candidates))[0].layout

    return logit


def test_a_signature_is_expected_at_the_end_of_a_letter_and_a_logo_at_its_head(logit_of):
    assert logit_of("signature", place_of="signature") > 0 > logit_of("signature", place_of="logo")
    assert logit_of("logo", place_of="logo") > logit_of("logo", place_of="signature") + 3


def test_a_seal_may_be_anywhere(logit_of):
    assert logit_of("seal", place_of="logo") == logit_of("seal", place_of="signature") == 0


def test_the_features_are_those_of_the_upright_page(speckled):
    upright = layout_features(speckled, [at("logo", PLACE, speckled)])
    fed = np.rot90(speckled, -1)
    box = Box(640 - PLACE.y1, PLACE.x0, 640 - PLACE.y0, PLACE.x1)
    assert layout_features(fed, [at("logo", box, fed, turns=1)]) == pytest.approx(upright, abs=0.02)


def test_mirrored_features_are_those_of_the_mirrored_page(speckled):
    (own,) = layout_features(speckled, [at("logo", PLACE, speckled)])
    box = PLACE._replace(x0=512 - PLACE.x1, x1=512 - PLACE.x0)
    (other,) = layout_features(np.fliplr(speckled), [at("logo", box, speckled)])
    assert mirrored(own) == pytest.approx(other, abs=0.01)
    assert own != pytest.approx(other, abs=0.1)


@pytest.mark.parametrize("level", [0, 255])
def test_a_box_that_fills_a_tiny_picture_has_finite_features(level):
    pixels = np.full((3, 2), level, np.uint8)
    assert np.isfinite(layout_features(pixels, [at("signature", Box.of(pixels), pixels)])).all()
