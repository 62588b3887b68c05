"""Electronic invoices and credit notes: UBL 2, and CII from ZUGFeRD 1 on. Values are taken as written."""

import base64
import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import date
from decimal import Decimal, InvalidOperation
from typing import NamedTuple
from xml.etree.ElementTree import Element

from inkroute.pages import limits
from inkroute.pages.office.draft import Draft
from inkroute.pages.office.layout import Paragraph
from inkroute.pages.office.safe_xml import nodes_in, parse_xml
from inkroute.pages.wrappers.members import Member, one_line

_NAMESPACES = (":xsd:Invoice-2", ":xsd:CreditNote-2", ":CrossIndustryInvoice:", ":CrossIndustryDocument:")
_CREDIT_CODES = {"81", "83", "261", "262", "296", "308", "381", "396", "420", "458", "502", "503", "532"}
"""Of UNTDID 1001."""
_LONGEST_VALUE, _MOST_VALUES = 200, 20
_ZUGFERD_1 = {
    "HeaderExchangedDocument": "ExchangedDocument",
    "SpecifiedSupplyChainTradeTransaction": "SupplyChainTradeTransaction",
    "ApplicableSupplyChainTradeAgreement": "ApplicableHeaderTradeAgreement",
    "ApplicableSupplyChainTradeSettlement": "ApplicableHeaderTradeSettlement",
    "SpecifiedTradeSettlementMonetarySummation": "SpecifiedTradeSettlementHeaderMonetarySummation",
}
_AGREEMENT, _SETTLEMENT = "*/ApplicableHeaderTradeAgreement/", "*/ApplicableHeaderTradeSettlement/"
_SUMS = _SETTLEMENT + "SpecifiedTradeSettlementHeaderMonetarySummation/"
_ACCOUNT = _SETTLEMENT + "*/PayeePartyCreditorFinancialAccount/"

_PATHS = {
    # UBL's paths, then CII's. Each list is in order of preference.
    "code": "InvoiceTypeCode CreditNoteTypeCode ExchangedDocument/TypeCode",
    "number": "ID ExchangedDocument/ID",
    "date": "IssueDate ExchangedDocument/IssueDateTime/*",
    "due": f"DueDate PaymentMeans/PaymentDueDate {_SETTLEMENT}SpecifiedTradePaymentTerms/DueDateDateTime/*",
    "order": f"OrderReference/ID {_AGREEMENT}BuyerOrderReferencedDocument/IssuerAssignedID "
    f"{_AGREEMENT}BuyerOrderReferencedDocument/ID",
    "reference": f"BuyerReference {_AGREEMENT}BuyerReference",
    "contract": f"ContractDocumentReference/ID {_AGREEMENT}ContractReferencedDocument/IssuerAssignedID",
    "earlier": f"BillingReference/*/ID {_SETTLEMENT}InvoiceReferencedDocument/IssuerAssignedID",
    "currency": f"DocumentCurrencyCode {_SETTLEMENT}InvoiceCurrencyCode",
    "net": f"LegalMonetaryTotal/TaxExclusiveAmount {_SUMS}TaxBasisTotalAmount",
    "tax": f"TaxTotal/TaxAmount {_SUMS}TaxTotalAmount",
    "total": f"LegalMonetaryTotal/TaxInclusiveAmount {_SUMS}GrandTotalAmount",
    "payable": f"LegalMonetaryTotal/PayableAmount {_SUMS}DuePayableAmount",
    "accounts": f"PaymentMeans/PayeeFinancialAccount/ID {_ACCOUNT}IBANID {_ACCOUNT}ProprietaryID",
    "purpose": f"PaymentMeans/PaymentID {_SETTLEMENT}PaymentReference",
    "payee": f"PayeeParty/PartyName/Name {_SETTLEMENT}PayeeTradeParty/Name",
    "notes": "Note PaymentTerms/Note AdditionalDocumentReference/DocumentDescription "
    f"ExchangedDocument/IncludedNote/Content {_SETTLEMENT}SpecifiedTradePaymentTerms/Description",
    "seller": f"AccountingSupplierParty/Party {_AGREEMENT}SellerTradeParty",
    "buyer": f"AccountingCustomerParty/Party {_AGREEMENT}BuyerTradeParty",
    "lines": "InvoiceLine CreditNoteLine */IncludedSupplyChainTradeLineItem",
    "files": ".//EmbeddedDocumentBinaryObject .//AttachmentBinaryObject",
    "links": ".//Attachment/ExternalReference/URI",
    # Of a party:
    "name": "PartyLegalEntity/RegistrationName PartyName/Name Name */TradingBusinessName",
    "contact": "Contact/Name DefinedTradeContact/PersonName DefinedTradeContact/DepartmentName",
    "street": "PostalAddress/StreetName PostalAddress/AdditionalStreetName PostalTradeAddress/LineOne "
    "PostalTradeAddress/LineTwo",
    "town": "PostalAddress/PostalZone PostalAddress/CityName PostalTradeAddress/PostcodeCode "
    "PostalTradeAddress/CityName",
    "tax_id": "PartyTaxScheme/CompanyID SpecifiedTaxRegistration/ID",
    "phone": "Contact/Telephone DefinedTradeContact/TelephoneUniversalCommunication/CompleteNumber",
    "email": "Contact/ElectronicMail DefinedTradeContact/EmailURIUniversalCommunication/URIID",
    # Of a line:
    "item": "Item/Name Item/Description Note SpecifiedTradeProduct/Name SpecifiedTradeProduct/Description "
    "AssociatedDocumentLineDocument/IncludedNote/Content",
    "quantity": "InvoicedQuantity CreditedQuantity */BilledQuantity",
    "amount": "LineExtensionAmount */*/LineTotalAmount",
}
_LABELS = {"date": "Date", "due": "Due date", "order": "Order number", "reference": "Your reference"}
_LABELS |= {"contract": "Contract", "earlier": "Refers to invoice"}
_SUM_LABELS = {"net": "Net amount", "tax": "Tax", "total": "Total", "payable": "Amount due"}


