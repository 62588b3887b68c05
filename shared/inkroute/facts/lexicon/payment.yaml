# The words of a request for payment.
bill:
  en: invoice, invoices, credit note, credit memo, debit note, reminder, statement of account, overdue
  de: "*rechnung, rechnungs*, gutschrift, *mahnung, zahlungserinnerung"
  fr: facture, factures, avoir, rappel, relance, note d'honoraires
  es: factura, facturas, abono, nota de crédito, recordatorio
  it: fattura, fatture, nota di credito, sollecito, parcella
  nl: "*factuur, factuur*, creditnota, *herinnering, aanmaning"
  pt: fatura
request:
  en: pay, payable, payment, payments, remit, remittance*, transfer, wire, amount due, balance due
  de: zahlen, zahlbar, zahlung*, überweis*, begleich*, entrichten, fällig, einzuzahlen
  fr: payer, paiement*, régler, règlement*, virement*, verser, versement*, échéance
  es: pagar, pago, pagos, abonar, transferencia*, ingres*, vencimiento
  it: pagare, pagament*, bonific*, versare, versament*, scadenza
  nl: betalen, betaling*, overmaken, over te maken, overschrijv*, voldoen, vervaldatum
changed_account:
  en: new bank, new banking, new account details, new iban, new payment details, new remittance, updated bank,
    updated banking, updated payment details, change of bank, changed our bank, changed banks, bank details have changed,
    banking details have changed, bank account has changed, account details have changed, change in our bank,
    change to our bank, our new account
  de: neue* bankverbindung, geänderte* bankverbindung, neue* kontoverbindung, geänderte* kontoverbindung, neue* iban,
    unser neues konto, neue* bankdaten, bankverbindung hat sich geändert, änderung der bankverbindung,
    änderung unserer bankverbindung
  fr: nouvelles coordonnées bancaires, nouveau rib, nouvel iban, nouveau compte bancaire, changement de rib,
    changement de banque, changement de coordonnées bancaires, coordonnées bancaires ont changé
  es: nueva cuenta bancaria, nuestra nueva cuenta, nuevos datos bancarios, nuevo iban, nuevo número de cuenta,
    cambio de cuenta, cambio de datos bancarios
  it: nuove coordinate bancarie, nuovo iban, nuovo conto corrente, variazione coordinate bancarie,
    variazione delle coordinate bancarie, cambio iban
  nl: nieuw* rekeningnummer, nieuwe bankrekening, nieuw* bankrekeningnummer, gewijzigd* rekeningnummer,
    nieuwe bankgegevens, gewijzigde bankgegevens, rekeningnummer is gewijzigd
bank_code:
  en: sort code, routing, routing number, routing no, aba, aba number, aba no, bsb, transit number, ifsc, ifsc code
  de: blz, bankleitzahl
account_number:
  en: account, account number, account no, acct, acct no, acc no, a/c, a/c no
  de: konto, kontonummer, konto-nr, kto, kto-nr
