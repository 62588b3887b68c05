"""The text of a file, as `inkroute text` gives it."""

from dataclasses import dataclass
from typing import Any

from inkroute.values import MarkedPage


@dataclass(frozen=True)
class Transcript:
    """Each page has its lines and barcodes in `text`, and its seals, with their words, among its `marks`.

    `messages` are what the e-mail messages in the file say, as JSON.
    """

    source: str
    pages: tuple[MarkedPage, ...]
    messages: tuple[dict[str, Any], ...] = ()

    @property
    def text(self) -> str:
        """The lines in reading order, with a form feed between pages."""
        return "\f".join("".join(f"{line.text}\n" for line in page.text.lines) for page in self.pages)

    def to_json(self) -> dict[str, Any]:
        found = {"source": self.source, "error": None, "pages": [page_json(page) for page in self.pages]}
        return found | ({"messages": list(self.messages)} if self.messages else {})


def page_json(page: MarkedPage) -> dict[str, Any]:
    return {
        "number": page.number,
        "width": page.width,
        "height": page.height,
        "lines": [line.to_json() for line in page.text.lines],
        "seals": [{"text": mark.text, "box": list(mark.box)} for mark in page.marks if mark.text],
        "barcodes": [code.to_json() for code in page.text.barcodes],
    }
