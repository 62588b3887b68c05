"""Small office files and electronic invoices, written as their standards say."""

import base64

from inkroute.pages import read_pages
from tests.pages.made import message, pdf
from tests.pages.wrapped import edited, zipped

IBAN, OTHER_IBAN = "DE89370400440532013000", "NL91ABNA0417164300"
_RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_TYPES = '<Types><Override ContentType="officedocument.wordprocessingml.document.main+xml"/></Types>'
_W = f'xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main" xmlns:r="{_RELATIONS}"'


def lines_in(data):
    return [line.text for page in read_pages(data, layer=True) for line in page.layer]


def mailed(*attachments):
    return message(*attachments).as_bytes()


def _links(targets):
    """The id of each is its part's name."""
    each = (
        f'<Relationship Id="{part}" Type="{_RELATIONS}/{kind}" Target="{part}"/>' for part, kind in targets
    )
    return f"<Relationships>{''.join(each)}</Relationships>"


def p(*runs):
    return "<w:p>" + "".join(r if r[0] == "<" else f"<w:r><w:t>{r}</w:t></w:r>" for r in runs) + "</w:p>"


def drawing(inside, cm=(8, 8)):
    extent = '<wp:extent cx="{}" cy="{}"/>'.format(*(round(side * 360_000) for side in cm))
    return f"<w:r><w:drawing><wp:inline>{extent}{inside}</wp:inline></w:drawing></w:r>"


def docx(body, *parts, main="word/document.xml", prologue=""):
    """Each part is (name, kind, content); text is wrapped as XML."""
    files = {"[Content_Types].xml": _TYPES, "_rels/.rels": _links([(main, "officeDocument")])}
    files[main] = f"{prologue}<w:document {_W}><w:body>{body}</w:body></w:document>"
    files["word/_rels/document.xml.rels"] = _links((name, kind) for name, kind, _ in parts)
    for name, _, content in parts:
        files[f"word/{name}"] = f"<w:part {_W}>{content}</w:part>" if isinstance(content, str) else content
    return zipped(files)


def opendocument(body, kind="text", styles="", **files):
    content = f"<office:document-content><office:body><office:{kind}>{body}</office:{kind}></office:body>"
    parts = {"mimetype": f"application/vnd.oasis.opendocument.{kind}"}
    parts |= {"content.xml": f"{content}</office:document-content>", "styles.xml": f"<s>{styles}</s>"}
    return zipped(parts | files)


def ubl(total="1880.5", account=IBAN, root="Invoice", more="", attached=None):
    if attached:
        more += (
            "<cac:AdditionalDocumentReference><cac:Attachment>"
            '<cbc:EmbeddedDocumentBinaryObject filename="a.pdf">'
            f"{base64.encodebytes(attached).decode()}</cbc:EmbeddedDocumentBinaryObject></cac:Attachment>"
            "</cac:AdditionalDocumentReference>"
        )
    base = "urn:oasis:names:specification:ubl:schema:xsd"
    return f"""<?xml version="1.0"?>
<{root} xmlns="{base}:{root}-2" xmlns:cac="{base}:CommonAggregateComponents-2"
  xmlns:cbc="{base}:CommonBasicComponents-2">
 <cbc:ID>RE-2041</cbc:ID><cbc:IssueDate>2026-11-12+01:00</cbc:IssueDate><cbc:DueDate>2026-12-12</cbc:DueDate>
 <cbc:DocumentCurrencyCode>EUR</cbc:DocumentCurrencyCode>
 <cac:OrderReference><cbc:ID>4500037894</cbc:ID></cac:OrderReference>{more}
 <cac:AccountingSupplierParty><cac:Party>
  <cac:PartyTaxScheme><cbc:CompanyID>DE136695976</cbc:CompanyID></cac:PartyTaxScheme>
  <cac:PartyLegalEntity><cbc:RegistrationName>Quarzfeld Söhne GmbH</cbc:RegistrationName>
  </cac:PartyLegalEntity>
 </cac:Party></cac:AccountingSupplierParty>
 <cac:AccountingCustomerParty><cac:Party><cac:PartyName><cbc:Name>Ulmenhof AG</cbc:Name></cac:PartyName>
  <cac:PartyTaxScheme><cbc:CompanyID>DE811907980</cbc:CompanyID></cac:PartyTaxScheme>
 </cac:Party></cac:AccountingCustomerParty>
 <cac:PaymentMeans><cac:PayeeFinancialAccount><cbc:ID>{account}</cbc:ID></cac:PayeeFinancialAccount>
 </cac:PaymentMeans>
 <cac:LegalMonetaryTotal><cbc:TaxInclusiveAmount>{total}</cbc:TaxInclusiveAmount></cac:LegalMonetaryTotal>
 <cac:{root}Line><cac:Item><cbc:Name>Lift service</cbc:Name></cac:Item></cac:{root}Line>
</{root}>""".encode()


