"""Reading a rules file, with the line of each mistake."""

import re
from dataclasses import replace

from yaml import Node, ScalarNode, SequenceNode

from inkroute.common.strings import printable
from inkroute.common.textfiles import decode_text, plain_text
from inkroute.common.yaml_nodes import Mistake, compose, fields, is_empty, items, suggestion, text_of
from inkroute.errors import InputError
from inkroute.names import DISCARDED, KINDS, Kind
from inkroute.routing.departments import checked_department
from inkroute.routing.field_conditions import TESTED, read_tests
from inkroute.routing.rules import Choice, Rule, Rules, folded

MAX_RULES_BYTES = 1024**2

_CONDITIONS = (
    *KINDS,
    "sender",
    "text",
    "addressee",
    "barcode",
    "present",
    "absent",
    "min_score",
    "metadata",
    "documents",
    *TESTED,
)
_MEANT_PRESENT = {"yes", "true", "on", "any", "present"}
_MEANT_ABSENT = {"no", "false", "off", "none", "null", "~", "absent", "missing"}
_LONGEST_NAME = 200
_MOST_MISTAKES = 10


def parse_rules(data: bytes | str, name: str = "rules", encoding: str = "UTF-8") -> Rules:
    """The rules in the file called `name`. Empty text is no rules, so all mail goes to review."""
    if len(data) > MAX_RULES_BYTES:
        raise InputError("bad_rules", f"{name} is over 1 MB. List several senders in one rule.")
    text = decode_text(data, name, encoding) if isinstance(data, bytes) else plain_text(data, name)
    try:
        rules, mistakes = _read_rules(_rule_nodes(compose(text)))
    except Mistake as mistake:
        rules, mistakes = [], [mistake]
    if mistakes:
        lines = [f"{name}, line {each.line}: {each}" for each in mistakes[:_MOST_MISTAKES]]
        raise InputError("bad_rules", "\n".join(line if line.endswith("?") else f"{line}." for line in lines))
    return Rules(tuple(rules))


def _rule_nodes(root: Node | None) -> list[Node]:
    if root is None or is_empty(root):
        return []
    listed = fields(root, "the file", ["rules"])["rules"]
    if not is_empty(listed) and not isinstance(listed, SequenceNode):
        raise Mistake(listed, "`rules` must be a list. Start each rule with `- name:`")
    return list(listed.value)


def _read_rules(nodes: list[Node]) -> tuple[list[Rule], list[Mistake]]:
    rules: dict[str, Rule] = {}
    mistakes, catch_all = [], None
    for position, node in enumerate(nodes, 1):
        try:
            rule = _read_rule(node, position)
            if rule.name in rules:
                raise Mistake(node, f"another rule is called {rule.name!r}. Give each its own name")
            if catch_all and rule.to:
                raise Mistake(node, f"no mail gets past {catch_all!r} to this rule. Move that one to the end")
            rules[rule.name] = rule
            catch_all = rule.name if rule.takes_everything else catch_all
        except Mistake as mistake:
            mistakes.append(mistake)
    return list(rules.values()), mistakes


def _read_rule(node: Node, position: int) -> Rule:
    given = fields(node, "a rule", ["name", "when", "to", "discard", "urgent"])
    discard, urgent = _is_set(given, "discard"), _is_set(given, "urgent")
    if discard and (urgent or "to" in given):
        raise Mistake(given["discard"], "discarded mail goes nowhere. Leave out `to` and `urgent`")
    if not ("to" in given or discard or urgent):
        raise Mistake(node, "the rule has no `to`. Name a department, or review")
    if "when" not in given or is_empty(given["when"]):
        raise Mistake(node, "the rule has no condition. Indent some under `when`, or write `when: always`")
    name = text_of(given["name"], "`name`") if "name" in given else f"rule {position}"
    if len(name) > _LONGEST_NAME or name != printable(name):
        raise Mistake(given["name"], f"`name` must be at most {_LONGEST_NAME} printable characters")
    to = _destination(given["to"]) if "to" in given else DISCARDED if discard else ""
    if isinstance(given["when"], ScalarNode) and given["when"].value.lower() == "always":
        if discard or urgent:
            raise Mistake(given["when"], "`discard` and `urgent` need a condition. Say which mail is meant")
        return Rule(name, to)
    when = fields(given["when"], "`when`", _CONDITIONS)
    return replace(_with_conditions(name, to, when), tests=read_tests(when), urgent=urgent)


