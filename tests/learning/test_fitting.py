import io
import json
import random

import numpy as np
import pytest

from inkroute.facts.recipients import recipient_key
from inkroute.learning.fitting import fit
from inkroute.learning.habits import Example
from inkroute.learning.model import Learnt, Traits
from inkroute.results import SenderMatch
from tests.learning.sorted_mail import TOPICS, lines

SORTED = [Example(topic, lines(topic, seed)) for topic in TOPICS for seed in range(20)]


@pytest.fixture(scope="module")
def topics():
    learnt, _, report = fit(SORTED, 0.95)
    assert report.delivered > 0.9
    assert report.wrong == 0
    return Learnt.from_bytes(learnt.to_bytes()).topics


def test_new_mail_goes_where_mail_like_it_went_and_says_why(topics):
    prediction = topics.predict(lines("personnel", 99))
    assert (prediction.to, prediction.sure) == ("personnel", True)
    assert set(prediction.because[1].removeprefix("by the words ").split(", ")) <= set(
        TOPICS["personnel"].split()
    )


def test_mail_unlike_any_that_was_sorted_is_not_sure_whatever_one_word_suggests(topics):
    prediction = topics.predict(["Sehr geehrte Damen und Herren,", "Ihr Hund bellt jede Nacht: invoice"])
    assert not prediction.sure
    assert "unlike" in prediction.because[-1]
    assert topics.predict([]) is None


def test_folders_filled_at_random_teach_nothing_that_acts():
    rng = random.Random(0)
    learnt, _, report = fit([each._replace(department=rng.choice("ab")) for each in SORTED], 0.95)
    assert report.delivered == 0
    assert not any(learnt.topics.predict(each.lines).sure for each in SORTED)


def test_copies_of_one_document_do_not_pass_for_evidence():
    copies = [Example("ab"[seed % 2], lines("none", seed)) for seed in range(10) for _ in range(5)]
    assert fit(copies, 0.95).report.delivered == 0


def test_a_few_documents_cannot_show_a_high_precision():
    assert fit(SORTED, 0.99).report.delivered == 0


def test_topics_do_not_borrow_their_precision_from_mail_that_senders_settle():
    rng = random.Random(1)
    known = [each._replace(sender=each.department) for each in SORTED * 2]
    strangers = [
        Example(rng.choice([*TOPICS]), lines(topic, seed)) for topic in TOPICS for seed in range(50, 55)
    ]
    learnt, departments, report = fit(known + strangers, 0.8)
    assert departments == {topic: topic for topic in TOPICS}
    assert report.by_topic["delivered"] == 0
    assert not any(learnt.topics.predict(each.lines).sure for each in strangers)


def archive(went, **traits):
    return [Example(to, [], name, Traits(**traits)) for name, tos in went.items() for to in tos]


STEADY = {f"firm {n}": "abcd"[n % 4] * 6 for n in range(40)}


def test_in_a_small_archive_three_documents_give_a_department_unless_they_went_several_ways():
    fitted = fit(archive({"steady": "aaa", "other": "bbb", "torn": "aabb", "new": "b"}), 0.99)
    assert fitted.departments == {"steady": "a", "other": "b"}
    assert fitted.learnt.predict([], SenderMatch("torn", 1, ())) is None


def test_the_archive_says_how_many_documents_it_takes():
    torn = {f"torn {n}": ("aabbab", "ccdacc", "ddddbb")[n % 3] for n in range(30)}
    orderly, mixed = (fit(archive(STEADY | more | {"new": "a"}), 0.99) for more in ({}, torn))
    assert (orderly.report.documents_needed, orderly.departments["new"]) == (1, "a")
    assert mixed.report.documents_needed > 3
    assert mixed.departments.keys().isdisjoint({"new", *torn})


def test_one_document_gives_no_department_if_it_was_reviewed_or_is_for_a_particular_unit():
    examples = [
        *archive(STEADY | {"plain": "a"}),
        *archive({"billing": "a"}, unit=recipient_key("Accounts Payable")),
        *archive({"lawyer": "a"}, unit=recipient_key("Legal Department")),
        Example("a", [], "odd", reviewed=True),
    ]
    assert fit(examples, 0.99).departments.keys() - STEADY.keys() == {"plain", "billing"}


def test_a_few_misfiled_documents_do_not_spoil_their_senders():
    careless = {f"careless {n}": "a" * 11 + "bcd"[n % 3] for n in range(6)}
    fitted = fit(archive(STEADY | careless), 0.99)
    assert fitted.departments == {name: tos[0] for name, tos in (STEADY | careless).items()}
    assert fitted.report.misfiled == 6


def test_a_torn_senders_mail_is_told_apart_by_its_type_or_its_unit():
    examples = [
        *archive(STEADY),
        *archive({"typed": "aaaaaa"}, type="invoice"),
        *archive({"typed": "bbbb"}, type="reminder"),
        *archive({"addressed": "cccc"}, type="letter", unit="claims"),
        *archive({"addressed": "dddd"}, type="letter", unit="legal"),
    ]
    fitted = fit(examples, 0.99)
    learnt = Learnt.from_bytes(fitted.learnt.to_bytes())

    def to(sender, **traits):
        prediction = learnt.predict([], SenderMatch(sender, 1, ()), Traits(**traits))
        return prediction and prediction.sure and prediction.to

    assert fitted.departments.keys() == STEADY.keys()
    assert [to("typed", type=each) for each in ("invoice", "reminder", "order", None)] == [
        "a",
        "b",
        None,
        None,
    ]
    assert [to("addressed", type="letter", unit=each) for each in ("claims", "legal", None)] == [
        "c",
        "d",
        None,
    ]


def test_the_habits_of_an_earlier_release_still_act():
    out = io.BytesIO()
    np.savez(out, facts=np.array(json.dumps({"habits": {"steady": ["a", 4]}})))
    prediction = Learnt.from_bytes(out.getvalue()).predict(
        [], SenderMatch("steady", 1, ()), Traits("invoice")
    )
    assert (prediction.to, prediction.sure) == ("a", True)


@pytest.mark.parametrize("examples", [[], SORTED[:1], SORTED[:20], [*SORTED[:3], *SORTED[-3:]]])
def test_too_little_mail_learns_nothing_that_acts(examples):
    assert fit(examples, 0.9).report.delivered == 0
