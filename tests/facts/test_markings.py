import pytest

from inkroute.facts.reading import read_facts
from tests.facts.letters import TEXT, US, bill, column, envelope, letter, to
from tests.text.sheets import already_read

POSTAGE = [(1000, 40, "Deutsche Post"), (1000, 74, "0,95 EUR")]


def has(page, kind):
    return bool(read_facts(page).of(kind))


@pytest.mark.parametrize(
    "marking",
    [
        "Strictly Private & Confidential",
        "ADDRESSEE ONLY",
        "Confidential",
        "- persönlich -",
        "Persnlich/Vertraulich",
        "Einschreiben eigenhändig",
        "Strictement confidentiel",
        "P E R S Ö N L I C H",
        "Personnel",
        "Personal y confidencial",
        "RISERVATA PERSONALE",
        "Persoonlijk en vertrouwelijk",
        "Personligt og fortroligt",
        "Henkilökohtainen",
        "Do vlastních rukou",
        "Szigorúan bizalmas",
        "Strict confidențial",
        "KİŞİYE ÖZEL",
        "ΠΡΟΣΩΠΙΚΟ ΚΑΙ ΕΜΠΙΣΤΕΥΤΙΚΟ",  # noqa: RUF001
        "Строго конфиденциально",
    ],
)
def test_a_marking_is_found_at_the_address_in_the_subject_and_on_the_envelope(marking):
    assert has(letter((marking, "Mr K. Ito", *US)), "personal")
    assert has(letter(more=[(120, 260, marking)]), "personal")
    assert has(letter(subject=[marking]), "personal")
    assert has(bill(title=marking), "personal")
    assert has(envelope(more=[(80, 150, marking)]), "personal")


@pytest.mark.parametrize(
    "page",
    [
        letter(("Herrn Jan Ito persönlich", *US)),
        letter(to("Ms Ito (personal)")),
        letter(subject=["Betreff: Persönlich - Ihr Darlehen"]),
        letter(subject=["Re: Private and confidential report on your health"]),
        letter(body=["PRIVATE AND CONFIDENTIAL", *TEXT]),
        letter(more=[(900, 200, "PERSONAL")]),
    ],
)
def test_a_marking_is_found_beside_other_words(page):
    assert has(page, "personal")


@pytest.mark.parametrize(
    "page",
    [
        letter(more=[(120, 1650, "Private and confidential")]),
        letter(more=[(120, 1650, "This letter is confidential and meant for the addressee only.")]),
        letter(body=["please treat all of this as private and confidential until we meet again"]),
        letter(subject=["Re: Personal injury claim"]),
        letter(subject=["Ihre persönliche Beratung"]),
        letter(subject=["Osobní automobil Škoda"]),
        letter(subject=["Személyes adatok kezelése"]),
        letter(to("Personal")),
        letter(to("Service du personnel")),
        letter(more=[(800, 330, "Privat: 0171 5550134")]),
        letter(more=[(800, 330, "Kunde: Privat")]),
        letter(more=[(800, 120, "Private Banking")]),
        bill(more=[(120, 646, "Personal"), (980, 646, "480,00")]),
    ],
)
def test_the_same_words_elsewhere_are_no_marking(page):
    assert not has(page, "personal")


@pytest.mark.parametrize(
    "stamp",
    [
        "RETURN TO SENDER",
        "Empfänger/Firma unter der angegebenen Anschrift nicht zu ermitteln",
        "Destinataire inconnu à l'adresse",
        "DEVUELTO",
        "Al mittente",
        "Retour afzender",
    ],
)
def test_returned_post_is_known_by_the_stamp_on_its_envelope(stamp):
    assert has(envelope(more=[*POSTAGE, (80, 180, stamp)]), "returned")


@pytest.mark.parametrize(
    "printed",
    [
        ["If undeliverable, return to sender"],
        ["Wenn unzustellbar,", "zurück an Absender"],
        ["In caso di mancato recapito", "restituire al mittente"],
    ],
)
def test_an_envelope_s_own_request_is_no_return(printed):
    page = envelope(more=[*POSTAGE, *column(printed, 80, 120)])
    assert has(page, "wrapping") and not has(page, "returned")


def test_a_letter_about_a_returned_parcel_has_not_come_back():
    assert not has(letter(subject=["Your parcel 4411 was undeliverable"]), "returned")
    assert has(letter(more=[(700, 400, "Unbekannt verzogen")]), "returned")


@pytest.mark.parametrize(
    "page",
    [
        envelope(),
        envelope(more=[*POSTAGE, (80, 40, "Harbour Tools Ltd"), (80, 560, "Tools for every trade")]),
        envelope((), POSTAGE),
        envelope(size=(1350, 956)),
        envelope(more=POSTAGE, size=(1240, 1754)),
        envelope(size=(1240, 1754)),
        already_read(column(("Laufzettel", "Eingang 03.02.2025", "Abteilung", "Kürzel"), 120, 100)),
    ],
)
def test_envelopes_and_routing_slips_are_recognised_in_any_format(page):
    assert has(page, "wrapping")


@pytest.mark.parametrize(
    "page",
    [
        letter(),
        bill(),
        envelope(more=[(80, 100, "Invoice 4411"), (900, 560, "Total 80.00")]),
        envelope((), [(80, 200, "Pay Nordfeld Mutual AG"), (1000, 300, "1,200.00")]),
        envelope(more=column(TEXT, 80, 60)),
        already_read([(120, 100, "Site plan")]),
    ],
)
def test_a_short_document_is_no_envelope(page):
    assert not has(page, "wrapping")
