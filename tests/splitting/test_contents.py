"""The cover of a file, what came with it, and what did not."""

from dataclasses import replace

import pytest

from inkroute.values import Box, Mark
from tests.facts.letters import TEXT, US, bill, column, envelope, in_a_file, letter, to
from tests.splitting.test_cutter import cutter
from tests.text.sheets import already_read

LAWYER = column(("Quill and Partners LLP", "8 Court Street, Lawton LW2 9QQ", "Tel. 020 7946 0018"), 120, 80)
DOCTOR = column(("Dott.ssa Lia Ferro", "Via Mazzini 8", "40121 Bologna"), 120, 80)
PATIENT = ("Sig. Piero Conti", "Via Verdi 3", "40122 Bologna")
TERMS = already_read([(120, 90, "Algemene voorwaarden"), *column(TEXT * 9, 120, 170)])
SLIP = already_read(column(("Mr. Dugan", "8th floor"), 120, 100))


def sorted_out(*pages):
    return cutter().contents(in_a_file(*pages))


def numbers(pages):
    return [page.number for page in pages]


def cuts(*pages):
    return [(part.pages, part.sure) for part in cutter().cut(in_a_file(*pages))]


def sheet(number, reference=70411):
    """One side of a bill of two pages."""
    foot = [(980, 1660, f"Page {number} of 2")]
    if number == 1:
        return bill(title=f"Invoice {reference}", more=foot)
    rows = column((f"Invoice {reference}", "", "Carried forward 100.00", "Total 140.00"), 120, 90)
    return already_read([*(row for row in rows if row[2]), *foot])


def signed(page, name):
    lines = [(line.box.x0, line.box.y0, line.text) for line in page.text.lines]
    signature = Mark("signature", Box(120, 1240, 400, 1320), 0.9)
    return replace(already_read([*lines, (120, 1330, name)]), marks=(signature,))


@pytest.mark.parametrize("front", [envelope(), SLIP, TERMS])
def test_the_cover_is_the_first_page_after_an_envelope_a_slip_or_the_terms(front):
    found = sorted_out(front, bill())
    assert (numbers(found.own), found.strays) == ([2], ())


def test_an_envelope_alone_has_no_cover():
    found = sorted_out(envelope())
    assert (found.own, numbers(found.wrapping)) == ((), [1])


def test_a_bill_is_an_enclosure_only_if_the_letter_announces_it():
    announced = sorted_out(letter(head=LAWYER, body=[*TEXT, "The invoice is enclosed."]), bill())
    assert (numbers(announced.own), numbers(announced.enclosed), announced.strays) == ([1], [2], ())
    silent = sorted_out(letter(head=LAWYER), bill())
    assert [part.pages for part in silent.parts] == [(1,), (2,)]


def test_announcing_one_enclosure_does_not_make_a_stranger_s_page_that_one():
    certificate = bill(PATIENT, head=DOCTOR, title="Certificato medico")
    (stray,) = sorted_out(bill(body=["Enclosure: delivery note"]), certificate).strays
    assert (stray.page.number, stray.why) == (2, "is addressed to somebody else")


def test_a_sender_s_delivery_note_and_terms_stay_with_their_bill():
    note = bill(
        ("Nordfeld Depot", "Unit 7, Ring Road", "Lawton LW8 2AA"), title="Delivery note for invoice 70411"
    )
    found = sorted_out(bill(), note, TERMS)
    assert (found.strays, found.enclosed) == ((), ())


@pytest.mark.parametrize(
    "second", [letter(to("Payroll")), letter(PATIENT), letter(("Private", "Mr Ito", *US))]
)
def test_a_sender_s_second_letter_to_somebody_else_is_a_stray(second):
    assert [stray.page.number for stray in sorted_out(letter(), second).strays] == [2]
    assert sorted_out(letter(), letter()).strays == ()


def test_a_sender_s_second_bill_to_another_unit_is_a_stray():
    assert sorted_out(bill(), bill(to("Works Council"), title="Invoice 80522")).strays


def test_colleagues_letters_on_one_letterhead_are_not_one_sender_s():
    first = signed(letter(), "Imre Takacs")
    assert sorted_out(first, signed(letter(), "Olga Lindqvist")).strays
    assert not sorted_out(first, first).strays


def test_two_people_s_copies_of_one_form_are_not_one_sender_s():
    def form(name, date):
        filled = [f"Name: {name}", f"Date: {date}", "Attach further sheets to this form", "Signature"]
        return letter(body=filled, subject=["Application form"])

    assert sorted_out(form("Imre Takacs", "03.02.2025"), form("Olga Lindqvist", "05.02.2025")).strays


def test_a_slip_holds_no_file_and_hides_no_second_document():
    assert sorted_out(letter(), SLIP).strays == ()
    parts = sorted_out(SLIP, letter(head=LAWYER), SLIP, bill()).parts
    assert (len(parts), parts[0].pages[:2], parts[-1].pages[-1]) == (2, (1, 2), 4)


def test_what_a_person_has_joined_to_the_cover_still_does_not_speak():
    found = sorted_out(letter(head=LAWYER), bill()).as_one()
    assert (numbers(found.own), numbers(found.enclosed), found.parts) == ([1], [2], ())


def test_a_sheet_fed_back_first_is_one_document_with_its_front_as_the_cover():
    found = sorted_out(sheet(2), sheet(1))
    assert (numbers(found.own), found.strays) == ([2, 1], ())


@pytest.mark.parametrize("first", [(1, 2), (2, 1)])
@pytest.mark.parametrize("second", [(1, 2), (2, 1)])
def test_a_stack_is_cut_alike_whichever_side_of_a_sheet_comes_first(first, second):
    pages = [*(sheet(number) for number in first), *(sheet(number, 80522) for number in second)]
    assert [pages for pages, _ in cuts(*pages)] == [(1, 2), (3, 4)]


def test_an_envelope_goes_with_the_mail_behind_it_or_at_the_end_of_a_stack_with_that_before():
    one, other = letter(head=LAWYER), bill()
    assert cuts(envelope(), one, envelope(), other) == [((1, 2), True), ((3, 4), True)]
    assert cuts(one, envelope(), other, envelope()) == [((1, 2), True), ((3, 4), True)]


def test_no_part_is_sure_if_the_envelopes_do_not_show_which_way_they_go():
    assert not any(sure for _, sure in cuts(envelope(), letter(head=LAWYER), envelope(), bill(), envelope()))
