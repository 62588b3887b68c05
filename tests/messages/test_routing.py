"""Who speaks for a message, and where it goes."""

from dataclasses import replace

import pytest

from inkroute.facts.recipients import recipient_key
from inkroute.methods import Method
from inkroute.pages import count_pages, read_messages, read_outline
from inkroute.pipeline.routing import Knowledge, Mail, route_mail
from inkroute.results import Part
from inkroute.routing import parse_rules
from inkroute.routing.recipients import Listed, Recipients
from inkroute.senders import enrol
from inkroute.senders.index import SenderIndex
from inkroute.senders.records import Clue, Sender
from inkroute.splitting.covers import taught_by
from inkroute.values import PageText
from tests.facts.letters import US, bill, column, in_a_file
from tests.messages.test_text import STATUS, report
from tests.messages.written import PDF, mail
from tests.text.sheets import already_read

METHOD = Method()
OLD, NEW = "GB29 NWBK 6016 1331 9268 19", "NL91 ABNA 0417 1643 00"
HARBOUR = "Harbour Tools Ltd\n14 Dock Road\nPortby PB1 4XY\nTel. 020 7946 0018\nwww.harbourtools.example"
SENDERS = SenderIndex(
    Sender(name, department=to, clues=(Clue("name", name), *(Clue(*each) for each in clues)))
    for name, to, clues in [
        (
            "Harbour Tools Ltd",
            "accounts",
            [
                ("line", "14 Dock Road"),
                ("phone", "020 7946 0018"),
                ("domain", "harbourtools.example"),
                ("iban", OLD),
            ],
        ),
        ("Quillon Paper Ltd", "office", [("line", "3 Mill Lane"), ("phone", "0113 496 0444")]),
    ]
)
BILL, OTHER, TERMS = in_a_file(
    bill(head=column(HARBOUR.split("\n")[:4], 120, 60), body=[f"IBAN {OLD}"]),
    bill(head=column(["Quillon Paper Ltd", "3 Mill Lane", "Leeds LS1 4AP", "Tel. 0113 496 0444"], 120, 60)),
    already_read(
        column(["Terms and Conditions", *["the goods remain ours until they are paid for."] * 20], 120, 80)
    ),
)
THEIRS = {"From": "bills@harbourtools.example"}
LAWYERS = "Weber Law LLP\n9 Temple Street\nYork YO1 7HH"
CHATTY = "Dear customer,\nour prices rise in spring, and the warehouse moves across the river.\nRegards"


def route(message, *pages, rules="", split="check", recipients=()):
    """The file's attachments are read as these pages."""
    data, pages = bytes(message), pages or (BILL,)
    assert count_pages(data) == len(pages)
    knowledge = Knowledge(
        parse_rules(f"rules: [{rules}]"),
        SENDERS,
        recipients=Recipients(Listed(n, recipient_key(n), to) for n, to in dict(recipients).items()),
    )
    numbered = [replace(page, number=number) for number, page in enumerate(pages, 1)]
    _, metadata, messages = read_outline(data)
    return route_mail(METHOD, knowledge, Mail(numbered, metadata, split, messages=messages))


