"""The fixed vocabulary. It imports nothing heavy, so that `inkroute --help` can use it."""

from typing import Final, Literal, get_args

Kind = Literal["logo", "seal", "signature"]
KINDS: Final[tuple[Kind, ...]] = get_args(Kind)

MethodName = Literal["default", "paper"]
METHODS: Final[tuple[MethodName, ...]] = get_args(MethodName)

REVIEW: Final = "review"
"""The destination of mail that a person must decide."""
