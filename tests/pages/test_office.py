import datetime
import io

import openpyxl
import pytest
from openpyxl.comments import Comment

from inkroute.errors import InputError
from inkroute.pages import count_pages, limits, read_pages
from inkroute.pages.suffixes import suffix_of
from tests.pages.made import only_page, pdf, read_metadata, refusal_of, saved, sheet
from tests.pages.office import docx, drawing, lines_in, mailed, opendocument, p, printed, ubl
from tests.pages.wrapped import compound_file, zipped

PICTURE = saved(sheet().point(lambda _: 0), "PNG")
LETTER = docx(p("Wir kündigen"))


def row(*cells, properties=""):
    return f"<w:tr>{properties}" + "".join(f"<w:tc>{p(cell)}</w:tc>" for cell in cells) + "</w:tr>"


def black_area(data):
    """In square centimetres."""
    return round((only_page(data) == 0).sum() * (2.54 / 200) ** 2)


def workbook(fill):
    fill(book := openpyxl.Workbook())
    book.save(file := io.BytesIO())
    return file.getvalue()


def test_a_word_file_gives_its_margins_boxes_tables_and_notes_but_not_what_is_deleted_or_hidden():
    box = drawing(f"<w:txbxContent>{p('Our ref. 77')}</w:txbxContent>")
    body = [
        p(
            f"<mc:AlternateContent><mc:Choice>{box}</mc:Choice><mc:Fallback>{box}</mc:Fallback></mc:AlternateContent>"
        ),
        p(
            "We ",
            "<w:del><w:r><w:delText>renew</w:delText><w:br/></w:r></w:del>",
            "<w:moveFrom><w:r><w:t>moved</w:t></w:r></w:moveFrom>",
            "<w:ins><w:r><w:t>can</w:t></w:r></w:ins>",
            "<w:r><w:rPr><w:vanish/></w:rPr><w:t>hidden</w:t></w:r>",
            "<w:r><w:instrText>MERGEFIELD verb</w:instrText></w:r>",
            "cel",
        ),
        f"<w:tbl>{row('Total', '1.880,00')}{row('Gone', properties='<w:trPr><w:del/></w:trPr>')}</w:tbl>",
        f"<w:sdt>{p('<w:r><w:checkBox><w:checked/></w:checkBox></w:r>', 'Agreed')}</w:sdt>",
    ]
    data = docx(
        "".join(body),
        ("header1.xml", "header", p("Quarzfeld GmbH")),
        ("header2.xml", "header", p("Quarzfeld GmbH")),
        ("footer1.xml", "footer", p("HRB 4711")),
        ("footnotes.xml", "footnotes", f"<w:footnote>{p('See clause 9')}</w:footnote>"),
        ("comments.xml", "comments", f"<w:comment>{p('Disputed')}</w:comment>"),
    )
    assert lines_in(data) == [
        *("Quarzfeld GmbH", "Our ref. 77", "We cancel", "Total", "1.880,00", "[X] Agreed"),
        *("See clause 9", "Comment:", "Disputed", "HRB 4711"),
    ]


def test_an_opendocument_text_gives_the_same():
    data = opendocument(
        "<text:tracked-changes><text:deletion><text:p>renew</text:p></text:deletion></text:tracked-changes>"
        "<text:p><draw:frame><draw:text-box><text:p>Our ref. 77</text:p></draw:text-box></draw:frame>"
        'We<text:s/><text:span>can</text:span><text:span text:style-name="H">hidden</text:span>cel'
        "<office:annotation><dc:creator>Ito</dc:creator><text:p>Disputed</text:p></office:annotation></text:p>"
        "<table:table><table:table-row><table:table-cell><text:p>Total</text:p></table:table-cell>"
        "</table:table-row></table:table>",
        styles='<style:style style:name="H"><style:text-properties text:display="none"/></style:style>'
        "<style:master-page><style:header><text:p>Quarzfeld GmbH</text:p></style:header>"
        "<style:footer><text:p>HRB 4711</text:p></style:footer></style:master-page>",
    )
    expected = ["Quarzfeld GmbH", "Our ref. 77", "We cancel", "Total", "Comment:", "Disputed", "HRB 4711"]
    assert lines_in(data) == expected


