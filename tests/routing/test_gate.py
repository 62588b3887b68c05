"""The reasons for care, and what settles each."""

from dataclasses import replace

import pytest

from inkroute.facts.recipients import recipient_key
from inkroute.methods import Method
from inkroute.pipeline.routing import Knowledge, Mail, route_mail
from inkroute.results import Hold, SenderMatch
from inkroute.routing import parse_rules
from inkroute.routing.recipients import Listed, Recipients
from inkroute.senders.index import SenderIndex
from inkroute.senders.records import Clue, Sender
from inkroute.values import Barcode, Box, TextLine
from tests.facts.letters import US, bill, column, envelope, in_a_file, letter, to
from tests.splitting.test_contents import LAWYER

OLD, NEW = "GB29 NWBK 6016 1331 9268 19", "NL91 ABNA 0417 1643 00"
METHOD = Method()
PRIVATE = letter(("Strictly private", "Ms Ada Ito", *US))
CHANGED = bill(body=[f"Please pay to IBAN {NEW}"])


def route(*pages, rules="", recipients=(), clues=(("iban", OLD),), split="check", **metadata):
    harbour = Sender("Harbour", department="accounts", clues=tuple(Clue(*clue) for clue in clues))
    pairs = recipients.items() if isinstance(recipients, dict) else recipients
    listed = Recipients(Listed(name, recipient_key(name), to) for name, to in pairs)
    knowledge = Knowledge(parse_rules(f"rules: [{rules}]"), SenderIndex([harbour]), recipients=listed)
    mail = Mail(in_a_file(*pages), metadata, split, named=SenderMatch("Harbour", 0.99, ()))
    return route_mail(METHOD, knowledge, mail).route


def reasons(*pages, **terms):
    return [hold.reason for hold in route(*pages, **terms).holds]


@pytest.mark.parametrize(
    "page",
    [
        bill(body=[f"Please pay to IBAN {OLD}"]),
        bill(to("Accounts Payable")),
        bill(to("Marine Division", "Attn: Accounts Payable")),
        bill(to("Kreditorenbuchhaltung"), title="Gutschrift 12"),
        bill(to("Service achats"), title="Facture 12"),
        bill(to("t.a.v. de heer Jansen"), title="Factuur 12"),
        letter(to("Contabilità fornitori"), ["Sollecito di pagamento"]),
        bill(body=["Sort code 60-16-13", "Account no. 31926819"]),
        bill(body=["IBAN GB29 NWBK 6016 1831 9268 19"]),
        bill(body=["Wir buchen den Betrag per Lastschrift von Ihrem Konto ab:", f"IBAN {NEW}"]),
        bill(body=["Please note our new bank details.", f"IBAN {OLD}"]),
    ],
)
def test_ordinary_bills_pass_untouched_with_the_sender_s_probability(page):
    found = route(page)
    assert (found.to, found.holds, found.confidence) == ("accounts", (), 0.99)


def test_a_new_account_is_held_with_its_place_and_the_one_on_file():
    found = route(bill(body=[f"Please pay to IBAN {NEW}"], more=[(120, 1660, f"IBAN {OLD}")]))
    (hold,) = found.holds
    assert (found.to, found.suggested, found.because[0]) == ("review", "accounts", hold.text)
    assert (hold.value, hold.known, hold.page, hold.box.y0) == (NEW, (OLD,), 1, 1060)
    assert Hold.from_json(hold.to_json()) == hold


@pytest.mark.parametrize(
    "body",
    [
        ["Sort code: 20-45-77", "Account number: 40318862"],
        ["Routing no. 021000021   Account no. 4411027735"],
        ["IBAN NL91 ABNA 0417 1648 0012"],
        ["IBAN GB02 NWBK 6016 1331 9268 20"],
        ["please use from now on the account NL91 ABNA", "0417 1643 00 at our new bank"],
        ["Veuillez noter nos nouvelles coordonnées bancaires."],
    ],
)
def test_a_new_account_is_held_however_it_is_written(body):
    assert reasons(bill(body=body)) == ["account"]


def test_a_new_account_is_found_in_a_payment_code_beside_the_old_one_in_print():
    page = bill(body=[f"IBAN {OLD}"])
    code = Barcode(
        f"BCD\n002\n1\nSCT\n\nHarbour\n{NEW.replace(' ', '')}\nEUR100", "QRCode", Box(9, 9, 99, 99)
    )
    (hold,) = route(replace(page, text=replace(page.text, barcodes=(code,)))).holds
    assert (hold.value, hold.box) == (NEW, code.box)


