import re

import pytest

from inkroute import InkrouteError, Mailroom
from inkroute.common.proportions import upper_bound
from tests.cli.running import inkroute
from tests.cli.running import lines as run
from tests.learning.sorted_mail import bill, firm, sort_into

ALPHA, BETA, STRANGER, ONE_OFF, TAUGHT = map(firm, "abcde")
TO_LEGAL = f"rules:\n  - name: lawyers\n    when: {{text: {STRANGER.name}}}\n    to: legal\n"


@pytest.fixture(scope="module")
def place(tmp_path_factory):
    """A `home` that has learnt two senders and was taught one, and `new` mail to try on it."""
    place = tmp_path_factory.mktemp("trial")
    mail = {"accounts": [bill(ALPHA, n) for n in range(3)], "fleet": [bill(BETA, n) for n in range(3)]}
    with Mailroom(place / "home") as mailroom:
        mailroom.learn(sort_into(place / "sorted", mail))
        mailroom.add_sender("taught", bill(TAUGHT, 0), to="fleet")
    new = {
        # The last two are a file that was learnt from, and the same saved anew.
        "Accounts": [bill(ALPHA, 10), bill(ALPHA, 11), b"\1junk", bill(ALPHA, 0), bill(ALPHA, 1) + b"\n"],
        "fleet": [bill(BETA._replace(iban=ALPHA.iban), 10), bill(TAUGHT, 0)],
        "legal": [bill(STRANGER, 10), bill(STRANGER, 11), bill(ONE_OFF, 10)],
    }
    sort_into(place / "new", new)
    (place / "new/legal/<img src=x>.pdf").write_bytes(bill(BETA, 12))
    (place / "new/Accounts/copy.pdf").write_bytes(bill(ALPHA, 10))
    return place


def test_a_trial_counts_as_analyze_does_and_estimates_from_unseen_files_alone(place, tmp_path, monkeypatch):
    monkeypatch.setenv("INKROUTE_HOME", str(place / "home"))
    before = (place / "home/catalog.db").read_bytes()
    (found,) = run("trial", place / "new", "--report", tmp_path / "trial.html", status=1)
    went = [line["route"]["to"] for line in run("analyze", place / "new", status=1) if not line["error"]]
    assert (found["documents"], found["delivered"], found["wrong"]) == (
        12,
        len(went) - went.count("review"),
        1,
    )
    assert (len(found["learnt_from"]), found["copies"], len(found["unreadable"])) == (3, 1, 1)
    estimate = found["estimate"]
    assert (estimate["documents"], estimate["delivered"], estimate["wrong"]) == (8, 3, 1)
    assert estimate["wrong_at_most"] == pytest.approx(upper_bound(1, 3), abs=1e-6)
    assert {name: each["wrong"] for name, each in found["by_department"].items()} == {
        "accounts": 0,
        "fleet": 0,
        "legal": 1,
    }
    assert list(found["by_evidence"]) == ["the sender, by print alone"]
    assert next(iter(found["reasons"].items())) == ("unknown sender", 3)
    assert found["reasons"]["asks for payment to a new account"] == 1
    assert [(each["name"], each["departments"]) for each in found["worth_teaching"]] == [
        (STRANGER.name, {"legal": 2})
    ]
    assert (place / "home/catalog.db").read_bytes() == before

    page = (tmp_path / "trial.html").read_text()
    assert "&lt;img src=x&gt;.pdf" in page
    assert re.findall(r'<[^>]*(?:src|href)="(\w+):', page) == ["data"]
    assert "misses the target" in page


def test_a_candidate_is_compared_on_the_files_that_neither_side_learnt_from(place, tmp_path, monkeypatch):
    mail = sort_into(
        tmp_path / "new", {"accounts": [bill(ALPHA, 0), bill(ALPHA, 10)], "legal": [bill(STRANGER, 10)]}
    )
    (rules := tmp_path / "rules.yaml").write_text(TO_LEGAL)
    with Mailroom() as empty:
        trial = empty.trial(mail, rules=TO_LEGAL, setup=place / "home")
        assert (trial.estimate, trial.candidate.estimate) == ((2, 0, 0), (2, 2, 0))
        with pytest.raises(InkrouteError, match="holds no catalog"):
            empty.trial(mail, setup=mail)
    assert not (tmp_path / "home").exists()

    with monkeypatch.context() as elsewhere:
        elsewhere.setenv("INKROUTE_HOME", str(place / "home"))
        inkroute("export", tmp_path / "setup.zip")
        assert re.search(r"legal/\w+\.pdf +review +legal", inkroute("trial", mail, "--rules", rules).stdout)
    (found,) = run("trial", mail, "--setup", tmp_path / "setup.zip")
    assert [(each["present"], each["candidate"]) for each in found["changes"]] == [("review", "accounts")]
