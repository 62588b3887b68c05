"""A message's text as plain text, whether it was sent so or as HTML. Nothing is fetched or run.

html2text and inscriptis were tried: both give out hidden text, and neither marks a signature.
"""

import re
import unicodedata
from collections.abc import Mapping

from inkroute.common.strings import printable
from inkroute.pages.mail.links import service_of

MOST_CHARACTERS = 200_000
_MOST_MARKUP = 4 * 1024**2
"""Bytes of HTML, without the pictures that are written into it."""
CUT = "\n[The rest of this text was not read.]"

_WIDER = {
    **dict.fromkeys(("iso-8859-1", "latin1", "latin-1"), "cp1252"),
    **dict.fromkeys(("gb2312", "gbk", "x-gbk"), "gb18030"),
    **dict.fromkeys(("ks_c_5601-1987", "euc-kr"), "cp949"),
    **dict.fromkeys(("shift_jis", "x-sjis", "windows-31j"), "cp932"),
    **{"iso-8859-9": "cp1254", "iso-8859-8-i": "iso8859-8", "windows-874": "cp874", "tis-620": "cp874"},
    "unicode-1-1-utf-7": "utf-7",
}
"""Mailers name a character set and use its superset, as browsers expect (WHATWG Encoding)."""
_META_CHARSET = re.compile(rb"""(?i)<meta[^>]{1,200}?charset=["']?([\w-]{1,40})""")
_WRITTEN_IN = re.compile(rb"(?i);base64,[a-z0-9+/=%\s]{200,}+")
_CODED_FILE = re.compile(r"(?ms)^begin(-base64)? [0-7]{3,4} \S[^\n]*\n[!-z]{16}.*?(^(end|====)$|\Z)")
_PICTURE_NOTE = re.compile(r"\[(cid|image):[^\]\n]{0,200}\]")
_INVISIBLE = re.compile("[\xad\u034f\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff\ufffc]")

_UNSEEN = frozenset({"title", "style", "script", "template", "xml"})
_LINES = frozenset({"div", "li", "tr", "dt", "dd", "address", "section", "header", "footer", "center"})
_PARAGRAPHS = frozenset(
    {"p", "table", "ul", "ol", "hr", "pre", "blockquote", *(f"h{n}" for n in range(1, 7))}
)
_HIDDEN = re.compile(r"(?i)display\s*:\s*none|visibility\s*:\s*hidden")
_SIGNATURE = re.compile(r"(?i)\b(gmail_signature|moz-signature|(x_)?signature|applemailsignature)(?![\w-])")
_DEEPEST_QUOTE = 5


def from_plain(data: bytes, charset: str | None, flowed: bool = False, delete_space: bool = False) -> str:
    """`flowed` and `delete_space` are the parameters of RFC 3676."""
    most = 4 * MOST_CHARACTERS
    text = _CODED_FILE.sub("", re.sub(r"\r\n?", "\n", _decoded(data[:most], charset)))
    is_cut = len(data) > most and not re.search(rb"(?m)^begin(-base64)? [0-7]{3,4} ", data[:most])
    return tidy(_unflowed(text, delete_space) if flowed else text, is_cut)


def from_html(data: bytes, charset: str | None) -> str:
    """What a reader sees. Quotations and signatures are marked as plain text marks them."""
    from lxml import etree

    data = _WRITTEN_IN.sub(b"", data)
    if not charset and (meta := _META_CHARSET.search(data, 0, 4096)):
        charset = meta[1].decode()
    parser = etree.HTMLParser(target=_Reader(), encoding="utf-8", huge_tree=True)
    parser.feed(_decoded(data[:_MOST_MARKUP], charset).encode(errors="replace"))
    return tidy(str(parser.close()), len(data) > _MOST_MARKUP)


