import pytest

from inkroute.catalog import marks, steps
from inkroute.mailroom import local, pictures
from inkroute.storage import keys
from tests.mailroom.desk import CONTRACT

SPOILERS = {
    "emptied": lambda png: b"",
    "cut short": lambda png: png[:-20],
    "zeroed": lambda png: bytes(len(png)),
}


def marks_of(desk, id_):
    with desk.room.catalog.reading() as db:
        return marks.of_document(db, id_)


@pytest.mark.parametrize("spoiler", SPOILERS)
def test_pictures_that_a_power_cut_spoiled_are_made_again_and_the_mail_goes_on(desk, spoiler):
    room, id_ = desk.room, desk.submit(CONTRACT).document.id
    desk.enrol("signature", "amelia-moreau")
    with room.catalog.reading() as db:
        waiting = steps.remaining(db, id_)
    desk.run_until("pruning", waiting)
    found = marks_of(desk, id_)
    whole = [(pictures.crop(room, mark), pictures.cleaned(room, mark)) for mark in found]
    for mark in found:
        for key in (keys.crop, keys.lifted)[: 1 + (mark.kind == "signature")]:
            room.store.put(key(*mark.place), SPOILERS[spoiler](room.store.get(key(*mark.place))))
    assert [(pictures.crop(room, mark), pictures.cleaned(room, mark)) for mark in found] == whole
    local.finish(room, id_)
    assert "amelia-moreau" in [mark.naming.match and mark.naming.match.name for mark in marks_of(desk, id_)]
