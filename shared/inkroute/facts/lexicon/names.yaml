# The words of organisations' names. Most legal forms come from the cleanco library.
legal_form:
  de: ug, se, e.k, mbh, mbb, haftungsbeschränkt, aktiengesellschaft, co kg
  en: pty, pvt, public limited company
  ms: s/b, sb, berhad, sendirian berhad, plt
# The library lists these as legal forms, but they are more often words.
no_legal_form:
  any: ad, ans, at, ay, da, dat, ei, ent, et, etat, fa, ok, pp, private, ps, pt, sal, sem, sep, uk, unlimited, vat, nl, stg
# These stand beside a name and are no part of it.
filler:
  en: a, an, and, at, for, from, in, of, our, thank, thanks, the, to, visiting, shopping, choosing, dining, riding, staying, with,
    us, team, welcome, you, your
  de: bei, das, der, die, ihr, ihre, im, und, danke, dank, vielen, für, ihren, einkauf, besuch, willkommen, herzlich, zum, zur
  fr: et, la, le, les, chez, merci, bienvenue
  es: el, los, gracias, por, su, visita, bienvenido, bienvenidos
  it: il, grazie, benvenuti
  nl: het, bij, welkom, bedankt
# A name of these words alone is that of many unrelated firms.
commonplace:
  en: airport, american, asia, asian, auto, bakery, bank, bar, bistro, burger, cafe, center, central, centre, china, chinese, city,
    coffee, euro, express, first, garage, general, global, golden, grand, greek, grill, group, hotel, hotels, india, indian,
    international, italian, kebab, kiosk, main, market, metro, mexican, national, new, office, park, parking, pharmacy, pizza, plaza,
    pub, restaurant, royal, services, shop, standard, star, station, store, street, supermarket, sushi, taxi, thai, town, united
  de: apotheke, bäckerei, bahnhof, döner, flughafen, gaststätte, gasthaus, imbiss, markt, parkhaus, stadt, stadtwerke, tankstelle,
    finanzamt, amtsgericht, sparkasse, volksbank
  fr: boulangerie, brasserie, gare, mairie, pharmacie, ville
  es: ayuntamiento, cafetería, farmacia, mercado, restaurante
  it: comune, italia, osteria, pizzeria, ristorante, trattoria
  nl: apotheek, bakkerij, gemeente
# The titles and labels of documents, which name nobody.
paperwork:
  en: account, accounts, address, agreement, between, bill, card, cash, check, confidential, confirmation, contract, copy, correspondence,
    credit, customer, date, delivery, draft, duplicate, fax, guest, information, interoffice, invoice, invoices, legal, letter, memo,
    memorandum, merchant, no, not, note, notice, number, official, order, original, page, paid, payment, personal, print, private,
    purchase, quotation, receipt, received, remit, reminder, report, reprint, sale, sales, simplified, statement, table, tax,
    ticket, total, transaction, travel, urgent, valid
  de: angebot, auftragsbestätigung, beleg, bewirtungsbeleg, bon, datum, gutschrift, kassenbeleg, kassenbon, kopie, kundenbeleg,
    lieferschein, mahnung, nr, quittung, rechnung, seite, tisch, zahlungserinnerung, zwischenrechnung
  fr: avoir, commande, devis, facture, rappel, reçu, relance
  es: abono, albarán, factura, fecha, pedido, presupuesto, recibo, simplificada, transacción
  it: documento, commerciale, fattura, nota, ordine, preventivo, ricevuta, scontrino, sollecito
  nl: aanmaning, bestelling, creditnota, factuur, herinnering, kassabon, offerte, pagina
  pt: fatura
