# The titles of a list's columns. Those of references are also made of the labels in `references`.
name:
  en: name, name 1, full name, display name, company name, supplier name, vendor name, sender name, employee name, legal name
  de: firmenname, lieferantenname, kreditorenname, kreditorname
  fr: nom, raison sociale
  es: nombre, razón social
  it: nome, ragione sociale
  nl: naam, bedrijfsnaam
sender:
  en: sender, supplier, vendor, company, organisation, organization, creditor
  de: absender, lieferant, kreditor, firma, unternehmen
  fr: fournisseur, expéditeur, société
  es: proveedor, remitente, empresa
  it: fornitore, mittente
  nl: leverancier, afzender, crediteur
recipient:
  en: recipient, addressee, employee, person, staff member
  de: empfänger, mitarbeiter, mitarbeiterin
  fr: destinataire, salarié
  es: destinatario, empleado
  it: dipendente
  nl: ontvanger, medewerker
first_name:
  en: first name, given name, forename
  de: vorname
  fr: prénom
  nl: voornaam
last_name:
  en: last name, surname, family name
  de: nachname, familienname
  fr: nom de famille
  es: apellido, apellidos
  it: cognome
  nl: achternaam
department:
  en: department, dept, department name, to, route to, deliver to, destination
  de: abteilung, abt, zielabteilung
  fr: département
  es: departamento
  it: reparto, dipartimento
  nl: afdeling
team:
  en: team, unit, desk, queue
  de: bereich, fachbereich
  fr: service, équipe
  es: equipo
  it: ufficio
id:
  en: id, no, number, code, supplier id, supplier no, supplier number, supplier code, vendor id, vendor no, vendor number,
    vendor code, sender id, creditor no, creditor number
  de: nr, nummer, lieferantennummer, lieferantennr, kreditorennummer, kreditorennr, kreditornummer, kreditornr, lifnr
  fr: code fournisseur, n fournisseur, numéro fournisseur
  es: código, código proveedor
  it: codice, codice fornitore
  nl: crediteurnummer, leveranciersnummer
address:
  en: address, address 1, address 2, address line 1, address line 2, postal address, street, street address
  de: adresse, anschrift, straße, str, postfach
  fr: rue
  es: dirección, calle
  it: indirizzo, via
  nl: adres, straat
house:
  en: house number, house no
  de: hausnummer, hausnr
  nl: huisnummer
postcode:
  en: postcode, postal code, zip, zip code
  de: plz, postleitzahl
  fr: code postal
  es: código postal
  it: cap
town:
  en: town, city
  de: ort, stadt
  fr: ville
  es: ciudad, población
  it: città, comune
  nl: plaats
tax:
  en: tax, tax id, tax no, tax number, vat, vat id, vat no, vat number, vat reg no, vat registration no, ein, abn,
    company number, registration no
  de: ust-id, ust-idnr, ust-id-nr, umsatzsteuer-id, steuernummer, steuernr, uid
  fr: tva, n tva, numéro tva, siret, siren
  es: cif, nif
  it: partita iva, p.iva, codice fiscale
  nl: btw, btw-nummer, kvk, kvk-nummer
iban:
  any: iban, iban 1, iban 2, iban no, iban number
domain:
  en: domain, web, website, web site, url, homepage, e-mail, e-mail address, mail
  de: webseite, internet, e-mail-adresse
  fr: site web, courriel
phone:
  en: phone, phone no, phone number, telephone, tel, fax
  de: telefon, telefonnummer, telefonnr, telefax
  fr: téléphone
  es: teléfono
  nl: telefoon
file:
  en: file, document, example
  de: datei, dokument
reference:
  en: reference, ref, reference no, reference number, reference id, ref no
  de: referenz, referenznummer, referenznr
  fr: référence
  es: referencia
  it: riferimento
  nl: referentie, kenmerk
