"""Generated mail for what the labelled sets lack: full letterheads, seals, and strangers like a sender.

Only the text and the marks' scores are made up, not the pixels.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from random import Random
from typing import Any, Final, NamedTuple

import numpy as np
from scipy.special import expit
from stdnum import iban

from inkroute.facts.identifiers import IdentifierKind
from inkroute.facts.lexicon import phrases
from inkroute.names import Kind
from inkroute.pruning.gallery import Sample
from inkroute.training.identity.documents import Document
from inkroute.values import Box, Descriptor, Floats, Mark, MarkedPage, PageText, TextLine

MODEL: Final = "(generated)"

_WIDTH, _HEIGHT, _LINE = 1700, 2340, 30
_TRAPS = (*("namesake", "numbers") * 2, "longer", "spelt", "marks", "house", "sister", "quotes", "to")
_PERSONAL_TRAPS = ("personal namesake", "colleague", "like hand", "relative")
_WEIGHT, _TRAP_WEIGHT = 0.3, 0.04
"""Beside a real document. This makes about one generated document in twelve a trap."""


class _Locale(NamedTuple):
    country: str
    forms: str
    trades: str
    street: str
    tax: str
    salutation: str
    closing: str


_LOCALES = [
    _Locale(*row.split("|"))
    for row in (
        "GB|Ltd,Limited,PLC,LLP|Tools,Hotel,Dental|{n} {w} Road|VAT No.|Dear Sirs,|Yours faithfully",
        "DE|GmbH,AG,KG,e.K.|Bau,Hotel,Technik|{w}straße {n}|USt-IdNr.|Guten Tag,|Mit freundlichen Grüßen",
        "FR|SARL,SAS,S.A.|Garage,Conseil,Transports|{n} rue {w}|N° TVA|Madame, Monsieur,|Cordialement",
        "ES|S.L.,S.A.|Talleres,Seguros,Viajes|Calle {w} {n}|NIF|Estimados señores:|Atentamente",
        "IT|S.r.l.,S.p.A.|Impianti,Studio,Trasporti|Via {w} {n}|P.IVA|Gentili signori,|Distinti saluti",
        "NL|B.V.,N.V.|Bouw,Advies,Drukkerij|{w}laan {n}|BTW|Geachte heer,|Met vriendelijke groet",
        # The lexicon lacks these words, as it does those of other countries.
        "FI|Oy,Ab|Rakennus,Kuljetus|{w}tie {n}|ALV-tunnus|Hyvä asiakas,|Terveisin",
    )
]


@dataclass(frozen=True)
class _Party:
    """A firm, or someone who writes on its paper. `marks` are the seeds of their looks."""

    locale: _Locale
    name: str
    form: str
    street: str
    town: str
    contacts: dict[IdentifierKind, str]
    marks: dict[Kind, int]
    signer: str = ""


def generate_documents(rng: Random, senders: int) -> list[Document]:
    """Four documents of each sender, and two of strangers who have something of theirs."""
    maker = Maker(rng)
    return [each for number in range(senders) for each in maker.correspondence(person=number % 5 == 0)]


def scores(query: Descriptor, samples: Sequence[Sample]) -> Floats:
    """Marks of one look match as well as the worse imprint allows."""
    odds = [
        min(query.detail["odds"], each.descriptor.detail["odds"])
        if query.cosine_similarity(each.descriptor.vectors[0]) > 0.99
        else 20 * float(query.cosine_similarity(each.descriptor.vectors[0])) - 13.5
        for each in samples
    ]
    return expit(np.array(odds, np.float32))


class Maker:
    """Invents firms and people, and their mail."""

    def __init__(self, rng: Random) -> None:
        self._rng = rng
        self._us = self.firm()

    def correspondence(self, person: bool) -> Iterator[Document]:
        rng, party = self._rng, self._person() if person else self.firm()
        if commonplace := not person and rng.random() < 0.06:
            party = replace(
                party, name=" ".join(rng.sample(sorted(phrases("names.commonplace").words), 2)).title()
            )
        name = party.signer or f"{party.name} {party.form}".strip()
        kinds = ["marks"] * 3 * bool(party.marks) + ["name", *sorted(party.contacts.keys() - {"phone"})] * (
            not person
        )
        only = rng.choice(kinds) if kinds and rng.random() < 0.3 else None
        for _ in range(4):
            yield self._document(self._later(party), name, person, known_by=only)
        for _ in range(2):
            trap = rng.choice(_PERSONAL_TRAPS if person else _TRAPS)
            trap, weight = ("namesake", _WEIGHT) if commonplace else (trap, _TRAP_WEIGHT)
            stranger, extra = (self._like_a_person if person else self._like_a_firm)(party, trap)
            # Nothing could tell a sender from a stranger who has all that is known of them.
            shared: set[str] = {
                kind for kind, value in stranger.contacts.items() if party.contacts.get(kind) == value
            }
            shared |= {"marks"} if stranger.marks.items() & party.marks.items() else set()
            shared |= {"name"} if stranger.name == party.name else set()
            if only not in shared:
                yield replace(self._document(stranger, "", person, **extra), family=trap, weight=weight)

    def _word(self) -> str:
        rng = self._rng
        syllables = (rng.choice("bcdfghklmnprstvwz") + rng.choice("aeiou") for _ in range(rng.randint(2, 3)))
        return ("".join(syllables) + rng.choice(["", "n", "r", "ck", "st", "ll"])).title()

    def _digits(self, count: int) -> str:
        return "".join(self._rng.choices("123456789", k=count))

    def firm(self, locale: _Locale | None = None, full: bool = False) -> _Party:
        rng = self._rng
        locale, word = locale or rng.choice(_LOCALES), self._word()
        name = rng.choice([word, f"{word} {rng.choice(locale.trades.split(','))}", f"{word} {self._word()}"])
        account = self._digits(18)
        check = iban.calc_check_digits(f"DE00{account}")
        contacts: dict[IdentifierKind, str] = {
            "phone": f"Tel. 0{self._digits(3)} {self._digits(7)}",
            "domain": f"{rng.choice(['www.', 'info@'])}{word.lower()}.{rng.choice(['com', 'eu', 'nl'])}",
            "tax": f"{locale.tax} {locale.country}{self._digits(9)}",
            "iban": f"IBAN {iban.format(f'DE{check}{account}')}",
        }
        kinds: dict[Kind, float] = {"logo": 0.6, "seal": 0.2}
        return _Party(
            locale,
            name,
            rng.choice(locale.forms.split(",")) if rng.random() < 0.8 else "",
            locale.street.format(n=rng.randint(1, 120), w=self._word()),
            f"{self._digits(5)} {self._word()}",
            {kind: value for kind, value in contacts.items() if full or rng.random() < 0.75},
            {kind: rng.getrandbits(32) for kind, share in kinds.items() if rng.random() < share},
        )

    def _person(self) -> _Party:
        initial = self._rng.choice(["", "", f" {self._word()[0]}."])
        marks: dict[Kind, int] = {"signature": self._rng.getrandbits(32)} if self._rng.random() < 0.85 else {}
        return replace(self.firm(), signer=f"{self._word()}{initial} {self._word()}", marks=marks)

    def _later(self, party: _Party) -> _Party:
        """A firm changes its bank, moves house, or writes on plain paper. A person writes on other paper."""
        rng, other = self._rng, self.firm(party.locale, full=True)
        if party.signer and rng.random() < 0.2:
            return replace(other, signer=party.signer, marks=party.marks)
        changed = {kind for kind in ("iban", "phone") if rng.random() < 0.08}
        if rng.random() < 0.06:
            party, changed = replace(party, street=other.street, town=other.town), {"phone"}
        contacts = {kind: (other if kind in changed else party).contacts[kind] for kind in party.contacts}
        return replace(party, contacts=contacts if rng.random() > 0.12 else {})

    def _like_a_firm(self, party: _Party, trap: str) -> tuple[_Party, dict[str, Any]]:
        rng, other = self._rng, self.firm(party.locale)
        trade, place = rng.choice(party.locale.trades.split(",")), rng.randrange(len(party.name))
        title = f"{party.name} {party.form}"
        if rng.random() < 0.25:
            other = replace(other, name=f"{self._word()} {self._word()}", form="", contacts={}, marks={})
        match trap:
            case "namesake":
                contacts = self.firm(party.locale, full=rng.random() < 0.6).contacts
                return replace(
                    other, name=party.name, form=rng.choice([party.form, other.form]), contacts=contacts
                ), {}
            case "longer":
                return replace(other, name=rng.choice([f"{party.name} {trade}", f"{trade} {party.name}"])), {}
            case "spelt":
                return replace(
                    other, name=f"{party.name[:place]}{rng.choice('aemrt')}{party.name[place + 1 :]}"
                ), {}
            case "numbers":  # our own, a factor's, or a group's
                kinds = rng.choice(
                    [["tax"], ["iban"], ["iban", "phone"], ["iban", "phone", "domain"], ["domain"]]
                )
                return replace(
                    other,
                    contacts=other.contacts | {n: party.contacts[n] for n in kinds if n in party.contacts},
                ), {}
            case "marks":  # a network's logo, or a seal from the same maker
                return replace(other, marks=party.marks), {}
            case "house":
                return replace(other, street=party.street, town=party.town), {}
            case "sister":
                shared: dict[IdentifierKind, str] = {"phone": party.contacts.get("phone", "")}
                return replace(party, name=other.name, contacts=other.contacts | shared), {}
            case "quotes":
                return other, {"quoted": [title, *rng.sample([*party.contacts.values(), party.street], 1)]}
        return other, {"to": party}

    def _like_a_person(self, party: _Party, trap: str) -> tuple[_Party, dict[str, Any]]:
        """A namesake, a colleague, and a colleague or a stranger whose hand is like theirs."""
        other = self._person()
        colleague = replace(party, signer=other.signer, marks=other.marks)
        alike = replace(self._rng.choice([other, colleague]), marks=party.marks)
        relative = replace(other, signer=f"{other.signer.split()[0]} {party.signer.split()[-1]}")
        stranger = [replace(other, signer=party.signer), colleague, alike, relative][
            _PERSONAL_TRAPS.index(trap)
        ]
        return stranger, {"always_typed": stranger is alike}

    def _document(
        self,
        party: _Party,
        sender: str,
        person: bool,
        known_by: str | None = None,
        quoted: Sequence[str] = (),
        to: _Party | None = None,
        always_typed: bool = False,
    ) -> Document:
        rng, to, title = self._rng, to or self._us, f"{party.name} {party.form}".strip()
        left, contacts = (
            rng.choice([190, 900]),
            [each for each in party.contacts.values() if rng.random() > 0.06],
        )
        in_head = contacts if rng.random() < 0.3 else []
        # A name that is drawn into a logo is often not read.
        drawn = bool(sender) and "logo" in party.marks and rng.random() < 0.15
        lines = self._column([] if drawn else [title], left, 90, rng.choice([_LINE, 50]))
        lines += self._column([party.street, party.town, *in_head], left, 160)
        lines += self._column([f"{to.name} {to.form}", to.street, to.town], 190, rng.randint(420, 520))
        lines += self._column(quoted, *rng.choice([(1000, 440), (190, 700), (190, 950), (190, 2030)]))
        lines += self._column([party.locale.salutation] * (person or rng.random() < 0.6), 190, 820)
        lines += self._column([party.locale.closing] * person, 190, 1400)
        lines += self._column([party.signer] * (person and (always_typed or rng.random() < 0.85)), 190, 1590)
        if contacts and not in_head:
            lines += self._column([title, party.street, party.town] * (rng.random() < 0.6), 190, 2130, 24)
            lines += self._column(contacts, 800, 2130, 24)
        boxes = {
            "logo": Box(1450, 60, 1620, 220),
            "seal": Box(1000, 1400, 1300, 1700),
            "signature": Box(190, 1460, 590, 1580),
        }
        words = {"seal": f"{title}\n{party.town}".upper() if rng.random() < 0.6 else ""}
        descriptors = {
            Mark(kind, boxes[kind], 0.9, text=words.get(kind)): self._imprint(look)
            for kind, look in party.marks.items()
            if rng.random() < 0.93
        }
        page = MarkedPage(1, _WIDTH, _HEIGHT, tuple(descriptors), text=PageText(tuple(lines), is_read=True))
        return Document(sender, sender, person, (page,), descriptors, known_by, _WEIGHT, generated=True)

    def _column(self, texts: Sequence[str], x: int, y: int, height: int = _LINE) -> list[TextLine]:
        rng, lines = self._rng, []
        for row, text in enumerate(texts):
            read = "".join(rng.choice("ilnoec") if rng.random() < 0.004 else each for each in text)
            top = y + round(1.3 * height * row)
            lines.append(
                TextLine(read, Box(x, top, x + len(text) * height // 2, top + height), rng.uniform(0.9, 1))
            )
        return lines

    def _imprint(self, look: int) -> Descriptor:
        vector = np.random.default_rng(look).normal(size=(1, 32)).astype(np.float32)
        return Descriptor(MODEL, vector / np.linalg.norm(vector), {"odds": np.array(self._rng.gauss(7, 3.5))})
