"""What is a message's own text, and what its headers say of it."""

from email.message import EmailMessage

import compressed_rtf
import pytest

from inkroute.facts.notes import linked_files
from inkroute.pages import count_pages, read_messages
from inkroute.pages.mail import body_text
from tests.messages.written import PDF, apple, gmail, mail, notes, outlook, thunderbird
from tests.pages.made import read_metadata, saved, sheet
from tests.pages.wrapped import compound_file, outlook_tree, winmail

SIGNATURE = "Ann Weber\nWeber & Sons Ltd\nTel. 020 7946 0018"
EARLIER = "Please send the parcel.\nRegards\nTom"
LANGUAGES = {
    "en": (
        "Hello Tom,\nwe cancel the order of last week.\nKind regards",
        "On Mon, 3 Feb 2025 at 09:12, Tom <tom@nordfeld.example> wrote:",
        "From: Tom <tom@nordfeld.example>\nSent: Monday, 3 February 2025 09:12\nTo: Ann\nSubject: Parcel",
    ),
    "de": (
        "Guten Tag,\nwir kündigen den Vertrag zum Jahresende.\nMit freundlichen Grüßen",
        "Am 03.02.2025 um 09:12 schrieb Tom:",
        "Von: Tom <tom@nordfeld.example>\nGesendet: Montag, 3. Februar 2025\nAn: Ann\nBetreff: Paket",
    ),
    "fr": (
        "Bonjour,\nnous résilions le contrat dès ce mois.\nCordialement",
        "Le 3 févr. 2025 à 09:12, Tom <tom@nordfeld.example> a écrit :",
        "De : Tom <tom@nordfeld.example>\nEnvoyé : lundi 3 février 2025\nÀ : Ann\nObjet : Colis",
    ),
    "es": (
        "Buenos días,\ncancelamos el pedido de la semana pasada.\nUn saludo",
        "El lun, 3 feb 2025 a las 9:12, Tom (<tom@nordfeld.example>) escribió:",
        "De: Tom <tom@nordfeld.example>\nEnviado el: lunes, 3 de febrero\nPara: Ann\nAsunto: Paquete",
    ),
    "pl": (
        "Dzień dobry,\nwypowiadamy umowę z końcem roku.\nPozdrawiam",
        "W dniu 03.02.2025 o 09:12, Tom pisze:",
        "Od: Tom <tom@nordfeld.example>\nWysłane: poniedziałek, 3 lutego\nDo: Ann\nTemat: Paczka",
    ),
}


@pytest.mark.parametrize("language", LANGUAGES)
@pytest.mark.parametrize("program", [gmail, outlook, apple, thunderbird])
def test_a_reply_is_its_own_words_whatever_wrote_it(program, language):
    own, wrote, head = LANGUAGES[language]
    (note,) = notes(program(own, SIGNATURE, head if program is outlook else wrote, EARLIER, Subject="Re: x"))
    assert ("\n".join(note.lines), "\n".join(note.signature)) == (own, SIGNATURE)
    assert "Please send the parcel." in "\n".join(note.rest)


@pytest.mark.parametrize(
    ("text", "own"),
    [
        ("Thanks.\n\nI also want to move my appointment to May.", None),
        ("Here is what my lawyer wrote:\nthe claim stands.", None),
        ("From: Leeds\nDate: 3 May\nTo: York\nPlease refund this ticket.", None),
        ("Pay on Monday.\n\nAnn Weber\nWeber & Sons Ltd\n020 7946 0018", "Pay on Monday."),
        (
            "Done.\nRegards\nAnn\nPolicy no. 7730412\n\nPS: I have also moved to a new flat.",
            "Done.\nRegards\nPolicy no. 7730412\nPS: I have also moved to a new flat.",
        ),
        ("> Is it paid?\nYes, it is.\n> When?\nOn Monday.", "Yes, it is.\nOn Monday."),
        (
            "Paid.\n\nOn Mon, 3 Feb 2025 at 09:12, Tom Ito <\ntom@nordfeld.example> wrote:\n\nIs it paid?",
            "Paid.",
        ),
        ("Paid.\n\nSent from my iPhone", "Paid."),
        (
            "CAUTION: This email originated from outside of the organisation.\nDear Tom,\nit is paid.",
            "Dear Tom,\nit is paid.",
        ),
        (
            "Paid.\n\nThe contents are private and may be subject to legal privilege and so\nif you "
            "are not the intended recipient you must tell our legal department\nat once.",
            "Paid.",
        ),
    ],
)
def test_only_what_others_added_is_left_out(text, own):
    assert "\n".join(notes(mail(text))[0].lines) == (own or text)


