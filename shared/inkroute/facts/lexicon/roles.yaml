# The words that say whose a name or a number is.
# Before a number, or in its label: it is the addressee's.
addressees:
  en: your, customer, customers, client, clients, buyer, purchaser, recipient, policyholder, taxpayer
  de: ihr, ihre, ihrer, ihrem, ihren, kunde, kunden, kunden ust*, käufer*, *empfänger*, auftraggeber*
  fr: votre, vos, acheteur, preneur, destinataire
  es: su, cliente, comprador, destinatario, receptor
  it: vostra, vostro, vs, committente, cessionario
  nl: uw, klant, afnemer, koper
  pt: vosso, seu, adquirente
# These have one of those words, and are the issuer's all the same.
service_desk:
  en: customer service, customer services, customer care, customer support, your contact, client services
  de: ihr ansprechpartner*, ihre ansprechpartner*, ihr kontakt, ihr berater*, kunden service, kunden dienst
  fr: service client, votre contact, votre conseiller, votre interlocuteur
  es: atención al cliente, su contacto
  it: servizio clienti, vostro referente
  nl: uw contact*
# Beside an account: money is taken from it or refunded to it, so it is the addressee's.
debited:
  en: direct debit, debited, your account, your bank account, your iban, mandate, collected from
  de: "*lastschrift*, abgebucht, abbuchung, buchen wir, ihrem konto, ihr konto, ihres kontos, ihre iban, ihre bankverbindung, mandat*, eingezogen"
  fr: prélèvement, prélevé*, votre compte, votre iban
  es: domiciliación, domiciliado, adeudo, su cuenta, cuenta de cargo
  it: addebit*, vostro conto, suo conto, vostro iban, sdd
  nl: "*incasso, afgeschreven, uw rekening, uw rekeningnummer, uw iban, machtiging"
  pt: débito direto, sua conta
# In the same place: the addressee is asked to pay, so the account is not theirs after all.
pay_to:
  en: pay, transfer, remit, payable, payment to, our account, our bank, new account, new bank
  de: überweis*, zahlen sie, unser konto, unsere bankverbindung, neue bankverbindung, neues konto
  fr: virement, virer, régler, notre compte, nouveau compte, nouvelles coordonnées
  es: transferencia, transfiera, ingrese, nuestra cuenta, nueva cuenta
  it: bonifico, versare, nostro conto, nuovo conto, nuove coordinate
  nl: overmaken, over te maken, overschrijven, onze rekening, nieuwe rekening, nieuw rekeningnummer
  pt: transferência, nossa conta
# From this line to the end of its block, names and numbers are a factor's, a printer's or a till maker's.
third_party:
  en: factoring, factors, assigned to, invoice finance, powered by, printed by, software by, collection agency
  de: "*factoring*, abgetreten, schuldbefreiend*, inkasso*, verrechnungsstelle, gedruckt von"
  fr: affacturage, subrogation, subrogé*, cédée, libératoire, imprimé par
  es: cedido a, cedida a, cesión de crédito, impreso por
  it: ceduto a, cessione del credito, stampato da
  nl: gecedeerd, verpand, overgedragen aan, bevrijdend
  pt: cedido à, processado por
# A label whose value is somebody who is only mentioned.
mention:
  en: re, ref, subject, cc, copy, copies, via, bank, payee, insurer, carrier, agency, advertiser, regarding, concerning, on behalf of
  de: betr, betreff, kopie, bankverbindung, in sachen, im auftrag von
  fr: objet, copie, banque, concerne
  es: asunto, copia, banco
  it: oggetto, banca
  nl: betreft, onderwerp
  pt: assunto
# A field of a form, for the name of whoever fills it in.
name_field:
  en: name, full name, company name
  de: name, firmenname, antragsteller*
  fr: nom, raison sociale
  es: nombre, razón social
  it: nome, ragione sociale, denominazione
  nl: naam, bedrijfsnaam
# Before the issuer's name.
issuer:
  en: from, seller, supplier, vendor, remit to, c/o
  de: von, absender, verkäufer, lieferant, rechnungssteller
  fr: expéditeur, vendeur, fournisseur, émetteur
  es: remitente, vendedor, proveedor, emisor
  it: mittente, fornitore, cedente
  nl: afzender, leverancier, verkoper
