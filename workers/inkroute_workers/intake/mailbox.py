"""An IMAP mailbox. The catalog records by UID what has been taken, whatever people do with the flags."""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from typing import Any, NamedTuple
from urllib.parse import unquote, urlsplit

from imapclient import FLAGGED, SEEN, IMAPClient
from imapclient.exceptions import IMAPClientAbortError, IMAPClientError, IMAPClientReadOnlyError

from inkroute.catalog import mail_servers
from inkroute.catalog.database import Catalog
from inkroute.catalog.mail_servers import Place
from inkroute.common.batching import batched
from inkroute.errors import InputError, SetupError
from inkroute.pages.limits import check_bytes
from inkroute.settings import Settings
from inkroute_workers.intake import imap
from inkroute_workers.intake.reception import Outcome, Reception
from inkroute_workers.intake.setbacks import Setbacks

TAKEN = b"InkrouteTaken"
_ANY_KEYWORD = b"\\*"
_POLLS_A_LOOK = 5
_MESSAGES_A_SEARCH = 50_000
"""imaplib refuses an answer of more than a megabyte."""
_UIDS_A_COMMAND = 500
"""Servers refuse a line of more than about 8,000 characters."""


class _Selection(NamedTuple):
    client: IMAPClient
    size: int
    end: Place
    settable: set[bytes]
    """The flags that this server keeps, of those that the intake sets."""


