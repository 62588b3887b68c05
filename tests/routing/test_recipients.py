import pytest

from tests.facts.letters import US, letter, to
from tests.routing.test_gate import route

STAFF = [
    *(("Martin Ostrander", "tax"), ("Martina Ostrander", "hr"), ("Jan Meyer", "life"), ("Jörg Müller", "it")),
    *(("Kim Lee", "legal"), ("Kim Lee", "claims"), ("Al Miller", "board"), ("Thomas Martin", "it")),
    *(("Legal Department", "legal"), ("Team Nord", "north")),
]
OF_THE_SENDER = "accounts"


@pytest.mark.parametrize(
    ("address", "expected"),
    [
        (to("Frau Martina Ostrander"), "hr"),
        (to("Martin Ostrander"), "tax"),
        (to("Attn: Ostrander, Martina"), "hr"),
        (("Dr. Martina K. Ostrander", *US), "hr"),
        (to("z. Hd. Joerg Mueller"), "it"),
        (to("Team Nord"), "north"),
        (to("Herrn Jan Mayer"), OF_THE_SENDER),
        (to("Mr Martino Ostrander"), OF_THE_SENDER),
        (to("Mr D. Miller"), OF_THE_SENDER),
        (("Martin Ostrander GmbH", *US[1:]), OF_THE_SENDER),
        (to("Ms Kim Lee"), "review"),
        (to("Legal Dept", "Ms Kim Lee"), "legal"),
        (to("M. Ostrander"), "review"),
        (to("Herrn Meyer"), "review"),
        (to("Martin Thomas"), "review"),
    ],
)
def test_mail_goes_by_the_one_listed_name_that_its_address_can_mean(address, expected):
    assert route(letter(address), recipients=STAFF).to == expected


def test_an_umlaut_is_written_out_however_the_list_encodes_it():
    assert route(letter(to("Herrn Joerg Mueller")), recipients={"Jo\u0308rg Mu\u0308ller": "it"}).to == "it"


def test_a_name_in_the_text_or_under_the_signature_is_no_addressee():
    body = ["we have spoken of this with your colleague", "Martina Ostrander", "Frau Martina Ostrander"]
    assert route(letter(body=body, more=[(120, 1300, "Jan Meyer")]), recipients=STAFF).to == OF_THE_SENDER


def test_two_people_of_one_name_are_named_as_the_doubt():
    assert (
        'several people are called "Kim Lee", in claims or legal'
        in route(letter(to("Kim Lee")), recipients=STAFF).because
    )
