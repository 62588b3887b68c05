"""Rich Text Format (RTF 1.9), as it reads with its tracked changes accepted.

striprtf was tried: it loses headers, footers, notes and text boxes, and gives out deleted and hidden text.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from inkroute.pages import limits
from inkroute.pages.document import truncated
from inkroute.pages.office.draft import Draft
from inkroute.pages.office.layout import USUAL_POINTS, Align, Block, PageBreak, Paragraph

_TOKEN = re.compile(
    rb"\\([a-zA-Z]{1,32})(-?\d{1,10})? ?|\\'([0-9a-fA-F]{2})|\\(.)|([{}])|([^\\{}]+)", re.DOTALL
)
_NOT_SHOWN = {
    "colortbl",
    "stylesheet",
    "info",
    "nonshppict",
    "shprslt",
    "nonesttables",
    "fldinst",
    "xe",
    "tc",
}
_SHOWN_THOUGH_OPTIONAL = {"shppict", "shpinst", "annotation", "footnote", "do", "nesttableprops", "objdata"}
_CHARACTERS = {"tab": "\t", "line": "\n", "nestcell": "\t", "nestrow": "\n"}
_CHARACTERS |= {"emdash": "\u2014", "endash": "\u2013", "bullet": "•", "emspace": " ", "enspace": " "}
_CHARACTERS |= {"lquote": "\u2018", "rquote": "\u2019", "ldblquote": "\u201c", "rdblquote": "\u201d"}
_CHARACTERS |= {"\\": "\\", "{": "{", "}": "}", "~": " ", "_": "-", "-": "", "*": ""}
_TARGETS = {"fonttbl": "fonts", "pict": "picture", "sn": "name", "sv": "value"}
"""The last two are of a shape's property."""
_WORD_ART = b"gtextUNICODE"
_CODE_PAGES = {77: "mac_roman", 128: "cp932", 129: "cp949", 134: "cp936", 136: "cp950", 161: "cp1253"}
_CODE_PAGES |= {162: "cp1254", 163: "cp1258", 177: "cp1255", 178: "cp1256", 186: "cp1257", 204: "cp1251"}
_CODE_PAGES |= {0: "cp1252", 222: "cp874", 238: "cp1250"}
"""By a font's `\\fcharset`."""
_ALIGN: dict[str, Align] = {"ql": "left", "qj": "left", "qc": "center", "qr": "right"}
_TWIPS_A_POINT = 20


@dataclass
class _Story:
    """The body, a header, a footer, a note or a text box, while it is written."""

    blocks: list[Block]
    words: list[str] = field(default_factory=list)
    points: float = USUAL_POINTS
    cell: list[Block] = field(default_factory=list)
    row: list[list[Block]] = field(default_factory=list)
    rows: list[list[list[Block]]] = field(default_factory=list)


@dataclass
class _State:
    """What holds until its group ends. `target` is "text", "nothing", or one of `_TARGETS`."""

    story: _Story
    target: str = "text"
    font: int = 0
    points: float = USUAL_POINTS
    align: Align = "left"
    in_table: bool = False
    is_hidden: bool = False
    is_deleted: bool = False
    fallback: int = 1
    """How many bytes stand in for the Unicode character before them."""


def read_rtf(data: bytes, draft: Draft) -> None:
    limits.check_bytes(len(data), limits.MAX_MARKUP_BYTES)
    draft.budget.count("tags and attributes", data.count(b"\\") + data.count(b"{"))
    _Reader(draft).read(data)


def _tokens(data: bytes) -> Iterator[tuple[str, int | None, bytes]]:
    """Each is a control word with its number, or else a brace, "hex", "bin" or "text" with its bytes."""
    at = 0
    while found := _TOKEN.match(data, at):
        word, number, byte, symbol, brace, text = found.groups()
        at = found.end()
        if word == b"bin":
            yield "bin", None, data[at : (at := at + max(int(number or 0), 0))]
        elif word or symbol:
            name = (word or symbol).decode("latin-1")
            yield "\\par" if name in "\r\n" else f"\\{name}", int(number) if number else None, b""
        elif brace:
            yield brace.decode(), None, b""
        else:
            yield "text", None, bytes.fromhex(byte.decode()) if byte else text.translate(None, b"\r\n")


