"""Where mail goes: an ordered rules file, and a decision that says why."""

from inkroute.routing.decision import decide
from inkroute.routing.parsing import parse_rules
from inkroute.routing.rules import Rules

__all__ = ["Rules", "decide", "parse_rules"]