def test_text_that_a_style_hides_is_not_read():
    def style(name, inside):
        return f'<w:style w:styleId="{name}">{inside}</w:style>'

    def run(text, properties):
        return f"<w:r><w:rPr>{properties}</w:rPr><w:t>{text}</w:t></w:r>"

    styles = style("Hint", "<w:rPr><w:vanish/></w:rPr>") + style("Small", '<w:basedOn w:val="Hint"/>')
    styles += style("Loop", '<w:basedOn w:val="Loop"/>')
    word = p("We", run("secret", '<w:rStyle w:val="Small"/>'), run(" cancel", '<w:rStyle w:val="Loop"/>'))
    word += p('<w:pPr><w:pStyle w:val="Small"/></w:pPr>', "secret", run("now", '<w:vanish w:val="0"/>'))
    assert lines_in(docx(word, ("styles.xml", "styles", styles))) == ["We cancel", "now"]
    text = opendocument(
        '<text:p>We cancel</text:p><text:p text:style-name="P1">secret</text:p>',
        styles='<style:style style:name="Hint"><style:text-properties text:display="none"/></style:style>'
        '<style:style style:name="P1" style:parent-style-name="Hint"/>',
    )
    assert lines_in(text) == ["We cancel"]


def test_word_art_is_read():
    word = docx(p('<w:r><w:pict><v:shape><v:textpath string="REMINDER"/></v:shape></w:pict></w:r>'))
    rtf = rb"{\rtf1{\shp{\*\shpinst{\sp{\sn gtextUNICODE}{\sv REMINDER}}{\sp{\sn gtextFont}{\sv Arial}}}}}"
    assert lines_in(word) == lines_in(rtf) == ["REMINDER"]


def test_rtf_gives_the_same_in_the_code_page_of_each_font():
    data = (
        rb"{\rtf1\ansi\ansicpg1252\deff0"
        rb"{\fonttbl{\f0 Arial;}{\f1\fcharset204 Cyr;}{\f2\fcharset128 Mincho;}}"
        rb"{\info{\title secret}}{\*\generator x}{\header Quarzfeld GmbH\par}{\footer HRB 4711\par}"
        rb"{\shp{\*\shpinst{\sp{\sn a}{\sv 1}}{\shptxt Our ref. 77\par}}{\shprslt Our ref. 77\par}}"
        rb"Wir {\deleted verl\'e4ngern}k\'fcndigen{\v hidden} {\f1\'d1\'f7\'b8\'f2} {\f2\'90\'bf} "
        rb"\u351?\{\par "
        rb"\trowd\intbl Total\cell{\field{\*\fldinst SUM}{\fldrslt 1.880,00}}\cell\row\pard End}"
    )
    assert lines_in(data) == [
        *("Quarzfeld GmbH", "Our ref. 77", "Wir kündigen Счёт 請 ş{", "Total", "1.880,00", "End", "HRB 4711")
    ]
    assert refusal_of(data[:-20]).code == "truncated"


@pytest.mark.parametrize(
    "data",
    [
        docx(p(drawing('<a:blip r:embed="a.png"/>', (6, 8))), ("a.png", "image", PICTURE)),
        opendocument(
            '<text:p><draw:frame svg:width="6cm" svg:height="80mm">'
            '<draw:image xlink:href="a"/></draw:frame></text:p>',
            a=PICTURE,
        ),
        rb"{\rtf1{\*\shppict{\pict{\*\picprop x}\pngblip\picwgoal3402\pichgoal4535 %s}}}"
        % PICTURE.hex().encode(),
    ],
    ids=["docx", "odt", "rtf"],
)
def test_a_picture_is_shown_at_its_size(data):
    assert black_area(data) == 48 and read_metadata(data) == {}


def test_a_drawing_that_cannot_be_read_is_listed_unless_it_is_the_size_of_a_logo():
    def with_drawing(cm):
        return docx(p("See", drawing('<a:blip r:embed="a.emf"/>', cm)), ("a.emf", "image", b"\1\0\0\0"))

    assert read_metadata(with_drawing((5, 2))) == {}
    assert read_metadata(mailed(("a.docx", with_drawing((15, 9)))))["unread"] == "a picture in a.docx"


