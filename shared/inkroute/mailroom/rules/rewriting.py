"""Editing the text of the rules for a new name or a new rule. Every comment and all else is left as it is."""

import json
import re
from collections.abc import Iterator, Mapping
from itertools import accumulate, count

from yaml import Node

from inkroute.common.textfiles import plain_text
from inkroute.common.yaml_nodes import compose, fields, items
from inkroute.names import KINDS
from inkroute.routing import Rules, parse_rules
from inkroute.routing.comparing import hidden
from inkroute.routing.rules import Choice, folded

_LONGEST_TITLE = 180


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
    edits: list[tuple[Node, str]] = []
    for condition in _sender_conditions(compose(edited)):
        listed = items(condition, "a sender")
        fitting = [item for item in listed if old in Choice([item.value])]
        named = [item for item in fitting if folded(item.value) == folded(old)]
        if named:
            edits += [(item, _quoted(new)) for item in named]
        elif fitting and not any(new in Choice([item.value]) for item in listed):
            patterns = [item.value for item in listed]
            edits.append((condition, _listed([*patterns, new], condition)))
    return _with(edited, edits) if edits else text


def redirected(text: str, old: str, new: str) -> str:
    """Valid rules, with the department `new` in the place of `old`."""
    edited = plain_text(text, "rules")
    places = (rule["to"] for rule in _rules(compose(edited)) if "to" in rule)
    edits = [(node, new) for node in places if node.value.strip() == old]
    return _with(edited, edits) if edits else text


def with_rule(text: str, when: Mapping[str, str], to: str) -> tuple[str, int]:
    """Rules with one more, and its line. It stands last, or above the first rule that would hide it."""
    edited, old = plain_text(text, "rules"), parse_rules(text)
    called = ", ".join(f"{key} {value}" for key, value in when.items())[:_LONGEST_TITLE]
    name = next(each for n in count(1) if (each := called + f" ({n})" * (n > 1)) not in {r.name for r in old})
    conditions = ", ".join(f"{key}: {_as_text(value)}" for key, value in when.items())
    parts = [f"name: {_as_text(name)}", f"when: {{{conditions}}}", f"to: {_as_text(to)}"]
    (new,) = parse_rules(f"rules: [{{{', '.join(parts)}}}]", "the new rule")
    hiding = next((above for rule, above in hidden(Rules((*old, new))) if rule is new), None)
    root, lines = compose(edited), edited.rstrip().split("\n")
    listed = fields(root, "the file")["rules"] if root and root.value else None
    if listed is None or not listed.value:
        lines = [*(line for line in lines if line.lstrip().startswith("#")), "rules:"]
        at, indent = len(lines), "  "
    else:
        below = listed.value[old.ordered.index(hiding)] if hiding else None
        if getattr(listed, "flow_style", False):
            return _in_brackets(lines, listed, below, f"{{{', '.join(parts)}}}")
        at, indent = len(lines) - (lines[-1] == "..."), " " * listed.start_mark.column
        if below:
            at = max(n for n in range(below.start_mark.line + 1) if lines[n].startswith(f"{indent}-"))
            while lines[at - 1].lstrip().startswith("#"):
                at -= 1
    block = [f"{indent}- {parts[0]}", *(f"{indent}  {part}" for part in parts[1:])]
    gap = [""] * (bool(len(old)) and at == len(lines))
    lines[at:at] = [*gap, *block, *[""] * (at < len(lines))]
    return "\n".join(lines) + "\n", at + len(gap) + 1


def _in_brackets(lines: list[str], listed: Node, below: Node | None, rule: str) -> tuple[str, int]:
    mark, added = (below.start_mark, f"{rule}, ") if below else (listed.value[-1].end_mark, f", {rule}")
    line = lines[mark.line]
    lines[mark.line] = line[: mark.column] + added + line[mark.column :]
    return "\n".join(lines) + "\n", mark.line + 1


def _as_text(value: str) -> str:
    """A JSON string is a YAML string, whatever is in it."""
    return json.dumps(value, ensure_ascii=False)


def _with(edited: str, edits: list[tuple[Node, str]]) -> str:
    starts = list(accumulate((len(line) + 1 for line in edited.split("\n")), initial=0))
    for node, value in sorted(edits, key=lambda edit: edit[0].start_mark.index, reverse=True):
        last = items(node, "a sender")[-1] if getattr(node, "flow_style", None) is False else node
        start, end = (starts[mark.line] + mark.column for mark in (node.start_mark, last.end_mark))
        edited = edited[:start] + value + "\n" * (getattr(last, "style", None) in ("|", ">")) + edited[end:]
    return edited


def _rules(root: Node | None) -> list[dict[str, Node]]:
    listed = fields(root, "the file")["rules"].value if root and root.value else ()
    return [fields(rule, "a rule") for rule in listed]


def _sender_conditions(root: Node | None) -> Iterator[Node]:
    for rule in _rules(root):
        when = rule["when"]
        if not isinstance(when.value, str):
            yield from (node for key, node in fields(when, "`when`").items() if key in (*KINDS, "sender"))


def _listed(names: list[str], was: Node) -> str:
    if getattr(was, "flow_style", None) is False:
        return f"\n{' ' * was.start_mark.column}".join(f"- {_quoted(name)}" for name in names)
    return f"[{', '.join(map(_quoted, names))}]"


def _quoted(name: str) -> str:
    """Short words such as `no` need quotes, or they are taken for a mistake."""
    plain = re.fullmatch(r"[a-z][a-z0-9_]*-[a-z0-9_-]+|[a-z][a-z0-9_]{7,}", name, re.IGNORECASE)
    return name if plain else _as_text(name)
