"""Strangers who have something of a known sender's, and examples that could teach the wrong thing."""

from dataclasses import replace

import pytest

from inkroute.facts.reading import read_facts
from inkroute.senders.enrol import learn
from inkroute.senders.index import SenderIndex, document_keys, sender_keys
from inkroute.senders.records import Clue, Sender
from inkroute.values import Box
from tests.senders.sheets import column, invoice, line, mark, named, sheet, taught

HEAD = ["Kerkstraat 14", "3511 AB Utrecht", "Tel. 030 2345671"]
FOOT = ["www.veldhorst.nl", "BTW NL004495445B01", "IBAN NL91 ABNA 0417 1643 00"]
ELSEWHERE = ["Via Orsini 3", "40121 Bologna", "Tel. 051 7788123"]
OTHERS = ["www.altrove.it", "P.IVA 00743110157", "IBAN IT60 X054 2811 1010 0000 0123 456"]
VELDHORST = taught("Veldhorst", invoice("Veldhorst B.V.", HEAD, FOOT, marks=[mark("logo")]))


def test_their_own_next_invoice_is_all_but_certain():
    assert SenderIndex([VELDHORST]).identify([invoice("Veldhorst B.V.", HEAD, FOOT)]).sender.score > 0.999


@pytest.mark.parametrize(
    "page",
    [
        invoice("Veldhorst B.V.", ELSEWHERE, OTHERS),
        invoice("Hotel Veldhorst", ELSEWHERE, OTHERS),
        invoice("Altrove S.r.l.", ELSEWHERE, [*OTHERS[:2], FOOT[2], HEAD[2]]),
        invoice("Altrove S.r.l.", ELSEWHERE, [FOOT[1]]),
        invoice("Altrove S.r.l.", HEAD[:2], OTHERS),
        invoice("Altrove S.r.l.", ELSEWHERE, marks=[mark("logo", {"Veldhorst": 0.999})]),
    ],
    ids=["namesake", "name and trade", "same factor", "quoted tax number", "same house", "network's logo"],
)
def test_a_stranger_is_not_taken_for_them(page):
    assert named([VELDHORST], page) is None


def test_a_doubt_says_what_speaks_against_the_sender():
    page = invoice("Altrove S.r.l.", marks=[mark("logo", {"Veldhorst": 0.999})])
    found = SenderIndex([VELDHORST]).identify([page])
    assert found.disputed == {"Veldhorst"}
    assert "it is headed 'Altrove S.r.l.'" in found.doubts[0]


def test_only_the_cover_names_and_teaches():
    pages = [invoice("Altrove S.r.l.", ELSEWHERE), replace(invoice("Veldhorst B.V.", HEAD, FOOT), number=2)]
    assert SenderIndex([VELDHORST]).identify(pages).sender is None
    assert not set(learn(pages, "Altrove", person=False).clues) & set(VELDHORST.clues)


@pytest.mark.parametrize(
    ("foot", "role"),
    [
        (["Montant prélevé sur votre compte :", FOOT[2]], "addressee"),
        (["Wij schrijven het bedrag af per incasso", FOOT[2]], "addressee"),
        (["Direct debit has ended. Please pay to", FOOT[2]], "issuer"),
        (["Credito ceduto a Ponte Factoring S.p.A.", FOOT[2]], "third_party"),
        ([FOOT[2]], "issuer"),
    ],
)
def test_the_words_beside_an_account_say_whose_it_is(foot, role):
    page = invoice("Altrove S.r.l.", foot=foot)
    assert [fact.role for fact in read_facts(page).of("iban")] == [role]
    assert any(clue.kind == "iban" for clue in learn([page], "Altrove", False).clues) == (role == "issuer")


@pytest.mark.parametrize("words", ["PAGADO 12 MAR 2026", "Pelham Freight"])
def test_our_stamp_is_not_learnt_even_where_it_passes_for_a_logo(words):
    stamp = mark("logo", box=Box(80, 40, 420, 200))
    page = sheet([*invoice("Veldhorst B.V.").text.lines, line(words, 100, 100)], [stamp])
    found = learn([page], "Veldhorst", False, ours=[Clue("name", "Pelham Freight Ltd")])
    assert (found.marks, [clue for clue in found.clues if clue.kind == "name"]) == (
        [],
        [("name", "Veldhorst")],
    )


