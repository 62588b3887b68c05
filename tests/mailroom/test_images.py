import pytest

from inkroute.catalog.mail import marks, steps
from inkroute.mailroom.archive import images
from inkroute.mailroom.flow import local
from inkroute.storage import keys
from tests.mailroom.desk import CONTRACT

SPOILERS = {
    "emptied": lambda png: b"",
    "cut short": lambda png: png[:-20],
    "zeroed": lambda png: bytes(len(png)),
}


def marks_of(desk, id_):
    with desk.services.catalog.reading() as db:
        return marks.of_document(db, id_)


@pytest.mark.parametrize("spoiler", SPOILERS)
def test_pictures_that_a_power_cut_spoiled_are_made_again_and_the_mail_goes_on(desk, spoiler):
    services, id_ = desk.services, desk.submit(CONTRACT).document.id
    desk.enrol("signature", "amelia-moreau")
    with services.catalog.reading() as db:
        waiting = steps.remaining(db, id_)
    desk.run_until("pruning", waiting)
    found = marks_of(desk, id_)
    whole = [(images.crop(services, mark), images.cleaned(services, mark)) for mark in found]
    for mark in found:
        for key in (keys.crop, keys.lifted)[: 1 + (mark.kind == "signature")]:
            services.store.put(key(*mark.place), SPOILERS[spoiler](services.store.get(key(*mark.place))))
    assert [(images.crop(services, mark), images.cleaned(services, mark)) for mark in found] == whole
    local.finish(services, id_)
    assert "amelia-moreau" in [mark.naming.match and mark.naming.match.name for mark in marks_of(desk, id_)]
