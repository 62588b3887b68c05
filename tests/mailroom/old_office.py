"""A day's work in an office, through a release's commands and HTTP API. Any release can run this file.

It takes the folder of the mail, and leaves there `answers.json`: what the API says of the home at the end.
"""

import hashlib
import json
import sys
import threading
from contextlib import closing
from importlib.util import find_spec
from pathlib import Path

import httpx2
from click.testing import CliRunner

from inkroute.errors import UnavailableError
from inkroute.settings import Settings
from inkroute_workers.api.server import listen, server
from inkroute_workers.cli.main import cli

RULES = """rules:
  - {when: {metadata: {filename: "for-legal*"}}, to: legal}
  - {when: {metadata: {filename: "for-stores*"}}, to: stores}
  - {when: {metadata: {filename: "for-canteen*"}}, to: canteen}
  - {when: {metadata: {filename: "for-sales*"}}, to: sales}
"""


def run(*words):
    result = CliRunner().invoke(cli, list(map(str, words)))
    if not isinstance(result.exception, SystemExit | UnavailableError | None):
        raise result.exception
    assert result.exit_code < 2, result.output
    return result.stdout.strip()


def answer(client, path):
    response = client.get(path)
    if not response.is_success:
        return response.status_code
    return hashlib.sha256(response.content).hexdigest() if path.endswith("original") else response.json()


class Office:
    def __init__(self, client, folder):
        self.client, self.folder, self.keys = client, folder, {}

    def ingest(self, *names, options=()):
        run("ingest", *(self.folder / name for name in names), "--jobs=1", "--metadata=site=Köln", *options)

    def documents(self, **filters):
        listed = self.client.get("/v1/documents", params=filters).json()["items"]
        return {Path(each["source"]).name: each for each in listed}

    def decide(self, name, action, **body):
        document = self.documents()[name]
        path = f"/v1/documents/{document['id']}/{action}"
        response = self.client.post(path, json={"revision": document["revision"]} | body)
        assert response.is_success, response.text

    def work_in_any_release(self):
        self.keys["scanner"] = run("keys", "create", "scanner", "--role", "submit")
        for text in (RULES.replace("legal}", "law}"), RULES):
            self.client.put("/v1/rules", json={"text": text}).raise_for_status()
        for name, kind in (("Corvane", "logo"), ("corvane", "seal")):
            run("gallery", "add", kind, name, self.folder / f"{kind}.png")
        run("gallery", "add", "signature", "Gone Person", self.folder / "signature.png")
        run("gallery", "remove", "signature", "Gone Person")
        self.ingest("for-sales.pdf")
        file = Settings.load().home / "destinations.yaml"
        file.write_text("destinations: {legal: {folder: post}, sales: {folder: post}, canteen: none}")
        self.ingest("for-legal.eml", "for-stores.pdf", "for-canteen.pdf", "broken.png")
        self.ingest("waiting.tif", "reviewed.pdf")
        self.decide("reviewed.pdf", "review", to="legal")

    def work_in_the_second(self):
        self.keys["lawyers"] = run("keys", "create", "lawyers", "--role=review", "--department=Legal")
        self.keys["own"] = run("keys", "create", "own", "--role=submit", "--own-mail")
        run("senders", "add", "Harbour Mills", self.folder / "for-legal-wrongly.pdf", "--to", "stores")
        run("senders", "rename", "Harbour Mills", "Harbour Mills Ltd")
        self.ingest("for-legal-wrongly.pdf", "junk.pdf")
        self.decide("for-legal-wrongly.pdf", "forward", to="sales", note="It is an order")
        self.decide("junk.pdf", "discard")
        self.ingest("stack.pdf", options=["--split=none"])
        cuts = f"/v1/documents/{self.documents()['stack.pdf']['id']}/cuts"
        self.client.post(cuts, json={"parts": [[1], [2], [3]]}).raise_for_status()
        self.ingest("stack.pdf")
        self.client.delete(f"/v1/documents/{self.documents()['stack-p2.pdf']['id']}").raise_for_status()
        run("senders", "add", "Tarnwick Clinic", self.folder / "sorted/Human Resources/0.pdf")
        run("learn", self.folder / "sorted", "--precision=0.5", "--jobs=1")
        self.decide("stack-p1.pdf", "review", to="legal", sender={"name": "Oakfield Dairy"})

    def answers(self):
        paths = ["audit", "counts", "documents", "gallery", "rules", "rules?version=1", "senders"]
        paths += ["statistics", "departments", "search/words?words=pallets", "documents?text=Köln"]
        for each in (self.documents() | self.documents(to="(parts)")).values():
            paths += [f"documents/{each['id']}{end}" for end in ("", "/marks", "/history", "/original")]
        # The audit trail comes last, since it records the downloads.
        found = {path: answer(self.client, f"/v1/{path}") for path in paths[::-1]}
        return {path: each for path, each in found.items() if each != 404}


def main(folder):
    is_first = not find_spec("inkroute.mailroom.services")
    if is_first:
        from inkroute.mailroom.room import Room as Services
    else:
        from inkroute.mailroom.services import Services

    with closing(Services(Settings.load())) as services, listen("127.0.0.1", 0) as listener:
        threading.Thread(target=server(services).run, args=([listener],), daemon=True).start()
        secret = run("keys", "create", "chief", "--role", "admin")
        url, headers = f"http://127.0.0.1:{listener.getsockname()[1]}", {"Authorization": f"Bearer {secret}"}
        client = httpx2.Client(base_url=url, headers=headers, timeout=120, verify=False, trust_env=False)
        office = Office(client, folder)
        office.work_in_any_release()
        if not is_first:
            office.work_in_the_second()
        left = {"keys": office.keys | {"chief": secret}, "answers": office.answers()}
        (folder / "answers.json").write_text(json.dumps(left))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
