"""Services with routed mail in its outbox."""

import secrets

import numpy as np

from inkroute.catalog.mail import lifecycle, outbox
from inkroute.common.imaging import encode_png
from inkroute.mailroom.flow import submission
from inkroute.results import Route
from inkroute_workers.delivery import destinations
from inkroute_workers.delivery.attempts import attempts_for

PAGE = encode_png(np.full((1100, 850), 255, np.uint8))


class Office:
    def __init__(self, services):
        self.services, self.file = services, destinations.file_of(services.settings)

    def configure(self, listed, more=""):
        self.file.parent.mkdir(exist_ok=True)
        self.file.with_suffix(".new").write_text(f"destinations:\n  {listed}\n{more}", encoding="utf-8")
        self.file.with_suffix(".new").replace(self.file)

    def route(self, to="legal", source="letter.png", data=None, **metadata):
        data = data or PAGE + secrets.token_bytes(8)
        id_ = submission.submit(self.services, data, source, actor="test", metadata=metadata).document.id
        with self.services.catalog.writing() as db:
            lifecycle.decide(db, id_, Route(to, "a rule", ("a reason",)), 1)
        return id_

    def attempt(self, to="legal", hasten=True):
        """The outcomes of one pass."""
        if hasten:
            with self.services.catalog.writing() as db:
                outbox.hasten(db)
        return [each.outcome for each in attempts_for(self.services, destinations.load(self.services), to)]

    def delivery(self, id_):
        with self.services.catalog.reading() as db:
            return outbox.of_document(db, id_)
