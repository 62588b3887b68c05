# The words that introduce whoever a page is for, and those that introduce somebody else.
to:
  en: to, memo to, memorandum to, fax to, bill to, billed to, invoice to, invoiced to, sold to, billing address,
    invoice address, recipient, addressee
  de: an, empfänger, rechnungsadresse, rechnungsanschrift, rechnungsempfänger, rechnung an
  fr: destinataire, facturé à, facturer à, adresse de facturation
  es: para, destinatario, facturar a, dirección de facturación
  it: intestatario, fatturare a, indirizzo di fatturazione
  nl: aan, factuuradres, geadresseerde
# These also stand before a mere number, or beside a window address.
buyer:
  en: buyer, customer, client, purchaser, customer details
  de: käufer, kunde, auftraggeber, besteller, leistungsempfänger
  fr: acheteur, client
  es: cliente, comprador, datos del cliente
  it: acquirente, committente, cessionario, cessionario committente
  nl: klant, koper, afnemer, opdrachtgever
ship_to:
  en: ship to, shipped to, deliver to, delivered to, delivery address, shipping address, consignee
  de: lieferadresse, lieferanschrift, versandadresse, warenempfänger, lieferung an
  fr: adresse de livraison, livré à, livrer à
  es: dirección de entrega, dirección de envío, enviar a
  it: destinazione, destinazione merce, indirizzo di consegna, indirizzo di spedizione
  nl: afleveradres, bezorgadres, verzendadres
issuer:
  en: from, sender, seller, vendor, supplier, sold by, remit to, remit address, remittance address, pay to,
    send payment to, please remit to, payment address, return address, return to, if undelivered*
  de: von, absender, abs, verkäufer, lieferant, rechnungssteller, auftragnehmer
  fr: de, expéditeur, vendeur, fournisseur, émetteur
  es: remitente, rte, vendedor, proveedor, emisor
  it: da, mittente, venditore, fornitore, cedente, cedente prestatore
  nl: van, afzender, verkoper, leverancier, retouradres
copy_to:
  en: cc, bcc, xc, copy, copies, copy to, copies to
  de: kopie, kopie an, verteiler
  fr: copie, copie à
  es: copia
subject:
  en: re, ref, subject, subj
  de: betreff, betr, betrifft
  fr: objet, concerne
  es: asunto
  it: oggetto
  nl: betreft, onderwerp
  pt: assunto
date:
  en: date
  de: datum
  es: fecha
  it: data
memo:
  en: memo, memorandum
attention:
  en: attn, att, attention, attention of, fao, f.a.o, for the attention of
  de: z. hd, z. h, z. hdn, z. händen, zu händen, zu händen von, zu hd
  fr: à l'attention de, à l'attention du, à l'attention des, à l'attention, à l'att. de
  es: a la atención de, a la atención del, a/a, atención
  it: alla cortese attenzione di, alla cortese attenzione del, alla cortese attenzione, all'attenzione di,
    all'attenzione del, alla c.a, c.a
  nl: t.a.v, ter attentie van
care_of:
  en: c/o, care of
  fr: chez
  it: presso
  nl: p/a
# Before a person's name.
title:
  en: mr, mrs, ms, miss, mx, dr, prof, professor, the honorable, the honourable, hon
  de: herr, herrn, frau, dipl.-ing, med, an herrn, an frau
  fr: mme, mlle, monsieur, madame, maître
  es: sr, sra, srta, señor, señora, don, doña, dña
  it: sig, sig.ra, signor, signora, dott, dott.ssa, avv, egr, gent.ma, gent.mo, gentile, egregio
  nl: dhr, de heer, heer, mevr, mevrouw, mw, drs
# Before a firm's name.
firm_title:
  en: messrs
  de: firma, fa
  fr: société
  it: spett, spett.le, spettabile
contact:
  en: www, tel, telephone, phone, fax, facsimile, telex
  de: telefon, telefax
  fr: téléphone, télécopie
  es: teléfono, tfno
  nl: telefoon
# A line of an address that is neither the organisation nor one of its units.
building:
  en: house, building, tower, centre, center, park, campus, hall, room, level, headquarters, head office,
    registered office, branch
  de: "*haus, gebäude, *park, *zentrum, *hof, etage, og, stock, werk, niederlassung, geschäftsstelle, zweigstelle,
    zentrale, hauptverwaltung, ot"
  fr: bâtiment, immeuble, tour, étage, siège, siège social, zi, za, zac
  es: edificio, torre, planta, sede
  it: palazzo, piano, località, frazione
  nl: "*gebouw, hoofdkantoor, vestiging"
