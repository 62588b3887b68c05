"""The JSON lines about mail, as rows for people."""

from collections.abc import Iterator

from inkroute_workers.cli.output import Line

MAIL_COLUMNS = ("File", "Marks", "Goes to", "Why")


def mail_rows(line: Line) -> Iterator[tuple[str, str, str]]:
    pages, route = line["pages"], line["route"]
    marks = [
        f"{mark['kind']}: {sender(mark)}" + (f", page {page['number']}" if len(pages) > 1 else "")
        for page in pages
        for mark in page["marks"]
    ]
    yield "\n".join(marks) or "none", route["to"], "\n".join(route["because"])


def sender(naming: Line) -> str:
    return scored(naming["match"]) if naming["match"] else "unknown"


def scored(candidate: Line) -> str:
    return f"{candidate['name']} ({candidate['score']:.2f})"