def cii(total="1880.50", account=IBAN, code=380, payable=None):
    base = "urn:un:unece:uncefact:data:standard"
    due = "<ram:DueDateDateTime><udt:DateTimeString>20261212</udt:DateTimeString></ram:DueDateDateTime>"
    return f"""<rsm:CrossIndustryInvoice xmlns:rsm="{base}:CrossIndustryInvoice:100"
  xmlns:ram="r" xmlns:udt="u">
 <rsm:ExchangedDocument><ram:ID>RE-2041</ram:ID><ram:TypeCode>{code}</ram:TypeCode>
  <ram:IssueDateTime><udt:DateTimeString format="102">20261112</udt:DateTimeString></ram:IssueDateTime>
 </rsm:ExchangedDocument>
 <rsm:SupplyChainTradeTransaction>
  <ram:IncludedSupplyChainTradeLineItem>
   <ram:SpecifiedTradeProduct><ram:Name>Lift service</ram:Name></ram:SpecifiedTradeProduct>
  </ram:IncludedSupplyChainTradeLineItem>
  <ram:ApplicableHeaderTradeAgreement>
   <ram:SellerTradeParty><ram:Name>Quarzfeld Söhne GmbH</ram:Name>
    <ram:SpecifiedTaxRegistration><ram:ID>DE136695976</ram:ID></ram:SpecifiedTaxRegistration>
   </ram:SellerTradeParty>
   <ram:BuyerTradeParty><ram:Name>Ulmenhof AG</ram:Name></ram:BuyerTradeParty>
   <ram:BuyerOrderReferencedDocument><ram:IssuerAssignedID>4500037894</ram:IssuerAssignedID>
   </ram:BuyerOrderReferencedDocument>
  </ram:ApplicableHeaderTradeAgreement>
  <ram:ApplicableHeaderTradeSettlement><ram:InvoiceCurrencyCode>EUR</ram:InvoiceCurrencyCode>
   <ram:SpecifiedTradeSettlementPaymentMeans><ram:PayeePartyCreditorFinancialAccount>
    <ram:IBANID>{account}</ram:IBANID>
   </ram:PayeePartyCreditorFinancialAccount></ram:SpecifiedTradeSettlementPaymentMeans>
   <ram:SpecifiedTradePaymentTerms>{due}</ram:SpecifiedTradePaymentTerms>
   <ram:SpecifiedTradeSettlementHeaderMonetarySummation><ram:GrandTotalAmount>{total}</ram:GrandTotalAmount>
    <ram:DuePayableAmount>{payable or total}</ram:DuePayableAmount>
   </ram:SpecifiedTradeSettlementHeaderMonetarySummation>
  </ram:ApplicableHeaderTradeSettlement>
 </rsm:SupplyChainTradeTransaction>
</rsm:CrossIndustryInvoice>""".encode()


def printed(*lines):
    """A typed PDF; by default the invoice that the XML above describes."""
    lines = lines or ("Invoice RE-2041", "Lift service 1.580,25", "Total 1.880,50 EUR", f"IBAN {IBAN}")
    shown = "".join(f"({line}) Tj 0 -30 Td " for line in lines)
    font = "/Resources << /Font << /F << /Type /Font /Subtype /Type1 /BaseFont /Helvetica >> >> >>"
    return pdf(f"/MediaBox [0 0 400 400] {font}", f"BT /F 12 Tf 40 340 Td {shown} ET")


def hybrid(xml, page=None, name="factur-x.xml"):
    return edited(page or printed(), lambda file: file.attachments.__setitem__(name, xml))
