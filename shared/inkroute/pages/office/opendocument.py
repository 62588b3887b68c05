"""OpenDocument texts, sheets and slides, as they read with their tracked changes accepted.

odfdo was tried: it loses headers, footers and the text in shapes, and gives out hidden text.
"""

import base64
import re
from collections.abc import Iterable, Iterator
from itertools import chain
from xml.etree.ElementTree import Element

from inkroute.pages.office.draft import Draft
from inkroute.pages.office.layout import USUAL_POINTS, Align, Block, PageBreak, Paragraph, aligned, points_in
from inkroute.pages.office.package import Package, hidden_styles
from inkroute.pages.office.safe_xml import attribute
from inkroute.pages.wrappers.members import encrypted

_NOT_SHOWN = {"tracked-changes", "note-citation", "content-validations", "binary-data"}
_CHARACTERS = {"tab": "\t", "line-break": "\n", "s": " "}
_ALIGN: dict[str, Align] = {"center": "center", "right": "right", "end": "right"}
_RIGHT_HALF = 250
_CELL_POINTS = 9


def read_opendocument(package: Package, draft: Draft) -> None:
    if b"encryption-data" in package.data("META-INF/manifest.xml"):
        raise encrypted("OpenDocument file")
    content = package.xml("content.xml")
    shared = package.xml("styles.xml") if "styles.xml" in package else Element("")
    margins, text = _Text(package, draft, shared), _Text(package, draft, shared, content)
    draft.in_margin = True
    pages = list(shared.iter("master-page"))
    if content.find("body/spreadsheet") is not None:
        # A sheet always has unused page styles, whose margins hold placeholders.
        used = {style.get("master-page-name") for style in content.iter("style")}
        pages = [page for page in pages if page.get("name") in used]
    for page in pages:
        for margin in sorted(page, key=lambda each: not each.tag.endswith("first")):
            blocks = draft.body if margin.tag.startswith("header") else draft.foot
            if margin.tag.startswith(("header", "footer")) and margin.get("display") != "false":
                blocks += [block for block in margins.blocks(margin) if block not in blocks[:200]]
    draft.in_margin = False
    for body in content.iterfind("body"):
        draft.body += [Paragraph(""), *text.blocks(body)]
    draft.body += text.notes


class _Text:
    def __init__(self, package: Package, draft: Draft, *roots: Element) -> None:
        self._package, self._draft = package, draft
        self._styles = styles = {each.get("name", ""): each for root in roots for each in root.iter("style")}
        displays = {name: attribute(each, "text-properties", "display") for name, each in styles.items()}
        self._hidden = hidden_styles(
            {name: display == "none" for name, display in displays.items() if display},
            {name: each.get("parent-style-name", "") for name, each in styles.items()},
        )
        self._points = _CELL_POINTS if roots[-1].find("body/spreadsheet") is not None else USUAL_POINTS
        self.notes: list[Block] = []

    def blocks(self, parent: Element) -> Iterator[Block]:
        for each in parent:
            yield from self._block(each)

    def _block(self, element: Element) -> Iterator[Block]:
        if self._is_hidden(element):
            return
        if self._style(element, "paragraph", "break-before") == "page":
            yield PageBreak()
        if element.tag in ("p", "h"):
            yield from self._paragraph(element)
        elif element.tag == "table":
            yield from chain.from_iterable(map(self.blocks, element.iterfind("shapes")))
            yield from (self._draft.table(self._rows(element)), Paragraph(""))
        elif element.tag == "frame":
            yield from self._frame(element)
        elif element.tag in ("annotation", "note-body"):
            self.notes += [Paragraph("\nComment:" * (element.tag == "annotation")), *self.blocks(element)]
        elif element.tag == "forms":
            values = filter(None, (each.get("current-value") for each in element.iter()))
            self.notes += map(self._draft.paragraph, values)
        else:
            yield from self.blocks(element)

    def _style(self, element: Element, family: str, name: str) -> str:
        style = self._styles.get(element.get("style-name", ""))
        return "" if style is None else attribute(style, f"{family}-properties", name)

    def _is_hidden(self, element: Element) -> bool:
        return (
            element.tag in _NOT_SHOWN
            or element.get("display") == "none"
            or element.get("is-hidden") == "true"
            or element.get("style-name") in self._hidden
            or self._style(element, "table", "display") == "false"
        )

    def _paragraph(self, paragraph: Element) -> Iterator[Block]:
        points = points_in(self._style(paragraph, "text", "font-size")) or self._points
        align = _ALIGN.get(self._style(paragraph, "paragraph", "text-align"), "left")
        pieces = list(self._pieces(paragraph))
        yield from (piece for piece in pieces if not isinstance(piece, str))
        yield self._draft.paragraph("".join(each for each in pieces if isinstance(each, str)), points, align)

    def _pieces(self, parent: Element) -> Iterator[str | Block]:
        yield re.sub(r"\s+", " ", parent.text or "")
        for each in parent:
            if each.tag in _CHARACTERS:
                yield _CHARACTERS[each.tag] * min(int(each.get("c", 1)), 3)
            elif each.tag in ("p", "frame", "annotation", "note-body"):
                yield from self._block(each)
            elif not self._is_hidden(each):
                yield from self._pieces(each)
            yield re.sub(r"\s+", " ", each.tail or "")

    def _frame(self, frame: Element) -> Iterator[Block]:
        """Its pictures are forms of one picture, or of its object."""
        size = points_in(frame.get("width", "")), points_in(frame.get("height", ""))
        side: Align = "right" if points_in(frame.get("x", "")) > _RIGHT_HALF else "left"
        for each in frame:
            if each.tag in ("object", "object-ole"):
                self._package.embed(each.get("href", "").removeprefix("./"))
            elif each.tag in ("text-box", "table"):
                yield from aligned(self._block(each), side)
        for picture in frame.findall("image")[-1:]:
            data = self._package.data(picture.get("href", "").removeprefix("./"))
            data = data or base64.b64decode(picture.findtext("binary-data", ""))
            yield from self._draft.figure(data, size, side)

    def _rows(self, parent: Element) -> Iterator[dict[int, list[Block]]]:
        for each in parent:
            if each.tag == "table-row":
                if cells := self._cells(each):
                    yield from [cells] * self._repeats(each, "number-rows-repeated", cells.values())
            elif each.tag != "shapes":
                yield from self._rows(each)

    def _cells(self, row: Element) -> dict[int, list[Block]]:
        cells: dict[int, list[Block]] = {}
        column = 0
        for cell in row:
            if cell.tag == "table-cell" and (blocks := list(self.blocks(cell))):
                times = self._repeats(cell, "number-columns-repeated", [blocks])
                cells |= dict.fromkeys(range(column, column + times), blocks)
            column += int(cell.get("number-columns-repeated", 1))
        return cells

    def _repeats(self, element: Element, name: str, cells: Iterable[list[Block]]) -> int:
        """How often a row or a cell stands. Each copy counts against the limits, and only text is copied."""
        times = max(int(element.get(name, 1)), 1)
        for block in chain.from_iterable(cells) if times > 1 else ():
            if not isinstance(block, Paragraph):
                return 1
            self._draft.budget.count("characters", (times - 1) * (len(block.text) + 1))
        return times