def test_a_town_is_not_learnt_as_a_name():
    page = sheet([line("UTRECHT", 900, 70, 56), *column(HEAD, 900, 150)])
    assert taught("supplier-4", page).values("name") == []


def test_a_legal_form_may_be_printed_otherwise_than_it_was_typed():
    shop = taught("Kedai Mentari Sdn Bhd", invoice("KEDAI MENTARI S/B"))
    assert named([shop], invoice("KEDAI MENTARI S/B (443311-K)")) == shop.name


def test_an_address_at_a_provider_stands_only_for_itself():
    known = taught("Rüegg Gartenbau", invoice("Rüegg Gartenbau", foot=["h.rueegg@bluewin.ch"]))
    assert known.values("domain") == ["h.rueegg@bluewin.ch"]
    assert SenderIndex([known]).identify([invoice("", foot=["odermatt@bluewin.ch"])]).considered == set()


def test_a_name_that_is_only_in_the_logo_is_not_missed():
    known = taught("Veldhorst", invoice("", marks=[mark("logo")]))
    assert named([known], invoice("", marks=[mark("logo", {"Veldhorst": 0.99})])) == "Veldhorst"


def test_a_short_given_name_is_learnt_with_the_title_that_it_begins():
    page = invoice("Veldhorst Expeditie", foot=["Veldhorst"])
    assert named([taught("veldhorst", page)], invoice("Veldhorst Expeditie")) == "veldhorst"


def till_slip(*head):
    rows = [*head, *(f"Artikel {number} 2,50" for number in range(14))]
    return replace(sheet(column(rows, 40, 60)), width=520, height=1100)


def test_on_a_till_slip_another_address_is_a_branch_s_and_a_customer_s_name_is_not_the_title():
    bakery = taught("Bakkerij Zonneveld", till_slip("BAKKERIJ ZONNEVELD", *HEAD))
    branch = ["Molenstraat 8", "6511 CD Nijmegen", "Tel. 024 7654321"]
    assert named([bakery], till_slip("BAKKERIJ ZONNEVELD", *branch)) == bakery.name
    assert named([bakery], till_slip("Meelhandel Roos B.V.", *branch, "BAKKERIJ ZONNEVELD")) is None


def test_a_name_in_the_field_of_a_form_names_nobody():
    form = sheet([line("Schademelding", 200, 70, 56), *column(["Veldhorst B.V.", FOOT[2]], 200, 1000)])
    assert named([VELDHORST], form) is None


def test_a_value_counts_less_the_more_senders_have_it():
    def score(others):
        sharing = [
            Sender(f"other {n}", clues=(Clue("name", f"Othr{n}"), Clue("tax", FOOT[1]))) for n in others
        ]
        return (
            SenderIndex([VELDHORST, *sharing]).identify([invoice("Veldhorst", foot=FOOT[1:2])]).sender.score
        )

    assert score("") > score("a") > score("abcdefg")


def test_one_sender_entered_twice_is_delivered_only_if_both_go_to_one_department():
    page, twin = invoice("Veldhorst B.V.", HEAD, FOOT), replace(VELDHORST, name="Veldhorst 2")
    assert SenderIndex([VELDHORST, twin]).identify([page]).sender.score == pytest.approx(0.5, abs=0.01)
    assert named([VELDHORST, replace(twin, department="legal")], page) is None


def test_a_changed_index_answers_as_a_new_one_and_leaves_the_old_one_alone():
    altrove = taught("Altrove", invoice("Altrove S.r.l.", ELSEWHERE, OTHERS))
    pages = [invoice("Veldhorst B.V.", HEAD, FOOT), invoice("Altrove S.r.l.", ELSEWHERE, OTHERS)]
    old = SenderIndex([VELDHORST])
    new = old.with_changed({"Altrove": altrove}).with_changed({"Veldhorst": None})
    for index, expected in ((old, [VELDHORST]), (new, [altrove])):
        assert [index.identify([n]) for n in pages] == [SenderIndex(expected).identify([n]) for n in pages]
        assert index.names == {expected[0].name}
    assert [bool(sender_keys(altrove) & document_keys([page])) for page in pages] == [False, True]
