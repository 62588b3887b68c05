"""The one error family. Every message gives the cause, then the remedy."""


class InkrouteError(Exception):
    """A failure that a user can act on. `code` is stable and meant for programs."""

    def __init__(self, code: str, message: str) -> None:
        super().__init__(code, message)
        self.code = code
        self.message = message

    def __str__(self) -> str:
        return self.message

    def to_json(self) -> dict[str, str]:
        return {"code": self.code, "message": self.message}


class InputError(InkrouteError):
    """The file or value is at fault, so trying again cannot help."""


class NotFoundError(InputError):
    """The document, sample or key that was asked for does not exist."""


class ConflictError(InputError):
    """The request contradicts what is already stored."""


class SetupError(InkrouteError):
    """A setting, model or package is missing or wrong."""


class UnavailableError(InkrouteError):
    """A server is out of reach for now, so the work should be tried again."""


class TooSlowError(UnavailableError):
    """The work outlasted a limit. It may pass on a quieter machine, but is not to be tried for ever."""


class BacklogError(UnavailableError):
    """Too much mail is waiting, so this piece should be sent again later."""
