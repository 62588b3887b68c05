"""The lines that say whom a page is for: the address block, an attention line and the salutation."""

import re

from inkroute.text.folding import fold
from inkroute.text.order import same_row
from inkroute.text.zones import around, lines_in, upright, upright_size
from inkroute.values import Box, MarkedPage, TextLine

_SALUTATION = re.compile(
    r"\W*(dear\b|gentlemen\b|ladies and|to whom it|sehr geehrte|liebe[rs]? |guten tag|hallo\b|hello\b|"
    r"chere?s? |(madame|monsieur|messieurs)(,|$)|estimad[oa]|muy senor|gentil[ei] |egregi[oa]|geachte|beste |"
    r"prezad[oa]|szanown)"
)
_ATTENTION = re.compile(
    r"\W*(attn\b|att(ention)? ?[:.]|attention\b(?! (is|to|was)\b)|f\.? ?a\.? ?o\b|for the attention|"
    r"z\.? ?hd?\b|zu ha?e?nden|a l.attention|a la atencion|alla (cortese )?attenzione|t\.a\.v\b|c/o\b)"
)
_TO = re.compile(
    r"\W*((memo(randum)?|bill(ed)?|invoice|ship|sold|deliver|fax) )?"
    r"(to|an|para|aan|empfanger|destinataire|destinatario|recipient|rechnungsadresse) ?(:|$)"
)
_OTHER_FIELD = re.compile(r"\W*(from|von|de|cc|copy|copies|date|datum|re|ref|subject|betreff|objet|fax) ?:")
_TITLE = re.compile(
    r"(mr|mrs|ms|miss|dr|prof|professor|messrs|the honou?rable|herrn?|frau|firma|mme|monsieur|madame|sra?|"
    r"spett|dhr|mevr)\b"
)
_POSTCODE = re.compile(
    r"[a-z][.,]* \d{5}(-\d{4})?\W*$|^([a-z]{1,2} ?- ?)?\d{4,5} ?[a-z]{2}|\b[a-z]{1,2}\d[a-z\d]? \d[a-z]{2}\b|"
    r"\b[a-z]\d[a-z] \d[a-z]\d\b"
)
_CONTACT = re.compile(r"www\.|@|\b(tel|telefon|telephone|phone|fax|telex|iban|vat|ust)\b")
_MEMO = re.compile(r"\bmemo(randum)?$")
_PAGE_NUMBER = re.compile(r"(page|seite|pagina) \w+$")
_PROSE = re.compile(r"\b(is|are|was|we|you|your|that|will|have|has|wir|sie|ist|nous|vous)\b")
_LONGEST_LINE = 60
_MOST_LINES = 8


def addressee_lines(page: MarkedPage) -> list[TextLine]:
    """Those of the lines that were read which name the addressee, in reading order.

    The letterhead, the subject and the body are left out.
    """
    lines = lines_in(page, "address")
    layout = _Layout([fold(line.text) for line in lines], [upright(page, line.box) for line in lines])
    return [lines[i] for i in sorted(layout.addressee(*upright_size(page)))]


def _is_prose(text: str) -> bool:
    return len(text.split()) > 4 and bool(_PROSE.search(text))


