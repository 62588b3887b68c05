"""The type and the fields of papers that were written for these tests, and not by the trainer's generator."""

from dataclasses import replace

import pytest

from inkroute.errors import InputError
from inkroute.facts.fields.candidates import amounts, dates
from inkroute.facts.fields.labels import read_label
from inkroute.facts.fields.reading import lessons
from inkroute.facts.fields.typed import checked_value
from inkroute.methods import Method
from inkroute.results import Field
from inkroute.values import Box
from tests.facts.letters import letter
from tests.text.sheets import already_read

READER = Method().field_reader
COLUMNS = (120, 430, 720, 960)


def paper(text, turns=0):
    """A line of the text is a row, and | parts its columns."""
    cells = (
        (COLUMNS[column], 90 + 42 * row, cell.strip())
        for row, line in enumerate(text.strip().splitlines())
        for column, cell in enumerate(line.split("|"))
    )
    return already_read([cell for cell in cells if cell[2]], turns)


def read(text, habits=()):
    found = READER.read([paper(text)], habits=habits)
    return {"type": found.type} | {name: each.value for name, each in found.fields.items()}


GERMAN = """
Tischlerei Voß GmbH
Am Hafen 3, 24103 Kiel
||Kundennummer:|40177
||Lieferdatum:|28.10.2026
||Rechnungsdatum:|02.11.2026
||Ihre Bestellung:|4500018822
Rechnung Nr. RE-2026-0931
Leistung|Menge|Einzelpreis|Gesamt
Regalböden Eiche|10|120,00|1.200,00
Montage|4|95,00|380,00
||Summe netto|1.580,00 €
||zzgl. 19 % MwSt.|300,20 €
||Rechnungsbetrag|1.880,20 €
Bei Zahlung bis 09.11.2026 gewähren wir 2 % Skonto (1.842,60 €).
Zahlbar ohne Abzug bis 02.12.2026.
IBAN DE89 3704 0044 0532 0130.00
"""
AMERICAN = """
Prairie Gasket Co.|||INVOICE
88 Mill Road, Salina, KS 67401||Billing: (785) 555-0134
Invoice #|Invoice Date|Due Date|P.O. Number
55120|03/04/2026|04/03/2026|PO-7781
Item|Qty|Rate|Amount
Gasket set|40|$12.50|$500.00
Sealant|5|$20.00|$100.00
||Subtotal|$600.00
||Sales Tax (8%)|$48.00
||Total|$648.00
||Deposit paid|$200.00
||Balance Due|$448.00
"""
FRENCH = """
Papeterie Lanvin SARL
AVOIR N° AV 2026 0042
||Date :|5 août 2026
||Facture d'origine :|FA26-1180
Désignation|Qté|P.U. HT|Total HT
Ramettes reprises|3|400,00|-1 200,00
||Total HT|-1 200,00 €
||TVA 20 %|-240,00 €
||Total TTC|-1 440,00 €
"""
SWEDISH = """
Norrsken Kontor AB|||Faktura
||Fakturanummer|20417
||Fakturadatum|2026-05-06
||Förfallodatum|2026-06-05
||Kundnummer|8812
Benämning|Antal|Pris|Belopp
Toner|2|900,00|1 800,00
||Netto|1 800,00
||Moms 25%|450,00
||Att betala SEK|2 250,00
"""
REMINDER = """
Harbour Tools Ltd
14 Dock Road, Portby PB1 4XY
||20 March 2026
Second reminder
Dear Sir or Madam,
according to our books, invoice 70411 of 3 February 2026 is still not settled.
||Outstanding|£648.00
||Late fee|£40.00
||Now payable|£688.00
Please pay by 27 March 2026.
Yours faithfully,
"""


@pytest.mark.parametrize(
    ("text", "type_", "fields"),
    [
        (
            GERMAN,
            "invoice",
            "2026-11-02 RE-2026-0931 1880.20 EUR 2026-12-02 DE89370400440532013000 4500018822",
        ),
        (AMERICAN, "invoice", "2026-03-04 55120 648.00 USD 2026-04-03 PO-7781"),
        (FRENCH, "credit-note", "2026-08-05 AV 2026 0042 1440.00 EUR"),
        (SWEDISH, "invoice", "2026-05-06 20417 2250.00 SEK 2026-06-05"),
        (REMINDER, "reminder", "2026-03-20 70411 688.00 GBP 2026-03-27"),
    ],
    ids=["german", "american", "french", "swedish", "reminder"],
)
def test_a_paper_gives_its_type_and_every_field_that_it_has(text, type_, fields):
    found = read(text)
    assert (found.pop("type"), " ".join(found.values())) == (type_, fields)


@pytest.mark.parametrize("turns", [0, 1])
def test_a_field_has_the_place_of_its_words_on_the_page_as_shown(turns):
    page = paper(GERMAN, turns)
    (line,) = (each for each in page.text.lines if each.text.endswith("0931"))
    number = READER.read([page]).fields["number"]
    assert number.box.overlap(line.box) == number.box.area == pytest.approx(line.box.area * 12 / 25, rel=0.05)


def test_a_letter_that_mentions_an_invoice_and_an_amount_is_no_bill():
    page = letter(
        subject=["Your invoice 70411"], body=["we cannot accept the charge of £648.00 for this work."] * 2
    )
    found = READER.read([page])
    assert (found.type, found.fields) == ("letter", {})


