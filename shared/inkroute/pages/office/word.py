"""Word's .docx (ECMA-376), as it reads with its tracked changes accepted; and the drawings of a sheet.

python-docx, docx2python and mammoth were tried: each loses text boxes, comments or headers, and each gives
out hidden text.
"""

import re
from collections.abc import Iterable, Iterator
from xml.etree.ElementTree import Element

from inkroute.pages.office.draft import Draft
from inkroute.pages.office.layout import USUAL_POINTS, Align, Block, PageBreak, Paragraph, aligned, points_in
from inkroute.pages.office.package import Package, hidden_styles, linked
from inkroute.pages.office.safe_xml import attribute

_NOT_SHOWN = {"del", "moveFrom", "pPr", "rPr", "sdtPr", "sectPr", "rt"}
_CHARACTERS = {"tab": "\t", "ptab": "\t", "br": "\n", "cr": "\n", "noBreakHyphen": "-"}
_ALIGN: dict[str, Align] = {"center": "center", "right": "right", "end": "right"}
_HIDDEN = "rPr/vanish"
_OFF = ("0", "false", "off")
_UNITS_A_POINT = 12_700
_RIGHT_HALF = 250 * _UNITS_A_POINT


def read_word(package: Package, main: str, draft: Draft) -> None:
    links = package.links(main)
    styles = Styles(
        style for part in linked(links, "styles") for style in package.xml(part).iterfind("style")
    )

    def margins(kind: str) -> list[Block]:
        """The first page's comes first. One that repeats another is left out."""
        first = {links[id_].part for id_ in firsts if id_ in links}
        parts = sorted(linked(links, kind), key=lambda part: part not in first)
        found = [Story(package, part, draft, styles).read() for part in parts]
        return [block for n, blocks in enumerate(found) if blocks not in found[:n] for block in blocks]

    root = package.xml(main)
    firsts = [each.get("id", "") for each in root.iterfind(".//sectPr/*[@type='first']")]
    draft.in_margin = True
    draft.body, draft.foot = margins("header"), margins("footer")
    draft.in_margin = False
    draft.body += [Paragraph(""), *Story(package, main, draft, styles).blocks(root)]
    for part in linked(links, "footnotes", "endnotes", "comments"):
        story = Story(package, part, draft, styles)
        for note in package.xml(part):
            if note.get("type", "normal") == "normal" and (blocks := list(story.blocks(note))):
                draft.body += [Paragraph("\nComment:" if note.tag == "comment" else ""), *blocks]


class Styles:
    def __init__(self, styles: Iterable[Element] = ()) -> None:
        self._styles = by_id = {style.get("styleId", ""): style for style in styles}
        hides = {id_: _is_on(each, _HIDDEN) for id_, each in by_id.items() if each.find(_HIDDEN) is not None}
        self._hidden = hidden_styles(hides, {id_: attribute(by_id[id_], "basedOn", "val") for id_ in by_id})

    def of(self, paragraph: Element) -> Element:
        return self._styles.get(attribute(paragraph, "pPr/pStyle", "val"), paragraph)

    def hide(self, run: Element, paragraph: Element) -> bool:
        """A run's own setting wins. Otherwise each of the two styles toggles it (ECMA-376, 17.7.3)."""
        if run.find(_HIDDEN) is not None:
            return _is_on(run, _HIDDEN)
        own, outer = attribute(run, "rPr/rStyle", "val"), attribute(paragraph, "pPr/pStyle", "val")
        return (own in self._hidden) != (outer in self._hidden)


