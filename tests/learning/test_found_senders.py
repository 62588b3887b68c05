from contextlib import closing
from email.message import EmailMessage

import numpy as np
import pytest

from inkroute.catalog.directory import sorted_mail
from inkroute.common.imaging import encode_png
from inkroute.mailroom.analysis import analyze
from inkroute.mailroom.archive import unlearning
from inkroute.mailroom.directory import sender_edits, sender_examples, sender_profiles
from inkroute.mailroom.rules import learning
from inkroute.mailroom.services import Services
from inkroute.mailroom.sorted import reading
from inkroute.mailroom.sorted.folders import Archive, sha256_of
from inkroute.pipeline.routing import Mail, route_mail
from inkroute.samples.signatures import Writer
from inkroute.settings import Settings
from tests.learning.sorted_mail import US, bill, firm, sort_into
from tests.planted import places
from tests.senders import sheets

ALPHA, BETA, GAMMA = map(firm, "abc")
_PAID = ("iban", "account")


@pytest.fixture
def services():
    with closing(Services(Settings.load())) as opened:
        yield opened


def bills(sender, count=3, first=0, **options):
    return [bill(sender, number, **options) for number in range(first, first + count)]


def read(services, folder, mail):
    archive = Archive.at(services, sort_into(folder, mail))
    files, _ = reading.files_to_read(services, archive)
    for file in files:
        reading.add_sorted(services, file, archive.department(file))
    return files


def learn(services, folder, mail):
    read(services, folder, mail)
    return learning.learn(services, "ann")


def known(services):
    return {each.name: each.department for each in sender_profiles.listing(services)}


def route(services, sender, **options):
    return analyze(services, bill(sender, 900, **options), "new.pdf").route


def test_senders_are_found_updated_rolled_back_and_forgotten(on_each_database, tmp_path):
    with closing(Services(on_each_database)) as services:
        learn(services, tmp_path / "first", {"accounts": bills(ALPHA), "legal": bills(BETA, 2)})
        first = {ALPHA.name: "accounts", BETA.name: None}
        assert known(services) == first
        assert [route(services, each).to for each in (ALPHA, GAMMA)] == ["accounts", "review"]

        learn(services, tmp_path / "second", {"legal": bills(BETA, 1, 2), "sales": bills(GAMMA)})
        assert known(services) == {ALPHA.name: "accounts", BETA.name: "legal", GAMMA.name: "sales"}

        assert learning.roll_back(services, "ann").version == 1
        assert known(services) == first
        learning.switch_off(services, "ann")
        assert known(services) == dict.fromkeys(first)
        assert learning.roll_back(services, "ann").version == 1
        assert known(services) == first
        assert learning.roll_back(services, "ann") is None
        assert known(services) == {}
        assert sender_profiles.ignored_evidence(services) == []


def test_learning_again_leaves_alone_whatever_a_person_chose(services, tmp_path):
    gone = firm("gone")
    sender_examples.add_sender(services, "theirs", [bill(GAMMA, 50)], "ann", to="legal")
    everyone = (ALPHA, BETA, GAMMA, gone)
    learn(services, tmp_path / "sorted", {"accounts": [data for each in everyone for data in bills(each)]})
    sender_edits.rename(services, ALPHA.name, "alpha", "ann")
    sender_edits.change(services, BETA.name, "ann", department=None)
    sender_edits.remove(services, gone.name, "ann")
    accounts = [
        n.clue.id for n in sender_profiles.profile(services, "alpha").evidence if n.clue.kind in _PAID
    ]
    sender_edits.remove_evidence(services, "alpha", accounts, "ann")

    learn(services, tmp_path / "sorted", {"accounts": [bill(each, 7) for each in everyone]})
    assert known(services) == {"alpha": "accounts", BETA.name: None, "theirs": "legal"}
    assert [hold.reason for hold in route(services, ALPHA).holds] == ["account"]
    learning.switch_off(services, "ann", forget=True)
    assert known(services) == {BETA.name: None, "theirs": "legal"}


def test_namesakes_and_franchises_are_kept_apart_and_our_own_letters_are_nobodys(services, tmp_path):
    namesake, branch, stranger = (firm(seed, name=ALPHA.name) for seed in ("namesake", "branch", "stranger"))
    ours = firm("us", name=US[0], street=US[1], town=US[2])
    mail = {
        "accounts": [*bills(ALPHA), *bills(BETA)],
        "fleet": [*bills(namesake), *bills(GAMMA)],
        "legal": [*bills(branch), *bills(ours, to=BETA[:3])],
    }
    learn(services, tmp_path / "sorted", mail)
    assert len(known(services)) == 5
    assert US[0] not in known(services)
    went = [route(services, each).to for each in (ALPHA, namesake, branch, BETA, stranger)]
    assert went == ["accounts", "fleet", "legal", "accounts", "review"]


def test_a_misfiled_bill_is_named_and_its_account_is_not_put_on_file(services, tmp_path):
    fraud = ALPHA._replace(iban=BETA.iban)
    learn(
        services,
        tmp_path / "sorted",
        {"accounts": bills(ALPHA, 9), "legal": [bill(fraud, 20), *bills(GAMMA)]},
    )
    assert [(each.sender, each.folder) for each in learning.misfiled(services)] == [(ALPHA.name, "legal")]
    assert route(services, ALPHA).to == "accounts"
    assert [hold.reason for hold in route(services, fraud).holds] == ["account"]


