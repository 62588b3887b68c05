"""The fixed vocabulary. It imports nothing heavy, so that `inkroute --help` can use it."""

from typing import Final, Literal, get_args

Kind = Literal["logo", "seal", "signature"]
KINDS: Final[tuple[Kind, ...]] = get_args(Kind)

MethodName = Literal["default", "paper"]
METHODS: Final[tuple[MethodName, ...]] = get_args(MethodName)

Role = Literal["submit", "review", "admin"]
ROLES: Final[tuple[Role, ...]] = get_args(Role)
"""What an API key may do; each role includes those before it."""

SplitMode = Literal["check", "auto", "separators", "none"]
SPLIT_MODES: Final[tuple[SplitMode, ...]] = get_args(SplitMode)
"""What a file holds: one document (`check`, `none`) or a stack (`auto`, `separators`)."""
STACK_MODES: Final[tuple[SplitMode, ...]] = ("auto", "separators")

TYPES: Final = (
    "invoice",
    "credit-note",
    "reminder",
    "order",
    "receipt",
    "letter",
    "bounce",
    "auto-reply",
    "read-receipt",
    "delivery-receipt",
)
"""What a document may be."""
FIELDS: Final = ("date", "number", "total", "currency", "due", "iban", "order")

Reason = Literal[
    "personal",
    "unit",
    "account",
    "stray",
    "unread",
    "script",
    "mismatch",
    "forged",
    "returned",
    "automatic",
    "repeat",
    "field",
    "envelope",
    "cut",
]
"""Why the gate holds mail."""

REVIEW: Final = "review"
"""The destination of mail that a person must decide."""

PARTS: Final = "(parts)"
"""The destination of a stack that was cut. Nothing is delivered there: each part has its own route."""

DISCARDED: Final = "(discarded)"
"""The destination of junk that a person or a rule threw out. Nothing is delivered there."""

SYSTEM: Final = "inkroute"
"""The actor in the audit trail when no person acted."""

MARKS_TO_GROUP: Final = 1000
"""How many marks of a kind discovery considers, unless it is told otherwise."""
MOST_MARKS_TO_GROUP: Final = 10_000

MOST_HITS: Final = 1000
"""The most pages that one search gives."""

UNREAD, UNREAD_BECAUSE = "unread", "unread_because"
"""The metadata keys that list what a file holds beside its pages, and say why where that is known."""

IN_MESSAGE: Final = 0
"""The page number of what a message's own text says."""


def on_page(number: int) -> str:
    return "in the message" if number == IN_MESSAGE else f"on page {number}"
