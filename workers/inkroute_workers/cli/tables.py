"""The JSON lines about mail, as rows for people."""

from collections.abc import Iterator

from inkroute_workers.cli.output import Line

MAIL_COLUMNS = ("File", "Marks", "Goes to", "Why")


def mail_rows(line: Line) -> Iterator[tuple[str, str, str]]:
    """A row for the document, or one for each part of a stack."""
    for part in line.get("parts") or [None]:
        pages = [page for page in line["pages"] if not part or page["number"] in part["pages"]]
        marks = [
            f"{mark['kind']}: {sender(mark)}" + (f", page {page['number']}" if len(line["pages"]) > 1 else "")
            for page in pages
            for mark in page["marks"]
        ]
        route = (part or line)["route"] or {"to": "failed", "because": []}
        span = [f"pages {part['pages'][0]} to {part['pages'][-1]}"] if part else []
        yield (
            "\n".join(marks) or "none",
            route["to"],
            "\n".join([*span, *route["because"], *_fields(part or line)]),
        )


def _fields(mail: Line) -> Iterator[str]:
    said = [f"{name} {each['value']}" for name, each in mail.get("fields", {}).items()]
    if mail.get("urgent"):
        yield "urgent"
    if said:
        yield f"{mail['type'] or 'fields'}: {', '.join(said)}"


def sender(naming: Line) -> str:
    return scored(naming["match"]) if naming["match"] else "unknown"


def scored(candidate: Line) -> str:
    return f"{candidate['name']} ({candidate['score']:.2f})"
