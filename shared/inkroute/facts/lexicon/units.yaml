# The units of an organisation. `marker` makes any name a unit's. The other keys, but for `field`, `filler` and `post`,
# are functions: each is one unit under its many names.
marker:
  en: department, dept, division, team, unit, desk, section, office
  de: "*abteilung, abt, *bereich, referat, ressort, *stelle, sachgebiet, dezernat, *büro"
  fr: service, direction, département, pôle, cellule
  es: departamento, dpto, depto, área, sección, servicio, unidad, dirección
  it: ufficio, uff, reparto, direzione, servizio, dipartimento, settore, divisione
  nl: "*afdeling, afd, dienst, bureau"
# Units of many other kinds. Unlike a marker, such a word is part of the unit's name.
field:
  en: management, underwriting, marketing, logistics, facilities, security, operations, pensions, benefits, engineering,
    production, research, development, quality, communications, fleet, it, risk, administration, support, property,
    relations
  de: "*verwaltung, *wesen, *management, logistik, fuhrpark, technik, sicherheit, forschung, entwicklung, *dienste, edv,
    *prüfung, *bearbeitung, *betreuung"
  fr: gestion, logistique, informatique, sécurité, qualité, communication, souscription, prestations
  es: gestión, logística, informática, seguridad, calidad, prestaciones
  it: gestione, logistica, sicurezza, qualità, sistemi informativi
  nl: beheer, logistiek, facilitaire zaken, beveiliging, ict, acceptatie
# Words that do not change which unit is meant.
filler:
  en: the, of, for, and, group, services, affairs
  de: der, die, das, den, des, an, für, und
  fr: de, du, la, le, les, l, d, à, au, et
  es: del, al, el, los, y
  it: di, dei, della, delle, degli, dell, all, alla, e
  nl: het, van, en
# "Head of Claims" stands for the unit, unless it is the title of a person who is named.
post:
  en: head, manager, director, officer, chief, supervisor, counsel, secretary
  de: leitung, leiter, leiterin
  fr: responsable, directeur, directrice
  es: jefe, jefa
  it: responsabile, direttore
  nl: hoofd
payables:
  en: accounts payable, account payable, accounts payables, accts payable, accounts, payables, ap, a/p, accounting,
    finance, invoices, invoice processing, purchase ledger, bought ledger, billing
  de: "*buchhaltung, kreditoren*, rechnungs*, finanzen, finanzabteilung, fibu"
  fr: comptabilité, comptabilité fournisseurs, comptable, fournisseurs, facturation, facturier, factures,
    financier, financière
  es: contabilidad, cuentas a pagar, cuentas por pagar, proveedores, facturación, administración, finanzas, financiero
  it: contabilità, contabilità fornitori, fornitori, amministrazione, amministrativo, fatturazione
  nl: crediteuren*, boekhouding, administratie, financiële administratie, financiële zaken, financiën, facturen
purchasing:
  en: purchasing, procurement, goods in, goods inwards, receiving
  de: einkauf*, beschaffung, wareneingang, warenannahme
  fr: achats, approvisionnement*
  es: compras
  it: acquisti
  nl: inkoop*
post_room:
  en: post room, mail room, reception
  de: poststelle, posteingang, empfang
  fr: courrier, accueil
  es: recepción
  it: protocollo
  nl: postkamer, receptie
personnel:
  en: human resources, hr, personnel, people and culture, people operations, people
  de: personal, personalabteilung, personalwesen, personalbüro, personalverwaltung, personalleit*, personalstelle,
    personalmanagement, personalreferat, personalservice
  fr: ressources humaines, rh, drh
  es: recursos humanos, rr. hh
  it: risorse umane, personale
  nl: personeelszaken, personeelsafdeling, personeelsdienst, personeelsadministratie, personeel, p&o, hrm,
    personeel en organisatie, personeel & organisatie
payroll:
  en: payroll, wages
  de: lohn*, gehalts*, entgeltabrechnung, personalabrechnung, personalbuchhaltung, bezügestelle
  fr: paie, paye
  es: nóminas
  it: paghe, stipendi
  nl: salaris*, loonadministratie
recruitment:
  en: recruitment, recruiting, talent acquisition
  de: bewerbermanagement
  fr: recrutement
  es: selección
  it: selezione
  nl: werving, werving en selectie
legal:
  en: legal, law, litigation, legal counsel, general counsel, company secretary, corporate secretary
  de: recht, rechtsabteilung, rechtswesen, justi*iariat, syndikus
  fr: juridique, affaires juridiques, contentieux
  es: jurídico, jurídica, asesoría jurídica, servicios jurídicos
  it: legale, affari legali, contenzioso
  nl: juridische zaken, juridische, juridisch
claims:
  en: claims, claim
  de: schaden*, schäden, leistungsabteilung, regress*
  fr: sinistre, sinistres, indemnisation*
  es: siniestros
  it: sinistri, liquidazione sinistri
  nl: schade*
complaints:
  en: complaints, customer service, customer services, customer care, customer relations
  de: beschwerde*, reklamation*, kundenservice, kundendienst, kundenbetreuung
  fr: réclamation*, service client, service clients, relation client*
  es: reclamaciones, atención al cliente
  it: reclami, servizio clienti, assistenza clienti
  nl: klacht*, klantenservice
management:
  en: board, board of directors, directors, managing director, chief executive, ceo, chairman, executive board
  de: vorstand*, geschäftsführung, geschäftsleitung, geschäftsführer*, aufsichtsrat*
  fr: direction générale, directeur général, conseil d'administration, présidence
  es: dirección general, gerencia, consejo de administración
  it: direzione generale, amministratore delegato, consiglio di amministrazione, presidenza
  nl: directie, raad van bestuur, bestuur
data_protection:
  en: data protection, privacy, dpo
  de: datenschutz*
  fr: protection des données, délégué à la protection des données
  es: protección de datos, delegado de protección de datos
  it: protezione dei dati, protezione dati
  nl: gegevensbescherming, functionaris gegevensbescherming, functionaris voor gegevensbescherming
compliance:
  en: compliance, audit, internal audit, fraud, ethics, whistleblowing
  de: revision, interne revision, innenrevision, geldwäsche*, meldestelle
  fr: conformité, audit interne
  es: cumplimiento, auditoría, auditoría interna
  it: antiriciclaggio, revisione interna
  nl: vertrouwenspersoon
works_council:
  en: works council, staff council, union representative
  de: "*betriebsrat*, personalrat*, schwerbehindertenvertretung"
  fr: cse, comité social et économique, comité d'entreprise
  es: comité de empresa
  it: rsu, rappresentanza sindacale*
  nl: ondernemingsraad
health:
  en: occupational health, company doctor
  de: betriebsarzt, betriebsärzt*, werksarzt
  fr: médecine du travail, médecin du travail
  es: servicio médico, salud laboral
  it: medico competente
  nl: bedrijfsarts, arbodienst
tax:
  en: tax, taxes, taxation
  de: steuern, steuerabteilung
  fr: fiscal, fiscale, fiscalité
  es: impuestos
  it: tributi
  nl: fiscale zaken, belastingen
treasury:
  en: treasury
  fr: trésorerie
  es: tesorería
  it: tesoreria
receivables:
  en: accounts receivable, credit control, collections
  de: debitoren*, mahnwesen, forderungsmanagement, inkasso
  fr: recouvrement, comptabilité clients
  es: cobros
  it: recupero crediti
  nl: debiteuren*, incasso
sales:
  en: sales
  de: vertrieb*, verkauf
  fr: commercial, ventes
  es: ventas, comercial
  it: vendite, commerciale
  nl: verkoop