def test_a_file_inside_a_word_file_is_read_or_listed():
    objects = "".join(f'<w:r><w:object><o:OLEObject r:id="{name}"/></w:object></w:r>' for name in "ab")
    acrobat, other = compound_file({"CONTENTS": printed("Exhibit")}), compound_file({"Ole": b"x"})
    data = docx(p("Letter", objects), ("a", "oleObject", acrobat), ("b", "oleObject", other))
    assert lines_in(data) == ["Letter", "Exhibit"] and read_metadata(data) == {"unread": "b"}


def test_a_sheet_shows_its_values_as_formatted_and_skips_hidden_sheets():
    def fill(book):
        values = {"@": "Müller", "dd.mm.yy": datetime.date(2026, 11, 12), "#,##0.00 [$€-407]": 1234.565}
        values |= {"0%": 0.19, "00000": 1067, "General": 4500037894123, '"RE-0"000': 42}
        for column, (form, value) in enumerate(values.items(), 1):
            book.active.cell(1, column, value).number_format = form
        book.active["XFD1048576"] = 0.1 + 0.2
        book.active["A1"].comment = Comment("check", "Ito")
        book.active.oddFooter.left.text = "R && D &P"
        hidden = book.create_sheet()
        hidden["A1"], hidden.sheet_state = "hidden", "hidden"

    cells = ["Müller", "2026-11-12", "1234.57 €", "19%", "01067", "4500037894123", "RE-0042", "0.3"]
    assert lines_in(workbook(fill)) == [*cells, "Comment: check", "R & D"]


def test_a_formula_that_was_never_calculated_is_listed():
    assert read_metadata(workbook(lambda book: book.active.append([1, "=A1*2"]))) == {
        "unread": "formulas without results"
    }


def test_an_old_excel_file_is_read():
    def record(code, data=b""):
        return code.to_bytes(2, "little") + len(data).to_bytes(2, "little") + data

    def start(kind):
        return record(0x809, b"\0\6" + kind + b"\xbb\x0d\xcc\x07" + bytes(8))

    def book(offset):
        style = record(0xE0, bytes(20))
        return start(b"\5\0") + style + record(0x85, offset.to_bytes(4, "little") + b"\0\0\1\0A") + record(10)

    cells = record(0x204, bytes(6) + b"\5\0\0Total") + record(0x27E, b"\0\0\1\0\0\0" + b"\x8f\x22\0\0")
    data = compound_file({"Workbook": book(len(book(0))) + start(b"\x10\0") + cells + record(10)})
    assert lines_in(data) == ["Total", "22.11"] and suffix_of(data) == "xls"


def ods(rows, columns, cell="<text:p>x</text:p>"):
    cells = f'<table:table-cell table:number-columns-repeated="{columns}">{cell}</table:table-cell>'
    table = f'<table:table-row table:number-rows-repeated="{rows}">{cells}</table:table-row>'
    return opendocument(f"<text:p>A</text:p><table:table>{table}</table:table>", "spreadsheet")


def test_repeated_cells_are_copied_and_empty_ones_cost_nothing():
    assert lines_in(ods(2, 3)) == ["A", *"xxxxxx"] and lines_in(ods(10**6, 16_384, "")) == ["A"]


@pytest.mark.parametrize(
    ("data", "expected"),
    [
        ("Zoë kündigt\r\nPolice 7".encode(), ["Zoë kündigt", "Police 7"]),
        ("Zoë kündigt".encode("utf-16"), ["Zoë kündigt"]),
        (b'\xef\xbb\xbfName;Sum\n"Ito; Ada";1,50\n\n', ["Name", "Sum", "Ito; Ada", "1,50"]),
        (b"Tea 1,50\nMilk 0,90", ["Tea 1,50", "Milk 0,90"]),
    ],
)
def test_text_and_csv(data, expected):
    assert lines_in(data) == expected


def test_text_is_decoded_as_its_message_declares_and_is_never_guessed():
    turkish = "Ödeme yapıldı"  # noqa: RUF001
    declared = {"maintype": "text", "subtype": "plain", "params": {"charset": "windows-1254"}}
    assert lines_in(mailed(("a.txt", turkish.encode("cp1254"), declared))) == [turkish]
    refusal = refusal_of(b"first\n" + turkish.encode("cp1254"))
    assert refusal.code == "bad_encoding" and "line 2" in refusal.message


