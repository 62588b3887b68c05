import base64

import pytest
from hypothesis import given
from hypothesis import strategies as st

from inkroute.errors import InputError
from inkroute.pages import count_pages, read_headers, read_pages
from inkroute.routing import parse_rules
from tests.pages.made import message, number_of, numbers_in, read_metadata, refusal_of, saved, several, sheet
from tests.pages.office import lines_in, ubl
from tests.pages.wrapped import zipped
from tests.routing.deciding import decide

SCAN = ("scan.pdf", several("PDF", 2))
ICON = saved(sheet(300, 90), "PNG")


def numbers(mail, **span):
    return [(page.number, number_of(page)) for page in read_pages(bytes(mail), **span)]


def test_attachments_are_the_pages_of_one_document_whatever_their_declared_type():
    photo = ("photo", saved(sheet(number=7), "JPEG"), {"disposition": "inline", "cid": "<1@x>"})
    mail = message(SCAN, photo)
    assert numbers(mail) == [(1, 1), (2, 2), (3, 7)]
    assert numbers(mail, first=2, last=2) == [(2, 2)]
    assert numbers(mail, first=3) == [(3, 7)]


def test_a_forwarded_message_is_opened_however_it_is_attached():
    inner, outer = message(SCAN), message()
    outer.add_attachment(inner)
    coded = b"From: a@b.c\nContent-Type: message/rfc822\nContent-Transfer-Encoding: base64\n\n"
    for mail in (outer, message(("fwd.eml", bytes(inner))), coded + base64.encodebytes(bytes(inner))):
        assert numbers(mail) == [(1, 1), (2, 2)]


def test_footer_icons_and_signatures_are_neither_pages_nor_unread():
    mail = message(
        ("logo.png", ICON, {"disposition": "inline"}),
        ("image001.png", ICON),
        (
            "logo.svg",
            b"<svg/>",
            {"maintype": "image", "subtype": "svg+xml", "disposition": "inline", "cid": "<2>"},
        ),
        ("smime.p7s", b"0\x82", {"subtype": "pkcs7-signature"}),
        SCAN,
    )
    assert count_pages(bytes(mail)) == 2
    assert "unread" not in read_metadata(bytes(mail))


def test_a_small_picture_attached_on_purpose_is_a_page():
    assert count_pages(bytes(message(("receipt.png", ICON)))) == 1


def test_an_attachment_that_is_not_a_scan_sends_the_mail_to_review():
    metadata = read_metadata(bytes(message(SCAN, ("terms.docx", b"PK\x03\x04"))))
    route = decide(parse_rules("rules: [{when: always, to: sales}]"), [], metadata)
    assert route.to == "review"
    assert "terms.docx" in route.because[0]


@pytest.mark.parametrize(
    ("content", "code"), [(SCAN[1][:300], "truncated"), (b"", "empty"), (b"hi", "unsupported")]
)
def test_a_broken_scan_fails_the_message_by_name(content, code):
    with pytest.raises(InputError, match=r"Attachment 'second\.pdf'") as caught:
        count_pages(bytes(message(SCAN, ("second.pdf", content))))
    assert caught.value.code == code


def test_a_message_without_a_scan_is_its_own_page_unless_it_is_empty():
    data = bytes(message(("plan.dwg", b"a drawing")))
    (page,) = read_pages(data, layer=True)
    assert [line.text for line in page.layer][-2:] == ["Subject: Überweisung", "See the scan."]
    assert read_metadata(data)["unread"] == "plan.dwg"
    with pytest.raises(InputError, match="no subject, text or attachment"):
        count_pages(b"From: ann@example.org\n\n")


def test_the_headers_of_a_refused_message_can_still_be_read():
    assert read_headers(bytes(message()))["subject"] == "Überweisung"
    assert read_headers(SCAN[1]) == read_headers(b"") == {}


def test_endless_forwarding_is_refused():
    layer = b"From: a@b.c\nContent-Type: message/rfc822\n\n"
    with pytest.raises(InputError, match="nested"):
        count_pages(layer * 40 + bytes(message(SCAN)))


def test_metadata_is_the_subject_and_the_bare_addresses():
    expected = {"from": "zoe@example.org", "to": "post@example.com", "subject": "Überweisung"}
    assert read_metadata(bytes(message(SCAN))) == expected
    assert read_metadata(SCAN[1]) == {}


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
def test_a_subject_that_was_not_encoded_is_still_read(encoding):
    assert read_metadata("Subject: Grüße\n".encode(encoding) + bytes(message(SCAN)))["subject"] == "Grüße"


