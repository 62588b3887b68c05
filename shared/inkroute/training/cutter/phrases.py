"""The fixed phrases of generated business mail. The last language has none that the cutter knows."""

from typing import NamedTuple


class Phrases(NamedTuple):
    """Each holds alternatives, with `|` between them."""

    bill: str
    paper: str
    number: str
    date: str
    to: str
    page: str
    salutation: str
    closing: str
    total: str
    continued: str
    annex: str
    signing: str
    company: str
    street: str


ENGLISH = Phrases(
    "INVOICE|Invoice|Statement|Purchase Order|ORDER|Quotation|Contract|Credit Note|"
    "Packing List|Remittance Advice",
    "AGREEMENT|Service Contract|Annual Report|NOTICE|Application Form|Certificate|Minutes|Policy|Proposal",
    "Invoice No.|Account number|Order #|Reference|Customer ID|Contract #",
    "Date:|Date|Issued|Printed",
    "Bill To:|Ship To:|To:|Attn:|Customer",
    "Page {0} of {1}|Page {0} of {1}|Page {0}|Page: {0}|{0} of {1}|Page {0}/{1}|{0}/{1}|- {0} -|{0}",
    "Dear Sir or Madam,|Dear Customer,|Dear Member:|Hello,",
    "Yours faithfully,|Sincerely,|Kind regards,|Thank you,",
    "Total|Amount due|Grand Total|Balance due|Net payable",
    "Continued|Carried forward|Continued on next page",
    "Terms and Conditions|Appendix A|Schedule 1|Important information|Notes",
    "Signature|Signed for the customer|By:|Accepted",
    "Inc.|Ltd|LLC|Company|Group|& Sons",
    "{1} {0} Street|{1} {0} Road|PO Box {1}|{1} {0} Avenue",
)
GERMAN = Phrases(
    "Rechnung|RECHNUNG|Angebot|Lieferschein|Kontoauszug|Mahnung|Gutschrift",
    "Vertrag|Bescheid|Protokoll|Antrag|Bericht",
    "Rechnungsnummer|Kunden-Nr.|Beleg Nr.|Zeichen",
    "Datum:|Datum",
    "An:|Firma|Herrn",
    "Seite {0} von {1}|Seite {0}|Seite {0}/{1}|Blatt {0}|{0}/{1}|- {0} -",
    "Sehr geehrte Damen und Herren,|Guten Tag,",
    "Mit freundlichen Grüßen|Freundliche Grüße",
    "Summe|Gesamtbetrag|Zu zahlen",
    "Übertrag|Fortsetzung",
    "Allgemeine Geschäftsbedingungen|Anlage 1|Hinweise",
    "Unterschrift|Ort, Datum",
    "GmbH|AG|KG",
    "{0}straße {1}|{0}weg {1}|Postfach {1}",
)
FRENCH = Phrases(
    "FACTURE|Facture|Devis|Relevé|Bon de commande",
    "Contrat|Avis|Rapport|Attestation",
    "Facture N°|Numéro|Référence",
    "Date :|Le",
    "Client|Destinataire",
    "Page {0} sur {1}|Page {0}/{1}|{0}/{1}|{0}",
    "Madame, Monsieur,|Cher client,",
    "Cordialement,|Sincères salutations",
    "Total TTC|Net à payer",
    "À reporter|(suite)",
    "Conditions générales|Annexe 1",
    "Signature|Lu et approuvé",
    "S.A.|SARL",
    "{1} rue {0}|{1} avenue {0}",
)
SPANISH = Phrases(
    "FACTURA|Factura|Presupuesto|Albarán|Nota de crédito",
    "Contrato|Informe|Certificado",
    "Factura número|Referencia",
    "Fecha:|Fecha",
    "Cliente|Para:",
    "Página {0} de {1}|Pág. {0}|{0}/{1}",
    "Estimados señores:|Estimado cliente:",
    "Atentamente,|Un cordial saludo,",
    "Total|Importe a pagar",
    "Suma y sigue",
    "Condiciones generales|Anexo 1",
    "Firma|Conforme",
    "S.L.|S.A.",
    "Calle {0} {1}|Avenida {0} {1}",
)
ITALIAN = Phrases(
    "FATTURA|Fattura|Preventivo|Sollecito",
    "Contratto|Verbale|Certificato",
    "Fattura n.|Numero",
    "Data:|Data",
    "Spett.le|Destinatario",
    "Pagina {0} di {1}|Pag. {0}|{0}/{1}",
    "Gentili Signori,|Egregio Cliente,",
    "Cordiali saluti|Distinti saluti",
    "Totale|Netto a pagare",
    "Riporto|Segue",
    "Condizioni generali|Allegato 1",
    "Firma|Per accettazione",
    "S.r.l.|S.p.A.",
    "Via {0} {1}|Piazza {0} {1}",
)
DUTCH = Phrases(
    "FACTUUR|Factuur|Offerte|Herinnering",
    "Overeenkomst|Rapport|Verklaring",
    "Factuurnummer|Kenmerk",
    "Datum:|Datum",
    "Aan:|Klant",
    "Pagina {0} van {1}|Blad {0}|{0}/{1}",
    "Geachte heer, mevrouw,|Beste klant,",
    "Met vriendelijke groet,|Hoogachtend,",
    "Totaal|Te betalen",
    "Vervolg|Transport",
    "Algemene voorwaarden|Bijlage 1",
    "Handtekening|Voor akkoord",
    "B.V.|N.V.",
    "{0}straat {1}|Postbus {1}",
)
UNKNOWN = Phrases(
    "Vorlat|TEMISKA", "Halmeto|DORVANE", "Kelmo|Tas.", "Pivam|Oret", "Sulen", "{0}/{1}|{0}|- {0} -|Lomu {0}",
    "Arvo kelit,", "Tervin,", "Yhtem", "Jatku", "Liitos", "Allek", "Oy|Kft", "{0} {1}",
)  # fmt: skip
LANGUAGES = (ENGLISH,) * 4 + (GERMAN, GERMAN, FRENCH, SPANISH, ITALIAN, DUTCH, UNKNOWN)
