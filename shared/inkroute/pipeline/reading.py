"""Which pages are read before routing, and taking a file through the page stages in one process."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from inkroute.names import SplitMode
from inkroute.pages import read_pages
from inkroute.pipeline.pages import read_text, run_stages
from inkroute.pipeline.routing import mode_for
from inkroute.pipeline.state import Context, PageState
from inkroute.routing import Rules
from inkroute.routing.conditions import allowed_by_metadata
from inkroute.routing.mismatch import printed_invoices
from inkroute.values import MarkedPage, Page

FIRST_PAGES = 4
"""Room for an envelope, a routing slip, the cover and the page after it."""


def reading_depth(
    rules: Rules,
    metadata: Mapping[str, str],
    split: SplitMode,
    page_count: int,
    *,
    by_print: bool,
    indexing: bool,
) -> int:
    """How many pages are read before routing, counted from the front. See `pages_to_read`.

    `by_print` says that something besides the rules could name a sender or a department.
    """
    if mode_for(split, page_count) in ("check", "auto"):
        # Another sender's mail may begin on any page.
        return page_count
    possible = allowed_by_metadata(rules, metadata)
    if not (possible or by_print):
        return 0
    first = next((rule for rule in possible if rule.to), None)
    needed = indexing or any(rule.urgent and not rule.ignores_the_pages for rule in possible)
    if not needed and first and first.ignores_the_pages and (first.metadata or not by_print):
        return 0
    if split == "separators" or any(rule.text or rule.barcode or rule.tests for rule in possible):
        return page_count
    return FIRST_PAGES


def pages_to_read(with_content: Sequence[int], depth: int) -> list[int]:
    """Of the numbers of the pages with content, the first `depth` and the last; none at a depth of 0."""
    return [*with_content[:depth], *with_content[depth:][-1:]] if depth else []


def unread(pages: Sequence[MarkedPage], depth: int) -> list[int]:
    """The numbers of the pages to read that have not been read. Those of an electronic invoice always are."""
    read = {page.number for page in pages if page.text.is_read}
    due = pages_to_read([page.number for page in pages if page.has_content], depth)
    due += [page.number for _, printed in printed_invoices(pages) for page in printed if page.has_content]
    return sorted(set(due) - read)


def read_file(
    context: Context,
    file: bytes | Path,
    depth: int,
    on_page: Callable[[Page, MarkedPage], None] | None = None,
) -> tuple[MarkedPage, ...]:
    """Mark every page, and read the `pages_to_read`. Each is decoded once, and two are held at most."""
    pages: dict[int, MarkedPage] = {}
    last, with_content = None, 0
    for page in read_pages(file, layer=depth > 0):
        marked = run_stages(context, page).result()
        if depth and marked.has_content:
            with_content += 1
            if with_content <= depth:
                marked = with_text(context, page, marked)
            else:
                last = page
        pages[page.number] = marked
        if on_page:
            on_page(page, marked)
    if last:
        pages[last.number] = with_text(context, last, pages[last.number])
    for number in unread(list(pages.values()), 0):
        (page,) = read_pages(file, number, number, layer=True)
        pages[number] = with_text(context, page, pages[number])
    return tuple(pages.values())


def with_text(context: Context, page: Page, marked: MarkedPage) -> MarkedPage:
    """The text stage, for a page whose pixels are at hand."""
    state = PageState(lambda: page, marked)
    read_text(context, state)
    return state.known
