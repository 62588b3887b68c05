"""YAML as a tree of text with line numbers.

Nothing is converted, so `no` stays a word and `007` keeps its zeros, and nothing is expanded,
so a small file cannot grow into a large one.
"""

import difflib
from collections.abc import Collection

import yaml
from yaml import MappingNode, Node, ScalarNode, SequenceNode

_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_DEEPEST = 12
_QUOTE_GLOB = 'a pattern that starts with * needs quotes, as in "*invoice*"'


class Mistake(Exception):
    def __init__(self, where: Node | int, text: str) -> None:
        super().__init__(text)
        self.line: int = where if isinstance(where, int) else where.start_mark.line + 1


def compose(text: str) -> Node | None:
    """The tree of the one document in `text`, or None if it holds only comments."""
    lines = [line.rstrip() for line in text.split("\n")]
    for number, line in enumerate(lines, 1):
        content = line.lstrip()
        if "\t" in line[: len(line) - len(content)] and not content.startswith("#"):
            raise Mistake(number, "it is indented with a tab. Indent with spaces")
    text = "\n".join("" if line.lstrip().startswith("#") else line for line in lines)
    try:
        _check_events(text)
        return yaml.compose(text, _LOADER)
    except yaml.MarkedYAMLError as error:
        raise _syntax_mistake(error, lines) from error


def _check_events(text: str) -> None:
    depth = 0
    for event in yaml.parse(text, _LOADER):
        line = event.start_mark.line + 1 if event.start_mark else 1
        if isinstance(event, yaml.AliasEvent) or getattr(event, "anchor", None):
            raise Mistake(line, f"YAML anchors and aliases are not read. Write the value out; {_QUOTE_GLOB}")
        if getattr(event, "tag", None):
            raise Mistake(line, "YAML tags are not read. Put quotes around text that starts with !")
        depth += isinstance(event, yaml.CollectionStartEvent) - isinstance(event, yaml.CollectionEndEvent)
        if depth > _DEEPEST:
            raise Mistake(line, "it is nested far deeper than any rule. Check the brackets")


def _syntax_mistake(error: yaml.MarkedYAMLError, lines: list[str]) -> Mistake:
    context = error.context or ""
    # An open quote or bracket, or a key without its colon, is only noticed on a later line.
    opened = any(word in context for word in ("quoted", "flow", "simple key"))
    mark = (error.context_mark if opened else None) or error.problem_mark
    line = min(mark.line + 1, len(lines)) if mark else 1
    if "alias" in context:
        return Mistake(line, _QUOTE_GLOB)
    advice = "Check the indentation, and put quotes around text that holds : # [ or {"
    return Mistake(line, f"this is not valid YAML ({f'{context} {error.problem}'.strip()}). {advice}")


def fields(node: Node, what: str, known: Collection[str] | None = None) -> dict[str, Node]:
    """The entries of a mapping, whose keys are each given once and, if `known` is given, among them."""
    if not isinstance(node, MappingNode):
        keys = f" ({', '.join(known)})" if known else ""
        raise Mistake(node, f"{what} must be `key: value` lines{keys}, but this is {_shape(node)}")
    entries: dict[str, Node] = {}
    for key_node, value in node.value:
        key = text_of(key_node, "a key").lower()
        if known is not None and key not in known:
            raise Mistake(key_node, f"{what} has no key {key!r}. {suggestion(key, known)}")
        if key in entries:
            raise Mistake(key_node, f"{key!r} is given twice. Keep one, with a [list] for several values")
        entries[key] = value
    return entries


def text_of(node: Node, what: str) -> str:
    if not isinstance(node, ScalarNode) or not node.value.strip():
        raise Mistake(node, f"{what} must be text, but this is {_shape(node)}. Write it in quotes")
    if node.value[0] in "\u201c\u201d\u201e\u2018\u2019" and not node.style:
        raise Mistake(node, f'{what} is in curly quotes. Use straight ones: "')
    return " ".join(node.value.split())


def items(node: Node, what: str) -> list[Node]:
    """One value or a list of them, as a list."""
    if not isinstance(node, SequenceNode):
        return [node]
    if not node.value:
        raise Mistake(node, f"{what} is an empty list, which nothing matches. Add a value")
    return node.value


def is_empty(node: Node) -> bool:
    return not node.value


def suggestion(word: str, known: Collection[str]) -> str:
    close = difflib.get_close_matches(word[:40], known, n=1)
    return f"Did you mean {close[0]!r}?" if close else f"Use {', '.join(known)}"


def _shape(node: Node) -> str:
    if isinstance(node, ScalarNode):
        return f"the text {node.value[:40]!r}" if node.value.strip() else "empty"
    return "a list" if isinstance(node, SequenceNode) else "a set of keys"