def _is_set(given: dict[str, Node], key: str) -> bool:
    word = text_of(given[key], f"`{key}`").lower() if key in given else "false"
    if word not in ("true", "yes", "false", "no"):
        raise Mistake(given[key], f"`{key}` is {word[:40]!r}. Write true or false")
    return word in ("true", "yes")


def _with_conditions(name: str, to: str, when: dict[str, Node]) -> Rule:
    senders = {kind: _senders(when[kind], kind) for kind in KINDS if kind in when}
    present, absent = _kinds(when, "present"), _kinds(when, "absent")
    for kind in absent:
        if kind in senders or kind in present:
            raise Mistake(when["absent"], f"a {kind} cannot be both there and absent. Make two rules")
    if "min_score" in when and not (senders or present or "sender" in when):
        raise Mistake(when["min_score"], "`min_score` needs a mark to apply to. Name one, or add `present`")
    min_score = _score(when["min_score"]) if "min_score" in when else 0.0
    metadata = _metadata(when["metadata"]) if "metadata" in when else {}
    sender, barcode = (
        _choice(when[key], f"`{key}`") if key in when else None for key in ("sender", "barcode")
    )
    text, addressee = _phrases(when, "text"), _phrases(when, "addressee")
    several = "documents" in when
    if several and text_of(when["documents"], "`documents`").lower() != "several":
        raise Mistake(when["documents"], "`documents` has one value. Write `documents: several`")
    return Rule(
        name, to, senders, present, absent, min_score, metadata, sender, text, addressee, barcode, several
    )


def _phrases(when: dict[str, Node], key: str) -> tuple[str, ...]:
    phrases = []
    for item in items(when[key], f"`{key}`") if key in when else ():
        phrase = text_of(item, f"`{key}`")
        if "*" in phrase:
            raise Mistake(item, f"`{key}` takes words, found anywhere, and no pattern. Leave out the *")
        if not any(letter.isalnum() for letter in phrase) or len(phrase) > _LONGEST_NAME:
            raise Mistake(item, f"`{key}` needs words to look for. Give 1 to {_LONGEST_NAME} letters")
        phrases.append(phrase)
    return tuple(phrases)


def _destination(node: Node) -> str:
    try:
        return checked_department(text_of(node, "`to`"))
    except InputError as error:
        raise Mistake(node, error.message.removesuffix(".")) from None


def _senders(node: Node, kind: Kind) -> Choice:
    for item in items(node, f"`{kind}`"):
        word = text_of(item, f"`{kind}`").lower()
        if word in _MEANT_PRESENT | _MEANT_ABSENT and not getattr(item, "style", None):
            condition = "present" if word in _MEANT_PRESENT else "absent"
            raise Mistake(
                item,
                f"`{kind}` takes a sender's name. Write `{condition}: {kind}`, "
                f"or put quotes around {word} if a sender is called that",
            )
    return _choice(node, f"`{kind}`")


def _choice(node: Node, what: str) -> Choice:
    return Choice([text_of(item, what) for item in items(node, what)])


def _kinds(when: dict[str, Node], key: str) -> tuple[Kind, ...]:
    words = set()
    for item in items(when[key], f"`{key}`") if key in when else ():
        word = text_of(item, f"`{key}`").lower()
        if word not in KINDS:
            raise Mistake(item, f"{word[:40]!r} is not a kind of mark. {suggestion(word, KINDS)}")
        words.add(word)
    return tuple(kind for kind in KINDS if kind in words)


def _score(node: Node) -> float:
    text = text_of(node, "`min_score`")
    if not re.fullmatch(r"0|0?[.,][0-9]+|1([.,]0+)?", text):
        raise Mistake(node, f"`min_score` is {text[:40]!r}. Give a number from 0 to 1, such as 0.9")
    return float(text.replace(",", "."))


def _metadata(node: Node) -> dict[str, Choice]:
    given = fields(node, "`metadata`")
    if not given:
        raise Mistake(node, "`metadata` is empty. Give a key such as from, to, subject or filename")
    return {folded(key): _choice(value, f"`{key}`") for key, value in given.items()}
