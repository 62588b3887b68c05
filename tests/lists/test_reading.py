"""Lists as offices save them."""

import json
from datetime import date

import pytest

from inkroute import InkrouteError
from tests.lists.mail import outcomes, workbook

CLEAN = 'reference,department,Claimant\nKS-2026-004711,motor,"Weiß, Jürgen"\n0047110815,life,Ito\n'
ENTRIES = {
    "KS-2026-004711": ("motor", {"Claimant": "Weiß, Jürgen"}),
    "0047110815": ("life", {"Claimant": "Ito"}),
}
SEMICOLONS = "Referenz;Abteilung;Claimant\r\nKS-2026-004711;Motor;Weiß, Jürgen\r\n0047110815;LIFE;Ito\r\n"
SAVED = {
    "clean": CLEAN.encode(),
    "semicolons and other titles": SEMICOLONS.encode("utf-8-sig"),
    "Excel's Unicode text": SEMICOLONS.replace(";", "\t").encode("utf-16"),
    "a title, empty rows and a repeated header": (
        'sep=;\nReference list "2026", by department;;\n;;\n\nREFERENCE ; Dept. ;Claimant;\n\n'
        "KS-2026-004711; motor ;Weiß, Jürgen;\n  \nREFERENCE ; Dept. ;Claimant;\n0047110815;life;Ito;\n;;;"
    ).encode(),
    "kept as text": CLEAN.replace("0047110815", '"=""0047110815"""').replace("\n", "\r").encode(),
    "a workbook whose formats hold the zeros": workbook(
        ["Open claims"],
        [],
        ["Claimant", "Department", "Ref"],
        ["Weiß, Jürgen", "motor", 2026004711],
        ["Ito", "life", 47110815],
        formats={"C4": '"KS-"0000\\-000000', "C5": "0000000000"},
    ),
}


def listed(room):
    return {each.reference: (each.department, json.loads(each.details)) for each in room.references()}


def refusal(work, *arguments, **options):
    with pytest.raises(InkrouteError) as caught:
        work(*arguments, **options)
    return caught.value


def test_a_list_gives_the_same_entries_however_it_was_saved(room):
    room.import_references(SAVED["clean"])
    assert listed(room) == ENTRIES
    for how, file in SAVED.items():
        report = room.import_references(file, replace=True)
        assert (report.counts, listed(room)) == ({"unchanged": 2}, ENTRIES), how


def test_a_code_page_is_named_and_never_guessed(room):
    file = ("reference,department\n" + "4711,motor\n" * 30_000 + "0815,schäden\n").encode("cp1252")
    assert "line 30002: the byte 0xE4" in refusal(room.import_references, file).message
    assert room.import_references(file, encoding="cp1252").new_departments == ["motor", "schaden"]
    assert refusal(room.import_references, file, encoding="hex").code == "bad_encoding"


def test_numbers_that_a_spreadsheet_reformatted_are_restored_or_rejected(room):
    cells = ("4711001.0", '"4,711,002.00"', "4.711003E+06", "1.23457E+11", "12-Mar", "20E1234")
    file = "\n".join(["reference", *cells]).encode()
    report = room.import_references(file, to="motor", skip_rejected=True)
    assert set(listed(room)) == {"4711001", "4711002", "4711003", "20E1234"}
    assert [each.row for each in report.rows if each.outcome == "rejected"] == [5, 6]
    book = workbook(["reference"], [123456789012], [1234567890123456789], [date(2026, 3, 12)])
    tried = room.import_references(book, to="motor", dry_run=True)
    assert outcomes(tried) == [(2, "added"), (3, "rejected"), (4, "rejected")]
    assert tried.rows[0].entry == "123456789012"


def test_a_list_that_has_lost_its_zeros_updates_the_same_entries(room):
    room.import_references(b"reference,department\n0047110815,life\n")
    assert outcomes(room.import_references(b"reference,department\n47110815,motor\n")) == [(2, "changed")]
    assert listed(room) == {"0047110815": ("motor", {})}


def test_one_rejected_row_stores_nothing_and_a_trial_names_each(room):
    file = b"reference,department\nA-1001,motor\nA-1002,#N/A\n"
    file += b"A 1001,life\nA-1003,life,extra\n,life\nA-1001,motor\n"
    assert "Row 3: It has no department" in refusal(room.import_references, file).message
    tried = room.import_references(file, dry_run=True)
    assert outcomes(tried) == [(2, "added"), *((row, "rejected") for row in (3, 4, 5, 6))]
    assert (listed(room), room.departments(), tried.stored) == ({}, [], False)


@pytest.mark.parametrize(
    ("file", "code", "remedy"),
    [
        (b"", "empty", None),
        (b"claimant,department\nIto,life\n", "no_header", {"columns": {"reference": "Claimant"}}),
        (
            b"Claim no,Policy no,Team\nA-1001,P-77001,motor\n",
            "ambiguous_column",
            {"columns": {"reference": "claim no"}},
        ),
        (b"Schadennummer;Schadendatum\nA-1001;01.02.2026\n", "no_header", {"to": "motor"}),
        (workbook(["reference", "to"], ["A-1001", "life"], sheets="ab"), "several_sheets", {"sheet": "b"}),
        (b'reference,department\n"A-1001,motor\nA-1002,life\n', "bad_quotes", None),
        (workbook(["reference"])[:900], "unsupported", None),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_a_file_that_is_unclear_is_refused_with_a_remedy_that_works(room, file, code, remedy):
    assert refusal(room.import_references, file).code == code
    if remedy:
        assert room.import_references(file, **remedy).counts["added"] == 1


def test_a_failed_export_does_not_empty_the_list(room):
    room.import_references(CLEAN.encode())
    for file in (b"reference,department\n", b"reference,department\nA-1001,motor\n0047110815,\n"):
        assert refusal(room.import_references, file, replace=True, skip_rejected=True).code == "not_whole"
    assert listed(room) == ENTRIES
