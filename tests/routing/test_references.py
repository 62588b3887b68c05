from dataclasses import replace

import pytest

from inkroute.facts.reference_keys import Entry, pattern_of
from inkroute.methods import Method
from inkroute.pipeline.routing import Knowledge, Mail, route_mail
from inkroute.results import SenderMatch
from inkroute.routing import parse_rules
from inkroute.senders.index import SenderIndex
from inkroute.senders.records import Clue, Sender
from inkroute.values import Barcode, Box
from tests.facts.letters import TEXT, US, bill, column, letter, to

METHOD = Method()
CLAIMS = {"MC-2026-004711": "motor", "HC-2026-000815": "home", "7730412": "life"}


def concluded(page, listed=CLAIMS, among=1, kind=None, rules="", sender=None, ours=(), **metadata):
    """`among` is the number of entries that have the pattern of each."""
    entries = [Entry.of(reference, department, kind=kind) for reference, department in listed.items()]
    counts = dict.fromkeys(map(pattern_of, listed), among)
    knowledge = Knowledge(
        parse_rules(f"rules: [{rules}]"),
        SenderIndex([Sender("Harbour", department="accounts")], ours=[Clue("name", n) for n in ours]),
        references=lambda shapes: ([n for n in entries if n.shape in shapes], counts),
    )
    return route_mail(
        METHOD, knowledge, Mail([page], metadata, named=sender and SenderMatch(sender, 0.99, ()))
    )


def about(subject, *arguments, **terms):
    return concluded(letter(subject=[subject]), *arguments, **terms).route.to


def saying(text, *arguments, **terms):
    return concluded(letter(body=[*TEXT, *text.split("\n")]), *arguments, **terms).route.to


@pytest.mark.parametrize(
    "written",
    [
        *("MC-2026-004711", "mc 2026 004711", "MC/2026/004711", "MC2026004711", "MC - 2026 - 00 47 11"),
        *("(MC.2026.004711),", "Claim-no.MC-2026-004711", "MC\u20132026\u2013004711/ab", "MC-2O26-0047l1"),
    ],
)
def test_a_reference_is_found_whatever_its_separators_and_through_look_alikes(written):
    assert about(f"Your letter on {written} of 3 May") == "motor"
    assert saying(f"and so we ask you to look at {written} once more") == "motor"


def test_a_reference_is_found_across_a_line_break_in_a_barcode_and_with_other_zeros():
    assert saying("and so we ask you to look once more at MC-2026-\n004711 and the papers there") == "motor"
    page = letter()
    coded = replace(page.text, barcodes=(Barcode("HC2026000815", "Code128", Box(900, 40, 1100, 90)),))
    assert concluded(replace(page, text=coded)).route.to == "home"
    assert about("Policy 0007730412") == "life"


@pytest.mark.parametrize(
    "written",
    [
        "MC-2026-004712",
        "MC-2026-04711",
        "MC-2026-0047110",
        "NC-2026-004711",
        "17730412",
        "7730412-2",
        "44 773 0412",
        "AB-7730412",
    ],
)
def test_a_number_that_is_a_digit_away_or_goes_on_is_another_number(written):
    assert about(f"Claim {written}") == "review"


@pytest.mark.parametrize(
    "entry", ["12 O 345/26", "VS 123.456.78", "KS 2026.11", "4 Ca 1234/25", "7X4K9Q", "26-0042"]
)
def test_a_reference_needs_no_pattern(entry):
    assert about(f"Your ref: {entry}", {entry: "motor"}) == "motor"


def test_a_lost_letter_or_a_short_word_is_no_slip():
    assert about("Claim R-7730412", {"OR-7730412": "motor"}) == "review"
    assert about("Claim is 7730412", {"157730412": "motor", "7730412": "life"}) == "life"


def test_a_slip_is_forgiven_only_where_one_entry_can_be_meant():
    twins = {"AB-10S5-77": "motor", "AB-1055-77": "home"}
    assert [about(f"Claim AB-{n}-77", twins) for n in ("10S5", "1055", "1O55")] == ["motor", "home", "review"]
    page = letter(subject=["Claim AB-1055-77"])
    scanned = replace(page.text, lines=tuple(replace(line, score=0.97) for line in page.text.lines))
    assert concluded(replace(page, text=scanned), twins, sender="Harbour").route.to == "review"


@pytest.mark.parametrize(
    ("entry", "text"),
    [
        *(
            ("12112026", "Claim 12.11.2026"),
            ("20261112", "Your letter of 20261112"),
            ("111226", "Claim 11/12/26"),
        ),
        *(("188000", "Claim 1,880.00"), ("188000", "Claim 188000 EUR"), ("188000", "Claim € 188.000")),
        *(("188000", "Total: 188000"), ("188000", "Claim 188 000,00"), ("79460018", "Tel. 7946 0018")),
        *(("28195", "Damage at 28195 Bremen"), ("85701", "Damage in Tucson, AZ 85701")),
        ("05320130", "IBAN DE89 3704 0044 0532 0130 00"),
    ],
)
def test_a_date_an_amount_a_postcode_or_an_account_is_no_reference(entry, text):
    assert about(text, {entry: "motor"}) == "review"
    assert about(f"Claim no. {entry}", {entry: "motor"}) == "motor"


