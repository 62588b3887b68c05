# The words that mark the parts of an e-mail message.
forwarded:
  en: forwarded message, begin forwarded message
  de: weitergeleitete nachricht, anfang der weitergeleiteten nachricht
  fr: message transféré, début du message réexpédié, début du message transféré
  es: mensaje reenviado, inicio del mensaje reenviado
  it: messaggio inoltrato, inizio messaggio inoltrato
  nl: doorgestuurd bericht, begin doorgestuurd bericht
  pt: mensagem encaminhada, mensagem reencaminhada, início da mensagem encaminhada
  pl: przekazana wiadomość, treść przekazanej wiadomości, początek przekazywanej wiadomości
  sv: vidarebefordrat meddelande, vidarebefordrat brev, videresendt besked, videresendt melding
original:
  en: original message
  de: ursprüngliche nachricht, original-nachricht
  fr: message d'origine, message original, mail original
  es: mensaje original
  it: messaggio originale
  nl: oorspronkelijk bericht
  pt: mensagem original
  pl: wiadomość oryginalna, oryginalna wiadomość
  sv: ursprungligt meddelande, oprindelig meddelelse, opprinnelig melding
# Before the subject of a forward.
forward_prefix:
  en: fw, fwd
  de: wg
  fr: tr
  es: rv
  it: i
  nl: doorst
  pt: enc
  pl: pd
  sv: vb
# In the line that introduces a quotation.
wrote:
  en: wrote
  de: schrieb, geschrieben
  fr: a écrit
  es: escribió
  it: ha scritto
  nl: schreef, geschreven
  pt: escreveu
  pl: napisał, napisała, pisze
  sv: skrev
# The labels of a quoted or forwarded message's head.
from:
  en: from
  de: von
  fr: de, expéditeur
  it: da, mittente
  nl: van
  pl: od, nadawca
  sv: från, fra
to:
  en: to
  de: an
  fr: à, pour
  es: para
  nl: aan
  pl: do, adresat
  sv: till, til
date:
  en: date, sent
  de: datum, gesendet
  fr: envoyé
  es: fecha, enviado, enviado el
  it: data, inviato
  nl: verzonden
  pt: enviada, enviada em
  pl: wysłane, wysłano
  sv: skickat, sendt, dato
subject:
  en: subject
  de: betreff
  fr: objet, sujet
  es: asunto
  it: oggetto
  nl: onderwerp
  pt: assunto
  pl: temat
  sv: ämne, emne
other_label:
  en: cc, bcc, reply-to, importance, organization, attachments
  de: kopie, kopie cc, antwort an, priorität, organisation
  fr: copie à, répondre à
# Besides a letter's closings. These close only if no more text follows.
thanks:
  en: thanks, thank you, many thanks, best, cheers, all the best, br
  de: danke, vielen dank, besten dank, mfg, vg, lg
  fr: merci, merci d'avance, bien à vous, cdlt, bonne journée
  es: gracias, muchas gracias
  it: grazie, a presto
  nl: bedankt, mvg, groetjes
  pt: obrigado, obrigada
  pl: pozdrawiam, z poważaniem, dziękuję
  sv: med vänliga hälsningar, vänliga hälsningar, med venlig hilsen, mvh
postscript:
  en: ps, p.s, pps, nb, btw, by the way
  de: übrigens, nachtrag
  es: pd, p.d
enclosures:
  en: attachment, attachments, attached, enclosure, enclosures, enc, encl
  de: anlage, anlagen, anhang, anhänge
  fr: pj, p.j, pièce jointe, pièces jointes
  es: adjunto, adjuntos, anexo, anexos
  it: allegato, allegati
  nl: bijlage, bijlagen
# Under a name, a line with one of these and a number is still the message.
reference:
  en: policy, claim, contract, order, case, ref, reference, customer no, customer number
  de: police*, *scheinnummer, *schein, schaden*, vertrag*, aktenzeichen, az, kundennummer, kundennr, bestell*
  fr: contrat, sinistre, dossier, commande, référence
  es: póliza, siniestro, contrato, expediente, pedido
  it: polizza, sinistro, contratto, pratica, ordine
  nl: polis*, schade*, kenmerk, klantnummer
