"""An organisation's name as it is printed, and finding known names in a line."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from typing import Literal, NamedTuple

from rapidfuzz import process
from rapidfuzz.distance import Levenshtein

from inkroute.senders.spelling import joined, shape, vocabulary
from inkroute.text.folding import words

LEGAL_FORMS = vocabulary(
    "ab ag aps as bv co company corp corporation ev gbr gmbh inc incorporated kg kgaa limited llc llp lp ltd "
    "mbh nv ohg oy plc pty sa sarl sas se sl spa sro srl ug"
)
_FILLERS = vocabulary(
    "a an and at bei das der die el et for from ihr ihre im in la le of our thank thanks the to und visiting "
    "shopping choosing dining riding staying with us team danke dank vielen fur ihren einkauf besuch merci "
    "gracias por su visita welcome willkommen herzlich bienvenue bienvenido you your zum zur"
)
_TRADES = vocabulary(
    "bank bar bistro cafe coffee gaststatte group hotel hotels office pizzeria pub restaurant "
    "restaurante ristorante services shop store"
)
_COMMONPLACE = vocabulary(
    "airport american apotheke asia asian auto backerei bahnhof bakery burger center central centre china "
    "chinese city doner euro express first flughafen garage general global golden grand greek grill imbiss "
    "india indian international italia italian kebab kiosk main market markt metro mexican national new park "
    "parkhaus parking pharmacy pizza plaza royal stadt stadtwerke standard star station street supermarket "
    "sushi tankstelle taxi thai town united"
)
_PAPERWORK = vocabulary(
    "account accounts agreement angebot auftragsbestatigung beleg bewirtungsbeleg bill bon card cash check "
    "confidential confirmation contract copy correspondence credit customer date datum delivery draft "
    "duplicate facture factura fattura fax guest gutschrift information interoffice invoice invoices "
    "kassenbeleg kassenbon kopie kundenbeleg legal letter lieferschein mahnung memo memorandum merchant no "
    "not note notice nr number order original page paid payment personal private purchase quittung quotation "
    "receipt received rechnung reminder report reprint sale sales seite simplificada statement table tax "
    "ticket tisch total transaction travel urgent valid"
)
_SHORTEST_NAME = 3
_MOST_WORDS = 10

Fit = Literal["whole", "misread", "start", "part"]
"""A name is the `whole` of a line, that but for a slip, the `start` of a longer name, or another `part`."""


class Sighting(NamedTuple):
    key: str
    fit: Fit


def name_key(name: str) -> str:
    """The key of a name without its legal form and a leading "The"."""
    parts = _merge_initials(words(name))
    while len(parts) > 1 and (shape(parts[-1]) in LEGAL_FORMS or parts[-1] in ("and", "und")):
        parts.pop()
    return joined(parts[1:] if len(parts) > 1 and parts[0] == "the" else parts)


def is_distinctive(text: str) -> bool:
    """Whether text could name somebody, as "Invoice" or "Restaurant" could not."""
    own = [
        word
        for word in _merge_initials(words(text))
        if not _is_filler(word) and shape(word) not in _PAPERWORK
    ]
    return sum(character.isalpha() + (character > "\u2e80") for character in "".join(own)) >= _SHORTEST_NAME


def is_commonplace(name: str, places: Collection[str] = ()) -> bool:
    """Whether many unrelated firms have this name, such as "City Taxi". One of `places` may follow it."""
    first, *others = [shape(word) for word in _merge_initials(words(name)) if not _is_filler(word)] or [""]
    return first in _COMMONPLACE and all(word in _COMMONPLACE or word in places for word in others)


def has_legal_form(text: str) -> bool:
    parts = _merge_initials(words(text))
    return len(parts) > 1 and shape(parts[-1]) in LEGAL_FORMS


class NameFinder:
    """Finds any of many names, given by their `name_key`, in lines of print."""

    def __init__(self, keys: Iterable[str]) -> None:
        self._keys = set(keys)
        self._by_length: dict[int, list[str]] = defaultdict(list)
        for key in sorted(self._keys):
            self._by_length[len(key)].append(key)

    def find(self, line: str, places: Collection[str] = ()) -> list[Sighting]:
        """The names in a line. Beside a `whole` name may stand a legal form, a number or one of `places`."""
        parts = _merge_initials(words(line))
        if len(parts) > _MOST_WORDS:
            return []
        extra = [_is_filler(part) or shape(part) in places for part in parts]
        # A number before a name is a quantity, as on a till slip.
        opening = [each and not part.isdigit() for each, part in zip(extra, parts, strict=True)]
        spans = [(start, end) for start in range(len(parts)) for end in range(start + 1, len(parts) + 1)]
        whole = [(start, end) for start, end in spans if all(opening[:start]) and all(extra[end:])]
        exact = {span: key for span in spans if (key := joined(parts[span[0] : span[1]])) in self._keys}
        # "Harbour Bank" is not on a line that names the known "Harbour Bank North".
        longest = [a for a in exact if not any(b != a and b[0] <= a[0] and a[1] <= b[1] for b in exact)]
        # With a legal form at its end, the longer name is that of another company.
        starts = [] if has_legal_form(line) else [span for span in longest if all(opening[: span[0]])]
        found = [
            Sighting(exact[span], "whole" if span in whole else "start" if span in starts else "part")
            for span in longest
        ]
        if not any(fit == "whole" for _, fit in found):
            cores = dict.fromkeys(joined(parts[a:b]) for a, b in whole if not all(extra[a:b]))
            found += [Sighting(key, "misread") for core in cores for key in self._nearest(core)]
        return found

    def _nearest(self, text: str) -> Iterator[str]:
        slips = 0 if len(text) < 5 else 1 if len(text) < 9 else 2 if len(text) < 16 else 3
        for length in range(max(len(text) - slips, 5), len(text) + slips + 1) if slips else ():
            keys = self._by_length.get(length, ())
            for key, *_ in process.extract(text, keys, scorer=Levenshtein.distance, score_cutoff=slips):
                yield key


def _is_filler(word: str) -> bool:
    known = shape(word)
    return word.isdigit() or known in LEGAL_FORMS or known in _FILLERS or known in _TRADES or _is_stray(word)


def _is_stray(word: str) -> bool:
    """OCR reads ornaments and bits of a logo as single characters."""
    return len(word) == 1 and word.isascii()


def _merge_initials(parts: list[str]) -> list[str]:
    """With "S. A." as one word."""
    merged: list[str] = []
    run = False
    for part in parts:
        single = len(part) == 1 and part.isascii() and part.isalpha()
        if single and run:
            merged[-1] += part
        else:
            merged.append(part)
        run = single
    return merged
