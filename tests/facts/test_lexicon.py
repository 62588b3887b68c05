from pathlib import Path

import pytest
import yaml

from inkroute.facts import layout, lexicon
from inkroute.text.folding import fold

TOPICS = sorted(Path(lexicon.__file__).parent.glob("*.yaml"))


@pytest.mark.parametrize("topic", TOPICS, ids=lambda path: path.stem)
def test_every_phrase_finds_itself(topic):
    for key in yaml.load(topic.read_text("utf-8"), yaml.CBaseLoader):
        listed = lexicon.phrases(f"{topic.stem}.{key}")
        assert [each for each in listed.words if not listed.fills(each.replace("*", "x"))] == []


@pytest.mark.parametrize("text", ["Mit freundlichen Grüßen", "MIT FREUNDLICHEN GRUESSEN,", "Distinti saluti"])
def test_case_accents_and_written_out_umlauts_do_not_count(text):
    assert layout.is_closing(fold(text))


@pytest.mark.parametrize(
    ("text", "greets"),
    [
        ("Sehr geehrter Herr Roth,", True),
        ("Madame,", True),
        ("Madame Roux", False),
        ("Dearborn Mills", False),
    ],
)
def test_a_salutation_is_a_whole_word_that_opens_the_line(text, greets):
    assert layout.is_salutation(fold(text)) == greets


@pytest.mark.parametrize(
    "text", ["D-50667 Köln", "1012 AB Amsterdam", "00-950 Warszawa", "Dayton, OH 45402", "Leeds LS1 4AP"]
)
def test_postcodes_of_several_countries(text):
    assert layout.has_postcode(fold(text))
    assert not layout.has_postcode(fold("Invoice 2026 of 12 March"))
