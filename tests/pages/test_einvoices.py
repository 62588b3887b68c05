import io
import zipfile
from types import SimpleNamespace

import pytest

from inkroute.facts.reading import read_facts
from inkroute.methods import Method
from inkroute.pages import count_pages, read_pages
from inkroute.pages.extract import as_documents
from inkroute.pipeline.pages import run_stages
from inkroute.pipeline.routing import Knowledge, Mail, route_mail
from inkroute.pipeline.state import Context
from inkroute.routing import parse_rules
from inkroute.senders.index import SenderIndex
from inkroute.senders.records import Clue, Sender
from inkroute.values import MarkedPage, PageText, TextLine
from tests.pages.made import read_metadata, refusal_of
from tests.pages.office import IBAN, OTHER_IBAN, cii, hybrid, lines_in, mailed, printed, ubl

METHOD = Method()
FIELDS = {"date": "2026-11-12", "number": "RE-2041", "total": "1880.50", "currency": "EUR"}
FIELDS |= {"due": "2026-12-12", "iban": IBAN, "order": "4500037894"}
CLUES = (("name", "Quarzfeld Söhne GmbH"), ("tax", "DE136695976"), ("iban", "DE89 3704 0044 0532 0130 00"))


def pages_of(data):
    def read(page):
        text = PageText(tuple(TextLine(line.text, line.box) for line in page.layer), is_read=True)
        return MarkedPage(page.number, page.width, page.height, (), text=text, stated=page.stated)

    return list(map(read, read_pages(data, layer=True)))


def routed(data, rules=""):
    sender = Sender("Quarzfeld", department="accounts", clues=tuple(Clue(*clue) for clue in CLUES))
    knowledge = Knowledge(parse_rules(f"rules: [{rules}]"), SenderIndex([sender]))
    return route_mail(METHOD, knowledge, Mail(pages_of(data), read_metadata(data)))


WAYS = {
    "UBL": ubl(),
    "CII": cii(),
    "UTF-16": cii().decode().encode("utf-16"),
    "in an envelope": b"<StandardBusinessDocument><Header/>" + cii() + b"</StandardBusinessDocument>",
    "in a PDF": hybrid(cii()),
    "in a PDF under any name": hybrid(ubl(), name="data.bin"),
    "with a PDF inside": ubl(attached=printed()),
    "beside its PDF": mailed(("a.xml", ubl()), ("b.pdf", printed())),
    "beside and in its PDF": mailed(("b.pdf", hybrid(cii())), ("a.xml", cii())),
}


@pytest.mark.parametrize("way", WAYS)
def test_an_invoice_is_one_page_with_exact_fields_and_goes_by_its_seller(way):
    found = routed(WAYS[way])
    assert count_pages(WAYS[way]) == 1 and found.extraction.type == "invoice"
    assert {name: each.value for name, each in found.extraction.fields.items()} == FIELDS
    assert (found.route.to, found.route.holds) == ("accounts", ())


def test_its_page_shows_the_parties_the_items_and_the_sum_and_only_the_seller_is_the_issuer():
    assert {"Ulmenhof AG", "Invoice RE-2041", "Lift service", "Total: 1880.50 EUR"} < set(lines_in(ubl()))
    facts = read_facts(pages_of(ubl())[0]).of("name", "tax", "iban", role="issuer")
    assert [(fact.kind, fact.value) for fact in facts] == list(CLUES)


@pytest.mark.parametrize("data", [ubl(root="CreditNote"), cii(code=381)])
def test_a_credit_note(data):
    assert routed(data).extraction.type == "credit-note"


@pytest.mark.parametrize(
    "data",
    [
        hybrid(cii(total="18805.00")),
        hybrid(cii(total="880.50")),
        hybrid(cii(payable="9880.50")),
        hybrid(cii(account=OTHER_IBAN)),
        hybrid(cii(), printed("Invoice RE-2041", "Total 1.880,50", f"IBAN {OTHER_IBAN}")),
        ubl(account=OTHER_IBAN, attached=printed()),
        mailed(("b.pdf", printed()), ("a.xml", ubl(total="99.00"))),
        mailed(("b.pdf", hybrid(cii())), ("a.xml", cii(account=OTHER_IBAN))),
    ],
)
def test_mail_is_held_where_xml_and_page_disagree_whatever_the_rules(data):
    route = routed(data, "{when: always, to: post}").route
    assert route.to == "review" and "mismatch" in {hold.reason for hold in route.holds}


@pytest.mark.parametrize("total", ["1,880.50", "1 880,50", "1'880.50", "EUR1880.5 less 0.00", "-1880,50"])
def test_a_total_agrees_however_it_is_printed(total):
    assert routed(hybrid(cii(), printed("Invoice RE-2041", f"Total {total}"))).route.holds == ()


@pytest.mark.parametrize("account", [OTHER_IBAN, "12345678"])
def test_a_new_account_is_held_though_only_the_xml_has_it(account):
    data = hybrid(cii(account=account), printed("Invoice RE-2041", "Total 1.880,50"))
    assert [hold.reason for hold in routed(data).route.holds] == ["account"]


def test_a_supporting_document_follows_the_invoice_s_own_page():
    found = lines_in(ubl(attached=printed("Timesheet", "7,50 hours")))
    assert found[0] == "Quarzfeld Söhne GmbH" and found[-2:] == ["Timesheet", "7,50 hours"]


def test_no_entity_is_resolved(tmp_path):
    (secret := tmp_path / "secret").write_text("classified")
    declared = f'?><!DOCTYPE Invoice [<!ENTITY x SYSTEM "{secret.as_uri()}">]>'.encode()
    data = ubl(more="<cbc:Note>&x;</cbc:Note>").replace(b"?>", declared, 1)
    assert "DOCTYPE" in refusal_of(data).message
    assert read_metadata(hybrid(data))["unread"] == "factur-x.xml"


def test_other_xml_is_refused_and_a_cut_invoice_is_not_used():
    assert "no UBL or CII invoice" in refusal_of(b"<?xml version='1.0'?><Order/>").message
    assert refusal_of(ubl()[:-30]).code == "damaged"


def test_a_broken_file_inside_an_invoice_is_listed():
    data = ubl(attached=printed()[:200])
    assert count_pages(data) == 1 and "cut short" in read_metadata(data)["unread_because"]


def test_a_part_of_a_message_keeps_its_xml():
    other = ubl().replace(b"RE-2041", b"RE-7")
    files = [
        other,
        hybrid(cii().replace(b"RE-2041", b"RE-8"), printed("RE-8")),
        ubl(),
        printed(),
        printed("Scan"),
    ]
    data = mailed(*((f"{n}.bin", each) for n, each in enumerate(files)))
    alone, within, beside, scan = as_documents(data, [[1], [2], [3], [4]])
    archive = zipfile.ZipFile(io.BytesIO(beside))
    assert [alone, within] == files[:2] and lines_in(scan) == ["Scan"]
    assert {name: archive.read(name) for name in archive.namelist()} == {"1.pdf": printed(), "2.xml": ubl()}


def test_no_mark_is_sought_on_a_page_of_nothing_but_text():
    context = Context(SimpleNamespace(detector=None))
    assert run_stages(context, next(read_pages(ubl()))).marks == []
