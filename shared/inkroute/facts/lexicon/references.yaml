# The labels of references. The first seven are kinds, which a list's header may name too.
claim:
  en: claim, claims, loss
  de: "*schaden, *schadens, schaden*, leistungsfall*"
  fr: sinistre
  es: siniestro
  it: sinistro
  nl: schade, schadenummer
policy:
  en: policy
  de: police, policen*, polizze*, versicherungsschein*, versicherungsnummer, versicherungsnr, vsnr, vs-nr, "*versicherung"
  fr: police
  es: póliza
  it: polizza
  nl: polis, polisnummer
case:
  en: case, file, matter, application, patient
  de: aktenzeichen, az, akte, geschäftszeichen, vorgang, vorgangs*, fall, fallnummer, fallnr, antrag, antrags*, patienten*
  fr: dossier, affaire
  es: expediente, caso
  it: pratica, fascicolo
  nl: dossiernummer, zaak, zaaknummer
order:
  en: order, purchase order, po, p.o, ticket
  de: bestellung, bestell*, auftrag, auftrags*
  fr: commande, bon de commande
  es: pedido
  it: ordine
  nl: ordernummer, bestelnummer, inkooporder
contract:
  en: contract, agreement, loan
  de: "*vertrag, *vertrags, *vertrages, vertrags*, darlehen*"
  fr: contrat
  es: contrato
  it: contratto
  nl: contractnummer
customer:
  en: customer, client, member, membership
  de: kunde, kunden*, kd, mitglied*, versicherten*
  fr: adhérent
  es: cliente, socio
  nl: klantnummer, relatienummer
invoice:
  en: invoice, inv, bill, receipt
  de: rechnung, rechnungsnummer, rechnungsnr, rechnungs, beleg, belegnummer, belegnr
  fr: facture
  es: factura
  it: fattura
  nl: factuur, factuurnummer
# These say that a number is the reader's own, of whatever kind.
yours:
  en: your ref, your reference, yr ref, your order, your po, your purchase order, your file
  de: ihr zeichen, ihre zeichen, ihre referenz, ihr aktenzeichen, ihre bestellung, ihre bestellnummer, ihr auftrag
  fr: votre référence, vos références, votre réf, vos réf, v/réf, votre commande
  es: su referencia, su ref, s/ref, su pedido
  it: vostro riferimento, vs rif, vs riferimento, vostro ordine
  nl: uw kenmerk, uw referentie, uw ref, uw bestelling, uw order
# Before a label, these say that the number is the writer's.
ours:
  en: our
  de: unser*, uns
  fr: notre, nos
  es: nuestra, nuestro
  it: nostro, nostra, ns
  nl: ons, onze
# And these, that it is the reader's.
your:
  en: your, yr
  de: ihr, ihre, ihrem, ihren, ihrer
  fr: votre, vos
  es: su
  it: vostro, vostra, vs
  nl: uw
# After a kind or alone.
number:
  en: no, number, num, nbr, id, ref, reference
  de: nr, nummer, zeichen, referenz
  fr: n, numéro, réf, référence
  es: núm, número, referencia
  it: rif, riferimento
  nl: kenmerk, referentie
# Between a label and its number.
link:
  en: is, with, with the, rev, revision, version
  de: lautet, ist, mit der
  fr: est
  es: es
# The labels of what is no reference, and the currencies that stand beside an amount.
other:
  en: total, subtotal, amount, sum, balance, price, qty, quantity, date, dated, due, zip, postcode, box, sort code, bic,
    routing, bank account, mileage
  de: "*summe, *betrag, gesamt, *preis, menge, *datum, vom, plz, postfach, blz, kto, konto, kontonummer, kilometerstand"
  fr: montant, code postal, bp, cs
  es: importe, fecha, apartado
  it: totale, importo, data, cap
  nl: totaal, bedrag, postbus
currency:
  any: eur, euro, euros, usd, gbp, chf, rm, myr, sek, nok, dkk, pln, czk, huf, jpy, inr, dollars, pounds, km