class _Node(NamedTuple):
    element: Element

    def nodes(self, key: str) -> Iterator["_Node"]:
        return (_Node(each) for path in _PATHS[key].split() for each in self.element.iterfind(path))

    def all(self, key: str) -> list[str]:
        texts = ((node.element.text or "").strip() for node in self.nodes(key))
        return list(dict.fromkeys(filter(None, texts)))

    def first(self, key: str) -> str:
        return next(iter(self.all(key)), "")

    def party(self, key: str) -> "_Node":
        return next(self.nodes(key), _Node(Element("")))


def _may_be_invoice(data: bytes) -> bool:
    """Whether this XML names one of the standards."""
    return any(name.encode(coding) in data for coding in ("utf-8", "utf-16-le") for name in _NAMESPACES)


def read_invoice(data: bytes, draft: Draft) -> dict[str, str] | None:
    """What it states, as `Page.stated` has it; None if it is no invoice. The draft gets its page and files.

    Beside the type and the fields, `payable` is what is left to pay, `accounts` are all that it may be paid
    to, `payee` is another firm that they belong to, and the keys that start with `seller` say who sent it.
    Several values stand on a line each.
    """
    if not _may_be_invoice(data):
        return None
    limits.check_bytes(len(data), limits.MAX_MARKUP_BYTES)
    draft.budget.count("tags and attributes", nodes_in(data))
    root = parse_xml(data)
    # Peppol's envelope has a header, then the document.
    root = root[-1] if root.tag == "StandardBusinessDocument" else root
    if root.tag not in ("Invoice", "CreditNote", "CrossIndustryInvoice", "CrossIndustryDocument"):
        return None
    for each in root.iter():
        each.tag = _ZUGFERD_1.get(each.tag, each.tag)
    invoice = _Node(root)
    stated = {key: value for key, value in _stated(invoice).items() if value}
    _write(invoice, stated, draft)
    for each in (node.element for node in invoice.nodes("files")):
        name = one_line(each.get("filename", "")) or "unnamed"
        draft.members.append(Member(name, base64.b64decode(each.text or "")))
    if invoice.all("links"):
        draft.unread.add("a link to a file")
    return stated


