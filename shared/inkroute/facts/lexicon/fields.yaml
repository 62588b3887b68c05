# What the words of a label mean. A label is read as the meanings of its words, in any order, so
# "Invoice no.", "N° de facture" and "Rechnungsnummer" are alike. Compounds of two listed words need no entry.
# A word may have several meanings. After adding a key, run `inkroute train fields`; new words need no training.
invoice:
  en: invoice, invoices, inv, bill, folio, billing no, billing number, billing date, debit note, fee note
  de: rechnung, rechn, rg, re nr, faktura, honorarnote, abrechnung
  fr: facture, facturation, fact, note d'honoraires
  es: factura, fra, facturación
  it: fattura, fatt, parcella
  nl: factuur, nota, declaratie
  pt: fatura, nota fiscal
  pl: faktury, daňový doklad, számla
  sv: lasku, laskun
credit:
  en: credit note, credit memo, credit memorandum, credit invoice, credit no, credited
  de: gutschrift, stornorechnung, rechnungskorrektur, korrekturrechnung
  fr: avoir, facture d'avoir, note de crédit
  es: abono, nota de crédito, factura rectificativa
  it: nota di credito, nota credito, nota di accredito
  nl: creditnota, creditfactuur
  pl: faktura korygująca, dobropis
  sv: kreditnota, kreditfaktura
reminder:
  en: reminder, overdue, past due, final notice, final demand, dunning, remind
  de: mahnung, zahlungserinnerung, erinnerung, mahn, überfällig, erinnern
  fr: rappel, relance, mise en demeure, impayée, impayé
  es: recordatorio, reclamación de pago, aviso de impago, requerimiento de pago
  it: sollecito, messa in mora, scaduta, insoluta
  nl: herinnering, aanmaning, sommatie
  pt: lembrete, aviso de cobrança
  pl: wezwanie do zapłaty, upomínka
  sv: påminnelse, rykker, purring
order:
  en: order, orders, sales order, purchase order, po, p.o, ord
  de: bestellung, bestell, auftrag
  fr: commande, bon de commande, cde
  es: pedido, orden de compra
  it: ordine, ordine di acquisto
  nl: bestelling, bestel, inkooporder, opdracht
  pt: encomenda, nota de encomenda
  pl: zamówienie, zamówienia, objednávka
  sv: beställning, ordre
receipt:
  en: receipt, rcpt, slip, ticket, check, chk, cash bill, cash sale
  de: quittung, beleg, bon, kassenbon, kassenzettel
  fr: reçu, ticket de caisse
  es: recibo, factura simplificada, tique
  it: ricevuta, scontrino, documento commerciale
  nl: kassabon, kwitantie
  pl: paragon, účtenka
  sv: kvitto, kvittering
contract:
  en: contract, agreement, policy
  de: vertrag
  fr: contrat
  es: contrato, póliza
  it: contratto, polizza
  nl: overeenkomst
other_paper:
  en: quote, quotation, estimate, delivery note, packing list, packing slip, statement, pro forma, remittance advice,
    pro forma invoice, order confirmation, order acknowledgement
  de: angebot, lieferschein, kostenvoranschlag, kontoauszug, auftragsbestätigung, zahlungsavis, proformarechnung
  fr: devis, bon de livraison, relevé, confirmation de commande, facture pro forma
  es: presupuesto, albarán, extracto, confirmación de pedido, factura proforma
  it: preventivo, ddt, documento di trasporto, estratto conto, conferma d'ordine, fattura proforma
  nl: offerte, pakbon, orderbevestiging, rekeningoverzicht
  pt: orçamento, guia de remessa
document:
  en: document, doc
  de: dokument
  es: documento
number:
  en: no, number, billing no, billing number, num, nbr, id, credit no
  de: nr, nummer, re nr, st nr
  fr: n, numéro
  es: núm, nro
  pl: numer, číslo
date:
  en: date, billing date, date of supply, dt, dates
  de: datum
  es: fecha
  it: data
  sv: dato, päivä
issued:
  en: issued, issue, created, entered, tax point
  de: ausstellung, ausgestellt, erstellt
  fr: émission, émise, établie
  es: emisión, expedición
  it: emissione
  pt: emissão
  pl: wystawienia, vystavení
dated:
  en: dated, on
  de: vom, den, am
  fr: du, le
  it: del, lì
  nl: d.d