class Story:
    """One part that holds paragraphs, tables and drawings."""

    def __init__(self, package: Package, part: str, draft: Draft, styles: Styles | None = None) -> None:
        self._package, self._part, self._draft = package, part, draft
        self._styles, self._links = styles or Styles(), package.links(part)

    def read(self) -> list[Block]:
        return list(self.blocks(self._package.xml(self._part)))

    def blocks(self, parent: Element, size: tuple[float, float] = (0, 0)) -> Iterator[Block]:
        """`size` is that of the drawing which holds them."""
        for each in _shown(parent):
            if each.tag == "p":
                yield from self._paragraph(each)
            elif each.tag == "tbl":
                rows = (row for row in _within(each, "tr") if row.find("trPr/del") is None)
                yield self._draft.table(map(self._cells, rows))
            elif each.tag in ("blip", "imagedata"):
                yield from self._draft.figure(self._package.data(self._target(each, "embed", "id")), size)
            elif each.tag == "textpath" and (word_art := each.get("string")):
                yield self._draft.paragraph(word_art)
            elif each.tag in ("OLEObject", "altChunk"):
                self._package.embed(self._target(each, "id"))
            elif each.tag in ("chart", "relIds") and (part := self._target(each, "id", "dm")):
                words = (text.text for text in self._package.xml(part).iter() if text.tag in ("t", "v"))
                yield self._draft.paragraph(" ".join(filter(None, words)))
            else:
                yield from self.blocks(each, _size(each) or size)

    def _target(self, element: Element, *names: str) -> str:
        return next(
            (self._links[id_].part for name in names if (id_ := element.get(name)) in self._links), ""
        )

    def _cells(self, row: Element) -> dict[int, list[Block]]:
        cells, column = {}, 0
        for cell in _within(row, "tc"):
            cells[column] = list(self.blocks(cell))
            column += int(attribute(cell, "tcPr/gridSpan", "val") or 1)
        return cells

    def _paragraph(self, paragraph: Element) -> Iterator[Block]:
        style = self._styles.of(paragraph)
        align = _ALIGN.get(attribute(paragraph, "pPr/jc", "val") or attribute(style, "pPr/jc", "val"), "left")
        halves = attribute(paragraph, "r/rPr/sz", "val") or attribute(style, "rPr/sz", "val")
        points = int(halves) / 2 if halves.isdecimal() else USUAL_POINTS
        if _is_on(paragraph, "pPr/pageBreakBefore"):
            yield PageBreak()
        words: list[str] = []
        beside: list[Block] = []
        for piece in self._pieces(paragraph, paragraph, align):
            if isinstance(piece, str):
                words.append(piece)
            elif isinstance(piece, PageBreak):
                yield from (*beside, self._draft.paragraph("".join(words), points, align), piece)
                words, beside = [], []
            else:
                beside.append(piece)
        yield from (*beside, self._draft.paragraph("".join(words), points, align))

    def _pieces(self, parent: Element, paragraph: Element, align: Align) -> Iterator[str | Block]:
        for each in _shown(parent):
            if each.tag == "r" and self._styles.hide(each, paragraph):
                continue
            if each.tag == "t":
                yield each.text or ""
            elif each.tag in _CHARACTERS:
                yield PageBreak() if each.get("type") == "page" else _CHARACTERS[each.tag]
            elif each.tag == "checkBox":
                state = "checked" if each.find("checked") is not None else "default"
                yield "[X] " if _is_on(each, state) else "[ ] "
            elif each.tag == "ddList":
                choices = [entry.get("val", "") for entry in each.iterfind("listEntry")]
                yield from choices[int(attribute(each, "result", "val") or 0) :][:1]
            elif each.tag in ("drawing", "pict", "object"):
                yield from aligned(self.blocks(each), _side(each) or align)
            else:
                yield from self._pieces(each, paragraph, align)


def _shown(parent: Element) -> Iterator[Element]:
    """Of several forms of the same content, the first."""
    for each in parent[:1] if parent.tag == "AlternateContent" else parent:
        if each.tag not in _NOT_SHOWN:
            yield each


def _within(parent: Element, tag: str) -> Iterator[Element]:
    """Rows and cells may be wrapped in content controls."""
    for each in _shown(parent):
        yield from [each] if each.tag == tag else _within(each, tag)


def _is_on(element: Element, path: str) -> bool:
    return (found := element.find(path)) is not None and found.get("val") not in _OFF


def _size(shape: Element) -> tuple[float, float] | None:
    for path in ("extent", "spPr/xfrm/ext", "ext"):
        if across := attribute(shape, path, "cx"):
            return int(across) / _UNITS_A_POINT, int(attribute(shape, path, "cy")) / _UNITS_A_POINT
    style = dict(re.findall(r"([\w-]{1,20}):([^;]*)", shape.get("style", "")))
    return (points_in(style["width"]), points_in(style.get("height", ""))) if "width" in style else None


def _side(drawing: Element) -> Align | None:
    """Where a floating picture or text box stands across the page."""
    offset = drawing.findtext("anchor/positionH/posOffset", "")
    if offset.isdecimal() and int(offset) > _RIGHT_HALF:
        return "right"
    return _ALIGN.get(drawing.findtext("anchor/positionH/align", ""))