class Mailbox:
    name = "imap"

    def __init__(
        self, settings: Settings, catalog: Catalog, clock: Callable[[], float] = time.monotonic
    ) -> None:
        self.seconds_between_looks: float = _POLLS_A_LOOK * settings.intake_poll_seconds
        self._settings, self._catalog, url = settings, catalog, urlsplit(str(settings.imap_url))
        self._mailbox = unquote(url.path).strip("/") or "INBOX"
        self._address = f"{settings.imap_user}@{url.hostname}/{self._mailbox}"
        self._client: IMAPClient | None = None
        self._tokens = imap.tokens_for(settings, catalog, clock)
        self._setbacks: Setbacks[int] = Setbacks(clock)

    def check(self) -> str:
        with closing(self), imap.explained(self._settings):
            selection = self._select()
            place, known = (None, []) if self._catalog.absent else self._recorded()
            known = known if place and place.validity == selection.end.validity else []
            waiting = [
                uid
                for part in batched(known, _UIDS_A_COMMAND)
                for uid in _search(selection, part, "UNDELETED")
            ]
            return f"{len(waiting) + len(_arrived(selection, place))} waiting in {self._mailbox}"

    def look(self, reception: Reception) -> Iterator[Outcome]:
        with imap.explained(self._settings):
            try:
                yield from self._take_all(self._select(), reception)
            except (OSError, IMAPClientError, SetupError):
                self.close()
                raise

    def close(self) -> None:
        if self._client:
            imap.hang_up(self._client)
        self._client = None

    def _select(self) -> _Selection:
        """Afresh for each look, so that no UID is used after the mailbox has been renumbered."""
        if self._tokens and self._tokens.is_stale:
            self.close()  # Microsoft 365 ends a session when its token runs out
        client = self._client = self._client or imap.sign_in(self._settings, self._tokens)
        status, settable = self._open(client)
        if self._settings.imap_move_to:
            self._check_move(client, self._settings.imap_move_to)
        size = status[b"EXISTS"]
        next_uid = status.get(b"UIDNEXT") or max(client.search(["*"]) if size else [], default=0) + 1
        return _Selection(client, size, Place(self._address, status[b"UIDVALIDITY"], next_uid), settable)

    def _open(self, client: IMAPClient) -> tuple[dict[bytes, Any], set[bytes]]:
        try:
            status = client.select_folder(self._mailbox)
        except IMAPClientReadOnlyError:
            return client.select_folder(self._mailbox, readonly=True), set()
        except IMAPClientAbortError:
            raise
        except IMAPClientError as error:
            # A session that the server has let go, as Microsoft 365 does, cannot list mailboxes either.
            if client.folder_exists(self._mailbox):
                raise
            raise SetupError(
                "imap_no_mailbox",
                f"The mailbox {self._mailbox} cannot be opened ({error}). "
                "Check its name in INKROUTE_IMAP_URL.",
            ) from error
        # A server that names no permanent flags keeps them all (RFC 3501, 6.3.1).
        kept = {flag.lower() for flag in status.get(b"PERMANENTFLAGS", (SEEN, FLAGGED, TAKEN))}
        settable = {flag for flag in (SEEN, FLAGGED, TAKEN) if flag.lower() in kept}
        return status, settable | ({TAKEN} if _ANY_KEYWORD in kept else set())

    def _check_move(self, client: IMAPClient, target: str) -> None:
        if target.casefold() == self._mailbox.casefold():
            cause = "It is the mailbox that they come from"
        elif not client.has_capability("MOVE"):
            cause = "The server has no MOVE command"
        elif not client.folder_exists(target):
            cause = "There is no such mailbox"
        else:
            return
        raise SetupError(
            "imap_no_mailbox",
            f"Messages cannot be moved to {target}. {cause}. Correct INKROUTE_IMAP_MOVE_TO, or unset it.",
        )

    def _recorded(self) -> tuple[Place | None, list[int]]:
        with self._catalog.reading() as db:
            return mail_servers.place(db, self._address), mail_servers.waiting(db, self._address)

    def _waiting(self, selection: _Selection) -> Iterator[int]:
        """One that is marked as deleted stays on record while it is there, as it may be brought back."""
        place, known = self._recorded()
        arrived, reached = _arrived(selection, place), selection.end
        if place and place.validity == reached.validity:
            # No further than what was found, as a server may count a message before it lists it.
            reached = place._replace(next_uid=max(arrived) + 1) if arrived else place
        if reached != place:
            with self._catalog.writing() as db:
                mail_servers.advance(db, place, reached, arrived)
            _, known = self._recorded()
        # Another process may already have seen later messages than this session has.
        for part in batched((uid for uid in known if uid < selection.end.next_uid), _UIDS_A_COMMAND):
            if gone := set(part) - set(_search(selection, part)):
                self._strike_off(selection, list(gone))
            yield from _search(selection, part, "UNDELETED")

    def _strike_off(self, selection: _Selection, uids: list[int]) -> None:
        with self._catalog.writing(durable=False) as db:
            mail_servers.strike_off(db, selection.end, uids)

    def _take_all(self, selection: _Selection, reception: Reception) -> Iterator[Outcome]:
        troubles: list[Exception] = []
        for uid in self._setbacks.turns(self._waiting(selection)):
            outcome = None
            with self._setbacks.trying(uid, troubles), _about_message(uid):
                outcome = self._take(selection.client, uid, reception)
            if outcome:
                self._setbacks.note_stored(uid)
                try:
                    with _about_message(uid):
                        self._put_away(selection, uid, outcome)
                    self._strike_off(selection, [uid])
                    yield outcome
                except IMAPClientError as error:
                    troubles.append(error)
            if troubles and isinstance(troubles[-1], IMAPClientAbortError | OSError):
                raise troubles[-1]
        if troubles:
            raise troubles[0]

    def _take(self, client: IMAPClient, uid: int, reception: Reception) -> Outcome:
        source = f"{self._mailbox}/{uid}.eml"
        try:
            check_bytes(client.fetch([uid], ["RFC822.SIZE"]).get(uid, {}).get(b"RFC822.SIZE", 0))
        except InputError as error:
            return reception.turn_away(source, error)
        data = client.fetch([uid], ["BODY.PEEK[]"]).get(uid, {}).get(b"BODY[]")
        if data is None:
            raise IMAPClientError("the server listed it, and then sent nothing")
        return reception.take(data, source, {}, reception.examiner.objection(data), self._settings.imap_split)

    def _put_away(self, selection: _Selection, uid: int, outcome: Outcome) -> None:
        """A message that needs a person is flagged, and stays where it is, unread."""
        needs_a_person = outcome in ("failed", "refused")
        if flags := {TAKEN, FLAGGED if needs_a_person else SEEN} & selection.settable:
            selection.client.add_flags([uid], flags, silent=True)
        if self._settings.imap_move_to and not needs_a_person:
            selection.client.move([uid], self._settings.imap_move_to)


@contextmanager
def _about_message(uid: int) -> Iterator[None]:
    try:
        yield
    except IMAPClientAbortError:
        raise
    except IMAPClientError as error:
        raise IMAPClientError(f"message {uid}: {error}") from error


def _arrived(selection: _Selection, since: Place | None) -> list[int]:
    """The messages that are not on record. The keyword counts only in a mailbox that is new or renumbered."""
    first, stop, untaken = 1, selection.end.next_uid, ["UNKEYWORD", TAKEN] * (TAKEN in selection.settable)
    if since and since.validity == selection.end.validity:
        first, untaken = since.next_uid, []
    step = _MESSAGES_A_SEARCH if selection.size > _MESSAGES_A_SEARCH else stop
    spans = (f"{start}:{min(start + step, stop) - 1}" for start in range(first, stop, step))
    return [uid for span in spans for uid in selection.client.search(["UID", span, *untaken])]


def _search(selection: _Selection, uids: Sequence[int], *criteria: str) -> list[int]:
    return sorted(selection.client.search(["UID", ",".join(map(str, uids)), *criteria]))
