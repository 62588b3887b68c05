"""A labelled folder as people really save it."""

import numpy as np
import pytest
from PIL import Image

from inkroute.errors import InputError
from inkroute.training import datasets
from inkroute.training.recognition.marks import read_ink
from inkroute.values import Box


def write(path, text, encoding="utf-8"):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding)
    return path


def test_what_file_managers_leave_among_pictures_is_passed_over(tmp_path):
    for name in ("ada/1.PNG", "ada/._1.PNG", "ada/.DS_Store", "ada/Thumbs.db", "notes.txt", "ben/1.tif"):
        write(tmp_path / name, "")
    assert datasets.pictures(tmp_path) == [tmp_path / "ada/1.PNG", tmp_path / "ben/1.tif"]
    assert datasets.pictures(tmp_path / "absent") == []


def test_a_signature_on_a_transparent_ground_is_read_on_white_paper(tmp_path):
    pixels = np.zeros((40, 90, 4), np.uint8)
    pixels[18:22, 10:80, 3] = 255
    Image.fromarray(pixels).save(tmp_path / "1.png")
    assert np.array_equal(datasets.read_grey(tmp_path / "1.png"), 255 - pixels[..., 3])


@pytest.mark.parametrize("read", [datasets.read_grey, read_ink])
def test_a_damaged_picture_is_named(tmp_path, read):
    with pytest.raises(InputError, match=r"broken\.png"):
        read(write(tmp_path / "broken.png", "not a picture"))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_tables_read_the_same_as_a_spreadsheet_saves_them(tmp_path, encoding):
    write(tmp_path / "mail/post/train.tsv", "file\tsender\r\nä.pdf\tMüller\r\n", encoding)
    write(tmp_path / "words/train.tsv", 'file\twriter\ttext\r\n1.png\t7\t"\r\n2.png\t8\tKöln\r\n', encoding)
    filings = tmp_path / "filing_signatures"
    write(filings / "train.tsv", 'file\tregistrant\tbox\r\n1.png\tMüller\t"1,2,30,40"\r\n', encoding)
    assert datasets.mail_files(tmp_path) == [("post", tmp_path / "mail/post/ä.pdf")]
    assert [word[1:] for word in datasets.words(tmp_path)] == [('"', "7"), ("Köln", "8")]
    assert datasets.boxes_by_firm(tmp_path) == {"Müller": [(filings / "train/1.png", Box(1, 2, 30, 40))]}


def test_words_need_no_writer(tmp_path):
    write(tmp_path / "words/train.tsv", "picture\tword\n1.png\tEly")
    assert datasets.words(tmp_path) == [(tmp_path / "words/train/1.png", "Ely", "")]


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("file,registrant,box\n1.png,Ash,0", "without a `file`"),
        ("file\tregistrant\tbox\n1.png\tAsh", "without a `box`"),
        ("file\tregistrant\tbox\n1.png\tAsh\t1,2,3", "the box of 1.png is '1,2,3'"),
    ],
)
def test_a_faulty_table_gets_its_cause(tmp_path, table, cause):
    write(tmp_path / "filing_signatures/train.tsv", table)
    with pytest.raises(InputError, match=cause):
        datasets.boxes_by_firm(tmp_path)
