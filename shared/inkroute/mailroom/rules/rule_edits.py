"""Following a sender's new name in the text of the rules, with every comment and all else left as it is."""

import json
import re
from collections.abc import Iterator
from itertools import accumulate

from yaml import Node

from inkroute.common.textfiles import plain_text
from inkroute.names import KINDS
from inkroute.routing import Rules
from inkroute.routing.rules import Choice, folded
from inkroute.routing.yaml_nodes import compose, fields, items


def naming(rules: Rules, name: str) -> list[str]:
    """The names of the rules that hold for this sender, by name or by pattern."""
    return [
        rule.name
        for rule in rules
        if any(name in choice for choice in (*rule.senders.values(), rule.sender) if choice)
    ]


def renamed(text: str, old: str, new: str) -> str:
    """Valid rules, with `new` in the place of `old`, and beside each pattern that would no longer fit."""
    edited = plain_text(text, "rules")
    starts = list(accumulate((len(line) + 1 for line in edited.split("\n")), initial=0))
    edits = []
    for condition in _sender_conditions(compose(edited)):
        listed = items(condition, "a sender")
        fitting = [item for item in listed if old in Choice([item.value])]
        named = [item for item in fitting if folded(item.value) == folded(old)]
        if named:
            edits += [(item, _quoted(new)) for item in named]
        elif fitting and not any(new in Choice([item.value]) for item in listed):
            patterns = [item.value for item in listed]
            edits.append((condition, _listed([*patterns, new], condition)))
    for node, value in sorted(edits, key=lambda edit: edit[0].start_mark.index, reverse=True):
        last = items(node, "a sender")[-1] if getattr(node, "flow_style", None) is False else node
        start, end = (starts[mark.line] + mark.column for mark in (node.start_mark, last.end_mark))
        edited = edited[:start] + value + "\n" * (getattr(last, "style", None) in ("|", ">")) + edited[end:]
    return edited if edits else text


def _sender_conditions(root: Node | None) -> Iterator[Node]:
    for rule in fields(root, "the file")["rules"].value if root and root.value else ():
        when = fields(rule, "a rule")["when"]
        if not isinstance(when.value, str):
            yield from (node for key, node in fields(when, "`when`").items() if key in (*KINDS, "sender"))


def _listed(names: list[str], was: Node) -> str:
    if getattr(was, "flow_style", None) is False:
        return f"\n{' ' * was.start_mark.column}".join(f"- {_quoted(name)}" for name in names)
    return f"[{', '.join(map(_quoted, names))}]"


def _quoted(name: str) -> str:
    """Short words such as `no` need quotes, or they are taken for a mistake."""
    plain = re.fullmatch(r"[a-z][a-z0-9_]*-[a-z0-9_-]+|[a-z][a-z0-9_]{7,}", name, re.IGNORECASE)
    return name if plain else json.dumps(name, ensure_ascii=False)
