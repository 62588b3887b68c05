import base64
import binascii
import datetime
import io
import struct
import tarfile
import zipfile

import compressed_rtf
import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import rsa
from cryptography.hazmat.primitives.serialization import Encoding, pkcs7
from hypothesis import given
from hypothesis import strategies as st

from inkroute.errors import InputError
from inkroute.pages import count_pages, limits, opening, read_messages, read_pages
from tests.pages.made import message, number_of, numbers_in, read_metadata, refusal_of, saved, several, sheet
from tests.pages.wrapped import compound_file, outlook_tree, streamed_envelope, winmail, zipped

PDF = several("PDF", 2)
WORD = zipped({"[Content_Types].xml": "<Types/>", "word/media/image1.png": saved(sheet(), "PNG")})


def png(number, width=480, height=640):
    return saved(sheet(width, height, number), "PNG")


def uuencoded(name, data):
    lines = (binascii.b2a_uu(data[start : start + 45]) for start in range(0, len(data), 45))
    return b"begin 644 " + name + b"\n" + b"".join(line.rstrip() + b"\n" for line in lines) + b"`\nend\n"


WRAP = {
    "zip": lambda data: zipped({"inner": data}),
    "stored zip": lambda data: zipped({"inner": data}, zipfile.ZIP_STORED),
    "mail": lambda data: bytes(message(("inner", data))),
    "msg": lambda data: compound_file(outlook_tree(("inner", data))),
    "tnef": lambda data: winmail(("inner", data)),
    "p7m": streamed_envelope,
    "base64 p7m": lambda data: base64.encodebytes(streamed_envelope(data)),
    "uuencode": lambda data: b"Subject: Scan\n\nSee below.\n\n" + uuencoded(b"inner", data),
}


@pytest.fixture(scope="module")
def signer():
    key, name = rsa.generate_private_key(65537, 2048), x509.Name.from_rfc4514_string("CN=test")
    day = datetime.datetime(2025, 1, 1)
    builder = x509.CertificateBuilder(name, name, key.public_key(), 1, day, day)
    return builder.sign(key, hashes.SHA256()), key, hashes.SHA256()


@pytest.mark.parametrize("outer", WRAP)
def test_every_wrapper_opens_inside_every_other(outer):
    assert numbers_in(WRAP[outer](PDF)) == [1, 2]
    for inner in WRAP.values():
        data = WRAP[outer](inner(PDF))
        assert count_pages(data) == 2
        assert "unread" not in read_metadata(data)


@pytest.mark.parametrize("kind", WRAP)
@pytest.mark.parametrize("share", [0.4, 0.8])
def test_a_cut_wrapper_is_refused(kind, share):
    data = WRAP[kind](PDF)
    assert refusal_of(data[: int(len(data) * share) | 1]).code == "truncated"


@pytest.mark.filterwarnings("ignore::UserWarning")
@given(
    st.sampled_from(list(WRAP)), st.lists(st.tuples(st.integers(0, 9999), st.integers(0, 255)), max_size=4)
)
def test_a_corrupted_wrapper_gives_pages_or_an_error_about_the_input(kind, changes):
    data = bytearray(WRAP[kind](png(1)))
    for place, value in changes:
        data[place % len(data)] = value
    try:
        assert len(list(read_pages(bytes(data)))) == 1
    except InputError as error:
        assert error.message.endswith(".")


def test_an_archive_is_read_in_natural_order_without_its_litter_and_lists_the_rest():
    litter = {
        "__MACOSX/._p2.png": b"\0\5",
        "@eaDir/p2.png/thumb.png": png(9),
        "Thumbs.db": b"x",
        "empty/": b"",
    }
    data = zipped(
        {"p10.png": png(3), "p2.png": png(2), ".p1.png": png(1), "a.docx": WORD, "b": WORD} | litter
    )
    assert numbers_in(data) == [1, 2, 3]
    assert read_metadata(data) == {"unread": "a.docx, b"}


