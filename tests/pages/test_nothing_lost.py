"""Every attachment ends as pages, as unread or as a stated skip, and stored mail keeps its page numbers."""

import io
import struct
import zipfile
import zlib
from itertools import count

import pikepdf
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from inkroute.mailroom.analysis import outline_of
from inkroute.pages import count_pages, limits, read_messages, read_pages
from inkroute.pages.opening import open_contents
from tests.pages.made import message, number_of, numbers_in, read_metadata, refusal_of, saved, several, sheet
from tests.pages.office import docx, p
from tests.pages.wrapped import compound_file, edited, outlook_tree, winmail, zipped

SCAN = ("scan.pdf", several("PDF", 2))
LOCKED = edited(SCAN[1], lambda _: None, encryption=pikepdf.Encryption(user="a", owner="b"))
CHEQUE, RECEIPT, WIDE, LOGO, ICON = (1400, 520), (380, 1100), (1200, 600), (420, 140), (120, 120)


def png(size, number):
    return saved(sheet(*size, number).convert("1"), "PNG")


def picture(size, number, disposition="attachment"):
    return f"{number}.png", png(size, number), {"disposition": disposition, "cid": f"<p{number}@x>"}


def saying(text, *attachments):
    mail = message(*attachments)
    (mail.get_payload(0) if attachments else mail).set_content(text, subtype="html")
    return mail


def citing(*numbers):
    return "".join(f'<img src="cid:p{number}%40x">' for number in numbers)


def unread(data):
    return outline_of(bytes(data), "mail", {}).metadata.get("unread")


def test_a_picture_with_a_content_id_is_decoration_only_if_the_text_cites_it():
    pictures = picture(CHEQUE, 7), picture(RECEIPT, 8), picture(LOGO, 9)
    assert numbers_in(bytes(saying(citing(9), SCAN, *pictures))) == [1, 2, 7, 8]


def test_an_inline_picture_that_may_be_mail_is_read_but_is_not_the_cover():
    assert numbers_in(bytes(message(picture(RECEIPT, 8, "inline"), SCAN))) == [1, 2, 8]
    assert numbers_in(bytes(saying(citing(8), picture(RECEIPT, 8, "inline"), SCAN))) == [1, 2, 8]


def test_a_forwarded_text_does_not_cite_the_outer_pictures():
    outer = message(SCAN, picture(CHEQUE, 7))
    outer.add_attachment(saying(citing(7), picture(CHEQUE, 7)))
    assert numbers_in(bytes(outer)) == [1, 2, 7]


def outlook(html, files):
    tree = outlook_tree(*files, _10130102=html.encode())
    for number, (name, _) in enumerate(files):
        tree[f"__attach_version1.0_#{number:08X}"]["__substg1.0_3712001E"] = f"p{name[:-4]}@x".encode()
    return compound_file(tree)


def tnef(html, files):
    return winmail(*((name, data, f"p{name[:-4]}@x") for name, data in files), html=html)


@pytest.mark.parametrize("wrap", [outlook, tnef])
def test_outlook_has_the_same_rule(wrap):
    text = citing(9) + "https://1drv.ms/b/s!Aq"
    data = wrap(text, [SCAN, picture(CHEQUE, 7)[:2], picture(LOGO, 9)[:2]])
    assert numbers_in(data) == [1, 2, 7]
    assert unread(data) == "link to OneDrive"
    assert [number_of(page) for page in read_pages(data, paging=2)] == [1, 2]


@pytest.mark.parametrize(
    ("cited", "attachments", "stored"),
    [
        # The pages that 37a66a1 and d381ae0 give for these messages.
        ((), [picture(CHEQUE, 7), SCAN, picture(RECEIPT, 8)], [[7, 1, 2], [1, 2]]),
        ((), [picture(CHEQUE, 7, "inline"), SCAN], [[7, 1, 2], [1, 2]]),
        ((7,), [picture(CHEQUE, 7), picture(RECEIPT, 8), SCAN], [[7, 1, 2], [1, 2]]),
        ((), [SCAN, picture(RECEIPT, 8), picture((480, 640), 5)], [[1, 2, 5]] * 2),
        ((7,), [picture(RECEIPT, 8), picture(CHEQUE, 7)], [[7]] * 2),
        ((), [picture(WIDE, 6), ("a.zip", zipped(dict([SCAN])))], [[6], [1, 2, 6]]),
    ],
)
def test_mail_that_either_release_stored_keeps_its_page_numbers(cited, attachments, stored):
    data = bytes(saying(citing(*cited), *attachments))
    today = numbers_in(data)
    assert [[number_of(page) for page in read_pages(data, paging=paging)] for paging in (1, 2)] == stored
    assert {int(name[0]) for name, *_ in attachments if name[0].isdigit()} - set(cited) <= set(today)