due:
  en: due
  de: fällig, fälligkeit, zahlungsziel, zahlungsfrist
  fr: échéance, limite
  es: vencimiento, vence, vto
  it: scadenza
  nl: verval, vervalt, uiterlijk, uiterste
  pt: vencimento
  pl: termin, splatnosti
  sv: förfallo, förfallodag, forfalds, forfall, eräpäivä
until:
  en: by, until, before, no later than
  de: bis, spätestens
  fr: avant, au plus tard, jusqu'au
  es: antes, hasta
  it: entro
  nl: vóór
  pt: até
pay:
  en: pay, payable, to be paid, remit, transfer
  de: zahlen, zahlbar, zahl, zahlender, überweisen
  fr: payer, régler, montant dû, somme due
  es: pagar, transfiera
  it: pagare, dovuto, versare
  nl: betalen, betaal, voldoen
  pl: zapłaty, úhradě
  sv: betala, betale
payment:
  en: payment
  de: zahlung
  fr: paiement, règlement
  es: pago
  it: pagamento
  nl: betaling
  pl: płatności
total:
  en: total, totals, tot, ttl, tl, sum, jumlah
  de: summe, gesamt, insgesamt
  it: totale
  nl: totaal
  pl: razem, suma, celkem, összesen
  sv: totalt, summa, i alt, yhteensä
grand:
  en: grand, final
  de: end
  fr: général
  it: complessivo
  nl: eind
amount:
  en: amount, amt, value
  de: betrag, wert
  fr: montant, somme
  es: importe, monto
  it: importo
  nl: bedrag
  pt: valor
  pl: kwota, wartość
  sv: belopp, beløb
sub:
  en: sub, subtotal, goods, merchandise, supplies
  de: zwischensumme, zwischen, warenwert, positionen
  fr: sous-total
  it: subtotale, parziale
  nl: subtotaal
gross:
  en: gross
  de: brutto
  fr: ttc, brut
  es: bruto
  it: lordo
net:
  en: net, nett, taxable
  de: netto
  fr: ht, hors taxes
  es: neto, base, imponible
  it: imponibile
  pt: líquido, incidência
with:
  en: incl, inc, including, inclusive, included, includes, with, after
  de: inkl, inklusive, enthalten, enthaltene, enth, darin, davon, mit
  fr: dont, comprise, incluse
  es: incluido, con
  it: inclusa, compresa
  nl: inclusief
without:
  en: excl, ex, exc, excluding, exclusive, without, before tax, plus
  de: exkl, ohne, zzgl, zuzüglich
  fr: hors
  es: sin
  it: esclusa
  nl: exclusief
  pt: sem
tax:
  en: tax, taxes, vat, gst, hst, pst, sst, cgst, sgst, igst
  de: mwst, ust, st nr, steuer, mehrwertsteuer, umsatzsteuer
  fr: tva, tps, tvq, siret, siren
  es: iva, igic, impuesto, impuestos, cuota, nif, cif
  it: imposta, partita
  nl: btw
  pl: nip, dph, áfa
  sv: moms, mva, alv
balance:
  en: balance, outstanding, remaining, open
  de: rest, offen, offener, saldo, verbleibender
  fr: solde, reste, restant
  es: pendiente
  it: residuo
  nl: openstaand, resterend
paid:
  en: paid, received, deposit, prepaid, prepayment, advance, payments, less
  de: bezahlt, anzahlung, abschlag, erhalten, abzüglich, gezahlt
  fr: acompte, payé, réglé, versé
  es: pagado, anticipo, a cuenta
  it: pagato, acconto
  nl: betaald, aanbetaling, voldaan
tender:
  en: cash, tender, tendered, tunai
  de: bar, gegeben, barzahlung, geg
  fr: espèces
  es: efectivo, entregado
  it: contanti, contante
  nl: contant
card:
  en: card, visa, mastercard, master, amex, debit, credit, maestro
  de: karte, karten, ec, girocard, kreditkarte
  fr: carte, cb
  es: tarjeta
  it: carta, bancomat
  nl: pin
change:
  en: change, baki
  de: rückgeld, zurück, wechselgeld
  fr: rendu, monnaie
  es: cambio
  it: resto
  nl: wisselgeld, terug
  pt: troco
rounding:
  en: rounding, round, rnd, adj, adjustment
  de: rundung
  fr: arrondi
  es: redondeo
  it: arrotondamento
  nl: afronding
