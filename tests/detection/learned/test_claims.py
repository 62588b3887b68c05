from inkroute.detection.learned.claims import distinct_signatures, logos_or_seals
from inkroute.values import Box, Detection

HERE, THERE = Box(100, 200, 300, 300), Box(600, 200, 800, 300)
PAGE = Box(0, 0, 1000, 1400)


def test_a_crest_that_is_the_only_logo_is_a_logo_and_not_also_a_seal():
    logo, seal = logos_or_seals([Detection("logo", HERE, 0.5)], [Detection("seal", HERE, 0.6)], PAGE)
    assert logo == Detection("logo", HERE, 0.6)
    assert seal.score < 0.4


def test_the_same_mark_is_a_seal_when_the_page_has_a_better_logo():
    logos = [Detection("logo", HERE, 0.6), Detection("logo", THERE, 0.9)]
    reported = [
        mark for mark in logos_or_seals(logos, [Detection("seal", HERE, 0.5)], PAGE) if mark.score > 0.4
    ]
    assert reported == [logos[1], Detection("seal", HERE, 0.6)]


def test_a_crest_at_the_very_top_is_a_logo_even_beside_a_better_one():
    top = Box(100, 40, 200, 140)
    logos = [Detection("logo", THERE, 0.9), Detection("logo", top, 0.4)]
    assert [mark.kind for mark in logos_or_seals(logos, [Detection("seal", top, 0.6)], PAGE)][:2] == [
        "logo"
    ] * 2


def test_a_picture_in_the_body_of_a_page_is_a_seal_unless_that_is_the_head_of_a_sideways_sheet():
    left = Box(50, 600, 150, 800)
    for turns, kind in ((0, "seal"), (3, "logo")):
        claims = [Detection("logo", left, 0.65, turns)], [Detection("seal", left, 0.4, turns)]
        assert logos_or_seals(*claims, PAGE)[0].kind == kind


def test_two_looks_at_one_signature_are_averaged_and_its_neighbour_is_left_alone():
    boxes = (HERE, Box(120, 200, 340, 300), THERE)
    found = distinct_signatures([Detection("signature", box, 0.8) for box in boxes], [])
    assert [mark.box for mark in found] == [Box(110, 200, 320, 300), THERE]


def test_a_logo_in_script_is_not_also_a_signature():
    (signature,) = distinct_signatures([Detection("signature", HERE, 0.6)], [Detection("logo", HERE, 0.9)])
    assert signature.score < 0.4


def test_the_name_beside_an_emblem_is_no_seal_but_a_clear_stamp_there_is():
    logos, beside = [Detection("logo", HERE, 0.8)], Box(290, 200, 590, 300)
    assert logos_or_seals(logos, [Detection("seal", beside, 0.6)], PAGE)[1].score < 0.4
    assert Detection("seal", beside, 0.9) in logos_or_seals(logos, [Detection("seal", beside, 0.9)], PAGE)
