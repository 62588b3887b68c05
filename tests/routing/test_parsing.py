import json
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from inkroute.errors import InputError
from inkroute.routing import parse_rules
from tests.needs import ROOT
from tests.routing.deciding import decide

GOOD = """\
rules:
  - name: Verträge
    when:
      logo: [acme, globex]
      min_score: 0.9
    to: legal
"""


@pytest.mark.parametrize("text", ["", "# nothing yet\n", "---\n", "rules:\n", "rules: []"])
def test_an_empty_file_is_no_rules(text):
    assert len(parse_rules(text)) == 0


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_rules_read_the_same_as_windows_saves_them(encoding):
    (rule,) = parse_rules(GOOD.replace("\n", " \t\r\n").encode(encoding), encoding="cp1252")
    assert (rule.name, rule.to, rule.min_score) == ("Verträge", "legal", 0.9)
    assert rule.senders["logo"].patterns == ("acme", "globex")


@pytest.mark.parametrize(
    ("old", "new", "line", "advice"),
    [
        ("rules:", "rule:", 1, "Did you mean 'rules'"),
        ("logo:", "lgoo:", 4, "Did you mean 'logo'"),
        ("min_score: 0.9", "logo: initech", 5, "given twice"),
        ("0.9", "90%", 5, "from 0 to 1"),
        ("0.9", "[0.9]", 5, "a list"),
        ("      logo", "\tlogo", 4, "tab"),
        ("[acme, globex]", "no", 4, "absent: logo"),
        ("[acme, globex]", "yes", 4, "present: logo"),
        ("[acme, globex]", "[]", 4, "empty list"),
        ("[acme, globex]", "*acme*", 4, "needs quotes"),
        ("[acme, globex]", "\u201cacme\u201d", 4, "curly quotes"),
        ("[acme, globex]", '"acme', 4, "not valid YAML"),
        ("[acme, globex]", "&a [x, x]\n      seal: [*a, *a]", 4, "aliases"),
        ("[acme, globex]", "!!python/name:os.getcwd", 4, "tags"),
        ("[acme, globex]", "[" * 50, 4, "nested"),
        ("min_score: 0.9", "absent: logo", 5, "both there and absent"),
        ("min_score: 0.9", "absent: signatures", 5, "Did you mean 'signature'"),
        ("logo: [acme, globex]", "absent: seal", 5, "needs a mark"),
        ("    to: legal\n", "", 2, "no `to`"),
        ("legal", "Légal Dept", 6, "'legal-dept'"),
        ("legal", "../etc", 6, "folder"),
        ("legal", "nul", 6, "folder"),
        ("legal\n", "legal\n  - to: sales\n", 7, "when: always"),
        ("legal\n", "legal\n  - {name: Verträge, when: always, to: a}\n", 7, "its own name"),
        ("rules:\n", "rules:\n  - {when: always, to: a}\n", 3, "to the end"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_mistake_is_reported_with_its_line_and_a_remedy(old, new, line, advice):
    with pytest.raises(InputError, match=rf"^post\.yaml, line {line}: .*{re.escape(advice)}"):
        parse_rules(GOOD.replace(old, new), "post.yaml")


def test_the_mistakes_of_several_rules_are_reported_together():
    with pytest.raises(InputError, match=r"line 2: .*\n.*line 3: "):
        parse_rules("rules:\n- {when: always}\n- {to: sales}")


def test_no_and_007_stay_as_they_were_typed():
    rules = parse_rules("rules: [{name: 1.10, when: {metadata: {country: NO, box: 007}}, to: no}]")
    route = decide(rules, [], {"country": "NO", "box": "007"})
    assert (route.to, route.rule) == ("no", "1.10")
    assert decide(rules, [], {"country": "NO", "box": "7"}).to == "review"


def test_destinations_are_listed_once_and_without_review():
    rules = [{"when": {"logo": "acme"}, "to": to} for to in ("b", "review", "a", "b")]
    assert parse_rules(json.dumps({"rules": rules})).destinations == ("b", "a")


def test_every_example_in_the_manual_parses():
    examples = re.findall(r"```yaml\n(.*?)```", (ROOT / "docs/rules.md").read_text(), re.DOTALL)
    assert examples
    assert all(len(parse_rules(example)) for example in examples)


@given(st.integers(0, len(GOOD)), st.integers(0, 9), st.text("-:?*&![]{}#'\"|>%\\\t\n a") | st.text())
def test_any_edit_gives_safe_rules_or_an_error_with_a_line(place, removed, typed):
    try:
        rules = parse_rules(GOOD[:place] + typed + GOOD[place + removed :])
    except InputError as error:
        assert re.match(r"rules, line \d+: ", error.message)
    else:
        assert all(re.fullmatch(r"[a-z0-9_-]+", to) for to in rules.destinations)