class _Reader:
    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        self._head: list[Block] = []
        self._notes: list[Block] = []
        self._state = _State(_Story(draft.body))
        self._code_page, self._default_font = "cp1252", 0
        self._fonts: dict[int, str] = {}
        self._bytes, self._to_skip, self._is_optional = bytearray(), 0, False
        self._picture: dict[str, int] = {}
        self._property = b""

    def read(self, data: bytes) -> None:
        outer: list[_State] = []
        for kind, number, text in _tokens(data):
            if kind in ("text", "bin"):
                self._take(text.hex().encode() if kind == "bin" else text)
                continue
            if self._state.target != "picture":
                self._write_bytes()
            if kind == "{":
                outer.append(self._state)
                self._state, self._to_skip = replace(self._state), 0
                self._state.target = "nothing" if self._state.target == "picture" else self._state.target
            elif kind == "}":
                self._close(outer.pop(), is_last=not outer)
                if not outer:
                    self._draft.body[:] = [*self._head, Paragraph(""), *self._draft.body, *self._notes]
                    return
            elif self._state.target != "nothing":
                self._control(kind[1:], number)
        raise truncated("RTF")

    def _take(self, data: bytes) -> None:
        if self._state.target in ("text", "picture"):
            self._bytes += data[self._to_skip :]
        elif self._state.target == "name":
            self._property = data.strip()
        self._to_skip = max(self._to_skip - len(data), 0)

    def _close(self, outer: _State, is_last: bool) -> None:
        state = self._state
        if state.target == "picture":
            self._add_picture()
        if is_last or state.story is not outer.story:
            state.in_table = False
            self._end_paragraph()
        self._state, self._to_skip = outer, 0

    def _control(self, word: str, number: int | None) -> None:
        state, was_optional = self._state, self._is_optional
        self._is_optional = word == "*"
        if word in _NOT_SHOWN or (was_optional and word not in _SHOWN_THOUGH_OPTIONAL):
            state.target = "nothing"
        elif state.target == "picture":
            self._picture[word] = number or 0
        elif word in _CHARACTERS:
            self._write(_CHARACTERS[word])
        elif word == "u":
            self._write(chr((number or 0) % 65_536))
            self._to_skip = state.fallback
        elif not (self._begin(word) or self._end(word)):
            self._format(word, number)

    def _begin(self, word: str) -> bool:
        state = self._state
        if margin := re.fullmatch("(header|footer)[lrf]?", word):
            blocks = self._head if margin[1] == "header" else self._draft.foot
        elif word in ("footnote", "annotation"):
            blocks = self._notes
            blocks.append(Paragraph("\nComment:" * (word == "annotation")))
        elif word in ("shptxt", "dptxbxtext") or (word == "sv" and self._property == _WORD_ART):
            blocks = state.story.blocks
        elif word == "objdata":
            self._draft.unread.add("an object")
            state.target = "nothing"
            return True
        elif word in _TARGETS:
            state.target, self._picture = _TARGETS[word], {}
            return True
        else:
            return False
        state.story, state.in_table = _Story(blocks), False
        return True

    def _end(self, word: str) -> bool:
        story = self._state.story
        if word == "pagebb":
            story.blocks.append(PageBreak())
        elif word in ("par", "sect", "page"):
            self._end_paragraph()
            story.blocks += [PageBreak()] * (word == "page")
        elif word == "cell":
            self._state.in_table = True
            self._end_paragraph()
            story.row.append(story.cell)
            story.cell = []
        elif word == "row":
            story.rows.append(story.row)
            story.row = []
        else:
            return False
        return True

    def _format(self, word: str, number: int | None) -> None:
        state = self._state
        match word:
            case "ansicpg" if number:
                self._code_page = {65001: "utf-8", 10000: "mac_roman"}.get(number, f"cp{number}")
            case "deff":
                state.font = self._default_font = number or 0
            case "f":
                state.font = number or 0
            case "fcharset" if number in _CODE_PAGES:
                self._fonts[state.font] = _CODE_PAGES[number]
            case "fs":
                state.points = (number or 0) / 2
            case "uc":
                state.fallback = number or 0
            case "intbl":
                state.in_table = True
            case "v":
                state.is_hidden = number != 0
            case "deleted":
                state.is_deleted = number != 0
            case "pard":
                state.align, state.in_table = "left", False
            case "plain":
                state.font, state.points = self._default_font, USUAL_POINTS
                state.is_hidden = state.is_deleted = False
            case _:
                state.align = _ALIGN.get(word, state.align)

    def _write_bytes(self) -> None:
        if self._bytes and self._state.target == "text":
            self._write(self._bytes.decode(self._fonts.get(self._state.font, self._code_page), "replace"))
            self._bytes.clear()

    def _write(self, text: str) -> None:
        state = self._state
        if text and state.target == "text" and not (state.is_hidden or state.is_deleted):
            state.story.points = state.story.points if state.story.words else state.points
            state.story.words.append(text)

    def _end_paragraph(self) -> None:
        story = self._state.story
        # A character past U+FFFF is written as two halves.
        text = "".join(story.words).encode("utf-16", "surrogatepass").decode("utf-16", "replace")
        self._add([self._draft.paragraph(text, story.points, self._state.align)])
        story.words = []

    def _add_picture(self) -> None:
        state, stated = self._state, self._picture
        width, height = (
            stated.get(goal, 0) * stated.get(scale, 100) / 100 / _TWIPS_A_POINT
            for goal, scale in (("picwgoal", "picscalex"), ("pichgoal", "picscaley"))
        )
        data, self._bytes = bytes.fromhex(self._bytes.decode()), bytearray()
        self._draft.in_margin = state.story.blocks is self._head or state.story.blocks is self._draft.foot
        if not (state.is_hidden or state.is_deleted):
            self._add(self._draft.figure(data, (width, height), state.align))

    def _add(self, blocks: list[Block]) -> None:
        story = self._state.story
        if self._state.in_table:
            story.cell += blocks
            return
        if rows := list(filter(None, [*story.rows, [*story.row, *filter(None, [story.cell])]])):
            story.blocks.append(self._draft.table(dict(enumerate(row)) for row in rows))
            story.rows, story.row, story.cell = [], [], []
        story.blocks += blocks
