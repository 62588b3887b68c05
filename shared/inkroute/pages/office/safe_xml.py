"""Parsing XML from strangers."""

import sys
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from inkroute.errors import InputError


def parse_xml(data: bytes) -> Element:
    """The tree, with names bare of their prefixes. A DTD is refused, so no entity is ever resolved."""
    builder, parser = TreeBuilder(), expat.ParserCreate()

    def start(name: str, attributes: dict[str, str]) -> None:
        builder.start(_bare(name), {_bare(k): v for k, v in attributes.items() if not k.startswith("xmlns")})

    parser.buffer_text = True
    parser.StartElementHandler = start
    parser.EndElementHandler = lambda name: builder.end(_bare(name))
    parser.CharacterDataHandler = builder.data
    parser.StartDoctypeDeclHandler = _refuse
    parser.Parse(data, True)
    return builder.close()


def nodes_in(data: bytes) -> int:
    """At least as many as it has tags and attributes. The parser's time and memory go by these."""
    return data.count(b"<") + data.count(b"=")


def attribute(element: Element, path: str, name: str) -> str:
    """Of the first element at this path; empty if there is none."""
    found = element.find(path)
    return "" if found is None else found.get(name, "")


def _bare(name: str) -> str:
    return sys.intern(name.rpartition(":")[2])


def _refuse(*_: object) -> None:
    raise InputError(
        "unsupported", "The file's XML has a DOCTYPE, which is never read. Export it without one."
    )