rounded:
  en: rounded
  de: gerundet
discount:
  en: discount, disc, saving, savings, saved, rebate, promotion, voucher, coupon
  de: rabatt, skonto, nachlass
  fr: remise, escompte
  es: descuento, dto, retención, irpf
  it: sconto, ritenuta
  nl: korting
  pt: desconto
commission:
  en: commission, agency
  de: provision
charge:
  en: service charge, shipping, freight, postage, carriage, handling, fee, fees, charge, charges, tip, tips, gratuity, interest, surcharge
  de: versand, fracht, porto, verpackung, gebühr, gebühren, kosten, zinsen, trinkgeld, zuschlag
  fr: port, frais, pénalités, indemnité
  es: envío, portes, gastos, recargo
  it: spese, trasporto, spedizione, bollo
  nl: verzend, rente
quantity:
  en: qty, quantity, items, item, count, units, hours, points
  de: menge, anzahl, artikel, stück, pos
  fr: qté, quantité, article, articles
  es: cantidad, artículo
  it: quantità, articolo
  nl: aantal
price:
  en: price, unit, rate, each
  de: preis, einzel
  fr: prix, unitaire, pu
  es: precio
  it: prezzo
  nl: prijs
  pt: preço
earlier:
  en: previous, prior, last, original, brought forward, carried forward, refers to, against, corrects
  de: übertrag, vorherige, letzte, ursprüngliche, ursprung, bezug, zur, zu rechnung
  fr: report, précédent, origine, initiale
  es: anterior, rectificada
  it: precedente, riporto
  nl: vorige, oorspronkelijke
customer:
  en: customer, cust, client, account, acct, a/c, member, vendor, supplier, patient, guest
  de: kunde, kunden, kd, debitor, debitoren, lieferanten, konto, mitglied
  fr: compte, fournisseur
  es: cliente, proveedor, cuenta
  it: fornitore, conto
  nl: klant, debiteur, debiteuren, relatie, lid
other_number:
  en: tel, phone, telephone, fax, iban, bic, swift, routing, sort code, reg, registration, company, box, po box, page, table,
    room, terminal, approval, auth, serial, tracking, project, code, capital, counter, pos, cashier
  de: telefon, blz, hrb, seite, tisch, zimmer, kasse, projekt, postfach, tse, seq, stammkapital, mandat
  fr: rcs, téléphone, projet
  es: teléfono, página, mesa, proyecto
  it: rea, telefono, capitale, codice
  nl: kvk, telefoon, postbus
reference:
  en: reference, ref
  de: referenz, zeichen, verwendungszweck
  fr: référence, réf
  es: referencia
  it: riferimento, rif
  nl: referentie, kenmerk
yours:
  en: your, buyer, buyer's
  de: ihre, ihr, ihrer
  fr: votre, v/réf
  es: su
  it: vostro, vs
  nl: uw
  pt: sua, vossa
ours:
  en: our, sales order, internal
  de: unsere, unser, unserer
  fr: notre
  es: nuestro, nuestra
  it: nostro, ns, nostra
  nl: onze, ons
alternative:
  en: alt, alternative, external
revision:
  en: revision, rev, version
period:
  en: period, delivery, delivered, ship, shipped, service, date of supply, from, start, arrival, departure, check in, check out, entry,
    month, week, valid, expiry, expires, next, birth, flight, schedule, required
  de: liefer, lieferung, leistung, zeitraum, anreise, abreise, gültig, geburt, beginn, nächste
  fr: période, livraison, prestation, valable, arrivée, départ
  es: periodo, entrega, operación, válido
  it: consegna, validità
  nl: periode, lever, levering, geldig
printed:
  en: print, printed, modified
  de: druck, gedruckt
  fr: imprimé
time:
  en: time
  de: zeit, uhrzeit
  fr: heure
  es: hora
summary:
  en: summary, analysis, breakdown
  de: übersicht
  fr: récapitulatif
  it: riepilogo
currency:
  en: currency
  de: währung
  fr: devise
  es: moneda, divisa
  it: valuta
# These mean nothing in a label.
filler:
  en: sales, the, of, be, as, it, we, or, s, to, is, in, and, for, at
  de: der, die, im, um, das, zu, zum, von, und
  fr: de, la, à, d, l, en
  es: el, por
  it: di, da, il
  nl: te, van, het
  pl: do, k
  sv: att
