"""Asking an OpenID Connect provider who a person is: the authorization code flow, with PKCE."""

import base64
import hashlib
import hmac
import secrets
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple
from urllib.parse import quote

from inkroute.common.strings import printable
from inkroute.errors import InkrouteError, InputError, SetupError, UnavailableError
from inkroute.settings import Settings
from inkroute_workers.api import groups

_TIMEOUT_SECONDS = 10
_NAME_CLAIMS = ("email", "preferred_username", "sub")


class Person(NamedTuple):
    """`subject` is the provider's lasting id for them."""

    subject: str
    name: str
    groups: list[str]
    groups_withheld: bool
    """Whether they are in more groups than the provider will list."""


class Provider:
    """Each sign-in has one random `secret`, which the browser keeps in a cookie.

    The state, the nonce and the PKCE verifier are derived from it, so any replica can finish the sign-in.
    """

    def __init__(self, settings: Settings) -> None:
        from authlib.integrations.starlette_client import OAuth

        if not (settings.oidc_issuer and settings.oidc_client_id):
            raise SetupError("bad_setting", "Sign-in needs INKROUTE_OIDC_CLIENT_ID as well. Set it.")
        groups.load(settings)
        self._settings, self._issuer = settings, settings.oidc_issuer.rstrip("/")
        self._client = OAuth().register(
            "provider",
            client_id=settings.oidc_client_id,
            client_secret=settings.oidc_client_secret,
            server_metadata_url=f"{self._issuer}/.well-known/openid-configuration",
            client_kwargs={
                "code_challenge_method": "S256",
                "timeout": _TIMEOUT_SECONDS,
                "token_endpoint_auth_method": _basic if settings.oidc_client_secret else "none",
            },
        )

    async def address(self, secret: str, callback: str) -> str:
        """Where to send the browser."""
        scopes = dict.fromkeys(["openid", "profile", "email", *groups.load(self._settings).scopes])
        with _explained():
            await self._metadata()
            proofs = {name: _derived(secret, name) for name in ("state", "nonce", "code_verifier")}
            made = await self._client.create_authorization_url(callback, scope=" ".join(scopes), **proofs)
        return made["url"]

    async def person(self, secret: str, callback: str, answer: Mapping[str, str]) -> Person:
        """Who signed in, given the query that the browser came back with."""
        state = answer.get("state", "").encode(errors="replace")
        if not secret or not secrets.compare_digest(state, _derived(secret, "state").encode()):
            raise InputError("sign_in_expired", "The sign-in is too old, or began in another browser.")
        if "code" not in answer:
            raise InputError(
                "sign_in_refused", f"The provider said {printable(answer.get('error', ''))[:100]!r}."
            )
        wanted = groups.load(self._settings).claims
        with _explained():
            claims = await self._claims(secret, callback, answer["code"], wanted)
        name = next(str(claims[each]) for each in _NAME_CLAIMS if claims.get(each))
        withheld = bool(claims.get("hasgroups") or "groups" in (claims.get("_claim_names") or ()))
        name = printable(" ".join(name.split()))[:200]
        return Person(str(claims["sub"]), name, _listed(claims, wanted), withheld)

    async def _claims(self, secret: str, callback: str, code: str, wanted: Sequence[str]) -> dict[str, Any]:
        metadata, verifier = await self._metadata(), _derived(secret, "code_verifier")
        token = await self._client.fetch_access_token(callback, code=code, code_verifier=verifier)
        expected = {
            "iss": {"essential": True, "values": [metadata["issuer"]]},
            "aud": {"essential": True, "values": [self._settings.oidc_client_id]},
        }
        claims = dict(await self._client.parse_id_token(token, _derived(secret, "nonce"), expected))
        # Some providers keep the groups out of the ID token.
        if not _listed(claims, wanted) and metadata.get("userinfo_endpoint"):
            more = await self._client.userinfo(token=token)
            if more.get("sub") == claims["sub"]:
                return claims | dict(more)
        return claims

    async def _metadata(self) -> dict[str, Any]:
        metadata = await self._client.load_server_metadata()
        if str(metadata.get("issuer")).rstrip("/") != self._issuer:
            raise SetupError(
                "bad_setting",
                f"The provider calls itself {metadata.get('issuer')!r}. Set INKROUTE_OIDC_ISSUER to that.",
            )
        return metadata


@contextmanager
def _explained() -> Iterator[None]:
    from authlib.common.errors import AuthlibBaseError
    from joserfc.errors import JoseError

    try:
        yield
    except InkrouteError:
        raise
    except (AuthlibBaseError, JoseError) as error:
        raise InputError(
            "sign_in_refused",
            f"The provider's answer is not valid ({error}). Check the client's id and secret.",
        ) from error
    except Exception as error:  # the network, or an answer of the wrong shape
        raise UnavailableError(
            "provider_unavailable",
            f"The provider cannot be used ({type(error).__name__}: {error}). Check INKROUTE_OIDC_ISSUER.",
        ) from error


def _derived(secret: str, purpose: str) -> str:
    return hmac.new(secret.encode(errors="replace"), purpose.encode(), hashlib.sha256).hexdigest()


def _basic(client: Any, _method: str, uri: str, headers: Any, body: Any) -> tuple[str, Any, Any]:
    """The id and secret are form-encoded first (RFC 6749, 2.3.1). Authlib before 1.10 leaves a `+` alone."""
    pair = ":".join(quote(part, safe="") for part in (client.client_id, client.client_secret))
    headers["Authorization"] = f"Basic {base64.b64encode(pair.encode()).decode()}"
    return uri, headers, body


def _listed(claims: Mapping[str, Any], wanted: Sequence[str]) -> list[str]:
    """The values of these claims. One may be inside another, as in `realm_access.roles`."""
    found = []
    for claim in wanted:
        value: Any = claims
        for name in [claim] if claim in claims else claim.split("."):
            value = value.get(name) if isinstance(value, Mapping) else None
        found += value if isinstance(value, list) else [value]
    return [each for each in found if isinstance(each, str)]
