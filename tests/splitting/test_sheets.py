from itertools import product

import cv2
import numpy as np
import pytest
import zxingcpp
from click.testing import CliRunner
from PIL import Image, ImageDraw, ImageFont

from inkroute.pages import read_pages
from inkroute.samples.signatures import design_writer
from inkroute.splitting.ink import blobs_of
from inkroute.splitting.printing import draw_sheet
from inkroute.splitting.sheets import inspect
from inkroute_workers.cli.commands.separator import command

WIDTH, HEIGHT, DPI = 1654, 2339, 200
CODES = ("PATCHT",)


def written(*lines, size=30, place=(200, 300), ink=0):
    sheet = Image.new("L", (WIDTH, HEIGHT), 255)
    ImageDraw.Draw(sheet).multiline_text(
        place, "\n".join(lines), ink, ImageFont.load_default(size), spacing=20
    )
    return np.array(sheet)


@pytest.fixture(scope="module")
def front():
    return written(*["We confirm the terms that were agreed at our meeting, and enclose the papers."] * 30)


def worn_back():
    """Dust, specks, an edge shadow, a skewed corner, punched holes, a staple and a fold."""
    rng, back = np.random.default_rng(0), written()
    back[rng.random(back.shape) < 2e-4] = 0
    back[:, :14] = 0
    cv2.fillPoly(back, [np.array([(0, HEIGHT), (WIDTH, HEIGHT), (WIDTH, HEIGHT - 70)])], 0)
    for y in (850, 1480):
        cv2.circle(back, (95, y), 24, 0, -1)
    for place in ((600, 700), (1200, 1900)):
        cv2.circle(back, place, 6, 0, -1)
    cv2.line(back, (70, 130), (130, 70), 0, 4)
    cv2.line(back, (0, 780), (WIDTH, 790), 90, 2)
    return back


def turned(pixels, degrees):
    return np.array(Image.fromarray(pixels).rotate(degrees, Image.Resampling.BILINEAR, fillcolor=255))


def test_a_worn_back_is_blank_at_any_resolution():
    for scale in (0.5, 1, 1.5):
        assert inspect(
            cv2.resize(worn_back(), None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA), "auto"
        ).blank


def test_print_that_shows_through_is_not_content(front):
    rng, mirrored = np.random.default_rng(0), front[:, ::-1]
    dots = np.where((mirrored < 128) & (rng.random(front.shape) < 0.03), 0, 255).astype(np.uint8)
    shade = 1 - 0.2 * (1 - cv2.GaussianBlur(mirrored, (0, 0), 1.5) / 255)
    tinted = shade[..., None] * (235, 225, 190) + rng.normal(0, 3, (*front.shape, 1))
    for mode in ("none", "auto"):
        assert inspect(dots, mode).blank
        assert inspect(tinted.clip(0, 255).astype(np.uint8), mode).blank


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("Please pay by Friday.", {}),
        ("Void", {"size": 22}),
        ("In pencil", {"ink": 160}),
        ("Page 2 of 2", {"size": 22, "place": (1420, 2230)}),
        ("COPY", {"size": 70, "place": (700, 80)}),
    ],
)
def test_a_page_with_one_line_is_not_blank(text, options):
    assert not inspect(np.minimum(worn_back(), written(text, **options)), "auto").blank


def test_a_page_with_only_a_signature_is_not_blank():
    rng, page = np.random.default_rng(0), written()
    ink = design_writer(rng, "A. Sample").sign(rng)
    page[1500 : 1500 + ink.shape[0], 300 : 300 + ink.shape[1]] = 255 - 140 * ink
    assert not inspect(page, "auto").blank


@pytest.mark.parametrize("shape", [(1, 1), (3, 900), (900, 3), (40, 40)])
def test_any_size_of_picture_can_be_inspected(shape):
    for mode in ("none", "check", "auto"):
        assert inspect(np.full(shape, 255, np.uint8), mode, CODES).blank
        assert not inspect(np.zeros(shape, np.uint8), mode, CODES).blank
        noise = np.random.default_rng(0).integers(0, 256, shape, np.uint8)
        assert not inspect(noise, mode, CODES).separator


