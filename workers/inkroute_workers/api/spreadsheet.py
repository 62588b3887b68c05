"""A listing as CSV in which every cell stays text."""

import csv
import io
import json
import re
from collections.abc import Iterable, Iterator

from inkroute.names import FIELDS
from inkroute_workers.api.document_json import Json

_COLUMNS = (
    *("id", "received", "source", "status", "department", "rule", "reason", "senders"),
    *("pages", "decided_by", "finished", "error", "metadata"),
    *("sender", "suggested", "delivery", "delivery_error"),
    *("sender_id", "references", "reference_details"),
    *("type", *FIELDS, "urgent", "duplicate_of"),
)
# A spreadsheet set to another separator splits a cell there, so a formula may also begin after one.
_FORMULA = re.compile(r"(^|[;\t\r\n])(?=[ \"]*[=+\-@\uff1d\uff0b\uff0d\uff20])")
_BYTE_ORDER_MARK = "\ufeff"
"""Without it Excel reads UTF-8 as a local code page."""


def documents_csv(batches: Iterable[list[Json]]) -> Iterator[str]:
    yield _BYTE_ORDER_MARK + _lines([_COLUMNS])
    for batch in batches:
        yield _lines(map(_row, batch))


def inert(cell: str) -> str:
    """With an apostrophe before whatever a spreadsheet would run as a formula. A credit's total is none."""
    return cell if re.fullmatch(r"-[0-9]+\.[0-9][0-9]", cell) else _FORMULA.sub(r"\1'", cell)


def _row(document: Json) -> list[str]:
    route, error, sender, delivery = (
        document[each] or {} for each in ("route", "error", "sender", "delivery")
    )
    details = {each["reference"]: each["details"] for each in document["references"] if each["details"]}
    cells = (
        *(document[field] for field in ("id", "created_at", "source", "status")),
        route.get("to"),
        route.get("rule"),
        "; ".join(route.get("because", ())),
        "; ".join(document["senders"]),
        *(document[field] for field in ("page_count", "decided_by", "finished_at")),
        error.get("message"),
        json.dumps(document["metadata"], ensure_ascii=False),
        sender.get("name"),
        route.get("suggested"),
        delivery.get("state"),
        delivery.get("error"),
        sender.get("id"),
        "; ".join(each["reference"] for each in document["references"]),
        json.dumps(details, ensure_ascii=False) if details else None,
        document["type"],
        *(document["fields"].get(name, {}).get("value") for name in FIELDS),
        "yes" if document["urgent"] else None,
        document["duplicate_of"],
    )
    return ["" if cell is None else inert(str(cell)) for cell in cells]


def _lines(rows: Iterable[Iterable[str]]) -> str:
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue()