@pytest.mark.parametrize(
    ("link", "service"),
    [
        ("https://drive.google.com/file/d/1aB/view?usp=drive_web", "Google Drive"),
        ("https://acme-my.sharepoint.com/:b:/g/personal/ann/EaB", "SharePoint"),
        ("https://safe.example/?url=https%3A%2F%2Facme.sharepoint.com%2F%3Ab%3A%2Fs%2Fx", "SharePoint"),
        ("https://safe.example/?url=https%3a%2f%2f1drv.ms%2fb%2fs", "OneDrive"),
        ("https://www.icloud.com/attachment/?u=x", "iCloud"),
        ("https://www.dropbox.com/scl/fi/ab/invoice.pdf", "Dropbox"),
        ("https://www.dropbox.com/privacy https://docs.google.com/forms/d/1 https://inbox.com/s/1", None),
    ],
)
def test_a_link_that_stands_in_for_an_attachment_is_unread(link, service):
    assert unread(saying(f'<a href="{link}">{link}</a>', SCAN)) == (service and f"link to {service}")


@pytest.mark.parametrize(
    ("kind", "listed"), [("posta-certificata", None), ("avvenuta-consegna", "daticert.xml")]
)
def test_the_transport_record_of_certified_mail_is_skipped_but_not_that_of_a_receipt(kind, listed):
    record = f'<?xml version="1.0"?>\n<postacert tipo="{kind}" errore="nessuno"/>'.encode()
    assert unread(message(("daticert.xml", record), SCAN)) == listed


def test_a_link_is_unread_though_an_automatic_reply_comes_first_in_the_file():
    (away := message())["Auto-Submitted"] = "auto-replied"
    assert unread(zipped({"1.eml": bytes(away), "2.eml": bytes(saying("https://we.tl/t-abc"))})) == (
        "link to WeTransfer"
    )


def test_a_message_that_fails_inside_an_office_file_is_listed_with_all_that_it_holds():
    broken = message(("note.eml", bytes(message())), ("cut.pdf", SCAN[1][:300]))
    letter = p("Letter", '<w:r><w:object><o:OLEObject r:id="a.eml"/></w:object></w:r>')
    data = docx(letter, ("a.eml", "package", bytes(broken)))
    assert (count_pages(data), unread(data)) == (1, "a.eml")


def test_a_message_with_only_a_link_says_so():
    data = bytes(saying("https://we.tl/t-abc"))
    assert (count_pages(data), unread(data)) == (1, "link to WeTransfer")


def test_a_locked_attachment_is_unread_unless_it_is_all_there_is():
    data = bytes(message(("payslip.pdf", LOCKED), SCAN))
    assert (numbers_in(data), unread(data)) == ([1, 2], "payslip.pdf")
    error = refusal_of(bytes(message(("payslip.pdf", LOCKED))))
    assert error.code == "encrypted"
    assert "payslip.pdf" in error.message


@pytest.mark.parametrize(
    ("stored", "field"),
    [("Kündigung".encode(), False), ("Kündigung".encode("cp437"), False), (b"K_ndigung", True)],
)
def test_a_name_in_a_zip_is_read_without_the_utf8_flag(stored, field):
    entry = zipfile.ZipInfo("x" * len(stored))
    if field:
        value = struct.pack("<BI", 1, zlib.crc32(stored)) + "Kündigung".encode()
        entry.extra = struct.pack("<HH", 0x7075, len(value)) + value
    with zipfile.ZipFile(file := io.BytesIO(zipped(dict([SCAN]))), "a") as archive:
        archive.writestr(entry, b"words")
    assert unread(file.getvalue().replace(entry.filename.encode(), stored)) == "Kündigung"


@pytest.mark.parametrize(
    ("key", "page", "encoding", "subject"),
    [
        (0x3FFD, 28592, "iso8859-2", "Świadczenie"),
        (0x3FFD, 20866, "koi8-r", "Договор"),
        (0x3FFD, 65001, "utf-8", "Kündigung"),
        (0x3FDE, 28592, "cp1250", "Świadczenie"),
        (0x3FDE, 50220, "cp932", "請求書"),
    ],
)
def test_outlook_text_is_read_in_its_code_page(key, page, encoding, subject):
    tree = outlook_tree(SCAN, _0037001E=subject.encode(encoding))
    del tree["__substg1.0_0037001F"]
    tree["__properties_version1.0"] += struct.pack("<HHIQ", 3, key, 0, page)
    assert read_metadata(compound_file(tree))["subject"] == subject


