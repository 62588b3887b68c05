"""A supplier's mail as scans: the invoice that they are known by, and what the gate holds."""

from tests.facts.letters import HEAD, US, bill, letter, scanned, to

NAME = "Harbour Tools Ltd"
OLD, NEW = "GB29 NWBK 6016 1331 9268 19", "DE89 3704 0044 0532 0130 00"
_FOOT = [(120, 1620, "Tel. 020 7946 0018"), (120, 1654, "www.harbour-tools.co.uk")]


def invoice(number, account=OLD):
    return scanned(bill(title=f"Invoice {number}", body=[f"Please pay to IBAN {account}"], more=_FOOT))


def for_unit(unit, subject):
    return scanned(letter(to(unit), [subject], head=HEAD, more=_FOOT))


def private(subject):
    return scanned(letter(("Private and confidential", "Ms Ada Varga", *US), [subject], more=_FOOT))
