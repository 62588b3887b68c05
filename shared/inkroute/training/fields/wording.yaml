# How generated business papers are worded. Choices are separated by |. It is written apart from the lexicon,
# so that the model meets words which that lacks. In a sentence, {name} is a value.
en:
  invoice: Invoice|Tax Invoice|Sales Invoice|Commercial Invoice|VAT Invoice|Your bill|Invoice copy|Final invoice
  credit-note: Credit Note|Credit Memo|Tax Credit Note
  reminder: Payment Reminder|Reminder|Second Reminder|Final Notice|Overdue Invoice|Past Due Notice
  order: Purchase Order|Order|Official Order
  receipt: Receipt|Payment Receipt|Sales Receipt|Official Receipt
  other: Quotation|Delivery Note|Statement|Order Confirmation|Pro Forma Invoice|Remittance Advice|Estimate
  numbered: "{} No.|{} Number|{} #|{} no|{} ID|{} ref"
  word: {invoice: Invoice|Invoice|Inv.|Bill|Document, credit-note: Credit Note|Credit Memo|Document, order: PO|Order|Purchase Order|P.O., receipt: Receipt, other: Quote|Document|Delivery note}
  number: No.|Number|#|Nr.
  dated: "{} Date"
  date: Date|Date|Date of issue|Issued|Issue date|Tax point|Dated|Issued on
  of: dated|of|from|-
  due: Due Date|Payment due|Due|Pay by|Due by|Payable by|Payment due date|Due on|Date due
  your_order: "Your order|PO Number|P.O. No.|Order No.|Purchase Order|Customer PO|PO #|Your order no.|Order number|Your PO|Order ref|PO"
  other_number: "Customer No.|Account No.|Account #|Client ID|VAT No.|Our ref|Delivery note|Contract no.|Project|Quote no.|Sales order|Meter number|Vendor no.|Tracking #|Policy number|Your ref|Claim number|Job no.|Customer number"
  other_date: Delivery date|Ship date|Order date|Service date|Date of supply|Next invoice|Valid until|Arrival|Last payment|Required by
  period: Period|Billing period|Service period
  original: Original invoice|Refers to invoice|Against invoice no.|Invoice no.|Credit for invoice
  columns: [Description|Item|Details|Service, Qty|Quantity|Hours, Unit price|Price|Rate, Amount|Total|Line total|Net]
  net: Subtotal|Sub-total|Net|Net total|Total net|Total excl. VAT|Net amount|Total before tax|Goods total
  tax: VAT {}|Tax {}|VAT @ {}|Sales tax ({})|GST {}|Total VAT|Tax|VAT|Total tax|VAT amount
  total: Total|Total|Total due|Amount due|Grand total|Invoice total|Total incl. VAT|Balance due|Total amount|Total payable|Amount payable|Total to pay|Gross total|Please pay
  sum: Total|Total|Amount payable|Invoice total|Grand total|Total incl. VAT|Total amount
  charge: Shipping|Freight|Delivery|Handling fee|Postage
  fee: Reminder fee|Late fee|Interest
  discount: Discount|Less discount|Rebate 5%
  paid: Paid|Deposit received|Less payments|Amount paid|Payments/Credits
  balance: Balance due|Amount due|Outstanding|Remaining to pay|Balance
  previous: Previous balance|Last bill|Carried forward
  rounding: Rounding|Rounding adj.|Round
  tender: Cash|Payment|Tendered|Cash tendered
  card: Visa|Card|Mastercard|Paid by card
  change: Change|Change due
  currency: Currency
  dear: Dear Sir or Madam,|Dear customer,|Dear Ms Ito,
  closing: Yours faithfully,|Kind regards,|Sincerely,
  pay: Please pay by {due}.|Payment is due by {due}.|Please transfer {total} by {due} to our account.|Payable without deduction by {due}|The amount of {total} is due on {due}.
  terms: "Payment within 30 days.|Terms: Net 30|Please quote the invoice number with your payment.|Thank you for your business.|Overdue accounts bear interest at 1.5% a month.|2% discount if paid by {day} ({amount}).|All prices in {currency}.|A reminder costs {amount}.|For information: the total is about {foreign}."
  remind: Our invoice {number} of {day} is still unpaid.|We have not yet received payment of invoice no. {number} dated {day}.|Invoice {number} was due on {day} and is now overdue.
  prose: Thank you for your letter of {day}, which we have now considered.|We have looked into the matter and will write to you again.|I refer to my claim {code} and ask you to review it.|The repair cost {amount}, as I told you on the telephone.|Please reply by {day} if you do not agree with this.|Your invoice {code} has been passed to our accounts office.|We are moving to new premises on {day}.|I wish to cancel my contract no. {code} at the next possible date.|We thank you for your order and for your trust in us.
  subject: Your enquiry|Notice of cancellation|Change of address|Complaint about invoice {code}|Claim {code}|Our new prices|Query on your invoice {code}
  months: January February March April May June July August September October November December
