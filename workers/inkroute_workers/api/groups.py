"""The file that gives the groups of an OpenID Connect provider their roles and departments."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from yaml import MappingNode, Node, ScalarNode

from inkroute.catalog.api_keys import Key
from inkroute.common.textfiles import decode_text
from inkroute.common.yaml_nodes import Mistake, compose, fields, items, text_of
from inkroute.errors import InkrouteError, SetupError
from inkroute.mailroom.directory.departments import spelling
from inkroute.names import Role
from inkroute.settings import Settings

_ROLES: dict[str, Role] = {"review": "review", "admin": "admin"}


class Grant(NamedTuple):
    """With no `departments`, it is for all mail."""

    role: Role
    departments: tuple[str, ...] = ()


@dataclass(frozen=True)
class Groups:
    """`claims` list a person's groups or app roles. `scopes` are what the provider needs to give them."""

    grants: Mapping[str, Grant]
    claims: tuple[str, ...] = ("groups",)
    scopes: tuple[str, ...] = ()

    def caller(self, name: str, groups: Collection[str]) -> Key | None:
        """A person with the rights of all their groups together, or None if no group has any."""
        grants = [self.grants[group] for group in groups if group in self.grants]
        if not grants:
            return None
        role: Role = "admin" if any(grant.role == "admin" for grant in grants) else "review"
        confined = all(grant.departments for grant in grants)
        departments = {each for grant in grants for each in grant.departments} if confined else set()
        return Key("person", name, role, departments=tuple(sorted(departments)))


def load(settings: Settings) -> Groups:
    """The file as it is now, so that a change holds at once for people who are signed in."""
    if settings.oidc_groups is None:
        raise SetupError("bad_setting", "Sign-in needs INKROUTE_OIDC_GROUPS. Set it to the file of groups.")
    try:
        return parse(settings.oidc_groups.read_bytes(), str(settings.oidc_groups))
    except OSError as error:
        raise SetupError(
            "bad_groups",
            f"{settings.oidc_groups} cannot be read ({error.strerror}). Check INKROUTE_OIDC_GROUPS.",
        ) from error


@lru_cache(maxsize=2)
def parse(data: bytes, name: str) -> Groups:
    try:
        root = compose(decode_text(data, name))
        given = {} if root is None else fields(root, "the file", ["groups", "claim", "scopes"])
        if not isinstance(listed := given.get("groups"), MappingNode):
            raise Mistake(listed or 1, "it needs `groups:`, with a line such as `mail-team: review` under it")
        grants = {}
        # Unlike other keys, the name of a group keeps its case: two groups may differ in nothing else.
        for key, node in listed.value:
            if (group := text_of(key, "a group")) in grants:
                raise Mistake(key, f"{group!r} is given twice. Keep one")
            grants[group] = _grant(group, node)
        claims, scopes = (
            tuple(text_of(each, f"`{key}`") for each in items(given[key], f"`{key}`")) if key in given else ()
            for key in ("claim", "scopes")
        )
        return Groups(grants, claims or Groups.claims, scopes)
    except Mistake as mistake:
        ending = "" if str(mistake).endswith(("?", ".")) else "."
        raise SetupError("bad_groups", f"{name}, line {mistake.line}: {mistake}{ending}") from None
    except InkrouteError as error:
        raise SetupError("bad_groups", error.message) from error


def _grant(group: str, node: Node) -> Grant:
    given = (
        {"role": node} if isinstance(node, ScalarNode) else fields(node, repr(group), ["role", "departments"])
    )
    role = _ROLES.get(text_of(given["role"], "`role`").lower()) if "role" in given else None
    if role is None:
        raise Mistake(given.get("role", node), f"{group!r} needs the role review or admin")
    if "departments" not in given:
        return Grant(role)
    if role == "admin":
        raise Mistake(given["departments"], "an admin sees all mail. Remove `departments`, or use review")
    listed = items(given["departments"], "`departments`")
    return Grant(role, tuple(spelling(text_of(each, "a department")) for each in listed))
