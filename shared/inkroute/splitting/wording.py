"""What the words at the top and the foot of a page say about its place in a document.

The phrases are those of ordinary mail in English, German, French, Spanish, Italian, Dutch and Portuguese.
None belongs to one sender or one form.
"""

import math
import re
from dataclasses import dataclass

from inkroute.splitting.keywords import corrected
from inkroute.splitting.numbering import PageNumber, page_number
from inkroute.text.folding import fold
from inkroute.text.zones import Zone, lines_in, upright, upright_size
from inkroute.values import MarkedPage

_LEAST_SCORE = 0.7
_HEAD = 0.2
_SHORT = 45
_PROSE_WORDS = 8

_MONTH = (
    r"(?:jan|feb|fev|mar|apr|avr|abr|may|mai|mei|mag|jun|juin|giu|jul|juil|lug|aug|aou|ago|sep|set|oct|"
    r"okt|ott|out|nov|dec|dez|dic|ene|gen)[a-z]{0,7}"
)
_DATE = re.compile(
    rf"\b{_MONTH}\.? ?\d{{1,2}}(?:st|nd|rd|th)?[,. ]+\d{{4}}|"
    rf"\b\d{{1,2}}(?:th)?[. -]*(?:de )?{_MONTH}[,. -]*(?:de )?\d{{2,4}}"
    r"|(?<![\d.])\d{1,2}[./-]\d{1,2}[./-](?:\d{4}|\d{2})|\b\d{4}[./-]\d{2}[./-]\d{2}"
)
_PHRASES = {
    "salutation": r"^\W*(d[eoc][aeso]r\b|gentlemen\b|sirs?:|ladies and|to whom it|sehr geehrte|liebe[rs]? |"
    r"guten tag|hallo\b|hello\b|chere?s? |(madame|monsieur|messieurs)(,|$)|estimad[oa]|muy senor|"
    r"gentil[ei] |egregi[oa]|geachte|beste |prezad[oa])",
    "to_or_from": r"^\W*((bill(ed)?|ship|sold|remit|deliver) )?(to|from|an|von|para|aan|attn|"
    r"attention) ?([:;]|$)",
    "person": r"^\W*(mr|mrs|ms|miss|dr|messrs|herrn?|frau|mme|sra?)\b",
    "subject": r"^\W*(re|ref|subject|subj|betreff|betr|objet|asunto|oggetto|betreft|assunto) ?([:;.]|$)",
    "date_label": r"\b(date|datum|fecha|data) ?(:|$)",
    "postcode": r"[a-z][.,]* ?\d{5}(-\d{4})?\W*$|(^|[,|] )([a-z]{1,2}-)?\d{4,5} [a-z]{3}|"
    r"\b[a-z]{1,2}\d[a-z\d]? \d[a-z]{2}\b",
    "street": r"\b(street|avenue|ave|road|suite|box|boulevard|blvd|drive|plaza|rue|calle|postfach|postbus)\b|"
    r"(strasse|str\.|straat|weg|platz) ?\d",
    "contact": r"www\.|\w@\w|\b(tel|telefon|telefono|telephone|phone|fax|facsimile|telex)\b|\(\d{3}\) ?\d{3}",
    "organisation": r"\b(inc|incorporated|corporation|corp|company|ltd|limited|llc|llp|gmbh|ag|plc|s\.a|b\.v|"
    r"department|institute|university|association|bank)\b",
    "title": r"\b(memorandum|memo|correspondence|invoice|receipt|statement|order|agreement|contract|"
    r"report|notice|application|certificate|quotation|reminder|confirmation|form|rechnung|quittung|"
    r"angebot|mahnung|vertrag|lieferschein|bescheid|facture|devis|contrat|factura|fattura|factuur|fatura)\b",
    "reference": r"\b(no|nr|number|nummer|numero|id)\b\W*\w*\d{3}|# ?\w*\d{3}|nummer\b",
    "annex": r"^\W*(exhibit|appendix|attachment|annexe?|anexo|allegato|bijlage|anlage|anhang|schedule|"
    r"supplement|addendum|table|figure|fig|tabelle)\b|terms (and|&) conditions|geschaftsbedingungen|"
    r"conditions generales",
    "continued": r"\bcontinu(ed|ation)\b|\bcont.?d\b|\(cont\b|fortsetzung|ubertrag|(carried|brought) forward|"
    r"\(suite\)|a reporter|vervolg|turn over|overleaf|bitte wenden|^\W*(more|over)\W*$|next page",
    "closing": r"sincerely|yours (very )?(truly|faithfully)|truly yours|regards\b|cordially|respectfully|"
    r"freundliche[nm]? gru|cordialement|salutations|atentamente|saluti\b|vriendelijke groet|cumprimentos",
    "copies": r"^\W*(b?cc|xc|copies|copy to|encl?s?|enclosures?|attachments?|anlagen?)\W*(:|$)|^b?cc\b",
    "total": r"\b(total|totale|totaal|amount due|balance due|summe|gesamt\w*|endbetrag)\b",
    "settled": r"\bthanks?\b|\bdanke?\b|wiedersehen|\bmerci\b|gracias|grazie|bedankt|obrigad|"
    r"\b(vat|tax|mwst|tva|iva|btw|cash|paid|payment|zahlung|visa|mastercard)\b",
    "signing": r"\b(signature|signed|unterschrift|firma|handtekening|undersigned|in witness)\b|/s/",
}
_PATTERNS = {name: re.compile(pattern) for name, pattern in _PHRASES.items()}
_IN_SHORT_LINES = ("title", "annex", "organisation")
_AT_THE_END = ("continued", "closing", "copies", "total", "settled", "signing", "contact")
_ITEM = re.compile(r"\W?(?:(\d{1,2})[.)] ?[^\d\s]|\(?([b-h])\) )")
_NUMBER = re.compile(r"\d[\d./-]{2,}\d")
_TIME = re.compile(r"(?<![\d:])[0-2]?\d:[0-5]\d(?!\d)")
_WORD = re.compile(r"[^\W\d_]{4,}")
_ENCLOSED = re.compile(
    r"\benclos|\bencl?s?\b|\battach(ed|ments?|ing)\b|herewith|anbei|\banlagen?\b|beigefugt|beiliegend|"
    r"ci.joint|"
    r"pieces? jointes?|\bp\.j\b|adjunt|allegat|bijlage|bijgevoegd|em anexo"
)


