"""Pairing an electronic invoice with the PDF that shows it: one that it lies in, holds, or came with."""

import re
from collections.abc import Mapping
from functools import cache
from typing import TYPE_CHECKING, NamedTuple

from inkroute.common.strings import shows_amount
from inkroute.pages.document import Document

if TYPE_CHECKING:
    from inkroute.pages.pdf.rendering import Pdf

_MOST_PDFS = 50


class Invoice(NamedTuple):
    """`pages` are set from its XML. `pdfs` are those of its message, and `host` the one that it lies in."""

    pages: Document
    stated: Mapping[str, str]
    pdfs: "list[Pdf]"
    host: "Pdf | None"


def pair(invoices: list[Invoice]) -> tuple[dict[Document, Mapping[str, str]], dict[Document, Document]]:
    """What each scan states, and the invoices' own pages that are needless, each with the PDF that shows it.

    A PDF that stands for an invoice also states its number of `pages`, for the gate to compare them with the
    XML; and a `rival`, if a second XML for it asks for something else.
    """
    stated: dict[Document, Mapping[str, str]] = {}
    needless: dict[Document, Document] = {}
    text_of = cache(_text_of)
    for invoice in sorted(invoices, key=lambda each: each.host is None):
        own = stated[invoice.pages] = invoice.stated
        number = re.compile(rf"(?<![\w.,/-]){re.escape(own.get('number', ''))}(?![.,/-]?\w)")
        showing = (
            pdf for pdf in invoice.pdfs[:_MOST_PDFS] if "number" in own and number.search(text_of(pdf))
        )
        pdf = invoice.host or next(showing, None)
        if pdf is None:
            continue
        first = stated.setdefault(pdf, {**own, "pages": str(len(pdf))})
        if first.get("number") != own.get("number"):
            continue
        if any(
            first[key] != own[key] for key in ("total", "payable", "accounts") if key in first and key in own
        ):
            stated[pdf] = {**first, "rival": own.get("number", "")}
        elif invoice.host or "total" not in own or shows_amount(text_of(pdf), own["total"]):
            needless[invoice.pages] = pdf
    return stated, needless


def _text_of(pdf: "Pdf") -> str:
    """Of its first two pages and its last."""
    return pdf.text(*sorted({0, min(1, len(pdf) - 1), len(pdf) - 1}))
