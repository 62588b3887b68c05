# The words that show where a document begins, goes on and ends.
title:
  en: memorandum, memo, correspondence, receipt, statement, order, agreement, contract, report, notice, application,
    certificate, quotation, estimate, confirmation, form, delivery note, packing list, timesheet, summons, policy
  de: quittung, angebot, *vertrag, lieferschein, *bescheid, *bescheinigung, attest, *bestätigung, *bericht,
    antrag, gutachten, bestellung, kostenvoranschlag, *nachweis, stundenzettel, kontoauszug, *befund
  fr: devis, contrat, reçu, attestation, certificat, avis, rapport, bon de livraison, bon de commande, relevé
  es: recibo, presupuesto, contrato, certificado, informe, albarán, pedido, solicitud
  it: ricevuta, preventivo, contratto, certificato, referto, documento di trasporto, ordine
  nl: offerte, overeenkomst, *verklaring, pakbon, kwitantie, bestelling, rapport
annex:
  en: exhibit, appendix, attachment, annex, schedule, supplement, addendum, table, figure, fig
  de: anlage, anhang, tabelle
  fr: annexe
  es: anexo
  it: allegato
  nl: bijlage
terms:
  en: terms and conditions, terms & conditions, general terms*, conditions of sale, terms of sale, terms of business
  de: "*geschäftsbedingungen, agb, *verkaufsbedingungen, *lieferbedingungen, *zahlungsbedingungen, widerrufsbelehrung"
  fr: conditions générales, cgv
  es: condiciones generales, términos y condiciones
  it: condizioni generali, termini e condizioni
  nl: algemene voorwaarden, *leveringsvoorwaarden, *verkoopvoorwaarden
continued:
  en: continued, continuation, cont'd, carried forward, brought forward, turn over, overleaf, next page
  de: fortsetzung, übertrag, bitte wenden
  fr: à reporter
  es: suma y sigue, continuación
  it: riporto, segue
  nl: vervolg
enclosed:
  en: enclos*, encl, encls, enc, encs, attached, attaching, attachment, attachments, attach, herewith
  de: anbei, anlage, anlagen, anliegend*, beigefügt*, beiliegend*, beilage, beilagen, im anhang
  fr: ci-joint*, ci-inclus*, pièce jointe, pièces jointes, p.j, en annexe
  es: adjunt*, anexo, anexos
  it: allegat*, alleghiamo, allego
  nl: bijlage, bijlagen, bijgevoegd*, bijgaand*, ingesloten
total:
  en: total, amount due, balance due
  de: summe, gesamt*, endbetrag
  it: totale
  nl: totaal
# How a bill or a receipt ends.
settled:
  en: thank, thanks, vat, tax, cash, paid, payment, visa, mastercard
  de: dank, danke, wiedersehen, mwst, zahlung
  fr: merci, tva
  es: gracias, iva
  it: grazie
  nl: bedankt, btw
  pt: obrigad*
signing:
  en: signature, signed, undersigned, in witness
  de: unterschrift
  es: firma
  nl: handtekening
number:
  en: no, number, id
  de: nr, *nummer
  fr: numéro
page:
  en: page, paqe, pg
  de: seite, blatt
  es: página, pág, folio
  nl: blad
  sv: side, sida, sivu
  pl: strona, strana, stranica
  ru: стр, страница
page_of:
  en: of, 0f
  de: von
  fr: sur
  es: de
  it: di
  nl: van
  sv: av, af
  pl: z
  ru: из
month:
  en: january, february, march, april, may, june, july, august, september, october, november, december,
    jan, feb, mar, apr, jun, jul, aug, sep, sept, oct, nov, dec
  de: januar, jänner, februar, märz, mai, juni, juli, oktober, dezember, okt, dez
  fr: janvier, février, mars, avril, juin, juillet, août, septembre, octobre, novembre, décembre
  es: enero, febrero, marzo, abril, mayo, junio, julio, agosto, septiembre, octubre, noviembre, diciembre
  it: gennaio, febbraio, aprile, maggio, giugno, luglio, settembre, ottobre, dicembre
  nl: januari, februari, maart, mei, augustus
  pt: janeiro, fevereiro, março, maio, junho, julho, setembro, outubro, novembro, dezembro