de:
  invoice: Rechnung|Rechnung|Schlussrechnung|Ihre Rechnung|Abschlagsrechnung|Honorarrechnung|Rechnung (Kopie)
  credit-note: Gutschrift|Stornorechnung|Rechnungskorrektur
  reminder: Mahnung|Zahlungserinnerung|1. Mahnung|2. Mahnung|Letzte Mahnung
  order: Bestellung|Auftrag
  receipt: Quittung|Kassenbon|Beleg|Zahlungsbeleg
  other: Angebot|Lieferschein|Auftragsbestätigung|Kostenvoranschlag|Zahlungsavis
  numbered: "{}nummer|{}-Nr.|{}nr.|{} Nr."
  word: {invoice: Rechnungs|Rechnungs|Rechnung|Beleg|Rg.|Re.|Rech., credit-note: Gutschrifts|Gutschrift|Beleg, order: Bestell|Bestellung|Auftrags, receipt: Beleg|Bon|Quittungs, other: Angebots|Beleg|Lieferschein}
  number: Nr.|Nummer
  dated: "{}datum"
  date: Datum|Datum|Ausstellungsdatum|Rechnungs-/Lieferdatum
  of: vom
  due: Fällig am|Fälligkeit|Zahlbar bis|Fälligkeitsdatum|Zahlungsziel|Fällig
  your_order: Ihre Bestellung|Bestellnummer|Ihre Bestellnr.|Bestell-Nr.|Ihr Auftrag|Auftragsnummer|Ihre Bestellung Nr.
  other_number: Kundennummer|Kunden-Nr.|Kd.-Nr.|USt-IdNr.|Steuernummer|Unser Zeichen|Ihr Zeichen|Lieferschein-Nr.|Vertragsnummer|Zählernummer|Vorgangsnummer|Angebot Nr.|Schadennummer|Zimmer Nr.|Mandatsreferenz
  other_date: Lieferdatum|Leistungsdatum|Bestelldatum|Ihr Schreiben vom|Anreise|Abreise|Gültig bis|Auftragsdatum|Liefertermin
  period: Leistungszeitraum|Abrechnungszeitraum|Zeitraum
  original: "Zu Rechnung|Ursprungsrechnung|Bezug: Rechnung Nr.|zur Rechnung Nr.|Rechnungsnummer"
  columns: [Bezeichnung|Leistung|Artikel|Beschreibung, Menge|Anzahl|Std., Einzelpreis|Preis|E-Preis, Gesamt|Betrag|Gesamtpreis|Summe]
  net: Zwischensumme|Nettobetrag|Summe netto|Netto|Gesamt netto|Warenwert|Nettosumme|Gesamtbetrag netto
  tax: MwSt. {}|zzgl. {} MwSt.|Umsatzsteuer {}|USt. {}|{} USt.|Mehrwertsteuer|MwSt-Betrag
  total: Gesamtbetrag|Rechnungsbetrag|Endbetrag|Gesamtsumme|Summe|Bruttobetrag|Zu zahlen|Gesamt brutto|Total|Zahlbetrag|Rechnungssumme|Summe inkl. MwSt.|Zu zahlender Betrag|Gesamt
  sum: Gesamtbetrag|Rechnungsbetrag|Bruttobetrag|Summe|Gesamt|Total
  charge: Versandkosten|Fracht|Verpackung|Anfahrt
  fee: Mahngebühr|Verzugszinsen|Mahnkosten
  discount: Rabatt|abzgl. Rabatt|Nachlass
  paid: Bereits bezahlt|Anzahlung|abzüglich Abschlag|Zahlung erhalten
  balance: Restbetrag|Offener Betrag|Noch zu zahlen|Saldo
  previous: Übertrag|Letzte Rechnung
  rounding: Rundung
  tender: Gegeben|Bar|Geg. BAR
  card: EC-Karte|Kartenzahlung|Mastercard
  change: Rückgeld|Zurück
  currency: Währung
  dear: Sehr geehrte Damen und Herren,|Sehr geehrter Herr Roth,
  closing: Mit freundlichen Grüßen|Freundliche Grüße
  pay: Zahlbar bis {due} ohne Abzug.|Bitte überweisen Sie {total} bis zum {due}.|Der Betrag ist fällig am {due}.|Bitte zahlen Sie den Betrag von {total} bis spätestens {due}.
  terms: "Zahlbar innerhalb von 14 Tagen.|Bitte geben Sie die Rechnungsnummer an.|Vielen Dank für Ihren Auftrag.|Bei Zahlung bis {day} 2 % Skonto ({amount}).|Alle Preise in {currency}.|Das Leistungsdatum entspricht dem Rechnungsdatum.|Darin enthaltene Lohnkosten: {amount}|Zur Information: entspricht {foreign}"
  remind: unsere Rechnung Nr. {number} vom {day} ist noch offen.|zur Rechnung {number} vom {day} fehlt uns Ihre Zahlung.|die Rechnung {number} war am {day} fällig.
  prose: vielen Dank für Ihr Schreiben vom {day}, das wir geprüft haben.|Wir haben den Vorgang geprüft und melden uns wieder.|Hiermit kündige ich den Vertrag Nr. {code} zum {day}.|Die Reparatur hat mich {amount} gekostet, wie ich sagte.|Bitte antworten Sie uns bis zum {day}, wenn Sie nicht zustimmen.|Ihre Rechnung {code} haben wir an die Buchhaltung gegeben.
  subject: Ihre Anfrage|Kündigung|Adressänderung|Widerspruch gegen Rechnung {code}|Schaden {code}
  months: Januar Februar März April Mai Juni Juli August September Oktober November Dezember