# What a server or a program adds.
disclaimer:
  en: intended recipient*, intended solely for, intended only for, if you have received this, if you received this,
    this email and any, this e-mail and any, this message and any, this email is confidential, this e-mail is confidential,
    this message is confidential, may contain confidential, contains confidential, confidentiality notice, disclaimer,
    consider the environment, originated from outside, do not click links, don't often get email, sent from my,
    get outlook for, sent from outlook, scanned for viruses, checked for viruses, virus-free, to unsubscribe
  de: richtige adressat, vorgesehene adressat, vorgesehene empfänger, beabsichtigte empfänger, irrtümlich erhalten haben,
    enthält vertrauliche, kann vertrauliche, vertraulichkeitshinweis, denken sie an die umwelt, von meinem iphone,
    von meinem ipad, gesendet von outlook, außerhalb der organisation, auf viren, hinweise zum datenschutz, datenschutzhinweis*
  fr: ce message et toutes, ce message et ses, ce courriel et, ce message est confidentiel, pas le destinataire,
    si vous avez reçu ce, si vous recevez ce, pensez à l'environnement, envoyé de mon, envoyé à partir de outlook
  es: este mensaje y sus, aviso legal, aviso de confidencialidad, no es el destinatario, si ha recibido este, enviado desde mi,
    contener información confidencial, antes de imprimir
  it: questo messaggio e i suoi, informazioni contenute in quest*, informazioni contenute nella presente, ricevuto quest* per errore,
    se avete ricevuto, se ha ricevuto, inviato da iphone, inviato dal mio, prima di stampare
  nl: uitsluitend bestemd voor, niet de geadresseerde, niet voor u bestemd, verstuurd vanaf mijn, verzonden vanaf mijn
  pt: esta mensagem e seus, não for o destinatário, recebeu esta mensagem por, enviado do meu
# The subject of an automatic reply, for the servers whose headers only say that a program wrote it.
automatic_reply:
  en: automatic reply, auto reply, out of office, out of the office
  de: automatische antwort, abwesenheitsnotiz, abwesend
  fr: réponse automatique, absent du bureau
  es: respuesta automática, fuera de la oficina
  it: risposta automatica, fuori sede
  nl: automatisch antwoord, afwezig
  pt: resposta automática
  pl: odpowiedź automatyczna, autoodpowiedź
  sv: autosvar, automatisk svar
