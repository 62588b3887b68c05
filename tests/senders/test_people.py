from dataclasses import replace

import pytest

from inkroute.senders.enrol import learn
from inkroute.senders.index import SenderIndex
from inkroute.senders.people import Agreement, compare_names
from inkroute.senders.records import Clue, Sender
from inkroute.values import Box
from tests.senders.sheets import column, invoice, letter, line, mark, named, sheet, taught

HEAD = ("Orlan Tools Ltd", "12 Foundry Lane")
MARA = taught("mara", letter(["Mara Quint", "Sales Manager"], head=HEAD), person=True, to="sales")
IVO = taught("ivo", letter(["Ivo T. Brandl", "Sales Manager"], head=HEAD), person=True, to="legal")
ORLAN = taught("Orlan Tools", invoice("Orlan Tools Ltd"), to="accounts")


@pytest.mark.parametrize(
    ("read", "known", "expected"),
    [
        ("Ivo T. Brandl", "Ivo T. Brandl", Agreement.EXACT),
        ("I. T. Brandl, Director", "Dr. Ivo T. Brandl", Agreement.EXACT),
        ("MARA QU1NT", "Mara Quint, Ph.D.", Agreement.SAME),
        ("M. Quint", "Mara Quint", Agreement.SAME),
        ("Jürgen Rößler", "Juergen Roessler", Agreement.SAME),
        ("Ivo K. Brandl", "Ivo T. Brandl", Agreement.SURNAME),
        ("I. T. B.", "Ivo T. Brandl", Agreement.ALIKE),
        ("Peter Quint", "Mara Quint", Agreement.DIFFERENT),
        ("Mara Feldt", "Mara Quint", Agreement.DIFFERENT),
        ("Oswald R. Tapley", "Bernard R. Copley", Agreement.DIFFERENT),
        ("Quint Mara", "Mara Quint", Agreement.ALIKE),
        ("***", "Mara Quint", Agreement.UNCLEAR),
    ],
)
def test_names_are_compared_as_people_write_them(read, known, expected):
    assert compare_names(read, known) == expected


def test_a_person_is_learnt_by_signature_and_typed_name_only():
    page = letter(
        ["Mara Quint", "Sales Manager", "cc: Ivo T. Brandl"], head=[*HEAD, "VAT No. GB 123 4567 82"]
    )
    found = learn([page], "mara", person=True)
    assert [each.kind for _, each in found.marks] == ["signature"]
    assert [clue for clue in found.clues if clue.kind != "letterhead"] == [Clue("signer", "Mara Quint")]


def test_a_typed_name_that_agrees_makes_a_doubtful_signature_sure():
    assert named([MARA], letter([], {"mara": 0.6})) is None
    found = SenderIndex([MARA]).identify([letter(["M. Quint"], {"mara": 0.6})]).sender
    assert found.name == "mara"
    assert set(found.because) == {"signature on page 1, much like theirs", "typed name 'M. Quint'"}


def test_a_typed_name_that_disagrees_stops_a_sure_signature():
    assert named([MARA], letter(["Sales Manager"], {"mara": 0.99})) == "mara"
    found = SenderIndex([MARA]).identify([letter(["Osric Feldt"], {"mara": 0.99})])
    assert (found.sender, found.disputed) == (None, {"mara"})
    assert "the typed name is 'Osric Feldt'" in found.doubts[0]


def test_the_typed_name_decides_between_two_hands_that_are_alike():
    assert named([MARA, IVO], letter(["Ivo Brandl"], {"mara": 0.99, "ivo": 0.5})) == "ivo"


def test_a_namesake_with_another_hand_is_a_stranger_unless_the_letterhead_agrees_too():
    assert named([MARA], letter(["Mara Quint"], {"mara": 1e-7}, head=["Fenwick Dairy Farms"])) is None
    assert named([MARA], letter(["Mara Quint"], {"mara": 1e-7}, head=HEAD)) == "mara"


def test_a_typed_name_with_a_poor_signature_is_enough_only_among_few_people():
    page = letter(["Ivo T. Brandl"], {"ivo": 0.1})
    crowd = [
        Sender(f"p{n}", True, clues=(Clue("signer", f"Ann Other{'abcdefghij'[n % 10]}"),))
        for n in range(20_000)
    ]
    assert (named([IVO], page), named([IVO, *crowd], page)) == ("ivo", None)


def test_a_letterhead_does_not_make_a_doubtful_signature_sure():
    assert named([MARA], letter([], {"mara": 0.8}, head=HEAD)) is None


def test_a_relative_on_the_family_firm_s_letterhead_is_a_stranger():
    assert named([MARA], letter(["P. Quint"], {"mara": 1e-6}, head=HEAD)) is None


