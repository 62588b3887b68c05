"""Files of each format, made in memory."""

import io
from email.message import EmailMessage

import numpy as np
import pytest
from PIL import Image

from inkroute.errors import InputError
from inkroute.pages import read_outline, read_pages
from inkroute.pages.extract import as_pdfs


def sheet(width=480, height=640, number=1):
    """A white page with a black bar near its top left, whose length tells the page's number."""
    pixels = np.full((height, width), 255, np.uint8)
    pixels[32:64, 16 : 16 + 16 * number] = 0
    return Image.fromarray(pixels)


def number_of(page):
    return round((page.pixels[48] < 128).sum() / 16)


def saved(image, form, **options):
    file = io.BytesIO()
    image.save(file, form, **options)
    return file.getvalue()


def several(form, count, **options):
    first, *rest = (sheet(number=number).convert("1") for number in range(1, count + 1))
    return saved(first, form, save_all=True, append_images=rest, **options)


def read_metadata(data, name=""):
    return read_outline(data, name).metadata


def as_pdf(data, numbers):
    (part,) = as_pdfs(data, [numbers])
    return part


def only_page(data):
    (page,) = read_pages(data)
    return page.pixels


def pdf(page="/MediaBox [0 0 612 792]", content="0 692 100 100 re f", catalog="", extra=()):
    """One drawn page; by default a black square at its top left. `extra` objects are numbered from 5."""
    objects = [
        f"<< /Type /Catalog /Pages 2 0 R {catalog} >>",
        "<< /Type /Pages /Kids [3 0 R] /Count 1 >>",
        f"<< /Type /Page /Parent 2 0 R /Contents 4 0 R {page} >>",
        stream(content),
        *extra,
    ]
    text, table = "%PDF-1.7\n", "0000000000 65535 f \n"
    for number, body in enumerate(objects, 1):
        table += f"{len(text):010} 00000 n \n"
        text += f"{number} 0 obj\n{body}\nendobj\n"
    size = len(objects) + 1
    trailer = f"trailer\n<< /Size {size} /Root 1 0 R >>\nstartxref\n{len(text)}\n%%EOF\n"
    return f"{text}xref\n0 {size}\n{table}{trailer}".encode()


def stream(content, entries=""):
    return f"<< /Length {len(content)} {entries} >>\nstream\n{content}\nendstream"


def message(*attachments):
    """Each attachment is (file name, content), with options of `add_attachment` as an optional third."""
    mail = EmailMessage()
    mail["From"], mail["To"], mail["Subject"] = "Zoë <zoe@example.org>", "post@example.com", "Überweisung"
    mail.set_content("See the scan.")
    for name, content, *options in attachments:
        kind = {"maintype": "application", "subtype": "octet-stream"}
        mail.add_attachment(content, filename=name, **kind | dict(*options))
    return mail


def numbers_in(data):
    return [number_of(page) for page in read_pages(data)]


def refusal_of(data):
    with pytest.raises(InputError) as caught:
        list(read_pages(data))
    return caught.value
