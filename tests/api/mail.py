"""Stored mail in the states that the tests of the API and of the console start from."""

import io

from PIL import Image, ImageDraw, ImageFont

from inkroute.catalog.directory import senders
from inkroute.catalog.mail import lifecycle
from inkroute.catalog.schema.mail import spot_checks
from inkroute.results import Route, SenderMatch
from tests.catalog.rows import add_document
from tests.receivers import SECRET


def delivered(api, *departments, by=None):
    """Mail from one sender, which is offered in this order."""
    with api.services.catalog.writing() as db:
        senders.add(db, "Brightfen", False, "test")
        ids = [add_document(db, f"{place}.pdf") for place in range(len(departments))]
        for place, (id_, to) in enumerate(zip(ids, departments, strict=True)):
            lifecycle.set_sender(db, id_, SenderMatch("Brightfen", 0.99, ()))
            lifecycle.decide(db, id_, Route(to, None, ("a reason",)), 0, by)
            db.execute(spot_checks.update().where(spot_checks.c.document_id == id_).values(lot=place / 100))
    return ids


def waiting(api, name, suggested=None):
    """Mail in review that a person holds there, so that it keeps its suggestion."""
    with api.services.catalog.writing() as db:
        id_ = add_document(db, name)
        lifecycle.decide(db, id_, Route("review", None, ("a doubt",), suggested=suggested), 0, "test")
    return id_


def tray(pages):
    """A TIFF with a page of print for each letter of `pages`, and a blank one for each space."""
    sheets, file = [Image.new("1", (827, 1169), 1) for _ in pages], io.BytesIO()
    for sheet, letter in zip(sheets, pages, strict=True):
        text = "\n".join([f"This is a line of page {letter}"] * 12)
        if letter != " ":
            ImageDraw.Draw(sheet).text((100, 150), text, 0, ImageFont.load_default(28))
    sheets[0].save(
        file, "TIFF", compression="group4", save_all=True, append_images=sheets[1:], dpi=(100, 100)
    )
    return file.getvalue()


def logo_of(mail):
    return next(mark for mark in mail.marks if mark.kind == "logo")


def webhook(department, hook, events=None):
    wanted = f", events: {events}" if events else ""
    return f"{department}: {{webhook: '{hook.url}', secret: {SECRET}{wanted}}}"


def files_of(office, department):
    return sorted(path.suffix for path in (office.file.parent / department).glob("*"))
