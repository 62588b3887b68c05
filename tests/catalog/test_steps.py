import time

from inkroute.catalog.mail import steps
from inkroute.catalog.mail.steps import Step
from tests.catalog.rows import add_document

LIVE_DETECTION = ("detection", False)


def queue(db, count=1):
    id_, added = add_document(db), []
    for page in range(1, count + 1):
        added += steps.add(db, [Step(id_, "detection", page, page, False)])
        time.sleep(0.002)  # SQLite's clock counts milliseconds
    return added


def test_a_held_step_cannot_be_claimed_and_a_done_one_never(db):
    (step,) = queue(db)
    held = steps.claim(db, step, 600)
    assert steps.claim(db, step, 600) is None
    assert steps.complete(db, held)
    assert steps.claim(db, step, 600) is None


def test_a_new_claim_shuts_out_the_one_that_lapsed(db):
    (step,) = queue(db)
    lapsed = steps.claim(db, step, 0)
    assert steps.take_lapsed(db, 10) == [step]
    assert steps.take_lapsed(db, 10) == []
    fresh = steps.claim(db, step, 600)
    assert fresh.attempt == 2
    assert not steps.complete(db, lapsed)
    assert steps.complete(db, fresh)


def test_a_renewed_lease_does_not_lapse(db):
    steps.renew(db, steps.claim(db, *queue(db), 0), 600)
    assert steps.take_lapsed(db, 10) == []


def test_an_outage_is_not_an_attempt_even_if_the_step_was_claimed_again(db):
    (step,) = queue(db)
    cut_off = steps.claim(db, step, 0)
    second = steps.claim(db, step, 600)
    steps.release(db, cut_off, counts=False)
    assert steps.claim(db, step, 600) is None
    steps.release(db, second, counts=False)
    assert steps.claim(db, step, 600).attempt == 1


def test_a_long_healthy_queue_is_left_alone(db):
    queue(db, 20)
    assert steps.take_lost(db, {LIVE_DETECTION: 20}, grace=0, limit=100) == []


def test_the_step_that_the_queue_has_passed_over_is_lost(db):
    oldest, *_ = queue(db, 5)
    assert steps.take_lost(db, {LIVE_DETECTION: 4}, grace=600, limit=100) == []
    assert steps.take_lost(db, {LIVE_DETECTION: 4}, grace=0, limit=100) == [oldest]


def test_a_wiped_queue_is_filled_again_with_each_step_once(db):
    waiting, refilled = queue(db, 7), []
    while lost := steps.take_lost(db, {LIVE_DETECTION: len(refilled)}, grace=0, limit=3):
        refilled += lost
    assert refilled == waiting
