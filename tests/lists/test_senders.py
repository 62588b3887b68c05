from inkroute.catalog.directory import senders
from inkroute.pipeline.routing import Mail, route_mail
from tests.facts.letters import bill
from tests.lists.mail import outcomes
from tests.mailroom.held import NEW, OLD, invoice

HEADER = "Vendor no.,Vendor name,Department,IBAN\n"


def imported(room, *rows, **options):
    return room.import_senders((HEADER + "\n".join(rows)).encode(), **options)


def evidence(room):
    return {each.name: {n.clue.value for n in each.evidence} for each in room.senders()}


def concluded(room, page):
    return route_mail(room._services.method, room._services.knowledge(), Mail([page], {}))


def test_a_listed_sender_is_known_with_no_example_and_importing_again_keeps_what_was_learnt(each_room):
    room = each_room
    imported(room, f"004711,Harbour Tools Ltd,Accounts,{OLD}", "004712,Harbour Foods Ltd,canteen,")
    found = concluded(room, bill())
    assert (found.route.to, found.sender.id) == ("accounts", "004711")
    with room._services.catalog.writing() as db:
        senders.add_clues(
            db, senders.get(db, "Harbour Tools Ltd"), [senders.Clue("phone", "020 7946 0018")], "test"
        )

    rows = f"4711,Harbour Tooling Ltd,purchasing,{NEW}", "4712,Harbour Foods Ltd,,"
    assert outcomes(imported(room, *rows)) == [(2, "changed")]
    assert evidence(room)["Harbour Tooling Ltd"] == {"Harbour Tooling Ltd", NEW, "020 7946 0018"}
    assert [(n.sender.own_id, n.department) for n in room.senders()] == [
        ("004712", "canteen"),
        ("004711", "purchasing"),
    ]
    room.rename_sender("Harbour Tooling Ltd", "Harbour")
    assert imported(room, *rows).counts == {"unchanged": 2}


def test_namesakes_with_ids_stay_two_and_their_mail_waits_unless_an_account_tells(room):
    rows = f"1,Harbour Tools Ltd,accounts,{OLD}", f"2,Harbour Tools Ltd,workshop,{NEW}"
    imported(room, *rows)
    assert set(evidence(room)) == {"Harbour Tools Ltd", "Harbour Tools Ltd (2)"}
    assert imported(room, *reversed(rows)).counts == {"unchanged": 2}
    assert concluded(room, bill()).route.to == "review"
    assert concluded(room, bill(more=[(120, 1620, f"IBAN {NEW}")])).route.to == "workshop"


def test_no_id_is_handed_on_when_only_the_department_is_sure(room):
    imported(room, "1,Harbour Tools Ltd,accounts,", "2,Harbour Tools Ltd,accounts,")
    found = concluded(room, bill(more=[(120, 1620, "Harbour Tools Ltd")]))
    assert (found.route.to, found.sender.id) == ("accounts", None)


def test_rows_of_one_sender_add_up_and_those_that_contradict_are_rejected(room):
    rows = (
        *(f"1,Harbour Tools Ltd,accounts,{each}" for each in (OLD, NEW)),
        "1,Quay Paints Ltd,accounts,",
        "1,Harbour Tools Ltd,legal,",
        f"2,Quay Paints Ltd,accounts,{OLD[:-1]}8",
        "3,Reed Paper Ltd,accounts,on request",
    )
    report = imported(room, *rows, skip_rejected=True)
    assert outcomes(report) == [
        (2, "added"),
        (4, "rejected"),
        (5, "rejected"),
        (6, "rejected"),
        (7, "note"),
        (7, "added"),
    ]
    assert evidence(room)["Harbour Tools Ltd"] == {"Harbour Tools Ltd", OLD, NEW}


def test_a_file_beside_the_list_teaches_and_waiting_mail_gets_the_id_of_a_later_list(room, tmp_path):
    waiting = room.ingest(invoice(70412))
    (tmp_path / "first.tif").write_bytes(invoice(70411))
    (tmp_path / "list.csv").write_text("id,name,department,file\nK-7,Harbour Tools Ltd,accounts,first.tif\n")
    uploaded = room.import_senders((tmp_path / "list.csv").read_bytes(), dry_run=True)
    assert outcomes(uploaded) == [(2, "rejected")]
    room.import_senders(tmp_path / "list.csv")
    assert OLD in evidence(room)["Harbour Tools Ltd"]
    routed = room.ingest(invoice(70412))
    assert (routed.id, routed.route.to, routed.to_json()["sender"]["id"]) == (waiting.id, "accounts", "K-7")
