"""What the writer of a message wrote, apart from their signature, what they quote, and what a server adds."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

from inkroute.facts.layout import is_closing, is_prose, is_salutation
from inkroute.facts.lexicon import phrases
from inkroute.facts.names import parse_name
from inkroute.facts.signers import personal_name
from inkroute.pages.mail import links
from inkroute.pages.messages import Automatic, Message
from inkroute.text.folding import fold

_FORWARDED, _ORIGINAL, _FORWARD_PREFIX, _WROTE = (
    phrases(f"messages.{key}") for key in ("forwarded", "original", "forward_prefix", "wrote")
)
_THANKS, _POSTSCRIPT, _REFERENCE, _DISCLAIMER = (
    phrases(f"messages.{key}") for key in ("thanks", "postscript", "reference", "disclaimer")
)
_ENCLOSURES = phrases("messages.enclosures")
_LABELS = {key: phrases(f"messages.{key}") for key in ("from", "to", "date", "subject", "other_label")}
_AUTOMATIC_REPLY, _CLOSING = phrases("messages.automatic_reply"), phrases("layout.closing")
_ADDRESS = re.compile(r"[\w.+'-]{1,64}@[\w.-]{1,200}\w")
_TAG = re.compile(r"^(\s*\[[^\]]{1,30}\])+")
_FILE_NAME = re.compile(r"[^/:]{1,120}\.(pdf|docx?|xlsx?|zip|tiff?|png|jpe?g|od[ts])( ?<.*)?", re.IGNORECASE)
_MOST_FORWARDS = 8
_LONGEST_SIGNATURE, _LONGEST_HEAD = 14, 12
"""Lines."""
_WRAPPED = 50
"""A line of more characters that ends no sentence goes on in the next."""


@dataclass(frozen=True)
class Note:
    """One writer's part of a message. The `rest`, quoted history and disclaimers, routes nothing."""

    message: Message
    lines: tuple[str, ...]
    signature: tuple[str, ...]
    rest: tuple[str, ...]

    @property
    def automatic(self) -> Automatic | None:
        """Exchange marks an out-of-office reply like any mail from a program, so its subject decides."""
        message = self.message
        label, colon, _ = fold(_TAG.sub("", message.subject)).partition(":")
        is_a_reply = message.generated and colon and _AUTOMATIC_REPLY.fills(label)
        return message.automatic or ("auto-reply" if is_a_reply else None)

    def to_json(self) -> dict[str, Any]:
        message = self.message
        texts = {"text": self.lines, "signature": self.signature, "quoted": self.rest}
        return {
            "from": message.author,
            "name": message.name,
            "to": message.to,
            "date": message.date,
            "subject": message.subject,
            **{key: "\n".join(lines) for key, lines in texts.items()},
            "forwarded": message.depth > 0,
            "failed": list(message.failed),
            "pages": message.pages,
        }


def notes_of(messages: Sequence[Message]) -> list[Note]:
    """A message that is forwarded within the text follows its forwarder's, as an attached one does."""
    notes: list[Note] = []
    forwards: list[int] = []
    for message in messages:
        del forwards[message.depth :]
        own = _notes(replace(message, depth=message.depth + sum(forwards)))
        forwards.append(len(own) - 1)
        notes += own
    return notes


def linked_files(messages: Sequence[Message]) -> list[str]:
    """The links that stand in for attachments. In a signature, only one under a file's name does."""
    found = []
    for note in notes_of([each for each in messages if "//" in each.text or "%2F" in each.text]):
        added = (*note.signature, *(line for line in note.rest if not line.startswith(">")))
        named = (
            line
            for above, line in zip(("", *note.signature), note.signature, strict=False)
            if _FILE_NAME.fullmatch(above if line.startswith("<") else line)
        )
        lines = (*note.lines, *named, *filter(links.is_attached, added))
        found += [f"link to {service}" for line in lines if (service := links.service_of(line))]
    return [] if any(each.automatic for each in messages[:1]) else list(dict.fromkeys(found))


@lru_cache(maxsize=16)
def _notes(message: Message) -> tuple[Note, ...]:
    lines, notes = message.text.split("\n"), list[Note]()
    if message.is_envelope:
        return (Note(message, (), (), _trimmed(lines)),)
    while True:
        end, is_forward = _end_of_own(lines, message.subject)
        if not is_forward or len(notes) == _MOST_FORWARDS:
            return (*notes, _note(message, lines[:end], lines[end:]))
        notes.append(_note(message, lines[:end], []))
        message, lines = _forwarded(message, lines[end:])


def _end_of_own(lines: Sequence[str], subject: str) -> tuple[int, bool]:
    """Where an earlier message begins that is not marked line by line, and whether it is forwarded."""
    forwards = bool(_FORWARD_PREFIX.labels(fold(_TAG.sub("", subject))))
    quoting = False
    for at, line in enumerate(lines):
        folded = fold(line[:200])
        # Apple Mail marks a forwarded message as a quotation.
        if _FORWARDED.fills(folded) and not (quoting and line.startswith(">")):
            return at, True
        if line.startswith(">"):
            quoting = True
        elif _ORIGINAL.fills(folded) or (_LABELS["from"].labels(folded) and _is_a_head(lines, at)):
            return at, forwards
        elif introduces := _introduction(lines, at):
            quoting = True
            if not next(filter(None, lines[at + 1 : at + 4]), ">").startswith(">"):
                return at + 1 - introduces, False
    return len(lines), False