def test_our_own_postcode_is_no_reference_wherever_the_address_stands():
    assert concluded(letter(), {US[2].split()[0]: "motor"}).route.to == "review"


def test_the_subject_outranks_a_mention_and_equals_are_a_doubt():
    def both(subject, **metadata):
        return concluded(
            letter(subject=subject, body=["as we wrote to you before on claim HC-2026-000815 last year"]),
            **metadata,
        )

    assert both(["Claim MC-2026-004711"]).route.to == "motor"
    assert [each.reference for each in both(["Claim MC-2026-004711"]).references] == ["MC-2026-004711"]
    assert both([]).route.to == both(["Invoice RE-2026-000123"]).route.to == "home"
    field = [(800, 330, "Policy no. 7730412")]
    assert concluded(letter(subject=["Claim MC-2026-004711"], more=field)).route.to == "motor"
    assert concluded(letter(body=["as on claim HC-2026-000815 last year"], more=field)).route.to == "life"
    assert both(["Claim MC-2026-009999"]).route.to == "review"
    assert about("Claims MC-2026-004711 and HC-2026-000815") == "review"
    assert concluded(letter(body=["see HC-2026-000815"]), subject="Re: MC 2026 004711").route.to == "motor"


@pytest.mark.parametrize(
    ("text", "kind", "most"),
    [
        ("and we have 7730412 in our books as well", None, 100),
        ("Invoice no. 7730412", None, 10_000),
        ("Invoice no. 7730412", "claim", 100),
        ("U.S. Patent 7730412", None, 100),
        ("Invoice no. 7730412", "invoice", 1_000_000),
        ("Your ref: 7730412", None, 1_000_000),
        ("lhr Zeichen: 7730412", None, 1_000_000),
        ("Versicherungsschein-Nr. 7730412", None, 1_000_000),
    ],
)
def test_the_denser_the_list_the_more_must_vouch_for_a_number(text, kind, most):
    sizes = (100, 10_000, 1_000_000)
    routes = [concluded(bill(body=[text]), among=size, kind=kind).route for size in sizes]
    assert [each.to for each in routes] == ["life" if size <= most else "review" for size in sizes]
    assert all(each.suggested == "life" for each in routes if each.to == "review")


def test_a_reference_comes_after_the_rules_and_before_the_sender_but_chance_holds_nothing_up():
    page = letter(to("Complaints"), ["Claim MC-2026-004711"])
    assert concluded(page, sender="Harbour").route.to == "motor"
    ruled = concluded(page, rules="{name: all, when: {addressee: Complaints}, to: legal}")
    assert (ruled.route.to, ruled.references[0].page) == ("legal", 1)
    assert (
        concluded(letter(("Private and confidential", "Ms Ito", *US), ["Claim MC-2026-004711"])).route.to
        == "review"
    )
    assert concluded(bill(title="Invoice 7730412"), among=1_000_000, sender="Harbour").route.to == "accounts"


INSURER = column(["Albion Assurance plc", "5 Quay Street, Bristol BS1 2JL"], 120, 80)
COUPLE = column(["Ann and Tom Weber", "3 Elm Road, York YO1 7HH"], 120, 80)


@pytest.mark.parametrize(
    ("head", "text", "department"),
    [
        (INSURER, "Our claim no. 7730412", "review"),
        (INSURER, "Unsere Schadennummer: 7730412", "review"),
        (INSURER, "Claim 7730412|Our ref: 7730412", "review"),
        (INSURER, "Claim no. 7730412|Your claim no. 55-1093", "review"),
        (INSURER, "Our claim no. 7730412|Your claim no. HC-2026-000815", "home"),
        (INSURER, "Notre dossier 7730412|Votre référence : HC-2026-000815", "home"),
        (INSURER, "Claim no. 7730412|Your ref: 55-1093", "life"),
        (INSURER, "Our ref: 7730412|Your ref: 7730412", "life"),
        (INSURER, "Your claim no. 7730412", "life"),
        (COUPLE, "Our claim no. 7730412", "life"),
    ],
)
def test_a_number_that_a_firm_gives_as_its_own_is_not_ours(head, text, department):
    assert concluded(letter(subject=text.split("|"), head=head)).route.to == department


def test_our_own_form_that_comes_back_gives_our_number_as_its_own():
    form = letter(head=INSURER, more=[(700, 330, "Our claim no."), (950, 330, "7730412")])
    assert "writer's own number" in concluded(form).route.because[0]
    assert concluded(form, ours=["Albion Assurance plc"]).route.to == "life"
