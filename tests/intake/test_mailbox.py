import pytest
from imapclient import FLAGGED, SEEN

from inkroute.errors import SetupError, UnavailableError
from inkroute.mailroom.archive import erasing
from inkroute.pages import limits
from inkroute.routing import parse_rules
from inkroute_workers.intake import mailbox
from inkroute_workers.intake.mailbox import TAKEN
from inkroute_workers.intake.reception import Reception
from tests.intake.account import letter
from tests.intake.faults import disconnected_once, refuse_large_objects
from tests.pages.made import message
from tests.routing.deciding import decide


def test_a_message_is_stored_whole_then_marked_and_its_sender_and_subject_reach_the_rules(account, office):
    data = account.receive(letter(2))
    assert account.mailbox().check() == "1 waiting in INBOX"
    assert account.look() == ["stored"]
    assert (office.originals(), account.flags(), len(office.queued)) == ([data], [{TAKEN, SEEN}], 1)
    rules = parse_rules("rules: [{when: {metadata: {from: zoe@example.org, subject: über*}}, to: accounts}]")
    assert decide(rules, [], office.documents()[0].metadata).to == "accounts"
    assert account.look() == []


def test_a_deletion_says_that_the_message_stays_in_its_mailbox_and_it_is_not_taken_again(account, office):
    account.receive(letter(), "NoKeywords")
    box = account.mailbox("NoKeywords")
    list(box.look(Reception(office.services, f"intake:{box.name}", list, office.reception.examiner)))
    erasure = erasing.delete(office.services, office.documents()[0].id, "test")
    assert "The message stays in the mailbox that it was taken from." in erasure.remains
    assert account.look(box) == []


def test_a_message_that_someone_read_first_is_taken_and_one_they_deleted_is_not(account, office):
    read = account.receive(letter(1), flags=[SEEN])
    account.receive(letter(2), flags=[b"\\Deleted"])
    assert account.look() == ["stored"]
    assert office.originals() == [read]


def test_a_message_is_not_marked_while_it_cannot_be_stored(account, office):
    account.receive(letter())
    box = account.mailbox()
    with office.store_down(), pytest.raises(UnavailableError):
        account.look(box)
    assert account.flags() == [set()]
    assert account.look(box) == ["stored"]


def test_a_server_that_dies_between_storing_and_marking_loses_and_repeats_nothing(account, office):
    sent, box = [account.receive(letter(pages)) for pages in (1, 2, 3)], account.mailbox()

    class CrashAtTheSecond:
        examiner = office.reception.examiner

        def take(self, data, *rest):
            outcome = office.reception.take(data, *rest)
            if data == sent[1]:
                account.server.stop()
            return outcome

    try:
        with pytest.raises(UnavailableError):
            list(box.look(CrashAtTheSecond()))
        with pytest.raises(UnavailableError, match="refused"):
            account.look(box)
    finally:
        account.server.start()
    sent.append(account.receive(letter(4)))
    assert account.look(box) == ["duplicate", "stored", "stored"]
    assert (office.originals(), len(office.queued)) == (sent, 4)
    assert account.flags() == [{TAKEN, SEEN}] * 4


def test_a_message_that_the_server_does_not_hand_over_is_reported_and_holds_up_no_other(account, office):
    sent, box = [account.receive(letter(pages)) for pages in (1, 2, 3)], account.mailbox()
    look = box.look(office.reception)
    next(look)
    with account.server.client(account.user) as client:
        client.select_folder("INBOX")
        client.delete_messages([2])
        client.expunge()
    with pytest.raises(UnavailableError, match="message 2"):
        list(look)
    assert office.originals() == [sent[0], sent[2]]
    assert account.look(box) == []


def test_a_mailbox_made_anew_reuses_its_numbers_and_loses_nothing(account, office):
    box = account.mailbox("Eingänge.Post%20room")
    first = account.receive(letter(1), "Eingänge.Post room")
    account.look(box)
    with account.server.client(account.user) as client:
        client.delete_folder("Eingänge.Post room")
    second = account.receive(letter(2), "Eingänge.Post room")
    assert account.look(box) == ["stored"]
    assert office.originals() == [first, second]


def test_a_message_with_no_readable_scan_is_stored_as_failed_and_flagged_unread(account, office):
    sent = [
        account.receive(mail)
        for mail in (message(("a.pdf", b"")), message(("a.pdf", b"%PDF-1.7 cut")), letter())
    ]
    assert account.look() == ["failed", "failed", "stored"]
    bare, cut, _ = office.documents()
    assert (bare.status, bare.error["code"], cut.error["code"]) == ("failed", "empty", "truncated")
    assert (bare.metadata["from"], bare.metadata["subject"]) == ("zoe@example.org", "Überweisung")
    assert office.originals() == sent
    assert account.flags() == [{TAKEN, FLAGGED}, {TAKEN, FLAGGED}, {TAKEN, SEEN}]


def test_a_message_too_large_to_store_is_flagged_unread(account, office, monkeypatch):
    monkeypatch.setattr(mailbox, "check_bytes", lambda size: limits.check_bytes(size, limit=100))
    account.receive(letter())
    assert account.look() == ["refused"]
    assert (account.flags(), office.documents()) == ([{TAKEN, FLAGGED}], [])