def test_the_invoice_behind_its_senders_covering_letter_is_read():
    found = READER.read([letter()], [replace(paper(GERMAN), number=2)])
    assert (found.type, found.fields["total"].page) == ("invoice", 2)


def test_a_date_with_two_readings_follows_the_country_or_the_sender_and_is_otherwise_left_out():
    nowhere = AMERICAN.replace("88 Mill Road, Salina, KS 67401", "88 Mill Road")
    assert (
        read(AMERICAN.replace("$", "£").replace("Salina, KS 67401", "Leeds LS1 4AP"))["date"] == "2026-04-03"
    )
    assert "date" not in read(nowhere) and "currency" not in read(nowhere)
    assert read(nowhere, ["dates: month first"])["date"] == "2026-03-04"
    assert read(nowhere.replace("04/03/2026", "04/23/2026"))["date"] == "2026-03-04"


def test_a_correction_outweighs_the_model_on_the_senders_next_paper():
    habits = lessons([paper(AMERICAN)], "total", Field("448.00"))
    assert habits == ["total: after balance due"]
    later = AMERICAN.replace("448.00", "548.00").replace("200.00", "100.00").replace("Balance", "Balanee")
    assert (read(later)["total"], read(later, habits)["total"]) == ("648.00", "548.00")


def test_a_value_under_two_labels_teaches_only_with_its_place():
    page = paper(AMERICAN.replace("$448.00", "$648.00"))
    assert lessons([page], "total", Field("648.00")) == []
    box = [each.box for each in page.text.lines if each.text == "$648.00"][-1]
    pointed = Field("648.00", 1, Box(box.x0 + 12, *box[1:]))
    assert lessons([page], "total", pointed) == ["total: after balance due"]


def test_what_a_file_states_is_given_as_it_is_with_its_place_if_it_is_printed():
    stated = {"type": "invoice", "total": "1880.20", "number": "X-1"}
    fields = READER.read([replace(paper(GERMAN), stated=stated)]).fields
    assert [(each.value, each.score, bool(each.box)) for each in fields.values()] == [
        ("X-1", 1, False),
        ("1880.20", 1, True),
    ]


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("CHF 12'345.60", ["12345.60"]),
        ("Rs 1,23,456.00", ["123456.00"]),
        ("120,– €", ["120.00"]),  # noqa: RUF001
        ("¥1,200", ["1200.00"]),
        ("3 120,00", ["3120.00", "120.00"]),
        ("0532 0130.00", []),
        ("19,00 %", []),
    ],
)
def test_amounts_as_they_are_printed(text, values):
    assert [each.value for each in amounts(text)] == values


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("1er févr. 2026", ["2026-02-01"]),
        ("Sept 3rd, 2026", ["2026-09-03"]),
        ("2026年3月4日", ["2026-03-04"]),
        ("28/08/201712:26", ["2017-08-28"]),
        ("6/4/18", ["2018-04-06", "2018-06-04"]),
        ("30.02.2026", []),
    ],
)
def test_dates_as_they_are_printed(text, values):
    assert [each.value for each in dates(text)] == values


@pytest.mark.parametrize(
    "label", ["Invoice #", "N° de facture", "Rechnungsnummer", "RgNr:", "Invo1ce No.", "Factuurnr"]
)
def test_a_label_means_the_same_in_any_language_and_spelling(label):
    assert sorted(read_label(label).meanings) == ["invoice", "number"]


@pytest.mark.parametrize(
    ("name", "typed", "value"),
    [
        ("total", "1.880,20 €", "1880.20"),
        ("total", "-1880,2", "-1880.20"),
        ("date", "03.04.2026", "2026-04-03"),
        ("currency", "£", "GBP"),
        ("iban", "gb29 nwbk 6016 1331 9268 19", "GB29NWBK60161331926819"),
        ("type", "Credit note", "credit-note"),
    ],
)
def test_a_typed_value_is_put_in_its_one_form(name, typed, value):
    assert checked_value(name, typed) == value


@pytest.mark.parametrize(
    ("name", "typed", "message"),
    [
        ("date", "03/04/2026", "may be 2026-03-04 or 2026-04-03"),
        ("total", "1,880", "like 1880.00"),
        ("currency", "$", "may be AUD or"),
        ("iban", "GB29 NWBK 6016 1331 9268 18", "check digits"),
        ("number", "7" * 61, "at most 60"),
        ("vat", "1", "no field 'vat'"),
    ],
)
def test_a_typed_value_that_is_wrong_or_ambiguous_is_refused(name, typed, message):
    with pytest.raises(InputError, match=message):
        checked_value(name, typed)


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("Lantern Cafe\nNo. 14, Jalan Merbau 3,\nTAX INVOICE\nTea|4.00\nTotal|4.00\nCash|5.00", None),
        ("||Form No. 2210-0417\nAnnual Statement\nName of applicant|Ann Weber\nSigned in York", None),
        ("Lantern Cafe\nNo. 14, Jalan Merbau 3,\nTAX INVOICE\nReceipt No: 88213\nTotal|4.00", "88213"),
    ],
)
def test_the_number_of_a_house_or_of_a_form_is_not_the_paper_s(text, number):
    assert read(text).get("number") == number