def tidy(text: str, is_cut: bool = False) -> str:
    text = _INVISIBLE.sub("", _PICTURE_NOTE.sub("", unicodedata.normalize("NFC", text)))
    lines = (" ".join(line.split()) for line in text.splitlines())
    text = re.sub(r"\n{3,}", "\n\n", "\n".join("-- " if line == "--" else line for line in lines)).strip("\n")
    return printable(text[:MOST_CHARACTERS]) + CUT * (is_cut or len(text) > MOST_CHARACTERS)


def _decoded(data: bytes, charset: str | None) -> str:
    """Text that is valid UTF-8 beyond ASCII is that, whatever its label. Mail is never refused for one."""
    name = (charset or "").lower()
    if data.startswith((b"\xff\xfe", b"\xfe\xff")):
        return data.decode("utf-16", "replace")
    as_utf8 = data.decode("utf-8", "replace")
    if not as_utf8.isascii() and "\ufffd" not in as_utf8[:-1]:
        return as_utf8
    try:
        return data.decode("cp1252" if name in ("", "us-ascii") else _WIDER.get(name, name), "replace")
    except (LookupError, ValueError):
        return data.decode("cp1252", "replace")


def _unflowed(text: str, delete_space: bool) -> str:
    pieces, open_at = [], None
    for line in text.split("\n"):
        marks = line[: len(line) - len(line.lstrip(">"))]
        words = line[len(marks) :].removeprefix(" ")
        if marks != open_at or words == "-- ":
            pieces.append(f"\n{marks} ")
        open_at = marks if words.endswith(" ") and words != "-- " else None
        pieces.append(words[:-1] if delete_space and open_at is not None else words)
    return "".join(pieces)


class _Reader:
    """A target for lxml's parser, which closes every element that it opens."""

    def __init__(self) -> None:
        self._lines: list[str] = []
        self._line: list[str] = []
        self._open: list[tuple[bool, bool, int, str]] = []
        self._hidden = self._quoted = self._preformatted = 0

    def start(self, tag: str, attributes: Mapping[str, str]) -> None:
        names = f"{attributes.get('class', '')} {attributes.get('id', '')}"
        hides = tag in _UNSEEN or "hidden" in attributes or bool(_HIDDEN.search(attributes.get("style", "")))
        quotes = tag == "blockquote" and (attributes.get("type") == "cite" or "quote" in names)
        # Outlook makes each line a paragraph with no space around it.
        breaks = 1 if tag in _LINES or "MsoNormal" in names else 2 if tag in _PARAGRAPHS else 0
        link = attributes.get("href", "")[:2000] if tag == "a" else ""
        self._hidden += hides
        self._break(breaks)
        if tag == "br" and not self._hidden:
            self._end_line()
        if _SIGNATURE.search(names) and breaks and not self._hidden:
            self._line.append("-- ")
            self._end_line()
        self._open.append((hides, quotes, breaks, link if link and service_of(link) else ""))
        self._quoted += quotes
        self._preformatted += tag == "pre"

    def end(self, tag: str) -> None:
        hides, quotes, breaks, link = self._open.pop()
        if link and link not in "".join(self._line[-3:]):
            self.data(f" <{link}>")
        self.data(" " * (tag in ("td", "th")))
        self._break(breaks)
        self._hidden -= hides
        self._quoted -= quotes
        self._preformatted -= tag == "pre"

    def data(self, text: str) -> None:
        if self._hidden:
            return
        *whole, rest = text.split("\n") if self._preformatted else [text.replace("\n", " ")]
        for line in whole:
            self._line.append(line)
            self._end_line()
        if self._line or rest.strip(" \t\r"):
            self._line.append(rest.replace("\r", " "))

    def close(self) -> str:
        self._break(1)
        return "\n".join(self._lines)

    def _break(self, lines: int) -> None:
        if lines and not self._hidden:
            if self._line:
                self._end_line()
            if lines > 1 and self._lines and self._lines[-1].strip("> "):
                self._end_line()

    def _end_line(self) -> None:
        line = f"{'>' * min(self._quoted, _DEEPEST_QUOTE)} {''.join(self._line).strip()}".strip()
        self._line = []
        if not (line.endswith("--") and self._lines[-1:] == [line]):
            self._lines.append(line)
