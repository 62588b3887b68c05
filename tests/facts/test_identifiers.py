import pytest

from inkroute.facts import identifiers
from inkroute.facts.names import parse_name
from inkroute.text.folding import fold


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "Mail: Info@Shop.Orlan.co.uk, www. orlan-tools .de",
            [("domain", "info@orlan.co.uk"), ("domain", "orlan-tools.de")],
        ),
        ("Visit www .orlan.de or wwu .orlan.ca", [("domain", "orlan.de"), ("domain", "orlan.ca")]),
        ("www.shop.orlan.example www.orlan.corn", [("domain", "orlan.example")]),
        ("IBAN DE89 3704 0044 0532 0130.00", [("iban", "DE89 3704 0044 0532 0130 00")]),
        ("orlan.no loja.orlan.com.br", [("domain", "orlan.no"), ("domain", "orlan.com.br")]),
        ("orlan@bluewin.ch www.facebook.com/orlan", [("domain", "orlan@bluewin.ch")]),
        ("Orlan Sdn.Bhd. St.Nr. folgt", []),
        ("IBAN:DE89370400440532013000 BIC COBADEFF", [("iban", "DE89 3704 0044 0532 0130 00")]),
        ("IBAN DE89 37O4 0044 0532 013O 00", [("iban", "DE89 3704 0044 0532 0130 00")]),
        ("IBAN DE89 3704 0044 0532 0130 01", []),
        ("USt-IdNr.: DE 136 695 976 Fax 030 1234567", [("tax", "DE 136 695 976"), ("phone", "030 1234567")]),
        ("Orlan GmbH, DE136695976", [("tax", "DE136695976")]),
        ("Pune 27AAPFU0939F1ZV", [("tax", "27AAPFU0939F1ZV")]),
        ("Studio RCCMNL83S18D969H", [("tax", "RCCMNL83S18D969H")]),
        ("Matriz 16.727.230/0001-97", [("tax", "16.727.230/0001-97")]),
        ("Te1. (555) 010-4477", [("phone", "(555) 010-4477")]),
        ("Oslo +47 22 12 34 56", [("phone", "+47 22 12 34 56")]),
        ("VAT 20% 1234567.00 on 12.03.2024, order 4455667788", []),
    ],
)
def test_identifiers_are_found_as_they_are_printed(text, expected):
    assert [each[:2] for each in identifiers.find(fold(text)) if each.kind != "number"] == expected


@pytest.mark.parametrize(
    "form", ["Kft.", "Sp. z o.o.", "S/B", "Sdn. Bhd. (139386 X)", "SON BHD", "GmbH & Co. KG", "S.A. de C.V."]
)
def test_a_name_is_the_same_with_any_legal_form(form):
    name = parse_name(f"Orlan Tools {form}")
    assert (name.words, bool(name.form)) == (("orlan", "tools"), True)