HEAD = "From: Harbour Tools <bills@harbour.example>\nDate: 3 Feb 2025\nSubject: Invoice 7\nTo: <a@b.example>"


@pytest.mark.parametrize(
    "text",
    [
        f"FYI\n\n---------- Forwarded message ---------\n{HEAD}\n\n\nIt is due.",
        f"FYI\n\n________________________________\n{HEAD}\n\nIt is due.",
        f"FYI\n\n-----Original Message-----\n{HEAD}\n\nIt is due.",
        "FYI\n\n> Begin forwarded message:\n>\n> " + HEAD.replace("\n", "\n> ") + "\n>\n> It is due.",
        "FYI\n\n-------- Weitergeleitete Nachricht --------\nBetreff: \tInvoice 7\nDatum: \t3 Feb 2025\n"
        "Von: \tHarbour Tools <bills@harbour.example>\nAn: \tann@weber.example\n\n\nIt is due.",
    ],
)
def test_a_forward_within_the_text_has_its_own_writer(text):
    outer, inner = notes(mail(text, PDF, Subject="[EXT] WG: Invoice 7"))
    assert (outer.lines, inner.lines, inner.message.pages) == (("FYI",), ("It is due.",), [1])
    sent = inner.message
    assert (sent.author, sent.name, sent.subject) == ("bills@harbour.example", "Harbour Tools", "Invoice 7")


def test_html_is_what_a_reader_sees():
    markup = (
        '<title>T</title><script>run()</script><div style="display: none">unseen</div><p>A&nbsp;&lt;b&gt;'
        f"</p><table><tr><td>Claim</td><td>K-7</td></tr></table>{'<div>' * 3000}deep<pre>one\ntwo</pre>"
    )
    assert notes(mail("Open this in HTML.", markup=markup))[0].lines == (
        *("A <b>", "", "Claim K-7", "", "deep", "", "one", "two"),
    )


@pytest.mark.parametrize(
    ("text", "label", "encoding"),
    [
        ("Kündigung über 5 €", "iso-8859-1", "cp1252"),
        ("Kündigung", "iso-8859-1", "utf-8"),
        ("Kündigung", "no-such-set", "cp1252"),
        ("Расторжение", "koi8-r", "koi8-r"),
        ("請求書です", "iso-2022-jp", "iso-2022-jp"),
        ("계약 해지", "ks_c_5601-1987", "cp949"),
    ],
)
def test_text_is_read_in_its_character_set(text, label, encoding):
    head = f"From: a@b.example\nContent-Type: text/plain; charset={label}\n\n"
    assert read_messages(head.encode() + text.encode(encoding))[0].text == text


