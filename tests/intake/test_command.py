import json
import subprocess

import pytest
from imapclient import SEEN

from inkroute.catalog.search.listing import Filter, listing
from inkroute_workers.intake.mailbox import TAKEN
from inkroute_workers.stack.part import INKROUTE
from tests.intake.dovecot import PASSWORD
from tests.pages.made import message, saved, several, sheet
from tests.stack import RunningStack, until, wait_until_gone

RULES = """
rules:
  - {when: {metadata: {from: "*@example.org", subject: "über*"}}, to: accounts}
  - {when: {metadata: {folder: leeds}}, to: north}
"""


def test_with_nothing_to_watch_it_says_what_to_set():
    done = subprocess.run([*INKROUTE, "intake"], capture_output=True, text=True, check=False)
    assert done.returncode == 3
    assert "Set INKROUTE_INTAKE_FOLDER or INKROUTE_IMAP_URL" in done.stderr


@pytest.mark.slow
def test_up_routes_mail_from_both_sources_once_though_the_intake_is_killed(dovecot, tmp_path):
    scans, user, files = tmp_path / "scans" / "leeds", dovecot.new_user(), 12
    scans.mkdir(parents=True)
    (tmp_path / "rules.yaml").write_text(RULES)
    settings = {
        "INKROUTE_INTAKE_FOLDER": scans.parent,
        "INKROUTE_INTAKE_POLL_SECONDS": 1,
        "INKROUTE_INTAKE_SETTLE_SECONDS": 1,
        "INKROUTE_IMAP_URL": f"imaps://127.0.0.1:{dovecot.tls_port}",
        "INKROUTE_IMAP_USER": user,
        "INKROUTE_IMAP_PASSWORD": PASSWORD,
        "SSL_CERT_FILE": dovecot.authority,
    }
    with RunningStack(tmp_path / "home", **settings) as stack, dovecot.client(user) as client:
        assert stack.run("rules", "set", tmp_path / "rules.yaml").returncode == 0
        client.append("INBOX", message(("scan.pdf", several("PDF", 2))).as_bytes())
        for number in range(1, files + 1):
            (scans / f"{number}.png").write_bytes(saved(sheet(number=number), "PNG"))
        until(lambda: len(list(scans.iterdir())) < files, "the first file to be taken")
        children = stack.process("intake").children()
        stack.kill("intake")
        client.select_folder("INBOX", readonly=True)
        until(
            lambda: not any(scans.iterdir()) and {TAKEN, SEEN} <= set(client.get_flags([1])[1]),
            "all the mail",
        )

        with stack.services.catalog.reading() as db:
            ids = [document.id for document in listing(db, Filter())]
        routes = {each["source"]: each["route"]["to"] for each in stack.wait(ids)}
        assert routes == {"INBOX/1.eml": "accounts"} | {
            f"leeds/{n}.png": "north" for n in range(1, files + 1)
        }
        assert len(ids) == files + 1
        wait_until_gone(children)
        until(lambda: stack.metric("inkroute_intake_up") == 2, "both sources to be up")
        until(lambda: "0 waiting in INBOX" in stack.run("doctor").stdout, "the message to be struck off")

        client.append("INBOX", message(("a.pdf", b"")).as_bytes())
        until(lambda: stack.metric("inkroute_intake_mail_total", outcome="failed") == 1, "the bare message")
        with stack.services.catalog.reading() as db:
            (bare,) = listing(db, Filter(status="failed"))
        assert stack.read(bare.id)["error"]["code"] == "empty"
        assert stack.http.post(f"/v1/documents/{bare.id}/retry").json()["error"]["code"] == "empty"
    lines = [json.loads(line) for line in (stack.home / "logs" / "intake.log").read_text().splitlines()]
    assert {line.get("document_id") for line in lines} & set(ids)