@dataclass(frozen=True)
class _Line:
    text: str
    folded: str
    y: float
    height: float
    width: float


@dataclass(frozen=True)
class Wording:
    """`signs` are named measures, which are 0 where a page shows nothing of the kind.

    The sets hold what is compared between pages. `head` is the topmost lines, and `top` is the upper half.
    """

    signs: dict[str, float]
    number: PageNumber | None
    head_words: frozenset[str]
    top_words: frozenset[str]
    foot_words: frozenset[str]
    head_numbers: frozenset[str]
    numbers: frozenset[str]
    dates: tuple[str, ...]
    times: frozenset[str]
    items: tuple[int, ...]


def read_wording(page: MarkedPage) -> Wording:
    """Only the top of the page, its foot and the lines beside signatures count."""
    top = _lines(page, "address")
    end = [
        line for line in dict.fromkeys(_lines(page, "signature") + _lines(page, "foot")) if line not in top
    ]
    head = [line for line in top if line.y < max(_HEAD, top[0].y + 0.08)]
    foot = [line for line in end if line.y > 0.85]
    signs = {name: _count(name, top) for name in _PATTERNS}
    signs |= {f"end_{name}": _count(name, end) for name in _AT_THE_END}
    signs |= {f"head_{name}": _count(name, head) for name in ("title", "organisation", "contact", "postcode")}
    signs |= _opening(top, head) | _ending(end)
    dates = tuple(
        _squeezed(date) for line in top if len(line.text) < 70 for date in _DATE.findall(line.folded)
    )
    alone = any(len(_DATE.sub("", line.folded)) < min(4, len(line.folded)) for line in top)
    enclosure = any(_ENCLOSED.search(line.folded) for line in top + end)
    items = [_ITEM.match(line.folded) for line in top + end]
    return Wording(
        signs | {"date": float(bool(dates)), "date_alone": float(alone), "enclosure": float(enclosure)},
        page_number([(line.folded, line.y) for line in top + end]),
        _words(head),
        _words(top),
        _words(foot),
        _numbers(head),
        _numbers(top + foot),
        dates,
        frozenset(time for line in top + end for time in _TIME.findall(line.folded)),
        tuple(int(item[1]) for item in items if item and item[1]),
    )