@pytest.mark.parametrize(
    ("text", "headers"),
    [
        ("", {}),
        (
            "Dear Sir or Madam,\n\nplease find attached invoice 70411 for February. If you have any "
            "questions, do not hesitate to contact us.\n\nKind regards\nAnn Weber\nOur claims desk: "
            "020 7946 0999",
            {},
        ),
        (
            "Sehr geehrte Damen und Herren, anbei erhalten Sie unsere Rechnung. Für Rückfragen "
            "stehen wir gern zur Verfügung.",
            {"Subject": "Ihre Rechnung"},
        ),
        (
            "Bonjour,\nVeuillez trouver ci-joint notre facture.\nNous vous prions d'agréer nos "
            "salutations distinguées.",
            {"Subject": "Facture"},
        ),
        (
            "Buenos días,\nles adjuntamos la factura correspondiente al mes de marzo.\nUn saludo",
            {"Subject": "Factura"},
        ),
        ("Buongiorno,\nin allegato trovate la nostra fattura.\nCordiali saluti", {"Subject": "Fattura"}),
        ("Geachte heer,\nbijgaand ontvangt u onze factuur.\nMet vriendelijke groet", {"Subject": "Factuur"}),
        (
            "Please open the attached document. It was scanned and sent to you using a multifunction "
            "printer.\nDevice Location: second floor east wing",
            {"Subject": "Scan"},
        ),
        ("Tray three, ground floor, Leeds branch office", {"From": "copier@nordfeld.example"}),
        ("Here is our invoice for the lift maintenance in the east wing.", {}),
        ("Invoice attached. Please confirm receipt.", {}),
        ("Here is the receipt.", THEIRS),
        ("Here is the receipt.", {"From": "noreply@billwise.example", "Auto_Submitted": "auto-generated"}),
        (CHATTY, THEIRS),
        (CHATTY, {"From": "Harbour Tools Ltd via Billwise <noreply@billwise.example>"}),
        (CHATTY, {"From": "noreply@billwise.example", "Reply_To": "office@harbourtools.example"}),
        (f"{CHATTY}\nTom Ito\nHarbour Tools Ltd", {"From": "tom.ito@gmail.com"}),
        ("Invoice attached.", {"From": "Harbour Tools Ltd <harbour.portby@gmail.com>"}),
        ("It was scanned and sent to you using a multifunction printer.", {"From": "scans@gmail.com"}),
    ],
)
def test_a_note_that_passes_an_invoice_on_or_is_its_issuer_s_leaves_it_theirs(text, headers):
    assert route(mail(text, PDF, **headers)).route.to == "accounts"


@pytest.mark.parametrize(
    ("text", "headers"),
    [
        ("Hello,\nthe shelf fell down after two days and ruined our floor. The receipt is attached.", {}),
        ("Attached is the Harbour Tools Ltd invoice for my claim.", {}),
        ("Anbei.", {"Subject": "Wasserschaden Küche"}),
        ("Please see attached.", {"Subject": "Policy HR-5518820"}),
        ("Is this covered?", {}),
        ("Here is the receipt.", {"From": "Ann Weber <ann.weber@gmail.com>"}),
        ("", {"From": "a.weber@gmx.de"}),
        ("Here is the receipt.", {}),
        ("Anbei die Quittung.", {}),
        ("Dear Sirs,\nwe have scanned the receipt, and expect a prompt resolution.", {}),
        ("Diese Rechnung habe ich doppelt bezahlt.\nGruß\nAnn Weber\n\nAnlage:\nHarbour Tools Ltd", {}),
        ("Madame, Monsieur,\nà défaut de réponse sous huit jours nous saisirons le juge.", {}),
        ("Dzień dobry, wczoraj zalało mi mieszkanie, proszę o zwrot kosztów naprawy.", {}),
        ("先週購入した棚が倒れて床に傷がつきました。修理費用の補償をお願いしたく、ご連絡いたしました。", {}),
        ("I paid this out of my own pocket, please reimburse me.", {"From": "tom@nordfeld.example"}),
        (
            "Your driver reversed into the garden wall yesterday.",
            {"From": "a@gmail.com", "To": "b@gmail.com"},
        ),
    ],
)
def test_a_message_that_says_more_is_the_cover_and_its_enclosure_names_nobody(text, headers):
    found = route(mail(text, PDF, **headers))
    assert (found.route.to, found.sender, found.route.suggested) == ("review", None, None)
    assert found.extraction.type is None


def test_a_signature_names_the_writer_but_a_from_or_a_mention_alone_does_not():
    assert route(mail(f"{CHATTY}\nTom Ito\n{HARBOUR}", **THEIRS)).route.to == "accounts"
    assert route(mail(CHATTY, From="Harbour Tools Ltd <bills@harbourtools.example>")).sender is None
    assert route(mail(f"They never came, here is their address:\n{HARBOUR}")).sender is None
    quoting = f"Who is this?\n\nOn 3 Feb 2025 at 09:12, Tom wrote:\n> Regards\n> {HARBOUR}".replace(
        "Ltd\n", "Ltd\n> "
    )
    assert route(mail(quoting)).sender is None


def test_a_from_that_the_server_vouches_for_counts():
    signed = {
        "From": "Harbour Tools Ltd <bills@harbourtools.example>",
        "Authentication_Results": "mx; dmarc=pass",
    }
    assert route(mail(CHATTY, **signed)).route.to == "accounts"


