# The labels of numbers, and the web sites that are nobody's own.
tax:
  en: vat, tax id, tax no, tax number, tax reg, ein, fein, tin, abn, acn, gst, gstin, hst, qst, sst, company no, company number,
    company reg, co no, co reg, reg no, registration no, registered no, registered number, br no, roc
  de: ust, u-st, uid, mwst, steuer, steuernr, steuernummer, st nr, umsatzsteuer*, ustid*, ustld*, hrb, hra, firmenbuch*
  fr: tva, siret, siren, rcs, intracom*
  es: cif, nif, c.i.f, n.i.f, rfc, ruc, rut, cuit
  it: p.iva, partita iva, codice fiscale, c.f, cod.fisc
  nl: btw, kvk, ondernemingsnummer
  pt: cnpj, nipc, contribuinte
  pl: nip, regon, krs
  cs: dič, ičo, ič
  hu: adószám
  sv: org nr, cvr, momsreg*, y-tunnus, mva
# Between such a label and its number.
tax_suffix:
  en: reg, registration, id, ld, 1d, no, number, code
  de: nr, nummer, idnr, ldnr, ident*
  fr: n, numéro, intracom*
phone:
  en: tel, te1, iel, telephone, phone, ph, fax, mobile, main, call, hotline
  de: telefon, telefax, fon, mobil
  fr: tél, téléphone, télécopie
  es: teléfono, tlf, tfno, telf, tf
  it: telefono, cell
  nl: telefoon
platform:
  any: bit, facebook, fb, goo, google, instagram, linkedin, tiktok, tripadvisor, twitter, x, xing, yelp, youtube, www
