# The words that mark the parts of a letter and of an address.
salutation:
  en: dear, gentlemen, ladies and, to whom it, hello, hi
  de: sehr geehrte*, liebe, lieber, liebes, guten tag, hallo, grüezi
  fr: cher, chère, chers, chères, bonjour, madame monsieur, mesdames messieurs
  es: estimad*, muy señor*, distinguid*, apreciad*
  it: gentile, gentili, gentilissim*, egregi*, buongiorno
  nl: geachte, beste
  pt: prezad*
  pl: szanown*
# These greet only when they stand alone. Before a name they begin an address.
bare_salutation:
  en: sir, sirs, madam
  fr: madame, monsieur, messieurs, mesdames, maître
  es: señores
closing:
  en: sincerely, faithfully, truly, regards, cordially, respectfully, best wishes
  de: grüße, grüßen, gruß, grüben, hochachtungsvoll
  fr: cordialement, salutations, salutations distinguées, sentiments distingués
  es: atentamente, cordialmente, saludo, saludos, saludos cordiales
  it: saluti, cordialità
  nl: groet, groeten, hoogachtend
  pt: cumprimentos, atenciosamente
street:
  en: street, st, road, rd, avenue, ave, lane, drive, boulevard, blvd, way, place, plaza, square, court, highway, hwy,
    parkway, pkwy, broadway, suite, floor, po box, box, terrace, close, wharf, estate
  de: "*straße, *strabe, *str, *weg, *platz, *allee, *gasse, *ring, *damm, *ufer, *markt, *chaussee, postfach"
  fr: rue, av, bd, chemin, quai, route, impasse, cours, bp, boîte postale
  es: calle, avenida, avda, paseo, carrer, carretera, ctra, polígono, apartado
  it: via, viale, piazza, corso, largo, strada, casella postale
  nl: "*straat, *laan, *plein, *gracht, *kade, *singel, *dijk, postbus"
  pt: rua, praça
  pl: ul, ulica, aleja
  sv: "*gatan, *vägen, *vej, *gade, *veien"
  ms: jalan, jln, lorong, persiaran, lebuh, taman, lot