def bars(*inches, length=2.5):
    page, x = written(), 200
    for width in inches:
        page[150 : 150 + int(length * DPI), x : x + round(width * DPI)] = 0
        x += round((width + 0.08) * DPI)
    return page


@pytest.mark.parametrize("widths", [(0.08, 0.2, 0.08, 0.2), (0.2, 0.08, 0.08, 0.2), (0.2, 0.08, 0.2, 0.08)])
def test_patch_codes_t_2_and_3_separate_however_they_are_fed(widths):
    for page in (bars(*widths), np.rot90(bars(*widths)), turned(bars(*widths), 3)):
        assert inspect(page, "separators").separator


def test_other_bars_do_not_separate(front):
    toggle, even, short = (
        bars(0.08, 0.2, 0.2, 0.08),
        bars(*[0.14] * 4),
        bars(0.08, 0.2, 0.08, 0.2, length=0.5),
    )
    for page in (toggle, even, short, bars(*[0.08, 0.2] * 5), front):
        assert not inspect(page, "auto", CODES).separator


@pytest.mark.parametrize("form", ["Code39", "Code128", "QRCode", "DataMatrix"])
def test_only_a_configured_code_separates(form):
    def page_with(text):
        code = zxingcpp.create_barcode(text, getattr(zxingcpp.BarcodeFormat, form))
        symbol, page = (
            np.array(zxingcpp.write_barcode_to_image(code, 4 if "Code" in form[:4] else 12)),
            written(),
        )
        page[900 : 900 + symbol.shape[0], 400 : 400 + symbol.shape[1]] = symbol
        return turned(page, 1.5)

    assert inspect(page_with("PATCHT"), "separators", ("other", "patcht")).separator
    assert not inspect(page_with("PATCHT2"), "separators", CODES).separator
    assert not inspect(page_with("PATCHT"), "none", CODES).separator


def test_mail_that_bears_a_separator_s_code_is_kept_and_opens_a_document(front):
    sticker = np.array(zxingcpp.write_barcode_to_image(zxingcpp.create_barcode("PATCHT", zxingcpp.QRCode), 8))
    note = written(*["Please cancel my policy at the end of this month, and confirm it."] * 3)
    note[40 : 40 + len(sticker), 1200 : 1200 + len(sticker)] = sticker
    patched = np.minimum(np.roll(front, 500, axis=0), bars(0.08, 0.2, 0.08, 0.2))
    for page, mode in product((note, patched), ("check", "auto", "separators")):
        sheet = inspect(page, mode, CODES)
        assert sheet.opens and sheet.cues and not sheet.separator
    assert not inspect(front, "auto", CODES).opens
    for code in ("PATCHT", "NEXT-DOCUMENT-0001", "x" * 200):
        assert inspect(np.array(draw_sheet(code).convert("L")), "auto", (code,)).separator


def test_the_printed_sheet_is_a_separator_by_its_patch_code_and_by_its_barcode(tmp_path):
    out = tmp_path / "sheet.pdf"
    assert CliRunner().invoke(command, [str(out), "--code", "NEXT-1", "--paper", "letter"]).exit_code == 0
    (page,) = read_pages(out)
    assert inspect(page.pixels, "check").separator
    assert [found.text for found in zxingcpp.read_barcodes(page.pixels)] == ["NEXT-1"] * 2
    assert CliRunner().invoke(command, [str(out)]).exception.code == "unwritable"


def test_a_code_that_no_barcode_can_hold_is_printed_as_a_qr_code():
    found = zxingcpp.read_barcodes(draw_sheet("Trennblatt Büro").convert("L"))
    assert [each.text for each in found] == ["Trennblatt Büro"]


@pytest.mark.parametrize("step", [2, 4, 50])
def test_every_dot_of_a_screen_is_a_blob_however_many_there_are(step):
    mask = np.zeros((1000, 900), np.uint8)
    mask[::step, ::step] = 1
    assert len(blobs_of(mask)) == mask.sum()
