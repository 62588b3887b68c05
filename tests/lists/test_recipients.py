import pytest

from inkroute import InkrouteError
from inkroute.mailroom.archive import stored_mail
from inkroute.mailroom.flow import routing
from tests.lists.mail import outcomes
from tests.pages.office import printed


def listed(room):
    return sorted((each.name, each.department) for each in room.recipients())


def test_a_staff_list_adds_moves_and_removes_and_keeps_two_people_of_one_name(each_room):
    room = each_room
    first = "Name;Vorname;Abteilung\nIto;Ada;Legal\nLee;Kim;hr\nLee;Kim;tax\n"
    first += "Miller;Al;tax\nMiller;E.;tax\nPayroll;;hr\n"
    assert room.import_recipients(first.encode()).counts == {"added": 6, "note": 1}
    second = 'Employee,Dept\n"Ito, Ada",board\nKim Lee,tax\nKim Lee,life\nAl Miller,tax\nPayroll Dept,hr\n'
    assert outcomes(room.import_recipients(second.encode(), replace=True)) == [
        *((2, "changed"), (4, "note"), (4, "changed"), (None, "removed"))
    ]
    assert listed(room) == [
        *(
            ("Ada Ito", "board"),
            ("Al Miller", "tax"),
            ("Kim Lee", "life"),
            ("Kim Lee", "tax"),
            ("Payroll", "hr"),
        )
    ]
    with pytest.raises(InkrouteError, match="Several people"):
        room.add_recipient("Kim Lee", "hr")


def test_an_import_routes_again_only_the_waiting_mail_for_its_names(room, monkeypatch):
    room.add_recipient("Al Miller", "tax")
    for name in ("Ada Ito", "Kim Lee"):
        room.ingest(printed("Nordfeld Insurance", f"Attn: Ms {name}", "4 Quay Street", f"Dear Ms {name},"))
    route_again, routed = routing.route_again, []
    monkeypatch.setattr(routing, "route_again", lambda *given: routed.append(given[1]) or route_again(*given))
    room.import_recipients(b"name,department\nAda Ito,legal\nSam Roe,hr\n")
    (id_,) = routed
    assert stored_mail.read(room._services, id_).document.route.to == "legal"