def test_a_large_mailbox_is_searched_in_parts(account, office, monkeypatch):
    monkeypatch.setattr(mailbox, "_MESSAGES_A_SEARCH", 2)
    sent = [account.receive(letter(pages)) for pages in range(1, 6)]
    assert account.look() == ["stored"] * 5
    assert office.originals() == sent


@pytest.mark.parametrize(("folder", "flags"), [("NoKeywords", {SEEN}), ("ReadOnly", set())])
def test_each_message_is_taken_once_whatever_flags_a_server_keeps(
    on_each_database, account, office, folder, flags
):
    sent = [account.receive(letter(1), folder, flags)]
    assert (account.look(account.mailbox(folder)), account.look(account.mailbox(folder))) == (["stored"], [])
    sent += [account.receive(letter(2), folder, flags), account.receive(letter(3), folder)]
    assert account.mailbox(folder).check() == f"2 waiting in {folder}"
    assert (account.look(account.mailbox(folder)), account.look(account.mailbox(folder))) == (
        ["stored"] * 2,
        [],
    )
    assert (office.originals(), account.flags(folder)) == (sent, [flags] * 3)


def test_the_keyword_is_believed_only_in_a_mailbox_that_the_catalog_does_not_know(account, office):
    account.receive(letter(1), flags=[TAKEN])
    assert account.look() == []
    since_the_backup = account.receive(letter(2), flags=[TAKEN, SEEN])
    assert (account.look(), office.originals()) == (["stored"], [since_the_backup])


def test_a_message_that_is_deleted_and_brought_back_is_taken(account):
    account.receive(letter(), flags=[b"\\Deleted"])
    assert account.look() == []
    with account.server.client(account.user) as client:
        client.select_folder("INBOX")
        client.set_flags([1], [])
    assert account.look() == ["stored"]


def test_what_was_taken_is_moved_on_request_and_what_needs_a_person_stays(account):
    account.receive(letter())
    account.receive(message(("a.pdf", b"%PDF-1.7 cut")))
    for target, cause in [("Taken", "no such mailbox"), ("inbox", "they come from")]:
        with pytest.raises(SetupError, match=cause):
            account.look(account.mailbox(imap_move_to=target))
    with account.server.client(account.user) as client:
        client.create_folder("Taken")
    assert account.look(account.mailbox(imap_move_to="Taken")) == ["stored", "failed"]
    assert (account.flags(), account.flags("Taken")) == ([{TAKEN, FLAGGED}], [{TAKEN, SEEN}])


def test_a_session_that_the_server_has_let_go_is_an_outage_and_is_not_used_again(account):
    account.receive(letter())
    with disconnected_once(account.server.port) as port:
        box = account.mailbox(imap_url=f"imap+insecure://127.0.0.1:{port}")
        with pytest.raises(UnavailableError, match="authenticated but not connected"):
            account.look(box)
        assert account.look(box) == ["stored"]
        box.close()


@pytest.mark.parametrize("scheme", ["imaps", "imap"])
def test_the_certificate_and_its_name_are_verified(account, monkeypatch, scheme):
    port = account.server.tls_port if scheme == "imaps" else account.server.port
    assert account.mailbox(imap_url=f"{scheme}://127.0.0.1:{port}").check() == "0 waiting in INBOX"
    with pytest.raises(SetupError, match=r"not trusted \(Hostname mismatch"):
        account.mailbox(imap_url=f"{scheme}://localhost:{port}").check()
    monkeypatch.delenv("SSL_CERT_FILE")
    with pytest.raises(SetupError, match="SSL_CERT_FILE"):
        account.mailbox(imap_url=f"{scheme}://127.0.0.1:{port}").check()


def test_a_local_gateway_needs_no_tls_and_a_password_need_not_be_ascii(account, monkeypatch):
    monkeypatch.delenv("SSL_CERT_FILE")
    url = f"imap+insecure://127.0.0.1:{account.server.port}"
    assert (
        account.mailbox(imap_url=url, imap_user="zoe", imap_password="Grüße").check() == "0 waiting in INBOX"
    )


@pytest.mark.parametrize(
    ("wrong", "remedy"),
    [
        ({"imap_password": "hunter2"}, "Check INKROUTE_IMAP_USER and INKROUTE_IMAP_PASSWORD"),
        ({"imap_password": None}, "Set INKROUTE_IMAP_USER and INKROUTE_IMAP_PASSWORD"),
        ({"folder": "Nowhere"}, "Check its name in INKROUTE_IMAP_URL"),
    ],
)
def test_a_wrong_setting_is_named_and_the_password_is_not(account, wrong, remedy):
    with pytest.raises(SetupError, match=remedy) as refusal:
        account.mailbox(**wrong).check()
    assert "hunter2" not in str(refusal.value)


def test_a_message_that_cannot_be_stored_holds_up_no_other(account, office):
    account.receive(letter(9))
    small = account.receive(letter(1))
    refuse_large_objects(office, len(small))
    with pytest.raises(UnavailableError):
        account.look(account.mailbox(imap_split="separators"))
    assert account.flags() == [set(), {TAKEN, SEEN}]
    assert [document.split for document in office.documents()] == ["separators"]