# A note that has only these words, names, numbers and the words of its attachment says "see attached".
passing_on:
  en: attach*, enclos*, herewith, find, see, please, kindly, below, above, here, send*, sent, forward*, cop*, file*, document*,
    scan*, pdf, invoice*, bill*, statement*, credit, note*, reminder, receipt*, order*, deliver*, letter*, mail, email, message,
    thank*, regard*, question*, queries, query, hesitate, contact, know, let, free, feel, information, fyi, record*, attention,
    pay*, paid, due, amount, total, date*, number, reference, account*, process*, approv*, book*, check, review, handle, request*,
    the, this, that, these, our, your, you, for, and, with, from, are, has, have, will, would, should, any, all, not, can, could,
    if, cheers, best, phone, outstanding, asked, three, new, latest, month*, last, week, today, morning, afternoon, hope, well, good, day*, great, nice, business, appreciate*,
    customer*, team, sir*, madam, reply, automatic*, generated, within, terms, conditions, discussed, agreed, usual, two, both,
    january, february, march, april, may, june, july, august, september, october, november, december, external, there, been
  de: anbei, anhang, anhäng*, angehängt*, anlage*, beigefügt*, beiliegend*, siehe, finden, erhalten, sende*, übersende*, schicke*,
    übermitt*, weiter*, bitte*, *rechnung*, gutschrift*, mahnung, *beleg*, bestellung, auftrag*, lieferschein, *auszug,
    dokument*, datei*, unterlagen, schreiben, brief, post, nachricht, kopie, dank*, vielen, frage*, rückfragen, stehen, gern*, verfügung,
    kenntnis*, info*, zahl*, fällig*, betrag*, überweis*, datum, nummer, freigeben, freigabe, prüf*, buchen, bearbeit*, erledig*, kurz,
    der, die, das, den, dem, des, ein*, und, für, mit, von, vom, zum, zur, bei, als, wie, auf, aus, bis, ist, sind, wir, ich, sie,
    ihr*, ihnen, uns*, mein*, dies*, nicht, aktuell*, neu*, monat*, heute, guten, tag, morgen, damen, herren, kund*, besprochen,
    vereinbart, gewünscht*, automatisch*, erstellt, antworten, agb, zwei, hier*, haben, hat, wurde, schönen, zusammenarbeit, format,
    januar, februar, märz, mai, juni, juli, oktober, dezember
  fr: joint*, pièce*, veuillez, trouve*, voir, voici, envoi*, envoy*, adress*, transm*, factur*, avoir, relevé, commande, courrier,
    fichier*, merci, remerci*, prie*, agréer, recevoir, expression, réception, bonne, bien, restons, reste, disposition, règlement,
    paiement, échéance, montant, numéro, les, des, une, pour, par, sur, dans, avec, nous, vous, notre, nos, votre, vos, est, tout*,
    cette, mois, madame, monsieur, client*, comme, convenu, traitement, confiance, journée,
    janvier, février, mars, avril, juin, juillet, août, septembre, octobre, novembre, décembre
  es: hola, saludo*, adjunt*, anex*, enví*, remit*, encontrará*, recibo, pedido, archivo*, gracias, favor, duda*, consulta*, cualquier, quedamos,
    disposición, pago, importe, vencimiento, fecha, correspondiente*, los, las, una, del, por, para, con, que, nuestr*, sus, este,
    esta, mes, buenos, buenas, días, tardes, señores, enero, febrero, marzo, abril, mayo, junio, julio, agosto, septiembre,
    octubre, noviembre, diciembre
  it: alleg*, invi*, trasmett*, inoltr*, trova*, trover*, vedi, fattur*, ricevuta, ordine, copia, cortesia, grazie, ringrazi*, preg*,
    restiamo, disposizione, chiariment*, pagamento, scadenza, importo, relativ*, oggetto, della, alla, per, nostr*, vostr*, mese,
    presente, gennaio, febbraio, aprile, maggio, giugno, luglio, settembre, ottobre, dicembre
  nl: bijlage*, bijgaand*, bijgevoegd*, hierbij, zie, vindt, treft, ontvangt, sturen, stuur, factu*, bedankt, vragen, graag,
    betal*, bedrag, het, een, van, voor, met, aan, onze, deze, wij, maand, heer, mevrouw, klant, januari, februari, maart, mei, augustus
  pt: segue*, fatura*, obrigad*, nossa, fiscal, nota, referente
  pl: załącz*, przesyłam*, faktur*, dzień, dobry
  sv: bifoga*, vedhæftet, vedlagt, hej
# A sentence with one of these is on any covering note.
courtesy:
  en: any question*, have question*, any queries, hesitate, let me know, let us know, get in touch, contact us, do not reply,
    not monitored, automatically generated, thank you for, thanks for, appreciate your, adobe, acrobat, payment is due,
    payment terms, earliest convenience, hope you, hope this, have a nice, have a good, have a great
  de: rückfragen, bei fragen, für fragen, zur verfügung, automatisch erstellt*, automatisch generiert*, antworten sie nicht, dank für,
    danken ihnen, danken für, bedanken uns, überweisen sie, zahlungsziel, schönen tag, schönes wochenende
  fr: hésitez pas, votre disposition, toute question, pas répondre, remercions, merci de votre, merci pour votre, agréer
  es: no dude, cualquier duda, cualquier consulta, cualquier aclaración, su disposición, no responda, gracias por
  it: a disposizione, non esit*, non rispondere, ringraziamo, grazie per
  nl: vragen heeft, heeft u vragen, voor vragen, contact op, niet beantwoorden, over te maken, bedankt voor, dank voor