def mentions_enclosure(page: MarkedPage) -> bool:
    return any(_ENCLOSED.search(fold(line.text)) for line in page.text.lines)


def _lines(page: MarkedPage, zone: Zone) -> list[_Line]:
    """Downwards, and without the body text but for a first line in the head, as the reader gives a zone."""
    (width, height), found = upright_size(page), []
    for line in lines_in(page, zone):
        box = upright(page, line.box)
        # Print that runs up the margin is a file number or a stamp.
        if line.score >= _LEAST_SCORE and box.height < max(2 * box.width, 0.02 * height):
            y = (box.y0 + box.y1) / 2 / height
            found.append(
                _Line(line.text, corrected(fold(line.text)), y, box.height / height, box.width / width)
            )
    found.sort(key=lambda line: line.y)
    long = [line for line in found if line.width > 0.45 and len(line.text) > _SHORT and 0.11 < line.y < 0.84]
    body = [a for a in long if any(a is not b and abs(a.y - b.y) < 2.4 * a.height for b in long)]
    skipped = set(body[1:] if body and body[0].y < _HEAD + 0.02 else body)
    return [line for line in found if line not in skipped]


def _count(name: str, lines: list[_Line]) -> float:
    if name in _IN_SHORT_LINES:
        lines = [line for line in lines if len(line.text) <= _SHORT]
    return math.log1p(min(sum(bool(_PATTERNS[name].search(line.folded)) for line in lines), 3))


def _is_prose(line: _Line) -> bool:
    words = line.text.split()
    return len(words) >= _PROSE_WORDS and sum(word[0].islower() for word in words) > len(words) / 2


def _opening(top: list[_Line], head: list[_Line]) -> dict[str, float]:
    """How the page begins: with a heading and short lines, or in the middle of its text."""
    first = next((place for place, line in enumerate(top) if _is_prose(line)), len(top))
    prose = top[first] if first < len(top) else None
    item = next(filter(None, (_ITEM.match(line.folded) for line in top[: first + 1][:6])), None)
    letters = "".join(line.text for line in top)
    usual = sorted(line.height for line in top)[len(top) // 2] if top else 1
    return {
        "top_lines": math.log1p(len(top)),
        "head_lines": math.log1p(len(head)),
        "lines_before_prose": math.log1p(first),
        "prose_at_once": float(prose is not None and prose.y < _HEAD + 0.03 and first <= 5),
        "begins_in_lower_case": float(prose is not None and prose.text[0].islower() and first <= 6),
        "begins_with_later_item": float(item is not None and item[1] != "1"),
        "digits": sum(map(str.isdigit, letters)) / max(len(letters), 1),
        "tallest_head_line": math.log(
            max((line.height / usual for line in head if len(line.text) > 3), default=1)
        ),
    }


def _ending(end: list[_Line]) -> dict[str, float]:
    last = next((line for line in reversed(end) if _is_prose(line)), None)
    return {
        "prose_at_the_end": float(last is not None),
        "ends_in_mid_sentence": float(last is not None and last in end[-2:] and last.text[-1] not in ".!?:)"),
    }


def _words(lines: list[_Line]) -> frozenset[str]:
    return frozenset(word for line in lines for word in _WORD.findall(line.folded))


def _numbers(lines: list[_Line]) -> frozenset[str]:
    """Such as dates and account numbers, but not years."""
    found = {_squeezed(number) for line in lines for number in _NUMBER.findall(line.folded)}
    return frozenset(number for number in found if not re.fullmatch(r"(19|20)\d\d|\d{,3}", number))


def _squeezed(text: str) -> str:
    return re.sub(r"\W", "", text)