fr:
  invoice: Facture|Facture|Votre facture|Note d'honoraires
  credit-note: Avoir|Facture d'avoir|Note de crédit
  reminder: Rappel|Relance|Lettre de relance|Mise en demeure|Rappel de paiement
  order: Bon de commande|Commande
  receipt: Reçu|Ticket de caisse
  other: Devis|Bon de livraison|Relevé de compte|Confirmation de commande
  numbered: "{} n°|N° de {}|N° {}|Numéro de {}|Réf. {}"
  word: {invoice: facture|Facture|pièce, credit-note: avoir|Avoir, order: commande|Commande, receipt: ticket|reçu, other: devis|BL}
  number: N°|Numéro|n°
  dated: Date de {}
  date: Date|Date d'émission|Émise le|Le|Date de facturation
  of: du
  due: Échéance|Date d'échéance|À payer avant le|Date limite de paiement|Date de règlement
  your_order: Votre commande|N° de commande|Commande n°|Bon de commande|Réf. commande
  other_number: N° client|Code client|SIRET|N° TVA|Nos réf.|Vos réf.|Contrat n°|N° de dossier|Devis n°|N° de sinistre
  other_date: Date de livraison|Date de commande|Livré le|Date de prestation|Prochaine facture
  period: Période
  original: Facture d'origine|Sur facture n°|Facture n°
  columns: [Désignation|Description|Libellé, Qté|Quantité, P.U. HT|Prix unitaire, Montant HT|Total HT|Montant]
  net: Total HT|Sous-total|Montant HT|Net HT|Base HT
  tax: TVA {}|TVA ({})|Total TVA|Montant TVA
  total: Total TTC|Total TTC|Net à payer|Montant TTC|Total à payer|Montant dû|Total|Somme à régler
  sum: Total TTC|Montant TTC|Total
  charge: Frais de port|Transport|Éco-participation
  fee: Frais de relance|Pénalités de retard
  discount: Remise|Ristourne
  paid: Acompte versé|Déjà réglé
  balance: Reste à payer|Solde dû|Net à payer
  previous: Report|Solde précédent
  rounding: Arrondi
  tender: Espèces
  card: Carte bancaire|CB
  change: Rendu|Monnaie
  currency: Devise
  dear: Madame, Monsieur,|Cher client,
  closing: Cordialement,|Veuillez agréer nos salutations distinguées.
  pay: À régler avant le {due}.|Merci de régler {total} au plus tard le {due}.|Paiement par virement, échéance le {due}
  terms: "Paiement à 30 jours.|Indemnité forfaitaire de recouvrement : {amount}|Pas d'escompte pour paiement anticipé.|SAS au capital de {amount}|Prix en {currency}"
  remind: Sauf erreur, notre facture n° {number} du {day} reste impayée.|La facture {number} échue le {day} n'a pas été réglée.
  prose: Nous avons bien reçu votre courrier du {day} et vous en remercions.|Je souhaite résilier mon contrat n° {code} dès que possible.|La réparation a coûté {amount}, comme je vous l'ai dit.|Nous vous prions de nous répondre avant le {day}.
  subject: "Objet : résiliation|Objet : votre demande|Objet : contestation de la facture {code}"
  months: janvier février mars avril mai juin juillet août septembre octobre novembre décembre
