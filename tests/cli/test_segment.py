import json

import numpy as np
import pytest
from click.testing import CliRunner
from PIL import Image, ImageDraw

from inkroute.errors import SetupError
from inkroute.samples.ink import on_paper
from inkroute.samples.signatures import design_writer
from inkroute_workers.cli.main import cli


def signed(path, seed=0):
    """A signature with a typed name under it, in the last 30 rows."""
    rng = np.random.default_rng(seed)
    hand = on_paper(design_writer(rng).sign(rng), margin=4)
    crop = Image.fromarray(np.pad(hand, ((0, 30), (0, 0)), constant_values=255))
    ImageDraw.Draw(crop).text((4, len(hand)), "Managing Director", 0, font_size=22)
    path.parent.mkdir(exist_ok=True)
    crop.save(path)
    return path


def segment(*words):
    result = CliRunner().invoke(cli, ["segment", *map(str, words), "--json"], catch_exceptions=False)
    return result.exit_code, [json.loads(line) for line in result.stdout.splitlines()]


@pytest.mark.parametrize("method", ["default", "paper"])
def test_both_layers_are_written_black_on_white_at_the_size_of_the_crop(tmp_path, monkeypatch, method):
    monkeypatch.setenv("INKROUTE_METHOD", method)
    status, [line] = segment(crop := signed(tmp_path / "a.b.png"), "--out", tmp_path / "new" / "out")
    assert (status, line["signature"]) == (0, str(tmp_path / "new" / "out" / "a.b.signature.png"))
    hand, typed = (np.array(Image.open(line[layer])) == 0 for layer in ("signature", "print"))
    assert hand.shape == typed.shape == np.array(Image.open(crop)).shape
    assert hand[:-30].sum() > 4 * typed[:-30].sum()
    assert typed[-30:].sum() > 4 * hand[-30:].sum()


def test_bad_files_get_their_errors_and_the_rest_are_done(tmp_path):
    (tmp_path / "text.png").write_text("not a picture")
    page = Image.new("L", (50, 50), 255)
    page.save(tmp_path / "two.tif", save_all=True, append_images=[page])
    bad = [tmp_path / name for name in ("text.png", "missing.png", "two.tif")]
    status, lines = segment(*bad, signed(tmp_path / "good.png"), "--out", tmp_path / "out")
    assert (status, [bool(line["error"]) for line in lines]) == (1, [True, True, True, False])
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == [
        "good.print.png",
        "good.signature.png",
    ]


def test_crops_with_one_stem_do_not_overwrite_each_other(tmp_path):
    crops = [signed(tmp_path / name) for name in ("x/a.png", "y/A.jpg", "y/a-2.png")]
    _, lines = segment(*crops, "--out", tmp_path)
    assert [line["print"] for line in lines] == [
        str(tmp_path / f"{stem}.print.png") for stem in ("a", "A-3", "a-2")
    ]


def test_a_second_run_does_not_take_the_layers_of_the_first_for_crops(tmp_path):
    signed(tmp_path / "a.png")
    assert segment(tmp_path, "--out", tmp_path) == segment(tmp_path, "--out", tmp_path)


def test_a_folder_that_cannot_be_made_is_named(tmp_path):
    crop = signed(tmp_path / "a.png")
    with pytest.raises(SetupError, match="--out"):
        segment(crop, "--out", crop / "out")
