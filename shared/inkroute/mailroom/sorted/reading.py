"""Reading a sorted file once, and keeping all that is needed to learn from it again."""

import base64
import json
import zlib
from collections import defaultdict
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from inkroute import pipeline
from inkroute.catalog.directory import sorted_mail
from inkroute.catalog.mail import page_text
from inkroute.common.imaging import decode_png, encode_png
from inkroute.errors import InputError
from inkroute.facts.message_page import MessagePage
from inkroute.facts.notes import Note
from inkroute.learning.model import Traits, fingerprint, lines_of
from inkroute.mailroom.analysis import outline_of
from inkroute.mailroom.services import Services
from inkroute.mailroom.sorted.folders import Archive, Progress, sha256_of, silently
from inkroute.names import REVIEW
from inkroute.pages.messages import Message
from inkroute.pipeline.reading import FIRST_PAGES, read_file
from inkroute.pipeline.routing import Mail, find_cover, mode_for, read_fields
from inkroute.pipeline.state import Context
from inkroute.routing.holds import automatic, reasons_for_care, usual_clues
from inkroute.senders.records import Clue
from inkroute.splitting.contents import Contents
from inkroute.splitting.covers import failed_checks
from inkroute.values import Box, Grey, Mark, MarkedPage, Page

_MOST_MARKS = 8
_NOT_BY_SENDER = ("personal", "returned", "envelope", "automatic")

Crops = dict[tuple[int, Box], bytes]
"""PNGs of marks, by page number and box."""


@dataclass(frozen=True)
class Reading:
    """The cover, and those pages that continue it which have marks. No mark is named.

    `usual` are the accounts and units that the mail shows.
    """

    pages: tuple[MarkedPage, ...]
    crops: Crops
    usual: tuple[Clue, ...]

    def crop(self, page: int, mark: Mark) -> Grey:
        return decode_png(self.crops[page, mark.box])

    def to_bytes(self) -> bytes:
        pages = [
            {
                "size": [page.number, page.width, page.height],
                "text": page_text.pack(page.text),
                "stated": dict(page.stated),
                "note": _signed(page.note) if isinstance(page, MessagePage) else None,
                "marks": [
                    [
                        n.kind,
                        [*map(int, n.box)],
                        float(n.score),
                        n.text,
                        base64.b64encode(self.crops[page.number, n.box]).decode(),
                    ]
                    for n in page.marks
                ],
            }
            for page in self.pages
        ]
        return zlib.compress(json.dumps({"pages": pages, "usual": self.usual}).encode())

    @classmethod
    def from_bytes(cls, data: bytes) -> "Reading":
        stored = json.loads(zlib.decompress(data))
        crops = {
            (page["size"][0], Box(*box)): base64.b64decode(png)
            for page in stored["pages"]
            for _, box, *_, png in page["marks"]
        }
        return cls(tuple(map(_page, stored["pages"])), crops, tuple(Clue(*each) for each in stored["usual"]))


def files_to_read(
    services: Services, archive: Archive, progress: Progress = silently
) -> tuple[list[Path], dict[Path, str]]:
    """The files that have not been read before, and those that are left out, each with the reason.

    One that was read, as by a run that was stopped, is only noted to be where it is now.
    """
    files, loose = archive.files()
    left_out = dict.fromkeys(loose, "it is in no department's folder")
    copies, unread = defaultdict[str, list[Path]](list), []
    for file in progress(files, len(files), "Listing"):
        if archive.department(file) == REVIEW:
            left_out[file] = f"{REVIEW} is no department"
            continue
        try:
            copies[sha256_of(file)].append(file)
        except InputError:
            unread.append(file)  # It gets its error when it is read.
    if not (copies or unread):
        raise InputError(
            "nothing_sorted", f"{archive.folder} has no sorted mail. Put it in DIR/<department>/."
        )
    for sha256, same in copies.items():
        departments = sorted(set(map(archive.department, same)))
        if len(departments) > 1:
            left_out |= dict.fromkeys(same, f"the same file is sorted into {' and '.join(departments)}")
            continue
        with services.catalog.writing(durable=False) as db:
            if not sorted_mail.refile(db, sha256, departments[0], str(same[0].absolute())):
                unread.append(same[0])
    return unread, left_out


def add_sorted(services: Services, file: Path, department: str) -> None:
    """Read a sorted file, and keep it to learn from."""
    crops: Crops = {}

    def keep_crops(page: Page, marked: MarkedPage) -> None:
        for mark in marked.marks[:_MOST_MARKS]:
            crops[page.number, mark.box] = encode_png(pipeline.cut_out(page, mark.box, marked.text.turns))

    count, _, messages = outline_of(file, file.name, {})
    split = mode_for("check", count)
    context = Context(
        services.method,
        split=split,
        separator_codes=services.settings.separator_codes,
        single_page=count == 1,
    )
    pages = read_file(context, file, FIRST_PAGES, keep_crops)
    keep_sorted(services, file, department, Mail(pages, {}, split, messages=messages), crops)


def keep_sorted(services: Services, file: Path, department: str, mail: Mail, crops: Crops) -> None:
    """Keep what was read of a sorted file."""
    contents = find_cover(services.method, mail)
    type_ = read_fields(services.method, contents).type
    own = [
        replace(page, marks=page.marks[:_MOST_MARKS])
        for page in contents.own
        if page is contents.own[0] or page.marks
    ]
    teaches = own and speaks_for_its_sender(contents, type_)
    reading = Reading(tuple(own), crops, tuple(usual_clues(contents, ()))).to_bytes() if teaches else None
    known = {"source": str(file.absolute()), "fingerprint": fingerprint(mail.pages), "reading": reading}
    sha256, traits = sha256_of(file), Traits.of(contents, type_)
    with services.catalog.writing(durable=False) as db:
        sorted_mail.put(db, sha256, department, lines_of(contents.own), **known, **traits._asdict())


def speaks_for_its_sender(contents: Contents, type_: str | None) -> bool:
    """Personal and returned mail goes its own way, and a forged message must not put its account on file."""
    holds = (*automatic(type_), *reasons_for_care(contents, {}))
    return not (failed_checks(contents) or any(hold.reason in _NOT_BY_SENDER for hold in holds))


def load(services: Services, sha256: str) -> Reading | None:
    """None if the file has been erased meanwhile."""
    with services.catalog.reading() as db:
        data = sorted_mail.reading(db, sha256)
    return Reading.from_bytes(data) if data else None


def _signed(note: Note) -> dict[str, Any]:
    """What a message that is the cover says of its writer. Its quoted history is not kept."""
    head = {name: getattr(note.message, name) for name in ("subject", "author", "name", "verified")}
    return {"head": head, "lines": note.lines, "signature": note.signature}


def _page(stored: dict[str, Any]) -> MarkedPage:
    if signed := stored["note"]:
        note = Note(Message(**signed["head"]), tuple(signed["lines"]), tuple(signed["signature"]), ())
        return replace(MessagePage.of(note), is_cover=True)
    marks = tuple(Mark(kind, Box(*box), score, text=words) for kind, box, score, words, _ in stored["marks"])
    number, width, height = stored["size"]
    text = page_text.unpack(stored["text"], is_read=True)
    return MarkedPage(number, width, height, marks, text=text, stated=stored["stated"])