es:
  invoice: Factura|Factura|Factura de venta
  credit-note: Factura rectificativa|Nota de crédito|Abono
  reminder: Recordatorio de pago|Aviso de impago|Reclamación de pago
  order: Pedido|Orden de compra
  receipt: Recibo|Factura simplificada|Ticket
  other: Presupuesto|Albarán|Factura proforma
  numbered: "{} nº|Nº de {}|Nº {}|Número de {}|{} núm."
  word: {invoice: factura|Factura|documento, credit-note: abono|documento, order: pedido|Pedido, receipt: recibo|ticket, other: presupuesto|albarán}
  number: Nº|Número|Núm.
  dated: Fecha de {}|Fecha {}
  date: Fecha|Fecha de emisión|Fecha de expedición
  of: de|del|de fecha
  due: Vencimiento|Fecha de vencimiento|Fecha límite de pago|Vence
  your_order: Su pedido|Nº de pedido|Pedido|Orden de compra
  other_number: Nº de cliente|Cliente|NIF|CIF|Albarán|Contrato|Expediente|Referencia
  other_date: Fecha de entrega|Fecha de operación|Fecha de pedido
  period: Periodo|Periodo de facturación
  original: Factura rectificada|Factura original
  columns: [Concepto|Descripción, Cantidad|Uds., Precio|Precio unitario, Importe|Total]
  net: Base imponible|Subtotal|Total sin IVA|Importe neto
  tax: IVA {}|I.V.A. ({})|Cuota IVA|Total IVA
  total: Total|Total factura|Total a pagar|Importe total|Total con IVA
  sum: Total|Total factura|Importe total
  charge: Portes|Gastos de envío
  fee: Recargo|Gastos de reclamación
  discount: Descuento|Dto.
  paid: Pagado|Anticipo
  balance: Pendiente|Pendiente de pago
  previous: Suma anterior
  rounding: Redondeo
  tender: Efectivo|Entregado
  card: Tarjeta
  change: Cambio
  currency: Moneda
  dear: "Estimados señores:|Estimado cliente:"
  closing: Atentamente,|Un cordial saludo,
  pay: Rogamos pagar antes del {due}.|Por favor, transfiera {total} antes del {due}.
  terms: "Forma de pago: transferencia a 30 días|Gracias por su confianza.|Importes en {currency}"
  remind: La factura nº {number} de fecha {day} sigue pendiente de pago.|No hemos recibido el pago de la factura {number} del {day}.
  prose: Hemos recibido su carta del {day} y se lo agradecemos.|Deseo dar de baja el contrato {code} lo antes posible.|La reparación me costó {amount}, como ya les dije.
  subject: "Asunto: baja del contrato|Asunto: su solicitud"
  months: enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre
