"""Where each object lives. All that belongs to one document is under its `prefix`."""


def prefix(document: str) -> str:
    # An id ends at random, which spreads the documents over 256 folders.
    return f"documents/{document[-2:]}/{document}/"


def original(document: str) -> str:
    return f"{prefix(document)}original"


def page(document: str, number: int) -> str:
    return f"{prefix(document)}page-{number}.png"


def crop(document: str, page: int, position: int) -> str:
    return f"{prefix(document)}mark-{page}-{position}.png"


def lifted(document: str, page: int, position: int) -> str:
    return f"{prefix(document)}mark-{page}-{position}.lifted.png"


def descriptor(document: str, page: int, position: int) -> str:
    return f"{prefix(document)}mark-{page}-{position}.descriptor"
