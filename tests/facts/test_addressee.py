import pytest

from inkroute.facts.addressee import address_block, addressed_lines
from inkroute.facts.layout import Sheet
from inkroute.facts.reading import read_facts
from inkroute.facts.recipients import recipient_key
from tests.facts.letters import HEAD, US, bill, column, envelope, letter, to
from tests.text.sheets import LETTER, TEXTS, already_read


def addressed(lines, turns=0):
    return [line.text for line in addressed_lines(Sheet.of(already_read(lines, turns)))]


def values(page, kind):
    return [fact.value for fact in read_facts(page).of(kind)]


@pytest.mark.parametrize("turns", range(4))
def test_the_addressee_is_the_address_block_and_the_salutation(turns):
    assert addressed(LETTER, turns) == TEXTS[1:6]


def test_a_letterhead_s_address_is_not_the_addressee_s():
    head = column(("Legal Department", "4 Mill Lane", "Dayton, OH 45402"), 120, 60)
    assert addressed([*head, (120, 560, "Dear Sirs,")]) == ["Dear Sirs,"]


def test_a_window_address_needs_no_salutation_and_leaves_out_the_return_address():
    window = column(("Harbour GmbH, Am Kai 4, 20457 Hamburg", *to("Buchhaltung")), 120, 300)
    assert addressed([*window, (1000, 600, "Rechnung 117")]) == list(to("Buchhaltung"))


def test_a_memo_is_for_whoever_stands_after_to():
    memo = [(120, 300, "To:"), (260, 300, "Personnel"), (120, 332, "From:"), (260, 332, "Legal")]
    assert addressed([*memo, (120, 364, "Subject: Accounts")]) == ["To:", "Personnel"]


def test_the_body_names_no_addressee():
    body = [(120, 400, "Dear Sirs,"), (120, 480, "Attention: Personnel must be told"), (120, 512, "To: all")]
    assert addressed(body) == ["Dear Sirs,"]
    assert addressed([(120, 300, "Mr Varga has said that we will pay"), (120, 332, "in full.")]) == []


@pytest.mark.parametrize(
    ("seller", "buyer"), [("Seller", "Buyer"), ("Vendeur :", "Client :"), ("From", "Bill to")]
)
def test_of_two_columns_the_buyer_s_is_the_addressee(seller, buyer):
    theirs = column((seller, "Harbour Tools Ltd", "14 Dock Road", "Portby PB1 4XY"), 120, 300)
    page = bill((), head=theirs, more=column((buyer, *US), 440, 300))
    assert [line.text for line in address_block(Sheet.of(page))] == [buyer, *US]


def test_a_delivery_address_is_ours_but_not_where_the_mail_is_sent():
    page = bill(
        more=column(("Ship to:", "Nordfeld Mutual AG", "Legal Department", "04109 Leipzig"), 700, 400)
    )
    assert len(address_block(Sheet.of(page))) == 7
    assert values(page, "unit") == []


@pytest.mark.parametrize(
    ("address", "unit"),
    [
        (to("Human Resources"), "Human Resources"),
        (to("Attn: Head of Claims"), "Head of Claims"),
        (to("Fleet Department"), "Fleet Department"),
        (to("Underwriting"), "Underwriting"),
        (to("- Rechtsabteilung -"), "Rechtsabteilung"),
        (to("Abt. Personal"), "Abt. Personal"),
        (to("Personal"), "Personal"),
        (to("Frau Ito", "Lohnbuchhaltung"), "Lohnbuchhaltung"),
        (to("À l'attention du service juridique"), "service juridique"),
        (to("Direction des ressources humaines"), "Direction des ressources humaines"),
        (to("Dpto. de Siniestros"), "Dpto. de Siniestros"),
        (to("Ufficio del Personale"), "Ufficio del Personale"),
        (to("t.a.v. afdeling Personeelszaken"), "afdeling Personeelszaken"),
        (("The Data Protection Officer", *US), "The Data Protection Officer"),
        (("Nordfeld Mutual AG, Betriebsrat", *US[1:]), "Betriebsrat"),
        ((*US, "Attn: Payroll"), "Payroll"),
        (to("Fleet Management"), "Fleet Management"),
        (to("Motor Claims Handling"), "Motor Claims Handling"),
        (to("Bauabteilung Nord"), "Bauabteilung Nord"),
        (("Nordfeld Mutual AG Personalabteilung", *US[1:]), "Personalabteilung"),
        (("An den Vorstand der Nordfeld AG", *US[1:]), "An den Vorstand"),
        (to("Herrn Datenschutzbeauftragten"), "Herrn Datenschutzbeauftragten"),
        (("Pensions Team", *US), "Pensions Team"),
        (to("Afdeling P&O"), "Afdeling P&O"),
        (US, None),
        (to("Mr. A. P. Ito"), None),
        (to("Kostenstelle 4711"), None),
        (to("Geschäftsstelle Leipzig"), None),
        (to("Herrn", "Tobias Ito"), None),
        (to("Granary House"), None),
        (to("Maren Oltrogge"), None),
        (to("z. Hd. Herrn Ito"), None),
        (("Nordfeld Legal Services Ltd", *US[1:]), None),
        (("Department of Health and Social Care", *US[1:]), None),
        (("Mr K. Ito", "Chairman", *US), None),
        (("Dr Ito", "Department of Pathology", *US), None),
    ],
)
def test_the_addressed_unit_is_found(address, unit):
    assert values(letter(address), "unit") == [unit] * bool(unit)


def test_a_unit_may_be_greeted():
    assert values(already_read([*column(US, 120, 330), (120, 700, "Dear HR team,")]), "unit") == ["HR team"]


def test_of_two_addresses_in_a_letter_or_on_an_envelope_the_upper_is_the_writer_s():
    writer = column(("Anne Roux", "3 rue des Lilas", "69003 Lyon"), 120, 200)
    ours = column(to("Service sinistres"), 700, 400)
    assert values(already_read([*writer, *ours, (120, 620, "Madame, Monsieur,")]), "unit") == [
        "Service sinistres"
    ]
    assert values(envelope((), [*writer, *ours]), "unit") == ["Service sinistres"]


def test_the_sender_s_own_unit_is_not_addressed():
    assert values(letter(head=[*HEAD, (120, 146, "Legal Department")]), "unit") == []


@pytest.mark.parametrize("line", ["Frau Dr. Ito", "z. Hd. Frau Dr. Ito", "Frau Dr. Ito persönlich"])
def test_the_addressed_person_is_found(line):
    assert values(letter(to(line)), "person") == ["Frau Dr. Ito"]


@pytest.mark.parametrize(
    ("one", "other", "same"),
    [
        ("HR Dept.", "Personalabteilung", True),
        ("Head of Claims", "Service sinistres", True),
        ("Abteilung Recht", "Afdeling Juridische Zaken", True),
        ("Fleet Department", "FLEET", True),
        ("Frau Dr. Maren Ito", "Ms Maren Ito", True),
        ("Kfz-Schaden", "Schadenabteilung", False),
        ("Motor Claims", "Home Claims", False),
        ("Lohnbuchhaltung", "Buchhaltung", False),
        ("Herrn Jan Maier", "Herrn Jan Meier", False),
    ],
)
def test_spellings_of_one_recipient_have_one_key(one, other, same):
    assert (recipient_key(one) == recipient_key(other)) == same