def test_a_failed_check_leaves_the_sender_in_doubt_unless_it_is_our_scanner_s():
    failed = {"Authentication_Results": "mx; spf=fail; dmarc=fail"}
    found = route(mail("See attached.", PDF, **THEIRS, **failed))
    assert (found.route.to, found.sender) == ("review", None)
    assert any("failed SPF and DMARC" in reason for reason in found.route.because)
    assert (
        route(mail("Scanned at 300 dpi.", PDF, From="copier@nordfeld.example", **failed)).route.to
        == "accounts"
    )


@pytest.mark.parametrize(
    ("results", "author", "outcome", "expected"),
    [
        ("dmarc=fail", "bills@harbourtools.example", "to: sales", "review"),
        ("spf=softfail", "bills@harbourtools.example", "to: sales", "review"),
        ("spf=fail; dmarc=pass", "bills@harbourtools.example", "to: sales", "sales"),
        ("dmarc=fail", "bills@harbourtools.example", "discard: true", "(discarded)"),
        ("spf=softfail", "copier@nordfeld.example", "to: sales", "sales"),
        ("dmarc=fail", "copier@nordfeld.example", "to: sales", "review"),
    ],
)
def test_a_rule_on_from_does_not_deliver_what_may_be_forged(results, author, outcome, expected):
    message = mail("Scanned at 300 dpi.", PDF, From=author, Authentication_Results=f"mx; {results}")
    unread = replace(BILL, text=PageText())
    for page in (BILL, unread):
        found = route(message, page, rules=f"{{when: {{metadata: {{from: {author}}}}}, {outcome}}}").route
        assert found.to == expected
        assert [hold.reason for hold in found.holds] == ["forged"] * (expected == "review")
    assert route(message, unread, rules="{when: {metadata: {subject: Invoice}}, to: post}").route.to == "post"


def test_a_receipt_or_a_bill_to_the_writer_is_their_enclosure_however_little_they_say():
    head = column(HARBOUR.split("\n")[:4], 120, 60)
    for paper in (bill(head=head, title="Receipt 70411"), bill(("Ms Ann Weber", *US[1:]), head=head)):
        assert route(mail("See attached.", PDF), paper).route.to == "review"
        assert route(mail("See attached.", PDF, From="tom@nordfeld.example"), paper).route.to == "accounts"


def forwards(note, original, **headers):
    head = f"From: {original['From']}\nDate: 3 Feb 2025\nSubject: Invoice\nTo: tom@nordfeld.example"
    text, files = original.get_body().get_content(), [PDF] * original.is_multipart()
    inline = mail(f"{note}\n\n---------- Forwarded message ---------\n{head}\n\n{text}", *files, **headers)
    return inline, mail(note, original, **headers)


def test_a_forwarded_message_has_its_original_sender():
    ours = {"From": "tom@nordfeld.example"}
    note = "This landed in my inbox by mistake, I think somebody over there deals with them."
    for original in (mail(CHATTY, PDF, **THEIRS), mail(f"{CHATTY}\n{HARBOUR}", **THEIRS)):
        assert [route(each).route.to for each in forwards(note, original, **ours)] == ["accounts"] * 2
        assert [route(each).route.to for each in forwards("FYI", original)] == ["accounts"] * 2
        assert [route(each).sender for each in forwards("Please refund this.", original)] == [None] * 2
    claim = mail("The shelf broke, and I claim the cost.", PDF)
    assert [route(each).sender for each in forwards("FYI", claim, **ours)] == [None] * 2


def test_rules_on_text_see_the_subject_and_the_own_words_only():
    rule = "{name: end, when: {text: termination}, to: legal}"
    found = route(mail("See attached.", PDF, Subject="Termination"), rules=rule).route
    assert (found.to, found.because[0]) == ("legal", "the words 'termination' in the message")
    assert route(mail("This is our termination."), rules=rule).route.to == "legal"
    for text in ("Fine.\n> No termination yet.", "Fine.\n-- \nAnn\nTermination desk"):
        assert route(mail(text), already_read([(120, 80, "termination")]), rules=rule).route.to == "review"


@pytest.mark.parametrize(
    ("text", "headers", "reason"),
    [
        ("See attached.", {"Subject": "Persönlich: Abrechnung"}, "personal"),
        ("See attached.", {"Subject": "[Private and confidential] Your file"}, "personal"),
        ("See attached.", {"Sensitivity": "Private"}, "personal"),
        (
            "Our bank details have changed. From now on, please pay all invoices that are still open "
            f"to {NEW}.",
            {},
            "account",
        ),
        ("Dear Legal Department,\nsee attached.", {}, "unit"),
        (
            "See attached.\n\nThis message is confidential and private.",
            {"Subject": "Personal injury cover"},
            None,
        ),
    ],
)
def test_a_message_can_give_a_reason_for_care(text, headers, reason):
    holds = route(mail(text, PDF, **THEIRS, **headers)).route.holds
    assert [(hold.reason, hold.page, hold.box) for hold in holds] == [(reason, None, None)] * bool(reason)