def test_what_cannot_be_unpacked_is_listed_or_else_is_the_cause():
    locked = bytearray(zipped({"a.pdf": PDF}))
    locked[locked.index(b"PK\x01\x02") + 8] |= 1
    for data, code in [
        (bytes(locked), "encrypted"),
        (zipped({"a.pdf": PDF}, zipfile.ZIP_LZMA), "unsupported"),
    ]:
        assert refusal_of(data).code == refusal_of(bytes(message(("a.zip", data)))).code == code
        assert read_metadata(bytes(message(("a.zip", data), ("b.pdf", PDF))))["unread"] == "a.pdf"
    assert "Office document" in refusal_of(WORD).message
    assert "old Word file" in refusal_of(compound_file({"WordDocument": b"text"})).message
    broken = refusal_of(bytes(message(("a.zip", zipped({"b.pdf": PDF[:400]})))))
    assert broken.message.startswith("Attachment 'a.zip': Attachment 'b.pdf': The PDF file is cut short")


def test_another_container_is_never_taken_for_the_first_pdf_in_it():
    with tarfile.open(fileobj=(data := io.BytesIO()), mode="w", format=tarfile.USTAR_FORMAT) as archive:
        (entry := tarfile.TarInfo("a.pdf")).size = len(PDF)
        archive.addfile(entry, io.BytesIO(PDF))
    assert "archive other than ZIP" in refusal_of(data.getvalue()).message
    pieces = b"".join(b"\x01\x02" + PDF[start : start + 500] for start in range(0, len(PDF), 500))
    assert "unknown wrapper" in refusal_of(pieces).message
    assert numbers_in(b"\0\x08scan.pdf".ljust(128, b"\0") + PDF) == [1, 2]


def test_pdfs_written_one_after_another_are_all_read():
    assert numbers_in(PDF + PDF + b"\x1b%-12345X@PJL\n" + several("PDF", 1)) == [1, 2, 1, 2, 1]


def test_the_limits_hold_over_all_levels_and_before_anything_is_unpacked(monkeypatch):
    deep = PDF
    for _ in range(limits.MAX_DEPTH):
        deep = zipped({"a.zip": deep})
    assert count_pages(deep) == 2
    assert "nested" in refusal_of(zipped({"a.zip": deep})).message
    claims = bytearray(zipped({"a.pdf": PDF}))
    struct.pack_into("<I", claims, claims.index(b"PK\x01\x02") + 24, 2**31)
    assert "unpacks to more than 150 MB" in refusal_of(bytes(message(("a.zip", bytes(claims))))).message
    monkeypatch.setattr(limits, "MAX_MEMBERS", 10)
    six = zipped({f"{number}.png": png(1) for number in range(6)})
    assert count_pages(six) == 6
    for data in (zipped({"a.zip": six, "b.zip": six}), bytes(message(*[("a.png", png(1))] * 11))):
        assert "more than 10 files" in refusal_of(data).message


def test_an_outlook_message_gives_its_headers_its_attached_messages_and_its_links():
    inner = outlook_tree(("b.png", png(7)))
    data = compound_file(outlook_tree(("a.pdf", PDF), ("Forwarded", inner), ("elsewhere.pdf", None)))
    assert numbers_in(data) == [1, 2, 7]
    found = read_metadata(data)
    assert "only a link" in found.pop("unread_because")
    assert found == read_metadata(bytes(message(("a.pdf", PDF)))) | {"unread": "elsewhere.pdf"}


def test_a_picture_in_the_text_of_an_outlook_message_is_a_page():
    rtf = rb"{\rtf1{\pict\pngblip\picw480\pich640{\*\blipuid 00ff} " + png(4).hex().encode() + b"}}"
    html = b'<img src="data:image/png;base64,' + base64.b64encode(png(5)) + b'">'
    assert numbers_in(compound_file(outlook_tree(_10090102=compressed_rtf.compress(rtf, False)))) == [4]
    assert numbers_in(compound_file(outlook_tree(_10130102=html))) == [5]


