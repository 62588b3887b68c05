"""The facts that an electronic invoice states of its seller. They are exact, whatever its page shows."""

from collections.abc import Iterator

from stdnum import iban

from inkroute.facts import identifiers
from inkroute.facts.values import Fact, Role
from inkroute.text.folding import fold, words
from inkroute.values import Box, MarkedPage

_IDENTIFIERS: dict[str, identifiers.IdentifierKind] = {
    "seller_tax_id": "tax",
    "seller_phone": "phone",
    "seller_email": "domain",
}


def stated_facts(page: MarkedPage) -> Iterator[Fact]:
    def listed(key: str) -> list[str]:
        return page.stated.get(key, "").splitlines()

    for name in listed("seller_name"):
        yield Fact("name", name, "issuer", place_of(name, page), place="title")
        yield Fact("line", name, "issuer", place_of(name, page), place="title")
    for key, kind in _IDENTIFIERS.items():
        for written in listed(key):
            # As it would be read from print, so that it agrees with what the sender's paper taught.
            found = (each.value for each in identifiers.find(fold(written)) if each.kind == kind)
            if value := next(found, None) or identifiers.typed(kind, written):
                yield Fact(kind, value, "issuer", place_of(written, page), place="head")
    role: Role = "third_party" if "payee" in page.stated else "issuer"
    for account in listed("accounts"):
        box = place_of(account, page)
        if iban.is_valid(account):
            yield Fact("iban", iban.format(account), role, box, place="foot")
        else:
            yield Fact("account", account if account[:2].isalpha() else f"account / {account}", role, box)
        yield Fact("payment", "request", "mention", box)


def place_of(value: str, page: MarkedPage) -> Box:
    """The line that shows a value, or else the whole page."""
    wanted = "".join(words(value))
    boxes = (line.box for line in page.text.lines if wanted in "".join(words(line.text)))
    return next(boxes, Box(0, 0, page.width, page.height))