def _introduction(lines: Sequence[str], at: int) -> int:
    """How many lines of an "On Monday, Ann wrote:" end at this one."""
    line, above = lines[at], lines[at - 1] if at else ""
    if not line.endswith(":") or len(line) > 250:
        return 0
    for count, text in enumerate((line, f"{above} {line}"), 1):
        if re.search(r"\d[:.]\d\d|@", text) and re.search(r"\d", text) and _WROTE.within(fold(text)):
            return count
    return 0


@lru_cache(maxsize=64)
def _label(line: str) -> str | None:
    label, colon, _ = line[:40].partition(":")
    return next((key for key, each in _LABELS.items() if each.fills(fold(label))), None) if colon else None


def _is_a_head(lines: Sequence[str], at: int) -> bool:
    """A scanner or a booking also lists "From" and "Date", but no subject."""
    labels = set(map(_label, lines[at : at + _LONGEST_HEAD]))
    return labels >= {"from", "subject"} and bool(labels & {"date", "to"})


def _forwarded(outer: Message, lines: list[str]) -> tuple[Message, list[str]]:
    lines = lines if _label(lines[0]) else lines[1:]
    if next(filter(None, lines), "").startswith(">"):
        lines = [re.sub(r"^> ?", "", line) for line in lines]
    head: dict[str, str] = {}
    end = 0
    for at, line in enumerate(lines[:_LONGEST_HEAD]):
        if (label := _label(line)) and (label not in head or label == "other_label"):
            head[label], end = line.partition(":")[2].strip(" *"), at + 1
        elif not line and head.keys() >= {"from", "subject"}:
            break
    writer = head.get("from", "")
    message = Message(
        head.get("subject", ""),
        author=next(iter(_ADDRESS.findall(writer)), ""),
        name=re.split(r"[<\[]", writer)[0].strip(" \"'") if not _ADDRESS.match(writer) else "",
        to=", ".join(dict.fromkeys(_ADDRESS.findall(head.get("to", "")))),
        date=head.get("date", ""),
        depth=outer.depth + 1,
        files=outer.files,
        shown_on=outer.shown_on,
    )
    return message, ["-- " if line == "--" else line for line in lines[end:]]


def _note(message: Message, lines: Sequence[str], history: Sequence[str]) -> Note:
    foreign = set(_foreign(lines))
    written = [line for at, line in enumerate(lines) if at not in foreign and not re.fullmatch("_{8,}", line)]
    start = _start_of_signature(written)
    own, signature, postscript = written[:start], [], False
    for line in written[start:]:
        folded = fold(line[:200])
        # "PS Logistics Ltd" is none.
        adds = (_POSTSCRIPT.opens(folded) and is_prose(line)) or _ENCLOSURES.labels(folded)
        postscript = bool(line and (postscript or adds))
        if postscript or (_REFERENCE.opens(folded) and re.search(r"\d{4}", line)):
            own.append(line)
        elif line != "-- ":
            signature.append(line)
    rest = [*(line for at, line in enumerate(lines) if at in foreign or not line), *history]
    return Note(message, _trimmed(own), _trimmed(signature), _trimmed(rest))


def _foreign(lines: Sequence[str]) -> Iterator[int]:
    """The lines that are quoted, that introduce a quotation, or that belong to a disclaimer."""
    in_disclaimer = False
    for at, line in enumerate(lines):
        if line.startswith(">"):
            yield at
        elif count := _introduction(lines, at):
            yield from range(at + 1 - count, at + 1)
        elif line and (in_disclaimer or _DISCLAIMER.within(fold(line[:1000]))):
            start = at
            while not in_disclaimer and start and _goes_on(lines[start - 1]):
                start -= 1
            yield from range(start, at + 1)
            # A banner may stand right above the message.
            in_disclaimer = len(line) > _WRAPPED and not is_salutation(fold("".join(lines[at + 1 : at + 2])))
            continue
        in_disclaimer = False


def _goes_on(line: str) -> bool:
    return len(line) > _WRAPPED and line[-1] not in ".!?>" and not _DISCLAIMER.within(fold(line[:1000]))


def _start_of_signature(lines: Sequence[str]) -> int:
    """After the last closing; else at the delimiter; else at a last block that begins with a name."""
    end = lines.index("-- ") if "-- " in lines else len(lines)
    prose_below = False
    for at in reversed(range(end)):
        folded = fold(lines[at][-200:])
        closing = _CLOSING.within(folded)
        if (is_closing(folded) and len(folded.split()) < 7) or (closing and len(folded) - closing.end() < 2):
            return at + 1
        if _THANKS.fills(folded) and not prose_below and end - at <= 2 * _LONGEST_SIGNATURE:
            return at + 1
        prose_below = prose_below or (is_prose(lines[at]) and not _POSTSCRIPT.opens(folded))
    filled = [at for at in range(end) if lines[at]][1:][-_LONGEST_SIGNATURE:]
    start = end
    for at in reversed(filled if end == len(lines) else ()):
        if is_prose(lines[at]):
            break
        if _is_a_name(lines[at]) and lines[at - 1][-1:] in ("", ".", "!", "?"):
            start = at
    return start


def _is_a_name(line: str) -> bool:
    """A person's or a firm's, and not a short sentence or a form's field."""
    if len(line) > 60 or ":" in line or is_salutation(fold(line)):
        return False
    return bool(parse_name(line).form or (line[-1].isalpha() and personal_name(line)))


def _trimmed(lines: Sequence[str]) -> tuple[str, ...]:
    text = re.sub(r"\n{3,}", "\n\n", "\n".join(lines)).strip("\n")
    return tuple(text.split("\n")) if text else ()
