"""A running API, with typed letters from two senders and departments that are folders."""

from contextlib import suppress
from itertools import count

from inkroute.catalog.directory import sorted_mail
from inkroute.errors import UnavailableError
from inkroute.mailroom.flow import local
from inkroute.mailroom.rules import learning
from inkroute_workers.delivery.local import deliver_now
from tests.delivery.office import Office
from tests.learning.sorted_mail import TOPICS, lines, typed

HEADS = {
    "Harbour": ["Harbour Tools Ltd", "www.harbour-tools.co.uk", "Tel. 020 7946 0018"],
    "Fenwick": ["Fenwick Paper GmbH", "www.fenwick-paper.de", "Tel. 030 2312 5007"],
}
_numbers = count(1)


def letter(sender="Harbour", words="we thank you for your letter"):
    return typed([*HEADS.get(sender, ()), "Dear Sir or Madam,", words, f"note {next(_numbers)}"])


def rules(*lines):
    return "rules:\n" + "".join(f"  - {line}\n" for line in lines)


def learn_topics(services):
    with services.catalog.writing() as db:
        for topic in TOPICS:
            for seed in range(12):
                sorted_mail.put(db, f"{topic}{seed}", topic, lines(topic, seed))
    learning.learn(services, "test", 0.5)


class Post:
    def __init__(self, api):
        self.api, self.services, self.admin = api, api.services, api.client("admin")
        self.folder = self.services.settings.home / "post"

    def call(self, method, path, **body):
        answer = self.admin.request(method, f"/v1/{path}", json=body or None)
        assert answer.is_success, answer.text
        self.api.work()
        return answer.json()

    def sender(self, name, to=None):
        fields = {"name": name} | ({"to": to} if to else {})
        return self.admin.post("/v1/senders", data=fields, files={"file": ("a.pdf", letter(name))}).json()

    def arrive(self, sender="Harbour", words="we thank you for your letter", **metadata):
        return local.ingest(self.services, letter(sender, words), "letter.pdf", "test", metadata).document.id

    def where(self, *ids):
        return [self.api.document(id_).route.to for id_ in ids]

    def destinations(self, *names):
        for name in names:
            (self.folder / name).mkdir(parents=True, exist_ok=True)
        Office(self.services).configure("\n  ".join(f"{name}: {{folder: post/{name}}}" for name in names))

    def received(self):
        """Deliver what can be, and give the documents in each folder."""
        with suppress(UnavailableError):
            deliver_now(self.services)
        ids = [row.id for row in self.api.rows("documents")]
        found = {
            folder.name: {id_ for id_ in ids if any(id_ in file.name for file in folder.rglob("*"))}
            for folder in self.folder.glob("*")
        }
        return {name: ids for name, ids in found.items() if ids}

    def names(self):
        return [each["name"] for each in self.call("GET", "departments")["items"]]