def _stated(invoice: _Node) -> dict[str, str]:
    from stdnum import iban

    def listed(values: list[str]) -> str:
        return "\n".join(one_line(each)[:_LONGEST_VALUE] for each in values[:_MOST_VALUES])

    is_credit = invoice.element.tag == "CreditNote" or invoice.first("code") in _CREDIT_CODES
    accounts = ["".join(each.split()).upper() for each in invoice.all("accounts")]
    amounts = (node.element for key in ("total", "payable") for node in invoice.nodes(key))
    currencies = invoice.all("currency") or [each.get("currencyID", "") for each in amounts]
    seller = invoice.party("seller")
    return {
        "type": "credit-note" if is_credit else "invoice",
        "number": listed(invoice.all("number")[:1]),
        "date": _date(invoice.first("date")),
        "due": _date(invoice.first("due")),
        # UBL needs an order's number wherever there is a sales order's, so Peppol prescribes "NA".
        "order": listed([each for each in invoice.all("order") if each != "NA"][:1]),
        "total": _amount(invoice.first("total") or invoice.first("payable")),
        "payable": _amount(invoice.first("payable")),
        "currency": listed(currencies[:1]),
        "iban": next(filter(iban.is_valid, accounts), ""),
        "accounts": listed(accounts),
        "payee": listed([each for each in invoice.all("payee") if each not in seller.all("name")]),
    } | {f"seller_{key}": listed(seller.all(key)) for key in ("name", "tax_id", "phone", "email")}


def _date(text: str) -> str:
    """UBL's may end in a time zone, and CII's has no hyphens."""
    with suppress(ValueError):
        return date.fromisoformat(text[:8] if text[:8].isdigit() else text[:10]).isoformat()
    return ""


def _amount(text: str) -> str:
    """With two decimals, or more if it needs them."""
    with suppress(InvalidOperation):
        if re.fullmatch(r"[+-]?\d{0,18}\.?\d{0,10}", text):
            amount = Decimal(text).normalize()
            return f"{amount:.2f}" if amount == round(amount, 2) else f"{amount:f}"
    return ""


def _write(invoice: _Node, stated: dict[str, str], draft: Draft) -> None:
    """As an invoice on paper would have it, so that rules, lists and people find things in their places."""
    seller, buyer, currency = invoice.party("seller"), invoice.party("buyer"), stated.get("currency", "")

    def address(party: _Node, *keys: str) -> str:
        lines = [*(line for key in keys for line in party.all(key)), *party.all("street")]
        return "\n".join([*lines, " ".join(party.all("town"))]).strip()

    def labelled(label: str, values: list[str]) -> list[str]:
        return [f"{label}: {value}" for value in values if value]

    contacts = labelled("Tax ID", seller.all("tax_id")) + labelled("Phone", seller.all("phone"))
    head = [seller.all("name")[1:], [address(seller)], contacts, seller.all("email")]
    facts = [
        line
        for key, label in _LABELS.items()
        for line in labelled(
            label, [stated.get(key, "")] if key in ("date", "due", "order") else invoice.all(key)
        )
    ]
    rows = [("Item", "Quantity", "Amount")]
    rows += [
        ("\n".join(n.all("item")), n.first("quantity"), _amount(n.first("amount")))
        for n in invoice.nodes("lines")
    ]
    sums = [
        f"{label}: {_amount(value) or value} {currency}"
        for key, label in _SUM_LABELS.items()
        if (value := invoice.first(key))
    ]
    payment = labelled("Payee", invoice.all("payee")) + labelled("Payment reference", invoice.all("purpose"))
    payment += [f"{'IBAN' if each[:2].isalpha() else 'Account'}: {each}" for each in invoice.all("accounts")]
    title = "Credit note" if stated["type"] == "credit-note" else "Invoice"
    draft.body += [
        draft.paragraph(seller.first("name"), 16),
        draft.paragraph("\n".join(line for lines in head for line in lines if line) + "\n\n", 9),
        draft.paragraph(address(buyer, "name", "contact") + "\n\n"),
        draft.paragraph(f"{title} {invoice.first('number')}", 13),
        draft.paragraph("\n".join(facts) + "\n"),
        draft.grid(dict(enumerate(row)) for row in rows if len(rows) > 1),
        draft.paragraph("\n".join(sums) + "\n", align="right"),
        draft.paragraph("\n".join([*payment, "", *invoice.all("notes")])),
    ]
    draft.foot.append(Paragraph("This page shows the data of an electronic invoice.", 8))