def test_broken_rtf_in_an_outlook_message_does_not_fail_its_attachment():
    rtf = compressed_rtf.compress(rb"{\rtf1\ansicpg77777 Dear Sir}", False)
    data = compound_file(outlook_tree(("a.pdf", PDF), _10090102=rtf))
    assert (numbers_in(data), read_metadata(data)["unread"]) == ([1, 2], "the rest of the message's text")


def test_winmail_gives_long_names_and_attached_messages():
    data = winmail(("a.pdf", PDF), ("Bedingungen für 2025.docx", WORD), ("Re", winmail(("b", png(7)))))
    mail = bytes(message(("winmail.dat", data)))
    assert numbers_in(mail) == [1, 2, 7]
    assert read_metadata(mail)["unread"] == "Bedingungen für 2025.docx"


@pytest.mark.parametrize("encoding", [Encoding.DER, Encoding.PEM])
def test_a_signed_file_is_opened_and_a_signature_alone_is_no_page(signer, encoding):
    signing = pkcs7.PKCS7SignatureBuilder().set_data(PDF).add_signer(*signer)
    assert numbers_in(signing.sign(encoding, [pkcs7.PKCS7Options.Binary])) == [1, 2]
    apart = signing.sign(encoding, [pkcs7.PKCS7Options.Binary, pkcs7.PKCS7Options.DetachedSignature])
    assert read_metadata(zipped({"a.pdf": PDF, "a.pdf.p7s": apart})) == {}
    assert "only a signature" in refusal_of(apart).message


def test_opaque_smime_is_opened_and_an_encrypted_message_is_refused_as_such(signer):
    body = b"Content-Type: application/pdf\r\nContent-Transfer-Encoding: base64\r\n\r\n" + base64.encodebytes(
        PDF
    )
    head = (
        b"From: zoe@example.org\nContent-Type: application/pkcs7-mime\nContent-Transfer-Encoding: base64\n\n"
    )
    signed = pkcs7.PKCS7SignatureBuilder().set_data(body).add_signer(*signer).sign(Encoding.DER, [])
    assert numbers_in(head + base64.encodebytes(signed)) == [1, 2]
    locked = pkcs7.PKCS7EnvelopeBuilder().set_data(body).add_recipient(signer[0]).encrypt(Encoding.DER, [])
    assert refusal_of(head + base64.encodebytes(locked)).code == "encrypted"


def test_every_message_of_an_mbox_is_read_and_only_shared_headers_are_kept():
    first, second, third = message(("a.pdf", PDF)), message(("b.png", png(7))), message()
    second.replace_header("From", "other@example.net")
    line = b"From zoe@example.org Fri Mar 14 09:00:00 2025\n"
    data = b"\n".join(line + bytes(each) for each in (first, second, third))
    assert numbers_in(data) == [1, 2, 7, 0]
    assert [each.pages for each in read_messages(data)] == [[1, 2], [3], [4]]
    assert read_metadata(data) == {"to": "post@example.com", "subject": "Überweisung"}


def test_a_line_that_an_mbox_escapes_is_no_quotation():
    mail = (
        b"From zoe@example.org Fri Mar 14 09:00:00 2025\nSubject: Notice\n\n>From May I cancel.\n> Why?\n\n"
    )
    assert [each.text for each in read_messages(mail * 2)] == ["From May I cancel.\n> Why?"] * 2


def test_a_long_file_is_unpacked_once_for_all_its_ranges_and_anew_when_it_changes(monkeypatch, tmp_path):
    opened, unpack = [], opening.contents_of
    monkeypatch.setattr(opening, "contents_of", lambda *given: opened.append(1) or unpack(*given))
    pictures = [png(number) for number in range(1, 11)]
    data = zipped({f"{page}.png": pictures[page % 10] for page in range(100)})
    found = [number_of(page) for n in range(1, 101, 11) for page in read_pages(bytes(bytearray(data)), n, n)]
    assert (found, len(opened)) == (list(range(1, 11)), 1)
    (path := tmp_path / "stack").write_bytes(data)
    assert count_pages(path) == count_pages(path) == 100
    path.write_bytes(PDF)
    assert (count_pages(path), len(opened)) == (2, 3)
