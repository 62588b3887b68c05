"""Reading the type and the fields of a document."""

from collections.abc import Sequence

from inkroute.names import FIELDS
from inkroute.values import Extraction, Field, MarkedPage


def extract(pages: Sequence[MarkedPage]) -> Extraction:
    """What the first of these pages to state anything states."""
    page = next((page for page in pages if page.stated), None)
    if page is None:
        return Extraction()
    fields = {name: Field(page.stated[name], page.number) for name in FIELDS if name in page.stated}
    return Extraction(page.stated.get("type"), fields)
