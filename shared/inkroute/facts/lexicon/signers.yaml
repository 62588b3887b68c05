# The words around a signer's typed name.
honorific:
  en: by, dr, esq, iii, jr, md, miss, mr, mrs, ms, phd, prof, sir, sr
  de: dipl, frau, herr, ing, ppa
  fr: mme, mlle
  es: sra, dña, lic
  it: avv, dott, rag, sig
  nl: dhr, drs, mevr
# A line with one of these is a job, a unit or a label.
no_name:
  en: accountant, accounts, administrator, affairs, agent, analyst, and, assistant, associate, attachment, attachments, attorney,
    authorised, authorized, best, board, chair, chairman, chief, clerk, consultant, controller, coordinator, cordially, council,
    counsel, customer, date, department, development, director, division, editor, enc, encl, enclosure, enclosures, engineer,
    executive, faithfully, finance, for, general, head, human, institute, kind, list, management, manager, managing, marketing,
    name, of, office, officer, operations, partner, personnel, planner, president, product, professor, project, purchasing, regards,
    relations, representative, research, resources, respectfully, sales, scientific, scientist, secretary, senior, service, services,
    signature, signed, sincerely, specialist, supervisor, team, thank, thanks, the, title, treasurer, truly, university, very, vice,
    wishes, you, yours
  de: abteilung, anlage, anlagen, datum, freundliche, freundlichen, geschäftsführer, geschäftsführerin, grüße, grüßen, leiter,
    leiterin, ort, prokurist, rechtsanwalt, rechtsanwältin, sachbearbeiter, sachbearbeiterin, unterschrift, vorstand
  fr: cordialement, directeur, directrice, direction, gérant, gérante, responsable, salutations
  es: atentamente, departamento, directora, firma, gerente, jefe, saludos
  it: amministratore, direttore, responsabile, saluti, ufficio
  nl: afdeling, bijlage, groet, groeten, handtekening, hoogachtend
# The names from here on get a copy, and did not sign.
copies:
  en: c, cc, ccs, bcc, xc, pc, distribution, attn, to
  de: kopie, verteiler
  fr: copie
  es: copia
  it: p.c
copies_unlabelled:
  en: cc, bcc, copy, copies
# People give these titles to others, and not to themselves.
somebody_else:
  en: mr, messrs
  de: herrn
memo:
  en: memo, memorandum, inter-office, internal corr*
  de: hausmitteilung, *vermerk
  fr: note de service, note interne
  es: nota interna, memorando
  it: promemoria, comunicazione interna
  nl: interne mededeling
memo_from:
  en: from
  de: von
  fr: de
  it: da
  nl: van
memo_to:
  en: to
  de: an
  es: para
  nl: aan
memo_recipients:
  en: mr, messrs, see, distribution, file, files, all
