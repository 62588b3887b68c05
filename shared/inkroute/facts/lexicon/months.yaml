# The months in their order. Any beginning of three letters or more stands for a month, if it fits no other.
january: {en: january, de: "januar, jänner", fr: janvier, es: enero, it: gennaio, nl: januari, pt: janeiro, pl: stycznia}
february: {en: february, de: februar, fr: février, es: febrero, it: febbraio, nl: februari, pt: fevereiro, pl: lutego}
march: {en: march, de: "märz, mrz", fr: mars, es: marzo, nl: "maart, mrt", pt: março, pl: marca, sv: marts}
april: {en: april, fr: avril, es: abril, it: aprile, pl: kwietnia}
may: {en: may, de: mai, es: mayo, it: maggio, nl: mei, pt: maio, pl: maja}
june: {en: june, de: juni, fr: juin, es: junio, it: giugno, pt: junho, pl: czerwca}
july: {en: july, de: juli, fr: juillet, es: julio, it: luglio, pt: julho, pl: lipca}
august: {en: august, fr: août, es: agosto, nl: augustus, pl: sierpnia, sv: augusti}
september: {en: september, fr: septembre, es: septiembre, it: settembre, pt: setembro, pl: września}
october: {en: october, de: oktober, fr: octobre, es: octubre, it: ottobre, pt: outubro, pl: października}
november: {en: november, fr: novembre, es: noviembre, pt: novembro, pl: listopada}
december: {en: december, de: dezember, fr: décembre, es: diciembre, it: dicembre, pt: dezembro, pl: grudnia}
