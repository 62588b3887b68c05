from inkroute.catalog.schema.search import page_words
from inkroute.catalog.search import words
from inkroute.catalog.search.listing import Filter, listing
from inkroute.mailroom.flow import local
from inkroute.mailroom.records import person_search
from inkroute.text.folding import words as folded
from inkroute.text.matching.personal_name import PersonalName
from inkroute.text.matching.query import parse_query, places, searchable_words
from inkroute.values import Box, MarkedPage, PageText, TextLine
from tests.mailroom.test_word_search import store

LINES = [
    "Michael Köhler und Frau Juergens, Bauer",
    "Summe 12.480,75 EUR, Porto 19,90, Zoll 2 310,00",
    "Position 7",
    "45 Kisten, a pot for Michal",
    "IBAN NL91 ABNA 0417 1643 00 oder BE68539007547034",
    "H|P|7|3|0|5|1",
    "계약서를 보냅니다",
]
PAGE = MarkedPage(
    1,
    1000,
    1400,
    (),
    text=PageText(tuple(TextLine(text, Box(0, 40 * n, 900, 40 * n + 30)) for n, text in enumerate(LINES))),
)
FOUND = {
    0: ["Koehler", "Köhler", "kohler", "Jürgens", '"Michael Koehler"', "Koehl*"],
    1: ["12480.75", "12,480.75", "12.480,75", '"12 480,75"', "19.90", "2310,00"],
    4: ["NL91ABNA0417164300", "nl91 abna 0417 1643 00", "BE68 5390 0754 7034", "0417"],
    6: ["계약서"],
}


def index(desk, its_words):
    id_ = store(desk, "a.tif", ["Invoice"])
    with desk.services.catalog.writing() as db:
        db.execute(page_words.delete())
        words.put(db, id_, 1, its_words)

    def finds(typed):
        with desk.services.catalog.reading() as db:
            return words.matching_pages(db, typed, 5) == [(id_, 1)]

    return finds


def test_a_search_finds_and_places_every_usual_spelling(desk):
    finds = index(desk, searchable_words(PAGE))
    for line, searches in (FOUND | {5: ["HP73051"]}).items():
        for typed in searches:
            assert finds(typed), typed
            assert {place.text for place in places(PAGE, parse_query(typed))} == {LINES[line]}, typed
    assert not any(map(finds, ["9,90", "7,45", "480,75", "Baur", "NL91ABNA0417164301", "HP7305"]))


def test_an_e_is_taken_for_an_umlaut_only_where_one_is_printed(desk):
    finds = index(desk, searchable_words(PAGE))
    for typed in ("poet", "poet*", '"a poet"', '"for Michael"', '"koehler michael"'):
        assert not finds(typed) and not places(PAGE, parse_query(typed)), typed
    gone = PersonalName("Michael Koehler").replaced(["Michal Köhler", "Michael Köhler"], "X")
    assert gone == ["Michal Köhler", "X"]


def test_a_person_is_found_on_a_page_by_their_umlaut_written_out(desk):
    texts = ("Notice for Anne Müller and Michal Novak", "Notice for Michael Ito from Novak Ltd")
    ids = [
        local.ingest(desk.services, text.encode(), "a.txt", "test", index=True).document.id for text in texts
    ]
    for name, expected in (("Anne Mueller", ids[:1]), ("Michael Novak", [])):
        assert [item.id for item in person_search.search(desk.services, PersonalName(name)).items] == expected


def test_a_file_name_is_found_by_its_umlauts_written_out_and_no_further(desk):
    ids = [store(desk, name, [name]) for name in ("Kündigung.tif", "pot.tif")]
    with desk.services.catalog.reading() as db:
        found = [[each.id for each in listing(db, Filter(text=typed))] for typed in ("kuendigung", "poet")]
    assert found == [ids[:1], []]


def test_a_page_that_format_2_indexed_is_found_in_those_spellings_too(desk):
    finds = index(desk, folded(" ".join(LINES)))
    assert [typed for searches in FOUND.values() for typed in searches if not finds(typed)] == []
    assert not finds("9,90")