def test_a_listed_recipient_in_the_message_gets_the_mail():
    found = route(mail("Attn: Ms Ada Ito\n\nSee attached.", PDF), recipients={"Ms Ada Ito": "projects"})
    assert found.route.to == "projects"


@pytest.mark.parametrize(
    ("message", "kind"),
    [
        (report("delivery-status", f"{STATUS}failed", bytes(mail("Ours.", PDF))), "bounce"),
        (report("disposition-notification", "Disposition: displayed"), "read-receipt"),
        (mail(f"I am away.\nRegards\n{HARBOUR}", Auto_Submitted="auto-replied", **THEIRS), "auto-reply"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_our_own_mail_come_back_is_held_until_a_rule_on_its_type_settles_it(message, kind):
    found = route(message, rules="{name: rest, when: always, to: office}")
    assert (found.extraction.type, [hold.reason for hold in found.route.holds]) == (kind, ["automatic"])
    assert (
        route(message, rules=f"{{name: junk, when: {{type: {kind}}}, discard: true}}").route.to
        == "(discarded)"
    )


def test_an_enclosure_teaches_only_the_sender_whose_name_heads_it():
    sent = read_messages(bytes(mail(f"We act for them.\nRegards\nAnn Weber\n{LAWYERS}", PDF)))

    def learnt(name):
        own = taught_by(METHOD.cutter, [BILL], sent, name, lambda _: ()).own
        return {clue.value for clue in enrol.learn(own, name, person=False).clues}

    assert {"Weber Law LLP", "weber.example"} <= learnt("Weber Law LLP")
    assert learnt("Weber Law LLP").isdisjoint(learnt("Harbour Tools Ltd"))
    assert "14 Dock Road" in learnt("Harbour Tools Ltd")


def mbox(*messages):
    return b"\n".join(b"From a@b.example Mon Feb  3 09:00:00 2025\n" + bytes(each) for each in messages)


@pytest.mark.parametrize(
    ("message", "pages", "parts"),
    [
        (mail("Two bills.", PDF, PDF), (BILL, OTHER), [(1,), (2,)]),
        (mbox(mail("One.", PDF), mail("Two.", PDF), mail("Only words.")), (BILL,) * 3, [(1,), (2,), (3,)]),
        (mail("FYI", mail("One.", PDF), mail("Two.", PDF)), (BILL, BILL), [(1,), (2,)]),
    ],
    ids=["suppliers", "mbox", "attached"],
)
def test_several_suppliers_or_messages_are_several_documents(message, pages, parts):
    held, cut = route(message, *pages), route(message, *pages, split="auto")
    assert (held.route.to, [part.pages for part in held.proposed]) == ("review", parts)
    assert [(part.pages, part.sure) for part in cut.parts] == [(each, True) for each in parts]


@pytest.mark.parametrize("pages", [(BILL, TERMS), (TERMS, BILL)])
def test_terms_hold_nothing_up_and_are_no_document_of_their_own(pages):
    message = mail("See attached.", PDF, PDF)
    assert route(message, *pages).route.to == "accounts"
    assert [(part.pages, part.sure) for part in route(message, *pages, split="auto").parts] == [
        ((1, 2), True)
    ]


def test_a_cover_keeps_its_enclosures_in_a_stack():
    found = route(mail("I claim for both of these.", PDF, PDF), BILL, OTHER, split="auto")
    assert [part.pages for part in found.parts] == [(1, 2)]


def test_a_part_has_its_own_message_s_headers_and_only_what_that_left_unread():
    data = mbox(mail("One.", PDF, b"\1junk", Subject="First"), mail("Two.", PDF, Subject="Second"))
    _, metadata, messages = read_outline(data.replace(b"1.pdf", b"1.dwg"))
    stack = Mail([BILL, BILL], metadata, messages=messages)
    first, second = (stack.part(Part((number,), True)).metadata for number in (1, 2))
    assert (first["subject"], first["unread"]) == ("First", "1.dwg")
    assert (second["subject"], second.get("unread")) == ("Second", None)