def test_a_sender_whose_mail_went_two_ways_is_routed_by_the_unit_that_it_is_for(services, tmp_path):
    claims, legal, new = ((US[0], f"{unit} Department", *US[1:]) for unit in ("Claims", "Legal", "Sales"))
    learn(
        services,
        tmp_path / "sorted",
        {"north": bills(ALPHA, 4, to=claims), "south": bills(ALPHA, 4, 10, to=legal)},
    )
    assert known(services) == {ALPHA.name: None}
    assert [route(services, ALPHA, to=each).to for each in (claims, legal, new)] == [
        "north",
        "south",
        "review",
    ]


def test_a_message_teaches_its_writer_and_not_whoever_issued_what_it_encloses(services, tmp_path):
    def complaint(number):
        mail = EmailMessage()
        mail["From"], mail["To"], mail["Subject"] = (
            "kim@vexmoor.example",
            "post@pelham.example",
            f"Claim {number}",
        )
        signature = "\n".join(("Kind regards,", "Kim Oakes", *GAMMA[:3], f"Tel. {GAMMA.phone}"))
        mail.set_content(
            f"Your driver damaged our gate on day {number}, and we want the repair paid.\n\n{signature}"
        )
        mail.add_attachment(bill(ALPHA, number), "application", "pdf", filename="repair.pdf")
        return mail.as_bytes()

    learn(services, tmp_path / "sorted", {"claims": map(complaint, range(3))})
    assert known(services) == {GAMMA.name: "claims"}
    assert analyze(services, complaint(9), "new.eml").route.to == "claims"
    assert route(services, ALPHA).to == "review"


def signed(signer, number):
    """A letter on ALPHA's letterhead, as it has been read."""
    head = (ALPHA.name, ALPHA.street, ALPHA.town, f"Tel. {ALPHA.phone}", f"VAT No. {ALPHA.tax}")
    page = sheets.letter([signer], head=head)
    body = sheets.column(["Dear Sirs,", f"Thank you for your letter about case {number}."], 200, 760)
    return sheets.sheet([*page.text.lines, *body], page.marks)


@pytest.mark.parametrize(
    ("signers", "senders", "colleagues_go_to"),
    [
        ({"legal": ["Mara Quint"] * 3}, {"Mara Quint": "legal"}, "review"),
        ({"legal": ["Mara Quint", "M. Quint", "Mara Quint"] * 2}, {"Mara Quint": "legal"}, "review"),
        (
            {"legal": ["Mara Quint"] * 3, "sales": ["Ivo Brandl"] * 3},
            {"Mara Quint": "legal", "Ivo Brandl": "sales"},
            "review",
        ),
        ({"legal": ["Mara Quint", "Ivo Brandl", "Rosa Teller"]}, {ALPHA.name: "legal"}, "legal"),
    ],
)
def test_signed_letters_go_by_their_letterhead_only_once_several_colleagues_have_gone_one_way(
    services, tmp_path, signers, senders, colleagues_go_to
):
    for department, names in signers.items():
        for number, name in enumerate(names):
            (file := tmp_path / f"{department}-{number}").write_text(file.name)
            ink = Writer(name.split()[-1], len(department)).sign(np.random.default_rng(number))
            crops = {(1, sheets.BOXES["signature"]): encode_png(np.uint8(255 * (1 - ink)))}
            reading.keep_sorted(services, file, department, Mail([signed(name, number)], {}), crops)
    learning.learn(services, "ann")

    def goes_to(signer):
        return route_mail(services.method, services.knowledge(), Mail([signed(signer, 99)], {})).route.to

    assert known(services) == senders
    assert (goes_to("Mara Quint"), goes_to("Hugo Penhale")) == ("legal", colleagues_go_to)


def test_a_stopped_run_changes_nothing_and_is_not_read_again(services, tmp_path):
    mail = {"accounts": bills(ALPHA)}
    learn(services, tmp_path / "first", {"legal": bills(BETA)})
    assert len(read(services, tmp_path / "second", mail)) == 3
    assert learning.fit_again(services, "ann").report["documents"] == 3
    assert route(services, ALPHA).to == "review"
    assert read(services, tmp_path / "second", mail) == []
    assert learning.roll_back(services, "ann").version == 2
    assert len(read(services, tmp_path / "second", mail)) == 3
    assert learning.learn(services, "ann").report["documents"] == 6


def test_erased_files_take_with_them_what_only_they_taught(services, tmp_path):
    learn(services, tmp_path / "sorted", {"accounts": bills(ALPHA), "legal": bills(BETA, 4)})
    with services.catalog.writing() as db:
        sorted_mail.forget(db, map(sha256_of, [*bills(ALPHA), bill(BETA, 0)]))
    assert learning.refresh(services).report["documents"] == 3
    assert (known(services), route(services, BETA).to) == ({BETA.name: "legal"}, "legal")
    assert len(learning.versions(services)) == 1
    unlearning.catch_up(services)
    assert places(services, word=ALPHA.name.split()[0]) == set()
    assert learning.refresh(services) is None