def test_text_past_the_limit_is_listed_as_unread():
    data = bytes(mail("word after word\n" * (body_text.MOST_CHARACTERS // 10), PDF))
    assert read_metadata(data)["unread"] == "the rest of the message's text"


def test_outlook_files_have_their_text_too():
    tree = outlook_tree(_1000001F="Wir kündigen.".encode("utf-16-le"))
    (alone,) = read_messages(compound_file(tree))
    assert (alone.text, alone.shown_on) == ("Wir kündigen.", (1,))
    rtf = compressed_rtf.compress(rb"{\rtf1\ansi\fromhtml1{\*\htmltag <p>}Wir k\'fcndigen.\par}")
    assert read_messages(compound_file(outlook_tree(_10090102=rtf)))[0].text == "Wir kündigen."
    (packed,) = read_messages(bytes(mail("", winmail(("a.pdf", PDF, ""), html="<p>We cancel.</p>"))))
    assert (packed.text, packed.author, packed.files) == ("We cancel.", "ann@weber.example", ((1,),))


DRIVE, BOX = "https://drive.google.com/file/d/1aB/view", "https://acme.box.com/s/abc"


@pytest.mark.parametrize(
    ("text", "links"),
    [
        (f"The report is at {BOX}\nRegards\nAnn", ["link to Box"]),
        (f"Attached.\nRegards\nAnn Weber\nOur brochure: {BOX}", []),
        (f"Attached.\n-- \nAnn\nPrice list <{DRIVE}>", []),
        (f"Attached.\n\nOn 3 Feb 2025 at 09:12, Tom wrote:\n> See {BOX}", []),
        (f"Attached.\n-- \nAnn\n\n Report.pdf\n<{BOX}>", ["link to Box"]),
        (f"Attached.\n-- \nAnn\n\n Minutes\n<{DRIVE}?usp=drive_web>", ["link to Google Drive"]),
    ],
)
def test_a_link_stands_in_for_an_attachment_only_where_it_was_put_for_this_message(text, links):
    assert linked_files(read_messages(bytes(mail(text, PDF)))) == links


def report(kind, fields, returned=b""):
    return (
        (
            "From: MAILER-DAEMON@mx.example\nSubject: Report\nContent-Type: multipart/report; "
            f"report-type={kind};"
            f" boundary=b\n\n--b\n\nIt did not arrive.\n--b\nContent-Type: message/{kind}\n\n{fields}\n\n"
            "--b\nContent-Type: message/rfc822\n\n"
        ).encode()
        + returned
        + b"\n--b--\n"
    )


STATUS = "Reporting-MTA: dns; mx.example\n\nFinal-Recipient: rfc822; a@b.example\nAction: "
OURS = bytes(mail("Please approve.", PDF))


@pytest.mark.parametrize(
    ("data", "kind"),
    [
        (report("delivery-status", f"{STATUS}failed", OURS), "bounce"),
        (report("delivery-status", f"{STATUS}failed", OURS[:-300]), "bounce"),
        (report("delivery-status", f"{STATUS}delayed", bytes(mail("x", b"%PDF-1.7 cut"))), "bounce"),
        (report("delivery-status", f"{STATUS}delivered"), "delivery-receipt"),
        (
            report("disposition-notification", "Disposition: manual-action/MDN-sent-manually; displayed"),
            "read-receipt",
        ),
        (mail("No such user.", X_Failed_Recipients="a@b.example"), "bounce"),
        (mail("No such user.", From="MAILER-DAEMON@mx.example", Return_Path="<>"), "bounce"),
        (mail("Away.", Auto_Submitted="auto-replied; owner-email=a@b.example"), "auto-reply"),
        (mail("Away.", Precedence="auto_reply"), "auto-reply"),
        (mail("Away.", Auto_Submitted="auto-generated", Subject="Réponse automatique : Colis"), "auto-reply"),
        (compound_file(outlook_tree(_001A001F="REPORT.IPM.Note.IPNRN".encode("utf-16-le"))), "read-receipt"),
        (mail("Your invoice.", PDF, Auto_Submitted="auto-generated", Precedence="bulk"), None),
        (mail("I will be away.", Subject="Out of office: my plans"), None),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_automatic_mail_is_known_by_its_headers_and_never_fails(data, kind):
    assert [note.automatic for note in notes(data)] == [kind]
    assert (count_pages(bytes(data)), read_metadata(bytes(data)).get("unread")) == (1, None)


def test_the_picture_in_an_automatic_reply_is_no_page():
    reply = EmailMessage()
    reply["From"], reply["Auto-Submitted"] = "a@b.example", "auto-replied"
    reply.set_content('Away.<img src="cid:s">', subtype="html")
    reply.add_related(saved(sheet(900, 700), "PNG"), "image", "png", cid="<s>")
    (found,) = read_messages(bytes(reply))
    assert (found.shown_on, found.files) == ((1,), ())


@pytest.mark.parametrize(
    ("results", "failed", "verified"),
    [
        (["mx.example; dkim=pass header.i=@weber.example; spf=pass; dmarc=pass (p=NONE)"], (), True),
        (
            [
                "spf=fail (sender IP is 192.0.2.1) smtp.mailfrom=weber.example; dkim=none;dmarc=fail "
                "action=none"
            ],
            ("SPF", "DMARC"),
            False,
        ),
        (
            ["mx.example; spf=softfail smtp.mailfrom=weber.example; dkim=pass header.d=mail.weber.example"],
            (),
            True,
        ),
        (
            ["mx.example; spf=fail smtp.mailfrom=weber.example; dkim=pass header.d=badweber.example"],
            ("SPF",),
            False,
        ),
        (["mx.example; spf=none", "mx.example; dkim=fail (bad; dmarc=pass)"], ("DKIM",), False),
        (["mx.example; dmarc=fail", "forged.example; dmarc=pass"], ("DMARC",), False),
        (["mx.example; none", "forged.example; dmarc=pass"], (), False),
    ],
)
def test_only_the_receiving_server_s_results_count(results, failed, verified):
    (found,) = read_messages(bytes(mail("Hello", Authentication_Results=results)))
    assert (found.failed, found.verified) == (failed, verified)
