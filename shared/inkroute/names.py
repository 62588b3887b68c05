"""The fixed vocabulary. It imports nothing heavy, so that `inkroute --help` can use it."""

from typing import Final, Literal, get_args

Kind = Literal["logo", "seal", "signature"]
KINDS: Final[tuple[Kind, ...]] = get_args(Kind)

MethodName = Literal["default", "paper"]
METHODS: Final[tuple[MethodName, ...]] = get_args(MethodName)

Role = Literal["submit", "review", "admin"]
ROLES: Final[tuple[Role, ...]] = get_args(Role)
"""What an API key may do; each role includes those before it."""

REVIEW: Final = "review"
"""The destination of mail that a person must decide."""

MARKS_TO_GROUP: Final = 1000
"""How many marks of a kind discovery considers, unless it is told otherwise."""
MOST_MARKS_TO_GROUP: Final = 10_000

MOST_HITS: Final = 1000
"""The most pages that one search gives."""
