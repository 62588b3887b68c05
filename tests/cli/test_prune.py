import json

import numpy as np
import pytest
from click.testing import CliRunner

from inkroute.common.imaging import encode_png
from inkroute.samples.capitals import write_capitals
from inkroute_workers.cli.main import cli
from tests.pruning.pens import lines, scribble


@pytest.fixture
def prune(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for writer, name in enumerate(["ito", "[red]moreau"]):
        (folder := tmp_path / "writers" / name).mkdir(parents=True)
        (folder / "1.csv").write_text(lines(scribble(writer)))
        (folder / ".DS_Store").write_bytes(b"\0\1")
    (tmp_path / "query.csv").write_text(lines(scribble(1, 5)))
    return lambda *words: CliRunner().invoke(cli, ["prune", *words])


def test_a_bad_pen_file_gets_its_error_and_the_others_go_on(prune):
    result = prune("pen", "gone.csv", "query.csv", "--references", "writers", "--top", "1", "--json")
    gone, found = map(json.loads, result.stdout.splitlines())
    assert (result.exit_code, gone["error"]["code"]) == (1, "unreadable")
    assert (found["query"], [each["name"] for each in found["candidates"]]) == ("query.csv", ["[red]moreau"])


def test_a_bad_reference_stops_the_run_by_name(prune, tmp_path):
    (tmp_path / "writers/ito/2.csv").write_text("1,1")
    assert "2.csv has only 1 distinct point" in str(
        prune("pen", "query.csv", "--references", "writers").exception
    )


def test_people_get_a_table_that_says_how_much_it_leaves_out(prune, tmp_path):
    (tmp_path / "word.png").write_bytes(encode_png(write_capitals("boston", np.random.default_rng(0))))
    (tmp_path / "towns.txt").write_text("\n".join(["Boston", *"αβγδεζηθικλ"]), "utf-16")
    result = prune("words", "word.png", "--lexicon", "towns.txt")
    assert result.exit_code == 0
    assert "Boston" in result.stdout
    assert "and 2 more" in result.stdout


def test_a_lexicon_in_a_code_page_is_read_once_that_is_named(prune, tmp_path):
    (tmp_path / "word.png").write_bytes(encode_png(write_capitals("eskisehir", np.random.default_rng(0))))
    (tmp_path / "towns.txt").write_text("Eskişehir", "cp1254")
    command = "words", "word.png", "--lexicon", "towns.txt"
    assert "--encoding" in str(prune(*command).exception)
    assert "Eskişehir" in prune(*command, "--encoding", "cp1254").stdout
    assert "is not an encoding" in prune(*command, "--encoding", "hex").stderr