def test_a_new_account_is_found_on_a_later_page_but_not_on_somebody_else_s_enclosure():
    assert reasons(bill(), letter(body=[f"from now on please pay to our account {NEW}"])) == ["account"]
    assert reasons(letter(head=LAWYER, body=["The invoice is enclosed."]), CHANGED) == []


def test_the_first_account_of_a_sender_is_new_too_and_an_accepted_one_is_not():
    assert reasons(CHANGED, clues=()) == ["account"]
    assert reasons(CHANGED, clues=[("iban", OLD), ("account", NEW)]) == []


def test_personal_mail_is_held_with_no_suggestion_to_accept_in_haste():
    found = route(PRIVATE)
    assert (found.to, found.suggested, found.holds[0].value) == ("review", None, "Ms Ada Ito")


def test_a_listed_person_settles_personal_mail_and_a_listed_unit_does_not():
    assert route(PRIVATE, recipients={"Ada Ito": "board"}).to == "board"
    assert reasons(letter(("Private", "Ms Ito", *to("Payroll"))), recipients={"Payroll": "hr"}) == [
        "personal"
    ]


def test_a_unit_is_held_until_the_sender_is_known_to_write_there_or_it_is_listed():
    garnishment = letter(to("Personalabteilung"))
    assert reasons(garnishment) == ["unit"]
    assert route(garnishment, clues=[("unit", "HR Department")]).to == "accounts"
    assert route(garnishment, recipients={"Human Resources": "people"}).to == "people"
    assert reasons(letter(to("Claims")), recipients={"Human Resources": "people"}) == ["unit"]


def test_the_department_that_is_named_after_a_unit_is_suggested_and_needs_no_care():
    assert route(letter(to("Service juridique")), rules="{when: {logo: x}, to: legal}").suggested == "legal"
    assert route(letter(to("Service juridique"))).suggested is None
    assert route(letter(to("Buchhaltung"))).to == "accounts"


def test_an_envelope_adds_its_marking_and_its_addressee_and_is_never_delivered_alone():
    assert reasons(envelope(more=[(80, 150, "Personal")]), bill()) == ["personal"]
    assert reasons(envelope(to("Legal Department")), bill()) == ["unit"]
    assert route(envelope(to("Legal")), bill(), rules="{when: {addressee: legal}, to: law}").to == "law"
    assert reasons(envelope(), rules="{when: always, to: post-room}") == ["envelope"]


def test_an_envelope_and_a_letter_for_different_listed_units_are_held():
    listed = {"Legal": "law", "Payroll": "hr"}
    assert route(envelope(to("Legal")), letter(to("Payroll")), recipients=listed).to == "review"


RETURNED = envelope(more=column(("Royal Mail", "Addressee gone away"), 900, 60))


@pytest.mark.parametrize(
    ("when", "held"),
    [
        ("{sender: Harbour}", {"personal", "unit", "account", "stray", "unread", "returned"}),
        ("{text: brackets}", {"account", "stray", "unread", "returned"}),
        ("{metadata: {filename: a.tif}}", {"stray", "unread", "returned"}),
        ("{documents: several, text: gone away, metadata: {unread: '*.docx'}}", {"account"}),
    ],
)
def test_a_rule_settles_only_the_reasons_that_it_speaks_of(when, held):
    cover = bill(("Private", *to("Payroll")), body=[f"Please pay to IBAN {NEW}"])
    terms = {"rules": f"{{when: {when}, to: sales}}", "filename": "a.tif", "unread": "b.docx"}
    assert set(reasons(RETURNED, cover, letter(head=LAWYER), **terms)) == held


def test_a_rule_on_metadata_has_no_confidence():
    found = route(CHANGED, rules="{when: {metadata: {filename: a.tif}}, to: sales}", filename="a.tif")
    assert (found.to, found.confidence) == ("sales", None)


def test_a_file_that_is_said_to_be_one_document_is_not_held_for_its_pages():
    assert reasons(bill(), letter(head=LAWYER)) == ["stray"]
    assert reasons(bill(), letter(head=LAWYER), split="none") == []


def test_a_page_that_is_largely_in_an_unread_script_is_held_unless_its_tray_decides():
    def with_unread(count):
        page = bill()
        unread = (TextLine("\ufffd", Box(120, 1200 + 12 * n, 900, 1210 + 12 * n), 0.1) for n in range(count))
        return replace(page, text=replace(page.text, lines=(*page.text.lines, *unread)))

    assert (reasons(with_unread(2)), reasons(with_unread(20))) == ([], ["script"])
    assert reasons(with_unread(20), rules="{when: {metadata: {tray: gulf}}, to: gulf}", tray="gulf") == []
