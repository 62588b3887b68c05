"""The ZIP archive of an Office Open XML or OpenDocument file."""

import posixpath
import zipfile
from collections.abc import Mapping
from typing import NamedTuple
from urllib.parse import unquote
from xml.etree.ElementTree import Element

from inkroute.errors import InputError
from inkroute.pages.office.draft import Draft
from inkroute.pages.office.safe_xml import nodes_in, parse_xml
from inkroute.pages.wrappers.archive import is_bounded
from inkroute.pages.wrappers.members import Member

_DEEPEST_STYLE = 20


class Link(NamedTuple):
    """`kind` is the last word of its type, such as "header". One that leaves the file has no `part`."""

    kind: str
    part: str


class Package:
    def __init__(self, archive: zipfile.ZipFile, draft: Draft) -> None:
        self._archive, self._draft = archive, draft
        self._entries = {each.filename.replace("\\", "/").lower(): each for each in archive.infolist()}
        self._kept: dict[str, bytes] = {}
        self._embedded: set[str] = set()

    def __contains__(self, part: str) -> bool:
        return part.lower() in self._entries

    def data(self, part: str) -> bytes:
        """Empty if there is no such part. It is unpacked once, however often the file shows it."""
        if part in self and part not in self._kept:
            self._draft.budget.spend(size=self._entries[part.lower()].file_size)
            self._kept[part] = self._read(part)
        return self._kept.get(part, b"")

    def xml(self, part: str) -> Element:
        if part not in self:
            raise ValueError(f"its part {part} is missing")
        self._draft.budget.count("bytes of XML", self._entries[part.lower()].file_size)
        data = self._read(part)
        self._draft.budget.count("tags and attributes", nodes_in(data))
        return parse_xml(data)

    def links(self, part: str) -> dict[str, Link]:
        """What a part refers to, by id. The package itself is the part ""."""
        folder, name = posixpath.split(part)
        listing, links = posixpath.join(folder, "_rels", f"{name}.rels"), {}
        for each in self.xml(listing) if listing in self else ():
            target = posixpath.normpath(posixpath.join("/", folder, unquote(each.get("Target", ""))))
            inside = each.get("TargetMode") != "External"
            links[each.get("Id", "")] = Link(each.get("Type", "").rpartition("/")[2], target[1:] * inside)
        return links

    def embed(self, part: str) -> None:
        """Hand on a file that lies inside this one."""
        if part not in self:
            self._draft.unread.add("an object")
        elif part not in self._embedded:
            self._embedded.add(part)
            self._draft.members.append(Member(posixpath.basename(part), self.data(part)))

    def _read(self, part: str) -> bytes:
        entry = self._entries[part.lower()]
        if not is_bounded(entry):
            raise InputError("unsupported", "The file is packed by a rare method. Save it again.")
        with self._archive.open(entry) as member:
            return member.read(entry.file_size + 1)


def linked(links: dict[str, Link], *kinds: str) -> list[str]:
    return list(dict.fromkeys(link.part for link in links.values() if link.kind in kinds and link.part))


def hidden_styles(hides: Mapping[str, bool], parents: Mapping[str, str]) -> set[str]:
    """The styles that hide their text. One that is not in `hides` does as its parent does."""

    def is_hidden(style: str) -> bool:
        for _ in range(_DEEPEST_STYLE):
            if style in hides or style not in parents:
                break
            style = parents[style]
        return hides.get(style, False)

    return set(filter(is_hidden, filter(None, parents)))
