import codecs
from dataclasses import replace
from pathlib import Path

import cv2
import numpy as np
import pytest
import zxingcpp
from PIL import ImageFont

from inkroute.errors import SetupError
from inkroute.models import Models
from inkroute.samples.ink import imprint, on_paper
from inkroute.samples.lettering import Typeface
from inkroute.samples.seals import Seal
from inkroute.strokes.learned import LearnedSeparator
from inkroute.text.phrases import contains
from inkroute.text.reader import TextReader
from inkroute.values import Box, Mark, Page, PageText, TextLine
from tests import needs
from tests.text.sheets import TEXTS, draw, page_of, texts, unread

PIXELS, LAYER = draw()


@pytest.fixture(scope="module")
def reader():
    return TextReader()


def read(reader, page, marks=()):
    return reader.read(page, unread(page, *marks))


def says(page, wanted):
    found = texts(page)
    return len(found) == len(wanted) and all(contains([a], b) for a, b in zip(found, wanted, strict=True))


@pytest.mark.parametrize("turns", range(4))
def test_a_page_is_read_in_order_whichever_way_it_was_fed(reader, turns):
    page = read(reader, page_of(PIXELS, turns=turns))
    assert says(page, TEXTS), texts(page)
    assert page.text.turns == -turns % 4
    true = page_of(PIXELS, LAYER, turns).layer
    assert all(a.box.iou(b.box) > 0.5 for a, b in zip(page.text.lines, true, strict=True))


def test_a_page_that_detection_wrongly_found_upright_is_still_read(reader):
    page = page_of(PIXELS, turns=2)
    misjudged = replace(unread(page), text=PageText(surely_upright=True))
    assert says(reader.read(page, misjudged), TEXTS)


@pytest.mark.parametrize("shape", [(1, 1), (3, 4000), (4000, 3), (900, 700)])
@pytest.mark.parametrize("level", [0, 255])
def test_a_page_without_print_has_no_lines(reader, shape, level):
    page = Page(1, np.full(shape, level, np.uint8))
    seal = Mark("seal", Box.of(page.pixels), 1)
    known = read(reader, page, marks=[seal])
    assert (known.text.lines, known.text.barcodes, known.marks[0].text) == ((), (), "")
    assert not read(reader, page).text.lines


def test_a_photographed_sheet_is_read_with_boxes_in_the_photograph(reader):
    corners = np.float32([[0, 0], [1240, 0], [1240, 1754], [0, 1754]])
    warp = cv2.getPerspectiveTransform(
        corners, np.float32([[330, 120], [1400, 240], [1420, 1880], [100, 1780]])
    )
    page = read(reader, Page(1, cv2.warpPerspective(PIXELS, warp, (1600, 2000), borderValue=70)))
    assert says(page, TEXTS)
    x, y = cv2.perspectiveTransform(np.float32([[[230, 1655]]]), warp)[0, 0]
    assert page.text.lines[-1].box.overlap(Box(int(x), int(y), int(x) + 1, int(y) + 1))


@pytest.mark.parametrize("turns", [0, 3])
def test_a_sound_layer_is_taken_as_it_is(reader, turns):
    page = page_of(PIXELS, LAYER, turns)
    assert read(reader, page).text.lines == page.layer


def test_print_that_the_layer_lacks_is_read(reader):
    page = read(reader, page_of(PIXELS, LAYER[1:]))
    assert says(page, TEXTS)
    assert page.text.lines[1:] == LAYER[1:]


@pytest.mark.parametrize(
    "spoil",
    [lambda text: codecs.encode(text, "rot13"), lambda text: "\ufffd" * len(text), lambda t: "ж" * len(t)],
)
def test_a_garbage_layer_is_not_trusted(reader, spoil):
    layer = [replace(line, text=spoil(line.text)) for line in LAYER]
    assert says(read(reader, page_of(PIXELS, layer)), TEXTS)


def test_hidden_text_is_left_out(reader):
    on_paper_only = TextLine("Attn: Legal", Box(120, 800, 260, 829))
    over_print = replace(LAYER[2], text="Attn: Legal Department")
    after_print = TextLine("12 Quay Street for the Legal Department", LAYER[3].box._replace(x1=600))
    layer = [*LAYER[:3], after_print, *LAYER[4:], on_paper_only, over_print]
    assert says(read(reader, page_of(PIXELS, layer)), TEXTS)


def test_a_layer_is_taken_for_a_script_that_the_engine_does_not_know(reader):
    font = Path(needs.module("matplotlib").get_data_path()) / "fonts" / "ttf" / "DejaVuSans.ttf"
    lines = ["Общество Южный Элеватор", "Для бухгалтерии, лично", "Счёт на оплату за июль"]
    pixels, layer = draw([(120, 100 + 50 * i, t) for i, t in enumerate(lines)], ImageFont.truetype(font, 24))
    assert texts(read(reader, page_of(pixels, layer))) == lines


def test_barcodes_are_read_with_their_place(reader):
    code = np.asarray(zxingcpp.create_barcode("CLAIM-117", zxingcpp.BarcodeFormat.QRCode).to_image(scale=6))
    pixels = PIXELS.copy()
    pixels[200 : 200 + len(code), 900 : 900 + len(code)] = code
    page = read(reader, page_of(pixels))
    (found,) = page.text.barcodes
    assert (found.text, found.format) == ("CLAIM-117", "QRCode")
    assert found.box.iou(Box(900, 200, 900 + len(code), 200 + len(code))) > 0.4


@pytest.mark.parametrize(("shape", "angle"), [("round", 0), ("round", 130), ("oval", -35), ("box", 170)])
def test_a_seal_s_words_are_read_however_it_is_turned(reader, shape, angle):
    seal = Seal(shape, 3, Typeface(), ("Harbour Mills Limited", "Export Office", "Paid"))
    crop = on_paper(imprint(seal.artwork(), np.random.default_rng(0), angle, 0.1), (30, 40, 160), margin=6)
    lines = reader.read_seal(crop).splitlines()
    assert contains(lines, "Harbour Mills Limited") and contains(lines, "Export Office"), lines


def test_tesseract_reads_through_the_same_interface():
    needs.program("tesseract")
    page = read(TextReader("tesseract"), page_of(PIXELS, turns=2))
    assert says(page, TEXTS), texts(page)
    with pytest.raises(SetupError, match="no data for the language 'xyz'"):
        TextReader("tesseract", "eng+xyz").warm_up()


def test_a_surname_under_dense_loops_is_read_more_often_once_the_signature_is_lifted(reader):
    signature, along = Mark("signature", Box(85, 1078, 368, 1172), 1), np.linspace(0, 1, 400)

    def is_read(reader, turns):
        pixels, angle = PIXELS.copy(), turns * along
        loops = np.column_stack([110 + 230 * along + 22 * np.cos(angle), 1125 + 42 * np.sin(angle)])
        cv2.polylines(pixels, [loops.astype(np.int32)], False, 0, 2)
        return contains(texts(read(reader, page_of(pixels), marks=[signature])), "Takacs")

    lifting = TextReader(load_separator=lambda: LearnedSeparator(Models()))
    lifted, plain = (sum(is_read(each, turns) for turns in range(26, 46)) for each in (lifting, reader))
    assert lifted >= plain + 3
