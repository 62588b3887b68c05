"""The cookie that stands for a key in the console, and the token that goes with it against CSRF."""

import hashlib
import hmac

from fastapi import Request, Response

_PLAIN = "inkroute_session"
_SECURE = f"__Host-{_PLAIN}"
"""A browser takes this name only over TLS and only from this very host, so no sibling site can plant it."""


def token(request: Request) -> str | None:
    return request.cookies.get(_SECURE) or request.cookies.get(_PLAIN)


def csrf_token(session_token: str) -> str:
    """Derived, not stored, so that every replica knows it. It does not give the cookie away."""
    return hmac.new(session_token.encode(), b"csrf", hashlib.sha256).hexdigest()


def keep(request: Request, response: Response, session_token: str, seconds: int) -> None:
    """Set the cookie; with no `seconds`, remove it."""
    # Behind a proxy that ends TLS, the browser's Origin is what shows that the page is secure.
    secure = request.url.scheme == "https" or request.headers.get("Origin", "").startswith("https://")
    name = _SECURE if secure else _PLAIN
    response.set_cookie(name, session_token, seconds, secure=secure, httponly=True, samesite="strict")