def test_a_colleague_on_the_same_letterhead_is_a_stranger():
    assert named([MARA, IVO], letter(["Osric Feldt", "Sales Manager"], {"mara": 0.3}, head=HEAD)) is None


@pytest.mark.parametrize(
    "under",
    [
        ["cc: Ivo T. Brandl"],
        ["Copies to", "Ivo T. Brandl"],
        ["Osric Feldt", "Ivo T. Brandl"],
        ["Mr. Ivo T. Brandl"],
    ],
)
def test_someone_who_gets_a_copy_did_not_sign(under):
    assert named([IVO], letter(under, {"ivo": 0.02})) is None


def test_a_name_that_two_people_have_counts_for_neither():
    twin = taught("other mara", letter(["Mara Quint"]), person=True)
    assert named([MARA, twin], letter(["Mara Quint"], {"mara": 0.6})) is None
    assert named([MARA, twin], letter(["Mara Quint"], {"mara": 0.99})) == "mara"


def countersigned(scores=(None, None)):
    marks = [mark("signature", scores[0]), mark("signature", scores[1], box=Box(1000, 1500, 1400, 1620))]
    return sheet([*column(["Mara Quint"], 200, 1630), *column(["Ivo T. Brandl"], 1000, 1630)], marks)


def test_of_two_signatures_the_one_over_the_given_name_is_learnt():
    ((_, learnt),) = learn([countersigned()], "Ivo Brandl", person=True).marks
    assert learnt.box.x0 == 1000
    unsure = learn([countersigned()], "supplier-7", person=True)
    assert (unsure.marks, "Several people signed" in unsure.notes[0]) == ([], True)


def test_whoever_teaches_a_signature_with_no_typed_name_is_told_how_to_add_one():
    (note,) = learn([letter([])], "supplier-7", person=True).notes
    assert "add-evidence" in note
    assert learn([letter([])], "Mara Quint", person=True).notes == []


def test_two_signers_of_different_departments_are_a_doubt():
    found = SenderIndex([MARA, IVO]).identify([countersigned([{"mara": 0.99}, {"ivo": 0.99}])])
    assert (found.sender, "the evidence disagrees" in found.doubts[0]) == (None, True)


def test_a_person_comes_before_the_organisation_only_on_their_usual_letterhead():
    assert named([MARA, ORLAN], letter(["Mara Quint"], {"mara": 0.99}, head=HEAD)) == "mara"
    outsider = taught("mara", letter(["Mara Quint"], head=["Fenwick Dairy Farms"]), person=True)
    assert named([outsider, ORLAN], letter(["Mara Quint"], {"mara": 0.99}, head=HEAD)) is None


def test_a_letter_signed_by_typing_is_known_by_the_name_with_the_letterhead():
    def typed(name, head):
        return replace(letter([f"/s/ {name}"], head=head), marks=())

    mara = taught("mara", typed("Mara Quint", HEAD), person=True)
    assert named([mara], typed("Mara Quint", HEAD)) == "mara"
    assert named([mara], typed("Osric Feldt", HEAD)) is None
    assert named([mara], typed("Mara Quint", ["Fenwick Dairy Farms"])) is None


def memo(to, author, labels=("To", "From"), score=None):
    fields = [line("Memorandum", 1100, 70), line(to, 300, 280), line(author, 300, 380)]
    fields += [line(label, 200, y) for label, y in zip(labels, (280, 380), strict=False)]
    return sheet(fields, [mark("signature", score and {"ivo": score})])


@pytest.mark.parametrize(
    ("author", "label"), [("DR. IVO T. BRANDL/kb/316 & 415", "FROM"), ("IVO T. BRANDL", "FROM MR.")]
)
def test_a_memo_s_author_is_read_without_the_typist_s_reference_or_the_form_s_title(author, label):
    ivo = taught("ivo", memo("Dr. Mara Quint", author, ("TO", label)), person=True)
    assert named([ivo], memo("Mr. O. Feldt", "I. T. Brandl", score=0.1)) == "ivo"


@pytest.mark.parametrize("labels", [("To", "From"), ()], ids=["labels", "illegible labels"])
def test_the_author_of_a_memo_is_its_typed_name_and_its_recipient_is_not(labels):
    ivo = taught("ivo", memo("Dr. Mara Quint", "Ivo T. Brandl", labels), person=True)
    assert ivo.values("signer") == ["Ivo T. Brandl"]
    assert named([ivo], memo("Mr. O. Feldt", "I. T. Brandl", labels, 0.1)) == "ivo"
    assert named([ivo], memo("Ivo T. Brandl", "Osric Feldt", labels, 0.1)) is None