class _Layout:
    """Folded lines and their upright boxes. Lines are named by their index."""

    def __init__(self, texts: list[str], boxes: list[Box]) -> None:
        self.texts, self.boxes = texts, boxes
        self.downwards = sorted(range(len(texts)), key=lambda i: boxes[i].y0)

    def addressee(self, width: int, height: int) -> set[int]:
        salutation = next((i for i in self.downwards if _SALUTATION.match(self.texts[i])), None)
        end = height if salutation is None else self.boxes[salutation].y0
        above = [i for i in self.downwards if self.boxes[i].y0 < end]
        blocks = self._blocks([i for i in above if len(self.texts[i]) <= _LONGEST_LINE])
        found = set() if salutation is None else {salutation}
        for i in above:
            if _ATTENTION.match(self.texts[i]):
                found |= {i, *(self._value(i, above)[:1] if len(self.texts[i].split()) == 1 else ())}
        labelled = {j for i in above if _TO.match(self.texts[i]) for j in (i, *self._value(i, above))}
        rated = [(self._rating(block, salutation, width, height), n) for n, block in enumerate(blocks)]
        # In a memo whose labels are illegible, the writer's name looks just like the addressee's.
        is_memo = salutation is None and any(_MEMO.search(self.texts[i]) for i in above)
        if not labelled and not is_memo and rated and max(rated)[0] >= 2:
            found.update(blocks[max(rated)[1]])
        return found | labelled

    def _follows(self, upper: int, lower: int) -> bool:
        a, b = self.boxes[upper], self.boxes[lower]
        height = max(a.height, b.height)
        aligned = abs(a.x0 - b.x0) < 1.5 * height
        # The return address above a window address is in much smaller print.
        alike = min(a.height, b.height) > 0.55 * height
        return aligned and alike and not same_row(a, b) and -height < b.y0 - a.y1 < 0.9 * height

    def _blocks(self, lines: list[int]) -> list[list[int]]:
        """Runs of lines that stand closely one under the other, with the same left edge."""
        blocks: list[list[int]] = []
        for i in lines:
            if _OTHER_FIELD.match(self.texts[i]):
                continue
            block = next((block for block in reversed(blocks) if self._follows(block[-1], i)), None)
            if block is None:
                blocks.append([i])
            else:
                block.append(i)
        return blocks

    def _value(self, label: int, lines: list[int]) -> list[int]:
        """The lines that fill in a label such as "To:": the one beside it, and those right below."""
        box, bare = self.boxes[label], not self.texts[label].partition(":")[2].strip()
        beside = [i for i in lines if same_row(box, self.boxes[i]) and self.boxes[i].x0 > box.x0]
        beside = [i for i in beside if bare and ":" not in self.texts[i]]
        beside = [i for i in beside if self.boxes[i].x0 - box.x1 < 10 * box.height]
        found = [min(beside, key=lambda i: self.boxes[i].x0)] if beside else []
        labels = [i for i in lines if _OTHER_FIELD.match(self.texts[i]) and self.boxes[i].x0 < box.x1]
        for i in lines:
            last, line = self.boxes[found[-1]] if found else box, self.boxes[i]
            if line.y0 <= last.y0 or same_row(last, line) or not box.x0 - box.height < line.x0 < last.x1:
                continue
            other_field = any(same_row(line, self.boxes[j]) for j in labels)
            if other_field or line.y0 - last.y1 > 0.9 * last.height or len(self.texts[i]) > _LONGEST_LINE:
                break
            found.append(i)
        return found[:_MOST_LINES]

    def _rating(self, block: list[int], salutation: int | None, width: int, height: int) -> float:
        """How much a block looks like the addressee's; 2 is enough."""
        if not 2 <= len(block) <= _MOST_LINES:
            return 0
        texts, box = [self.texts[i] for i in block], around(self.boxes[i] for i in block)
        if any(_PAGE_NUMBER.match(text) or _is_prose(text) for text in texts):
            return 0
        rating = 2.5 * any(_POSTCODE.search(text) for text in texts[1:])
        rating += 2 * any(_TITLE.match(text) or _ATTENTION.match(text) for text in texts[:3])
        rating -= 1.5 * any(_CONTACT.search(text) for text in texts)
        # An address at the very top, or on a till receipt, is the sender's own.
        rating -= 3 * (box.y0 < 0.1 * height or height > 1.8 * width) + 0.5 * (box.x0 > width / 2)
        if salutation is not None:
            greeting = self.boxes[salutation]
            leads_up = abs(greeting.x0 - box.x0) < 2 * greeting.height and greeting.y0 - box.y1 < 0.2 * height
            if leads_up and not re.match(r"(re|subject)\b", texts[0]):
                rating += 1 + (len(block) > 2) + box.y1 / max(greeting.y0, 1) / 2
        return rating
