"""Services and the demo's mail, with the few moves that the tests repeat."""

import io

import sqlalchemy as sa
from PIL import Image

from inkroute.catalog import schema
from inkroute.catalog.directory import samples
from inkroute.catalog.mail import documents
from inkroute.mailroom import crops
from inkroute.mailroom.directory import gallery_samples
from inkroute.mailroom.flow import local, step_runner, submission
from inkroute.mailroom.review import reviewing
from inkroute.mailroom.rules.editing import save_rules
from inkroute.stages import STAGES

CONTRACT, INVOICE, DELIVERY, REMINDER = (
    "01-contract.pdf",
    "02-invoice.png",
    "03-delivery.tif",
    "06-reminder.tif",
)


class Desk:
    def __init__(self, services, demo):
        self.services, self.demo = services, demo

    def letter(self, name):
        return self.demo / "mail" / name

    def long_letter(self, blank_pages):
        """The reminder, then blank pages, then the delivery note."""
        first, last, out = Image.open(self.letter(REMINDER)), Image.open(self.letter(DELIVERY)), io.BytesIO()
        rest = [*[Image.new("1", (600, 800), 1)] * blank_pages, last]
        first.save(out, "TIFF", compression="group4", save_all=True, append_images=rest)
        return out.getvalue()

    def crop(self, kind, name):
        return crops.read_crop(self.demo / "gallery" / kind / name / "1.png")

    def enrol(self, kind, name):
        return gallery_samples.enrol(self.services, kind, name, self.crop(kind, name), "test")

    def set_rules(self):
        return save_rules(self.services, (self.demo / "rules.yaml").read_text(), "test")

    def submit(self, name=REMINDER, **options):
        return submission.submit(self.services, self.letter(name), name, actor="test", **options)

    def ingest(self, name=REMINDER):
        return local.ingest(self.services, self.letter(name), name, "test")

    def run_until(self, stage, steps):
        """Run steps and their followers, but give back those of `stage` and leave background steps."""
        held, waiting = [], list(steps)
        while waiting:
            step = waiting.pop(0)
            if step.stage == stage:
                held.append(step)
            elif not STAGES[step.stage].background:
                waiting += step_runner.run(self.services, step).follow
        return held

    def document(self, id_):
        with self.services.catalog.reading() as db:
            return documents.get(db, id_)

    def rows(self, table):
        with self.services.catalog.reading() as db:
            return db.execute(sa.select(schema.tables.tables[table])).all()

    def update(self, table, **values):
        with self.services.catalog.writing() as db:
            db.execute(schema.tables.tables[table].update().values(values))

    def objects(self):
        return [path for path in (self.services.settings.home / "objects").rglob("*") if path.is_file()]


def enrol_mark(services, mark, name):
    sample = reviewing.as_sample(services, mark, name)
    with services.catalog.writing() as db:
        return samples.add(db, sample, "test")
