import cv2
import numpy as np
import pytest
from PIL import Image, ImageDraw, ImageFont

from inkroute.models import Models
from inkroute.text.ocr.engine import EngineChoice
from inkroute.text.ocr.ppocr import PpOcr
from inkroute.text.ocr.quick import CALIBRATION_FILE
from inkroute.text.ocr.vocabulary import Vocabulary
from inkroute.text.reader import load_engine

LINE = "Please remit the balance to Quorvane Holdings today"
FONT = ImageFont.load_default(32)


@pytest.fixture(scope="module")
def engine():
    return load_engine(EngineChoice(), Models())


@pytest.fixture
def second_readings(monkeypatch):
    widths, letters = [], PpOcr.letters
    monkeypatch.setattr(
        PpOcr,
        "letters",
        lambda self, strip, **given: widths.append(strip.shape[1]) or letters(self, strip, **given),
    )
    return widths


def strip(text):
    image = Image.new("L", (round(FONT.getlength(text)) + 20, 48), 255)
    ImageDraw.Draw(image).text((10, 4), text, 0, FONT)
    return np.array(image)


def test_clean_print_is_read_by_the_quick_reader_alone(engine, second_readings):
    lines = [LINE, "IBAN DE89 3704 0044 0532 0130 00", "Total 11,000.00 EUR"]
    readings = engine.read([strip(line) for line in lines], thorough=True)
    assert [reading.text.replace(" ", "") for reading in readings] == [n.replace(" ", "") for n in lines]
    assert min(reading.score for reading in readings) > 0.95
    assert not second_readings


def test_only_the_smudged_part_of_a_line_is_read_again(engine, second_readings):
    pixels = strip(LINE)
    left, right = (10 + round(FONT.getlength(LINE[: LINE.index(word)])) for word in ("Quorvane", " Holdings"))
    pixels[:, left:right] = cv2.GaussianBlur(pixels[:, left:right], (0, 0), 4.5)
    (reading,) = engine.read([pixels], thorough=True)
    assert reading.text.startswith("Please remit the balance") and reading.text.endswith("today")
    assert 0 < sum(second_readings) < pixels.shape[1] / 2


def test_a_line_is_read_alike_whatever_is_read_with_it(engine):
    others = [strip("0000 ,,,"), np.zeros((48, 3), np.uint8), np.full((48, 9000), 255, np.uint8)]
    readings = engine.read([*others, strip(LINE), *others])
    assert len(readings) == 7 and readings[3].text == LINE


def test_a_common_word_is_likelier_right_than_a_slip_with_the_same_odds():
    fitted = Models().arrays(CALIBRATION_FILE)
    vocabulary, odds = Vocabulary(fitted["vocabulary"], fitted["words"]), [0.93] * 9
    assert (
        vocabulary.odds("Rechnung,", odds)
        > vocabulary.odds("4711-0815", odds)
        > vocabulary.odds("Reclmung,", odds)
    )