# As the issuer speaks of a bill.
own_bill:
  en: our invoice*, our latest invoice, our statement, our credit note, your invoice*, your latest invoice, your statement, your bill
  de: unsere *rechnung*, unsere aktuelle rechnung, unsere gutschrift, ihre *rechnung*, ihre aktuelle rechnung
  fr: notre facture, nos factures, votre facture
  es: nuestra factura, su factura
  it: nostra fattura, ns fattura, vostra fattura
  nl: onze factuur, uw factuur
# As a customer speaks of it. "Please confirm receipt" and "due on receipt" are on suppliers' notes.
the_receipt:
  en: the receipt, a receipt, my receipt, this receipt, receipts, receipt attached, receipt is attached, proof of purchase
  de: quittung*, kassenbon*, kassenzettel, kassenbeleg*, kaufbeleg*, kaufnachweis*
  fr: le reçu, mon reçu, ticket de caisse, preuve d'achat, justificatif d'achat
  es: ticket de compra, tique, comprobante de compra, justificante de compra
  it: la ricevuta, scontrino, prova d'acquisto
  nl: kassabon*, aankoopbewijs, aankoopbon*, kwitantie
# Before a number that is not on the attachment, these name a matter too.
numbered:
  en: policy, case
  de: police, *schein, aktenzeichen, az
  fr: dossier
  es: póliza, expediente
  it: polizza, pratica
  nl: polis
# With one of these a note is about a matter of its own, unless its attachment has the word too.
matter:
  en: claim*, complain*, cancel*, terminat*, withdraw*, deadline, lawsuit, court, legal action, our client*, we act for, we represent, insurance, damage*, accident,
    stolen, theft, refund*, reimburs*, expense*, disput*, my policy, warranty, faulty, broken, exhibit
  de: "*schaden*, schäden, beschwer*, reklam*, kündig*, widerruf*, widerspr*, einspruch, *frist, klage*, mandant*, unfall*,
    *diebstahl, gestohlen*, wir vertreten, versicherung, *erstatt*, auslagen, spesen*, meine* police, gewährleistung, defekt*"
  fr: sinistre, réclamation, plainte, résili*, rétract*, mise en demeure, tribunal, notre client*, dégât*, dommage*, rembours*,
    contest*, note de frais
  es: siniestro, reclama*, queja, demanda, nuestro cliente, daño*, accidente, robo, reembols*, devolución
  it: sinistro, reclamo, disdetta, recesso, diffida, assistit*, danno, danni, incidente, furto, rimbors*
  nl: "*schade*, klacht*, opzeg*, bezwaar, sommatie, onze cliënt*, ongeval, diefstal, vergoed*, terugbetal*, declaratie"
# What scanners and fax gateways write.
machine:
  en: scanned, scan date, scan data, scan to, scan from, multifunction*, multi-function*, mfp, device name, device model,
    digital sending, fax from, fax message, page fax, new fax, received a fax, fax received, file format, dpi
  de: gescannt*, eingescannt*, scandatum, multifunktions*, gerätename, dateiformat, neues fax, fax von, faxnachricht
  fr: numérisé*, numérisation, multifonction*, télécopie
  es: escanead*, escaneo, digitalizad*, multifunción
  it: scansion*, multifunzione
  nl: gescand*
# No machine writes these.
first_person:
  en: i am, i have, i would, i want, i need, i never, i was, i did, to me, my
  de: ich, mein*, mir
  fr: je, j'ai, mon, ma, mes
  es: mi, mis
  it: mio, mia, ho
  nl: ik, mijn
# Anybody can have an address here, so two such addresses have nothing in common.
provider:
  any: gmail, googlemail, outlook, hotmail, live, msn, yahoo, ymail, aol, icloud, me, mac, proton, protonmail, gmx, web, t-online,
    freenet, posteo, mailbox, mail, email, orange, wanadoo, free, sfr, laposte, libero, virgilio, tiscali, pec, legalmail, ziggo,
    kpnmail, telenet, bluewin, btinternet, comcast, wp, onet, interia, seznam, yandex, qq, naver, zoho, fastmail
