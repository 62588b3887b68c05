"""Where mail goes: an ordered rules file, a decision that says why, and the gate."""

from inkroute.routing.parsing import parse_rules
from inkroute.routing.rules import Rules

__all__ = ["Rules", "parse_rules"]
