import pytest

from inkroute import InkrouteError
from tests.lists.mail import outcomes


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