it:
  invoice: Fattura|Fattura|Fattura accompagnatoria|Parcella
  credit-note: Nota di credito|Nota di accredito
  reminder: Sollecito di pagamento|Sollecito|Secondo sollecito
  order: Ordine di acquisto|Ordine
  receipt: Ricevuta|Documento commerciale|Scontrino
  other: Preventivo|Documento di trasporto|Conferma d'ordine
  numbered: "{} n.|N. {}|Numero {}|{} nr."
  word: {invoice: fattura|Fattura|documento, credit-note: documento|nota di credito, order: ordine|Ordine, receipt: ricevuta|documento, other: preventivo|documento}
  number: N.|Numero|Nr.
  dated: Data {}
  date: Data|Data di emissione
  of: del
  due: Scadenza|Data scadenza|Da pagare entro il
  your_order: Vs. ordine|Vostro ordine n.|Numero ordine|Rif. ordine
  other_number: Codice cliente|Partita IVA|Codice fiscale|DDT n.|Contratto|Ns. rif.|Pratica n.
  other_date: Data consegna|Data ordine|Data DDT
  period: Periodo
  original: Rif. fattura n.|A storno fattura
  columns: [Descrizione, Quantità|Q.tà, Prezzo|Prezzo unitario, Importo|Totale]
  net: Imponibile|Totale imponibile|Subtotale|Totale merce
  tax: IVA {}|Imposta|Totale IVA|Totale imposta
  total: Totale|Totale fattura|Totale documento|Totale da pagare|Netto a pagare|Importo totale|Totale dovuto
  sum: Totale|Totale documento|Totale complessivo
  charge: Spese di trasporto|Bollo|Spese di incasso
  fee: Spese di sollecito|Interessi di mora
  discount: Sconto
  paid: Acconto|Già pagato
  balance: Residuo|Saldo da pagare
  previous: Riporto
  rounding: Arrotondamento
  tender: Contanti|Pagamento contante
  card: Carta|Bancomat
  change: Resto
  currency: Valuta
  dear: Gentile cliente,|Egregi signori,
  closing: Distinti saluti|Cordiali saluti
  pay: Da pagare entro il {due}.|Vi preghiamo di versare {total} entro il {due}.
  terms: "Pagamento: bonifico 30 gg d.f.|Importi in {currency}|Capitale sociale {amount} i.v."
  remind: La fattura n. {number} del {day} risulta ancora insoluta.|Non ci risulta il pagamento della fattura {number} del {day}.
  prose: Abbiamo ricevuto la vostra lettera del {day} e vi ringraziamo.|Desidero disdire il contratto n. {code} al più presto.|La riparazione è costata {amount}, come vi ho detto.
  subject: "Oggetto: disdetta|Oggetto: vostra richiesta"
  months: gennaio febbraio marzo aprile maggio giugno luglio agosto settembre ottobre novembre dicembre
nl:
  invoice: Factuur|Factuur|Verkoopfactuur|Nota
  credit-note: Creditnota|Creditfactuur
  reminder: Betalingsherinnering|Herinnering|Aanmaning|Laatste aanmaning
  order: Inkooporder|Bestelling
  receipt: Kassabon|Kwitantie
  other: Offerte|Pakbon|Orderbevestiging
  numbered: "{}nummer|{}nr.|{} nr."
  word: {invoice: Factuur|Factuur|Nota, credit-note: Creditnota|Document, order: Order|Bestel, receipt: Bon, other: Offerte|Pakbon}
  number: Nr.|Nummer
  dated: "{}datum"
  date: Datum
  of: van|d.d.
  due: Vervaldatum|Uiterste betaaldatum|Te betalen vóór
  your_order: Uw bestelling|Ordernummer|Uw ordernummer|Inkoopordernummer
  other_number: Klantnummer|Debiteurnummer|BTW-nummer|KvK|Ons kenmerk|Uw kenmerk|Polisnummer|Relatienummer
  other_date: Leverdatum|Orderdatum|Geldig tot
  period: Periode
  original: Oorspronkelijke factuur|Betreft factuur
  columns: [Omschrijving, Aantal, Prijs|Stukprijs, Bedrag|Totaal]
  net: Subtotaal|Totaal excl. btw|Bedrag excl. BTW
  tax: BTW {}|{} btw|Totaal btw|Btw-bedrag
  total: Totaal|Totaal incl. btw|Te betalen|Factuurbedrag|Totaalbedrag|Totaal te voldoen
  sum: Totaal|Totaal incl. btw|Factuurbedrag
  charge: Verzendkosten|Voorrijkosten
  fee: Administratiekosten|Rente
  discount: Korting
  paid: Reeds betaald|Aanbetaling
  balance: Openstaand|Nog te betalen
  previous: Vorige factuur
  rounding: Afronding
  tender: Contant
  card: PIN
  change: Wisselgeld|Terug
  currency: Valuta
  dear: Geachte heer, mevrouw,|Beste klant,
  closing: Met vriendelijke groet,|Hoogachtend,
  pay: Graag betalen vóór {due}.|Wij verzoeken u {total} uiterlijk {due} over te maken.
  terms: Betaling binnen 14 dagen onder vermelding van het factuurnummer.|Bedragen in {currency}
  remind: Onze factuur {number} van {day} is nog niet betaald.|Factuur nr. {number} d.d. {day} staat nog open.
  prose: Wij hebben uw brief van {day} in goede orde ontvangen.|Hierbij zeg ik mijn overeenkomst {code} op per {day}.|De reparatie kostte mij {amount}, zoals ik u al zei.
  subject: "Betreft: opzegging|Betreft: uw vraag"
  months: januari februari maart april mei juni juli augustus september oktober november december
