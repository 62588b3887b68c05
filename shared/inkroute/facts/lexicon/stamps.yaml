# The words of stamps. One with an `office` word is the receiver's own, or anybody's.
office:
  en: airmail, approved, booked, cancelled, checked, confidential, copy, draft, duplicate, entered, faxed, filed, mailroom,
    original, paid, posted, received, scanned, urgent, void
  de: bezahlt, eingang, eingegangen, einschreiben, entwurf, erledigt, freigegeben, gebucht, geprüft, gescannt, kopie, luftpost,
    posteingang, poststelle, vertraulich
  fr: acquitté, arrivée, comptabilisé, copie, courrier, payé, reçu
  es: cobrado, contabilizado, entrada, pagado, recibido
  it: arrivo, pagato, pervenuto, protocollo, registrato, ricevuto
  nl: betaald, geboekt, ingekomen, ontvangen, voldaan
  pt: pago, recebido
# These change from one imprint to the next.
calendar:
  en: january, february, march, april, june, july, august, sept, september, october, november, december, monday, tuesday,
    wednesday, thursday, friday, saturday, sunday
  de: januar, februar, märz, juni, juli, oktober, dezember
  fr: janvier, février, mars, avril, juin, juillet, août, septembre, octobre, novembre, décembre
  es: enero, febrero, marzo, abril, mayo, junio, julio, agosto, septiembre, octubre, noviembre, diciembre
  it: gennaio, febbraio, aprile, maggio, giugno, luglio, settembre, ottobre, dicembre
  nl: januari, februari, maart, augustus