def test_a_display_name_cannot_pose_as_the_address():
    data = b'From: "boss@example.com" <other@example.net>\n' + bytes(message(SCAN))
    assert read_metadata(data)["from"] == "other@example.net"


@given(st.sampled_from([b"From", b"To", b"Subject"]), st.binary() | st.from_regex(rb'[=?"<>()@,:;\\a-c]+'))
def test_no_header_can_fail_a_message(name, value):
    header = name + b": " + b" ".join(value.splitlines()) + b"\n"
    metadata = read_metadata(header + bytes(message(SCAN)))
    assert all(text.encode() and "\n" not in text and "\0" not in text for text in metadata.values())


def raw(*parts, end=b"--b--\n"):
    head = b"From: a@b.c\nContent-Type: multipart/mixed; boundary=b\n\n"
    return head + b"".join(b"--b\n" + part + b"\n" for part in parts) + end


def coded(kind, code):
    return b"Content-Type: " + kind + b"\nContent-Transfer-Encoding: base64\n\n" + code


def test_a_missing_closing_boundary_is_no_damage_but_a_cut_anywhere_in_the_last_part_is():
    first, last = (
        coded(b"application/pdf", base64.encodebytes(SCAN[1])),
        coded(b"image/png", base64.encodebytes(ICON)),
    )
    data = raw(first, last, end=b"")
    assert numbers_in(data) == numbers_in(data.rstrip()) == [1, 2]
    for length in range(data.index(last), len(data) - 40, 7):
        assert refusal_of(data[:length]).code == "truncated"


def test_base64_padded_in_pieces_and_a_resource_fork_are_no_damage():
    pieces = b"".join(base64.encodebytes(SCAN[1][at : at + 100]) for at in range(0, len(SCAN[1]), 100))
    data = raw(
        coded(b"application/applefile; name=a.pdf", b"AAUWBw=="),
        coded(b"application/pdf; name=a.pdf", pieces),
    )
    assert numbers_in(data) == [1, 2]
    assert "unread" not in read_metadata(data)


def test_text_that_is_sent_as_the_body_and_is_no_wording_is_read_or_listed():
    assert "Invoice RE-2041" in lines_in(b"From: a@b.c\nContent-Type: text/xml\n\n" + ubl())
    for headers in (b"Content-Type: text/csv", b"Content-Disposition: attachment"):
        assert lines_in(raw(b"\nSee below.", headers + b"\n\na;b\n1;2")) == ["a", "b", "1", "2"]
    invitation = raw(b"\nCome.", b"Content-Type: text/calendar\n\nBEGIN:VCALENDAR")
    assert read_metadata(invitation)["unread"] == "unnamed text/calendar"
    assert "unread" not in read_metadata(invitation.replace(b"mixed", b"alternative"))


def test_a_piece_of_a_split_message_is_refused_as_one():
    data = b"From: a@b.c\nContent-Type: message/partial; id=x; number=1; total=3\n\n" + bytes(message(SCAN))
    assert "part 1 of 3 of a split message" in refusal_of(data).message


def test_pictures_in_the_text_are_read_or_listed():
    def address(data):
        return b'<img src="data:image/png;base64,' + base64.b64encode(data) + b'">'

    html = address(saved(sheet(number=5), "PNG")) + address(ICON) + address(ICON[:20])
    avif = coded(b"image/avif\nContent-ID: <1>", base64.encodebytes(saved(sheet(number=6), "AVIF")))
    rare = coded(b"image/jxl\nContent-ID: <2>", base64.encodebytes(b"\xff\x0a" + bytes(5000)))
    data = raw(b"Content-Type: text/html\n\n" + html, avif, rare)
    assert numbers_in(data) == [5, 6]
    assert read_metadata(data)["unread"] == "unnamed image/png, unnamed image/jxl"


def showing(width, height, *attachments):
    banner = "a.png", saved(sheet(width, height, 9), "PNG"), {"disposition": "inline", "cid": "<1>"}
    mail = message(banner, *attachments)
    mail.get_payload(0).set_content('<img src="cid:1">', subtype="html")
    return bytes(mail)


def test_a_banner_is_never_the_first_page_unless_it_is_all_there_is():
    assert numbers_in(showing(1500, 500, SCAN)) == [1, 2]
    assert numbers_in(showing(1200, 600, SCAN)) == [1, 2, 9]
    assert numbers_in(showing(1500, 500)) == [9]


def test_a_document_of_the_first_format_keeps_its_page_numbers():
    data = showing(1500, 500, ("a.zip", zipped({"a.pdf": several("PDF", 4)})), SCAN)
    assert numbers(data, paging=1) == [(1, 9), (2, 1), (3, 2)]
    assert numbers(data, first=5, paging=2) == [(5, 1), (6, 2)]
