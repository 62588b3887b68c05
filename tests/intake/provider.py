"""An OAuth 2 provider on loopback. It gives out tokens, and tells mail servers whose they are (RFC 7662)."""

import json
import secrets
from contextlib import ExitStack
from urllib.parse import parse_qsl

from tests.storage.gateway import serving

SECRET = "s3cr&t"


class Provider:
    """A client's id is its user's name. A refresh token works once, and the answer holds the next."""

    def __init__(self):
        self.tokens, self.refresh_tokens, self.asked, self.is_down = {}, set(), [], False
        self._open = ExitStack()
        self.url = self._open.enter_context(serving(self._answer)).url

    def consent(self):
        self.refresh_tokens.add(token := secrets.token_hex(8))
        return token

    def close(self):
        self._open.close()

    def _answer(self, request):
        form = dict(parse_qsl(request.body.decode()))
        status, answer = (self._issue if request.path == "/token" else self._introspect)(form)
        return status, {"Content-Type": "application/json"}, json.dumps(answer).encode()

    def _issue(self, form):
        self.asked.append(form)
        if self.is_down:
            return 503, {}
        if form.get("client_secret") != SECRET:
            return 401, {"error": "invalid_client"}
        answer = {"access_token": secrets.token_hex(300), "token_type": "Bearer", "expires_in": 3600}
        if form["grant_type"] == "refresh_token":
            if form["refresh_token"] not in self.refresh_tokens:
                return 400, {"error": "invalid_grant"}
            self.refresh_tokens.remove(form["refresh_token"])
            answer["refresh_token"] = self.consent()
        self.tokens[answer["access_token"]] = form["client_id"]
        return 200, answer

    def _introspect(self, form):
        user = self.tokens.get(form["token"])
        return 200, {"active": bool(user), "email": user or ""}