def test_text_under_another_name_is_not_mail(tmp_path):
    (tmp_path / "scan.pdf").write_text("Access denied")
    for attempt in (lambda: count_pages(tmp_path / "scan.pdf"), lambda: read_metadata(b"denied", "scan.pdf")):
        with pytest.raises(InputError, match="holds only text"):
            attempt()
    (tmp_path / "upload.txt").write_text("Access denied")
    with pytest.raises(InputError, match="holds only text"):
        read_metadata(tmp_path / "upload.txt", "scan.pdf")
    assert read_metadata(mailed(("a.pdf", pdf()), ("run.js", b"alert(1)")))["unread"] == "run.js"


def test_a_sheet_or_a_note_never_takes_the_place_of_the_cover():
    data = mailed(("a.csv", b"a;b\n1;2"), ("b.docx", LETTER), ("c.pdf", printed("Exhibit")))
    assert lines_in(data) == ["Wir kündigen", "Exhibit", "a", "b", "1", "2"]


def test_the_index_of_a_batch_is_listed_and_is_no_page_of_its_last_document():
    index = {"index.csv": b"1.pdf;Ito\n2.pdf;Byrne"}
    batch = zipped(index | {"1.pdf": printed("Letter")})
    assert lines_in(batch) == ["Letter"] and read_metadata(batch)["unread"] == "index.csv"
    assert "Byrne" in lines_in(zipped(index))


def test_stored_mail_keeps_its_pages():
    data = mailed(("a.docx", LETTER), ("b.xml", ubl()), ("c.txt", b"note"), ("d.pdf", pdf()))
    assert (count_pages(data), count_pages(data, paging=3)) == (4, 1)


ENTITY = '<!DOCTYPE d [<!ENTITY x SYSTEM "absent.txt">]>'
UNREADABLE = {
    "doc": (lambda: compound_file({"WordDocument": b"x"}), "unsupported", "old Word file"),
    "pptx": (lambda: docx("", main="ppt/presentation.xml"), "unsupported", "PowerPoint"),
    "locked": (lambda: compound_file({"EncryptedPackage": b"x"}), "encrypted", "Office file"),
    "locked odt": (
        lambda: opendocument("", **{"META-INF/manifest.xml": "<manifest:encryption-data/>"}),
        "encrypted",
        "OpenDocument",
    ),
    "cut": (lambda: LETTER[:-40], "truncated", "cut short"),
    "broken": (lambda: docx("<w:p>"), "damaged", "mismatched tag"),
    "empty": (lambda: docx("<w:p/>"), "no_pages", "no words"),
    "entity": (lambda: docx(p("&x;"), prologue=ENTITY), "unsupported", "DOCTYPE"),
    "bomb": (lambda: docx(" " * limits.TOTALS["bytes of XML"]), "too_large", "bytes of XML"),
    "tags": (lambda: docx("<a/>" * 10**6), "too_large", "tags and attributes"),
    "repeats": (lambda: ods(10**6, 16_384), "too_large", "characters"),
    "text": (lambda: b"word " * 10**6, "too_large", "characters"),
}


@pytest.mark.parametrize("kind", UNREADABLE)
def test_what_cannot_be_read_is_refused_with_its_cause_or_listed_beside_a_scan(kind):
    make, code, cause = UNREADABLE[kind]
    refusal = refusal_of(data := make())
    assert refusal.code == code and cause in refusal.message
    beside = mailed(("a.txt", data), ("b.pdf", pdf()))
    assert len(list(read_pages(beside))) == 1
    found = read_metadata(beside)
    assert (found["unread"], found["unread_because"]) == ("a.txt", f"Attachment 'a.txt': {refusal.message}")


def test_a_delivered_file_gets_the_suffix_of_its_kind():
    files = [
        LETTER,
        workbook(lambda _: None),
        opendocument(""),
        ods(1, 1),
        rb"{\rtf1 a}",
        ubl(),
        b"a;b\n1;2",
        b"a",
    ]
    assert list(map(suffix_of, files)) == ["docx", "xlsx", "odt", "ods", "rtf", "xml", "csv", "txt"]
    assert list(map(suffix_of, [pdf(), PICTURE, mailed(), zipped({"a": "b"})])) == [
        "pdf",
        "png",
        "eml",
        "zip",
    ]
