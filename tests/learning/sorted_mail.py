"""Generated mail whose departments can be told apart by their words, or by their senders."""

import random
import zlib
from typing import NamedTuple

from stdnum import iban

from tests.pages.made import pdf

_FONT = "/Resources << /Font << /F << /Type /Font /Subtype /Type1 /BaseFont /Helvetica >> >> >>"
TOPICS = {
    "accounts": "invoice payment amount due balance tax total remittance overdue receipt",
    "personnel": "vacancy interview salary holiday applicant reference pension training appraisal leave",
}
COMMON = "please kindly enclosed regarding your our thank letter today further reply office week note matter"


def lines(topic, seed):
    rng = random.Random(f"{topic} {seed}")
    own = ["".join(rng.choices("bdfgklmnprstaeiou", k=6)) for _ in range(12)]
    words = [*TOPICS.get(topic, "").split() * 2, *COMMON.split(), *own]
    return [" ".join(rng.choices(words, k=rng.randint(3, 7))) for _ in range(6)]


def typed(text):
    """A small one-page PDF with these lines as real text."""
    shown = " ".join(f"({line}) '" for line in text)
    return pdf(f"/MediaBox [0 0 360 130] {_FONT}", f"BT /F 10 Tf 15 TL 20 120 Td {shown} ET")


US = ("Pelham Freight Ltd", "4 Quay Street", "Dunmere DM4 7QT")


class Firm(NamedTuple):
    name: str
    street: str
    town: str
    phone: str
    tax: str
    iban: str


def firm(seed, **given):
    """An invented firm, whose numbers have the right check digits."""
    rng = random.Random(f"firm {seed}")

    def word():
        return "".join(rng.choice("bdfgklmnprstvw") + rng.choice("aeiou") for _ in range(3)).title()

    def digits(count):
        return "".join(rng.choices("123456789", k=count))

    tax, account = digits(7), f"GB00WEST{digits(14)}"
    check = -sum(weight * int(each) for weight, each in zip(range(8, 1, -1), tax, strict=True)) % 97
    return Firm(
        f"{word()} {word()} Ltd",
        f"{digits(2)} {word()} Road",
        f"{word()} LS{digits(1)} {digits(1)}AB",
        f"0113 {digits(3)} {digits(4)}",
        f"GB{tax}{check:02}",
        iban.format(f"GB{iban.calc_check_digits(account)}{account[4:]}"),
    )._replace(**given)


def bill(sender, number, to=US, title="Invoice"):
    """A typed A5 page, of the kind that `title` says."""
    placed = [(230, 560, 15, sender.name)]
    head = (sender.street, sender.town, f"Tel. {sender.phone}", f"VAT No. {sender.tax}")
    placed += [(230, 542 - 12 * row, 9, text) for row, text in enumerate(head)]
    placed += [(40, 470 - 12 * row, 9, text) for row, text in enumerate(to)]
    placed += [(40, 390, 13, f"{title} No. {4000 + number}"), (40, 366, 9, "Dear Sirs,")]
    body = (f"Total due: GBP {number + 17}.50", f"Please pay to IBAN {sender.iban}")
    placed += [(40, 340 - 14 * row, 9, text) for row, text in enumerate(body)]
    return typed_page(placed)


def typed_page(placed):
    """An A5 page. Each text is placed by x, y from the bottom, and its size, all in points."""
    shown = " ".join(f"BT /F {size} Tf {x} {y} Td ({text}) Tj ET" for x, y, size, text in placed)
    return pdf(f"/MediaBox [0 0 420 595] {_FONT}", shown)


def sort_into(folder, mail):
    """`mail` gives each department's files. Returns the folder."""
    for department, files in mail.items():
        (folder / department).mkdir(parents=True, exist_ok=True)
        for data in files:
            (folder / department / f"{zlib.crc32(data):08x}.pdf").write_bytes(data)
    return folder