@pytest.mark.parametrize("end", [b"\n", b"\r"])
def test_a_message_of_too_many_lines_is_refused_unparsed(end):
    assert "2,000,000 lines" in refusal_of(bytes(message(SCAN)) + end * limits.TOTALS["lines"]).message


def test_a_message_of_too_many_headers_is_refused(monkeypatch):
    monkeypatch.setitem(limits.TOTALS, "headers", 50)
    assert count_pages(bytes(message(SCAN))) == 2
    assert "50 headers" in refusal_of(b"Received: x\n" * 50 + bytes(message(SCAN))).message


FILES = st.tuples(
    st.sampled_from([CHEQUE, RECEIPT, WIDE, LOGO, ICON, (480, 640), "pdf", "docx", "locked", "other"]),
    st.sampled_from(["attachment", "inline"]),
    st.sampled_from(["no id", "id", "cited"]),
)
WRAPS = st.sampled_from(["forward", "eml", "zip", "msg", "tnef"])
TREES = st.recursive(FILES, lambda inner: st.tuples(WRAPS, st.lists(inner, max_size=3)), max_leaves=5)


class Generated:
    """Builds a file from a tree, and notes what must become of each leaf."""

    def __init__(self):
        self.numbers, self.pages, self.unread, self.may_be_skipped = count(3), [], set(), set()
        self.said, self.written = [], []

    def wrap(self, form, children):
        is_mime = form in ("forward", "eml")
        files, cited, forwarded = [], [], []
        for child in children:
            if len(child) == 3:
                files.append(self.leaf(*child, cited if form != "zip" else []))
            elif is_mime and child[0] == "forward":
                forwarded.append(self.wrap(*child))
            else:
                files.append((f"inner{len(files)}.bin", bytes(self.wrap(*child))))
        if form == "zip":
            return zipped(dict(file[:2] for file in files))
        self.said.append(f"Note {len(self.said)}.")
        text = citing(*cited) + self.said[-1]
        if not is_mime:
            return (outlook if form == "msg" else tnef)(text, [file[:2] for file in files])
        mail = saying(text, *files)
        for inner in forwarded:
            mail.add_attachment(inner)
        return mail

    def leaf(self, kind, disposition, reference, cited):
        number = next(self.numbers)
        options = {"disposition": disposition} | ({} if reference == "no id" else {"cid": f"<p{number}@x>"})
        if kind in ("locked", "other"):
            self.unread.add(name := f"{number}.{'pdf' if kind == 'locked' else 'dwg'}")
            return name, LOCKED if kind == "locked" else b"a drawing", options
        if kind == "docx":
            self.written.append(f"Letter {number}")
            return f"{number}.docx", docx(p(self.written[-1])), options
        if reference == "cited":
            cited.append(number)
        if kind == ICON:
            return f"{number}.png", png(ICON, 0), options
        if reference == "cited" and kind in (LOGO, CHEQUE):
            self.may_be_skipped.add(number)
        self.pages.append(number)
        data = saved(sheet(number=number).convert("1"), "PDF") if kind == "pdf" else png(kind, number)
        return f"{number}.{'pdf' if kind == 'pdf' else 'png'}", data, options


@settings(derandomize=True, max_examples=60, deadline=None)
@given(st.lists(TREES, max_size=3))
def test_every_attachment_ends_as_pages_or_unread_or_a_stated_skip(children):
    made = Generated()
    data = bytes(made.wrap("eml", [("pdf", "attachment", "no id"), *children]))
    messages = read_messages(data)
    shown = {number for each in messages for number in each.shown_on}
    with open_contents(data) as contents:
        pages = [next(contents.pages(n, n, True)) for n in range(1, len(contents) + 1) if n not in shown]
    found = [number_of(page) for page in pages if not page.layer]
    assert sorted(line.text for page in pages for line in page.layer) == sorted(made.written)
    assert all(any(word in each.text for each in messages) for word in made.said)
    assert len(found) == len(set(found))
    assert set(made.pages) - made.may_be_skipped <= set(found) <= set(made.pages)
    assert made.unread <= set((unread(data) or "").split(", "))
