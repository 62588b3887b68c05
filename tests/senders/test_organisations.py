import pytest
from hypothesis import given
from hypothesis import strategies as st

from inkroute.senders import grouping
from inkroute.senders.enrol import learn
from inkroute.senders.index import SenderIndex
from inkroute.senders.records import Clue, Sender
from inkroute.values import Box
from tests.senders.sheets import US, column, invoice, letter, line, mark, named, sheet, taught

IBAN, VAT, SITE, PHONE = (
    "IBAN GB82 WEST 1234 5698 7654 32",
    "VAT No. GB 123 4567 82",
    "www.orlantools.co.uk",
    "Tel. 01632 960123",
)
OTHER_IBAN = "IBAN DE89 3704 0044 0532 0130 00"
STREET = "12 Foundry Lane"
FIRST = invoice("Orlan Tools Ltd", [STREET, "41230 Ashby", PHONE], [SITE, VAT, IBAN], marks=[mark("logo")])
ORLAN = taught("Orlan Tools", FIRST)


def test_one_document_teaches_the_name_the_numbers_and_the_logo():
    assert ORLAN.kinds == {"logo"}
    assert set(ORLAN.clues) == {
        ("name", "Orlan Tools"),
        ("line", STREET),
        ("line", "41230 Ashby"),
        ("phone", "01632 960123"),
        ("domain", "orlantools.co.uk"),
        ("tax", "GB 123 4567 82"),
        ("iban", "GB82 WEST 1234 5698 7654 32"),
    }


@pytest.mark.parametrize("name", ["City Taxi", "China Restaurant", "Metro"])
def test_a_name_that_many_firms_have_needs_something_else_of_the_sender(name):
    known = [taught(name, invoice(name, [STREET, "41230 Ashby", PHONE]))]
    elsewhere = ["9 Mill Road", "52110 Exford"]
    assert named(known, invoice(name, elsewhere, foot=[name])) is None
    assert named(known, invoice(f"{name} Exford", elsewhere)) is None
    assert named(known, invoice(name, [STREET, PHONE])) == name


def test_the_printed_name_is_learnt_when_the_given_one_is_a_code():
    assert named([taught("supplier-17", FIRST)], invoice("ORLAN TOOLS LIMITED")) == "supplier-17"


@pytest.mark.parametrize(
    "page",
    [
        invoice("0RLAN T00LS LTD"),
        invoice("Orlan Tools Exford", ["9 Mill Road", "52110 Exford", "Tel. 01632 555777"], [SITE, VAT]),
        invoice("Orlan Tools Ltd", [STREET, PHONE], [SITE, VAT, OTHER_IBAN]),
        invoice("Orlam Tools Ltd", [STREET, "+44 1632 960123"]),
        invoice("", foot=["VAT GB123456782", "accounts@orlantools.co.uk", IBAN]),
        invoice("", [STREET, "41230 Ashby", PHONE], marks=[mark("logo", {"Orlan Tools": 0.99})]),
    ],
    ids=["name", "branch", "new bank", "slip and street", "numbers", "logo and address"],
)
def test_an_organisation_is_known_by(page):
    assert named([ORLAN], page) == "Orlan Tools"


@pytest.mark.parametrize(
    "page",
    [
        invoice("Fenwick Dairy", body=["Orlan Tools Ltd", SITE, IBAN]),
        invoice("Fenwick Dairy", ["Re: Orlan Tools Ltd"]),
        invoice("Fenwick Dairy", to=["Orlan Tools Ltd", STREET, "41230 Ashby", PHONE]),
        invoice("Fenwick Dairy", [STREET, "41230 Ashby"]),
        invoice("Orlan Tools Insurance Ltd"),
        invoice("Orlam Tools Ltd"),
        invoice("Fenwick Dairy", foot=["www.fenwick.example.org", f"Your {VAT}"]),
        invoice("Fenwick Dairy", foot=["www.fenwickdairy.com", "Orlan Tools Ltd"]),
        invoice("Fenwick Dairy", foot=["www.fenwickdairy.com"], marks=[mark("logo", {"Orlan Tools": 0.99})]),
    ],
    ids=[
        "body",
        "subject",
        "addressee",
        "neighbour",
        "longer name",
        "other name",
        "customer",
        "foot",
        "dealer",
    ],
)
def test_mail_is_not_theirs_for_naming_them_as(page):
    assert named([ORLAN], page) is None


def test_the_addressee_is_never_learnt_and_its_numbers_count_for_nobody():
    ours = "VAT No. GB 999 9999 73"
    found = learn([invoice("Orlan Tools Ltd", to=[*US, ours])], "Orlan Tools", person=False)
    assert (found.clues, found.addressed) == ([Clue("name", "Orlan Tools")], [Clue("tax", "GB 999 9999 73")])
    mistaken = Sender("Orlan Tools", clues=tuple(found.addressed))
    assert named([mistaken], invoice("", foot=[ours])) == "Orlan Tools"
    assert named([mistaken], invoice("", foot=[ours]), ignored=found.addressed) is None


