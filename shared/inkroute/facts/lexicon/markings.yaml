# What is written or stamped on mail to say how it must be handled.
personal:
  en: personal, private, personally, addressee only, addressee's eyes only, eyes only, for addressee only,
    to be opened by addressee*, to be opened by the addressee*, to be opened only by*, only to be opened by*,
    for the personal attention, personal attention, for the eyes of, restricted delivery
  de: persönlich, privat, eigenhändig, nur vom empfänger zu öffnen, nur vom adressaten zu öffnen,
    nur durch den empfänger zu öffnen, zu eigenen händen, personalsache, personalangelegenheit*,
    arztsache, privatsache
  fr: personnel, personnelle, privé, en main propre, en mains propres, à n'ouvrir que par*, pli personnel,
    ne peut être ouvert que par*, ouvrir uniquement par*
  es: privado, privada, en propia mano, entregar en mano, abrir solo por*, solo para el destinatario,
    atención personal
  it: personale, riservata personale, sue proprie mani, s.p.m, in mani proprie, a mani proprie, personale attenzione
  nl: persoonlijk, in handen, alleen te openen door*, uitsluitend te openen door*
  pt: pessoal, em mão própria, em mãos próprias, mão própria
  pl: do rąk własnych, osobiste
  sv: personlig*
  fi: henkilökohtainen
  et: isiklik
  lv: personīgi
  lt: asmeniškai
  cs: osobní, soukromé, do vlastních rukou
  sk: osobné, súkromné, do vlastných rúk
  sl: osebno
  hr: osobno, lično
  hu: személyes, saját kezébe, saját kezű felbontásra
  ro: în mână proprie
  tr: kişiye özel, zata mahsus
  el: προσωπικό, προσωπική, ιδιοχείρως
  bg: лично
  ru: в собственные руки, лично в руки
  uk: особисто
# These mark mail only at its address or in its subject. Elsewhere they class a paper.
confidential:
  en: confidential, in confidence, in strict confidence
  de: vertraulich, vertrauliche
  fr: confidentiel, confidentielle
  es: confidencial, reservado, reservada
  it: riservato, riservata, confidenziale
  nl: vertrouwelijk
  pl: poufne
  sv: fortrolig*, konfidentiell*
  fi: luottamuksellinen
  et: konfidentsiaalne
  lv: konfidenciāli
  lt: konfidencialu
  cs: důvěrné
  sk: dôverné
  sl: zaupno
  hr: povjerljivo, poverljivo
  hu: bizalmas
  tr: gizli
  el: εμπιστευτικό, εμπιστευτική, απόρρητο
  bg: поверително
  ru: конфиденциально
  uk: конфіденційно
# What may stand with a marking in its line.
beside:
  en: and, strictly, highly, very, for, the, only, addressee, recipient, urgent, privileged, by, via, hand, post, mail,
    letter, registered, recorded, certified, special, delivery, courier, first, class, medical, staff, please
  de: und, streng, nur, per, einschreiben, rückschein, mit, eilt, bitte, zu, öffnen
  fr: et, au, strictement, pli, courrier, lettre, recommandé, recommandée, ar, lrar, remise, remis, le, destinataire
  es: y, estrictamente, carta, certificada, el, destinatario
  it: e, al, destinatario, strettamente, raccomandata, lettera
  nl: en, strikt, aangetekend, de, geadresseerde
  pt: estritamente
  pl: ściśle
  sv: och, og, strängt, strengt
  fi: ja
  cs: přísně
  hu: szigorúan
  ro: și, strict
  tr: ve
  el: και, αυστηρά
  ru: и, строго
returned:
  en: return to sender, returned to sender, rts, undeliverable, not deliverable, addressee unknown, not at this address,
    not known at this address, attempted not known, gone away, addressee gone away, moved left no address,
    unable to forward, insufficient address, no such address, no such number, not called for
  de: unzustellbar, nicht zustellbar, empfänger unbekannt, unbekannt verzogen, empfänger verzogen, annahme verweigert,
    nicht zu ermitteln, nicht abgeholt, zurück an absender, zurück an den absender, retour an absender
  fr: retour à l'expéditeur, retour à l'envoyeur, npai, n'habite pas à l'adresse*, destinataire inconnu, non réclamé,
    pli non distribuable, pli refusé, défaut d'accès ou d'adressage
  es: devolver al remitente, devuelto al remitente, devuelto, destinatario desconocido, dirección incorrecta,
    dirección insuficiente, rehusado, no retirado
  it: al mittente, destinatario sconosciuto, destinatario trasferito, irreperibile, compiuta giacenza,
    indirizzo inesatto, indirizzo insufficiente, indirizzo inesistente
  nl: retour afzender, terug naar afzender, onbestelbaar, geadresseerde onbekend, niet afgehaald, vertrokken
# These make the words above a printed request to the post.
condition:
  en: if, in case, when, requested
  de: wenn, falls, bei, sofern
  fr: si, en cas
  es: en caso
  it: in caso, se
  nl: indien, als, bij
postage:
  en: postage, royal mail, first class mail, 1st class, 2nd class, presorted, prsrt, permit no, air mail, freepost,
    business reply, usps, an post, canada post, australia post, if undelivered, service requested
  de: deutsche post, entgelt bezahlt, porto bezahlt, port payé, frankit, dialogpost, infopost, postaktuell, luftpost,
    österreichische post, die post, a-post, b-post, pin mail, premiumadress
  fr: la poste, lettre verte, lettre prioritaire, écopli, affranchi*, par avion, destineo, bpost
  es: correos, franqueo pagado, franqueo concertado
  it: poste italiane, posta prioritaria, postatarget, tassa pagata, posta massiva
  nl: postnl, port betaald, frankering
routing_slip:
  en: routing slip, routing sheet, routing and transmittal slip, buck slip, circulation slip, internal mail,
    batch header, scan cover sheet, scanning cover sheet, mailroom cover sheet, incoming mail
  de: laufzettel, umlaufzettel, umlaufmappe, hauspost, scanvorblatt, scan-deckblatt, posteingangsblatt
  fr: fiche de circulation, fiche de transmission, fiche navette, courrier interne, courrier arrivé
  es: hoja de ruta, hoja de circulación, correo interno
  it: foglio di smistamento, scheda di smistamento, posta interna
  nl: geleideformulier, routeringsformulier, circulatielijst, interne post
