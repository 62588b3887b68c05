"""Keeping the references, while mail comes."""

import io

import pytest

from inkroute import InkrouteError
from inkroute.catalog.directory import references as stored
from inkroute.mailroom.archive import stored_mail
from inkroute.mailroom.lists import references as importing
from tests.lists.mail import message


def claims(numbers, to):
    return "\n".join(
        ["Claim no,Department,Adjuster", *(f"KS-{n:06},{to},Desk {n % 7}" for n in numbers)]
    ).encode()


def departments(room):
    return {each.reference: each.department for each in room.references()}


@pytest.fixture
def between_batches(monkeypatch):
    """Makes batches small, and runs the given work once, after an import's second batch."""
    monkeypatch.setattr(importing, "BATCH", 5)
    batches = importing._batches

    def arrange(work):
        def interrupted(*arguments):
            monkeypatch.setattr(importing, "_batches", batches)
            for place, batch in enumerate(batches(*arguments)):
                if place == 2:
                    work()
                yield batch

        monkeypatch.setattr(importing, "_batches", interrupted)

    return arrange


def test_mail_goes_by_the_old_list_until_the_new_is_whole_and_then_follows_it(each_room, between_batches):
    room, seen = each_room, {}
    room.import_references(claims(range(1000, 1020), "motor"))

    def meanwhile():
        seen["old"], seen["new"] = (room.ingest(message(f"Claim KS {n:06}")) for n in (1003, 1021))
        room.add_department("legal")
        room.add_reference("KS-001018", "legal")
        room.add_reference("KS-009999", "legal")

    between_batches(meanwhile)
    report = room.import_references(claims(range(1002, 1022), "home"), replace=True)
    assert (seen["old"].route.to, seen["new"].route.to) == ("motor", "review")
    assert report.counts == {"changed": 17, "added": 2, "removed": 2, "unchanged": 1}
    expected = {f"KS-{n:06}": "home" for n in range(1002, 1022)}
    assert departments(room) == expected | {"KS-001018": "legal", "KS-009999": "legal"}
    later = stored_mail.read(room._services, seen["new"].id).to_json()
    assert later["route"]["to"] == "home"
    assert [(n["reference"], n["details"]) for n in later["references"]] == [
        ("KS-001021", {"Adjuster": "Desk 6"})
    ]
    with room._services.catalog.reading() as db:
        assert stored.pattern_counts(db, ["aa-999999"]) == {"aa-999999": 21}
        assert len(db.execute(stored.listed_references.select()).all()) == 21


def test_an_import_that_breaks_off_or_is_overtaken_changes_nothing(each_room, between_batches):
    room = each_room
    room.import_references(claims(range(1000, 1008), "motor"))
    before = departments(room)

    def break_off():
        raise KeyboardInterrupt

    between_batches(break_off)
    with pytest.raises(KeyboardInterrupt):
        room.import_references(claims(range(1000, 1020), "home"))
    assert departments(room) == before
    between_batches(lambda: room.import_references(io.BytesIO(claims(range(2000, 2008), "life"))))
    with pytest.raises(InkrouteError, match="Another import"):
        room.import_references(claims(range(1000, 1020), "home"))
    assert departments(room) == before | {f"KS-{n:06}": "life" for n in range(2000, 2008)}


def test_waiting_mail_follows_the_first_entry_and_any_later_one(room):
    waiting = [
        room.ingest(message("A question", f"My policy is {n}, and I have moved house."))
        for n in ("LV 7730412", "LV 8841523")
    ]
    routes = []
    for reference in ("LV-7730412", "LV-8841523"):
        room.add_reference(reference, "life")
        routes.append([stored_mail.read(room._services, each.id).document.route.to for each in waiting])
    assert routes == [["life", "review"], ["life", "life"]]
    room.remove_reference("lv/7730412")
    assert room.analyze(message("LV-7730412")).route.to == "review"