def test_the_letterhead_of_a_form_is_not_that_of_whoever_filled_it_in():
    def form(name):
        fields = column(["1. Name of applicant", name], 200, 600)
        head = [line("Ashby Licensing Board", 600, 70, 56), *column([STREET, PHONE], 600, 150)]
        return sheet([*head, *fields], [mark("logo")])

    applicant = taught("Fenwick Dairy", form("Fenwick Dairy"))
    assert (applicant.kinds, named([applicant], form("Orlan Tools"))) == (frozenset(), None)


def test_evidence_of_two_senders_counts_for_neither():
    fenwick = taught("Fenwick Dairy", invoice("Fenwick Dairy", foot=[IBAN]))
    assert named([ORLAN, fenwick], invoice("", foot=[IBAN])) is None
    assert named([ORLAN, fenwick], invoice("Fenwick Dairy", foot=[IBAN])) == "Fenwick Dairy"
    both = mark("logo", {"Orlan Tools": 0.999, "Fenwick Dairy": 0.95})
    assert named([ORLAN, fenwick], invoice("", marks=[both])) is None


def test_the_name_on_the_page_counts_against_another_s_logo():
    fenwick = taught("Fenwick Dairy", invoice("Fenwick Dairy"))
    page = invoice("Fenwick Dairy", marks=[mark("logo", {"Orlan Tools": 0.99})])
    found = SenderIndex([ORLAN, fenwick]).identify([page])
    assert (found.likeliest or found.sender.name, found.disputed) == ("Fenwick Dairy", {"Orlan Tools"})


def test_our_stamps_and_a_card_logo_are_not_learnt():
    marks = [
        mark("logo", box=Box(100, 2000, 250, 2100)),
        mark("seal", text="RECEIVED 3 MAR 2024"),
        mark("seal", text="Cost centre Signed off", box=Box(200, 1200, 500, 1400)),
    ]
    found = learn([invoice("Orlan Tools Ltd", marks=marks)], "Orlan Tools", person=False)
    assert (found.marks, len(found.notes)) == ([], 3)
    own = mark("seal", text="ORLAN TOOLS\nQUALITY CONTROL")
    assert learn([invoice("Orlan Tools Ltd", marks=[*marks, own])], "Orlan Tools", False).marks == [(1, own)]


def sealed(branch):
    words = Clue("seal", f"HARBOUR BANK {branch} BRANCH 12 MAY 2023")
    return Sender(branch, department=branch.lower(), kinds=frozenset(["seal"]), clues=(words,))


def imprint(words, **scores):
    return sheet([], [mark("seal", scores, words)])


def test_two_seals_that_differ_by_a_word_are_told_apart_whatever_the_date():
    both = [sealed("NORTH"), sealed("SOUTH")]
    assert named(both, imprint("HARBOUR BANK SOUTH BRANCH\n30 JUNE 2025", NORTH=0.99, SOUTH=0.98)) == "SOUTH"
    assert named(both, imprint("HARBOUR BANK", NORTH=0.99, SOUTH=0.98)) is None
    found = SenderIndex(both[:1]).identify([imprint("HARBOUR BANK SOUTH BRANCH", NORTH=0.99)])
    assert (found.sender, found.disputed) == (None, {"NORTH"})


@pytest.mark.parametrize(
    "words", ["HARBOUR BANK NORTH BRANCH 1 OCTOBER 2025", "HARB0UR BANK NOBTH", "BIEWLSVE XQ", ""]
)
def test_a_new_date_or_a_bad_reading_leaves_a_seal_matched(words):
    assert named([sealed("NORTH")], imprint(words, NORTH=0.99)) == "NORTH"


def test_unknown_senders_are_grouped_by_print_but_not_by_what_all_mail_has():
    ours = "VAT No. GB 999 9999 73"
    pages = [
        invoice("Orlan Tools Ltd", foot=[SITE, ours]),
        invoice("Fenwick Dairy Ltd", foot=[ours]),
        invoice("", foot=[SITE]),
        invoice("ORLAN TOOLS LTD"),
        letter(["Mara Quint"]),
        letter(["Mara Quint", "Director"]),
    ]
    found = grouping.group([grouping.own_clues([page]) for page in pages])
    assert [sorted(group.members) for group in found] == [[0, 2, 3], [4, 5]]
    assert found[0].clues == [Clue("name", "Orlan Tools Ltd"), Clue("domain", "orlantools.co.uk")]


@given(st.lists(st.text(max_size=40), max_size=6), st.text(min_size=1, max_size=20), st.booleans())
def test_any_text_can_be_learnt_and_weighed(texts, name, person):
    lines = [*column(texts, 900, 70), *column(texts, 200, 1630), *column(texts, 200, 2000)]
    page = sheet(lines, [mark("signature", {name: 0.6}), mark("seal", {name: 0.6}, " ".join(texts))])
    assert named([taught(name, page, person)], page) in (name, None)
