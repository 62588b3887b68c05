"""API keys and the console's sessions, both stored only as hashes."""

import hashlib
import secrets
from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Any

import sqlalchemy as sa

from inkroute.catalog.columns import NOW, iso
from inkroute.catalog.directory.departments import admit
from inkroute.catalog.queries import select_fields
from inkroute.catalog.records import audit
from inkroute.catalog.schema.access import api_keys, person_sessions, sessions
from inkroute.catalog.scopes import Scope
from inkroute.common.strings import checked_name
from inkroute.errors import InputError, NotFoundError
from inkroute.names import ROLES, Role


@dataclass(frozen=True)
class Key:
    """A caller: an API key, or a person who has signed in. `departments` and `own_mail` confine it."""

    id: str
    name: str
    role: Role
    created_at: float | None = None
    revoked_at: float | None = None
    departments: tuple[str, ...] = ()
    own_mail: bool = False

    @property
    def scope(self) -> Scope:
        return Scope(self.departments, self.name if self.own_mail else None)

    def allows(self, role: Role) -> bool:
        return ROLES.index(self.role) >= ROLES.index(role)

    def to_json(self) -> dict[str, Any]:
        times = {"created_at": iso(self.created_at), "revoked_at": iso(self.revoked_at)}
        limits = {"departments": list(self.departments), "own_mail": self.own_mail}
        return {"id": self.id, "name": self.name, "role": self.role} | limits | times


ALL_ACCESS = Key("environment", "INKROUTE_API_KEY", "admin")
_KEYS = select_fields(api_keys, Key)


def create(
    db: sa.Connection,
    name: str,
    role: Role,
    actor: str,
    departments: Collection[str] = (),
    own_mail: bool = False,
) -> tuple[Key, str]:
    """A new key and its secret, which cannot be shown again."""
    if role not in ROLES:
        raise InputError("bad_role", f"There is no such role. Use one of {', '.join(ROLES)}.")
    id_, name, secret = secrets.token_hex(6), checked_name(name), f"ink_{secrets.token_urlsafe(32)}"
    limits = {
        "departments": sorted({admit(db, each, actor, closed_too=True) for each in departments}) or None,
        "own_mail": own_mail,
    }
    facts = {"name": name, "role": role} | {limit: value for limit, value in limits.items() if value}
    db.execute(api_keys.insert().values(id=id_, key_hash=_hash(secret), created_at=NOW, **facts))
    audit.record(db, actor, "key.create", id_, **facts)
    return _get(db, id_), secret


def listing(db: sa.Connection) -> list[Key]:
    return [_key(row) for row in db.execute(_KEYS.order_by(api_keys.c.created_at, api_keys.c.id))]


def revoke(db: sa.Connection, id_: str, actor: str) -> Key:
    valid = api_keys.update().where(api_keys.c.id == id_, api_keys.c.revoked_at.is_(None))
    if db.execute(valid.values(revoked_at=NOW)).rowcount:
        audit.record(db, actor, "key.revoke", id_)
    return _get(db, id_)


def authenticate(db: sa.Connection, secret: str, all_access: str | None) -> Key | None:
    """The valid key with this secret. `all_access` is the setting INKROUTE_API_KEY."""
    return _with_hash(db, _hash(secret), all_access)


def open_session(db: sa.Connection, secret: str, seconds: float) -> str:
    """A token that stands for a key's secret until it expires or the key is revoked."""
    token, ends = secrets.token_urlsafe(32), NOW + float(seconds)
    db.execute(sessions.delete().where(sessions.c.expires_at <= NOW))
    db.execute(sessions.insert().values(token_hash=_hash(token), key_hash=_hash(secret), expires_at=ends))
    return token


def session_key(db: sa.Connection, token: str, all_access: str | None) -> Key | None:
    open_ = (sessions.c.token_hash == _hash(token), sessions.c.expires_at > NOW)
    key_hash = db.scalar(sa.select(sessions.c.key_hash).where(*open_))
    return _with_hash(db, key_hash, all_access) if key_hash else None


def open_person_session(db: sa.Connection, name: str, groups: list[str], seconds: float) -> str:
    """A token that stands for a person and their groups until it expires."""
    token, person = secrets.token_urlsafe(32), {"name": name, "groups": groups}
    db.execute(person_sessions.delete().where(person_sessions.c.expires_at <= NOW))
    db.execute(
        person_sessions.insert().values(token_hash=_hash(token), expires_at=NOW + float(seconds), **person)
    )
    return token


def session_person(db: sa.Connection, token: str) -> tuple[str, list[str]] | None:
    """The name and groups of the person who has this token."""
    column = person_sessions.c
    open_ = (column.token_hash == _hash(token), column.expires_at > NOW)
    row = db.execute(sa.select(column.name, column.groups).where(*open_)).first()
    return (row.name, row.groups) if row else None


def close_session(db: sa.Connection, token: str) -> None:
    for table in (sessions, person_sessions):
        db.execute(table.delete().where(table.c.token_hash == _hash(token)))


def _get(db: sa.Connection, id_: str) -> Key:
    if row := db.execute(_KEYS.where(api_keys.c.id == id_)).first():
        return _key(row)
    raise NotFoundError("not_found", "There is no such key. `inkroute keys list` shows their ids.")


def _with_hash(db: sa.Connection, key_hash: str, all_access: str | None) -> Key | None:
    if all_access and secrets.compare_digest(key_hash, _hash(all_access)):
        return ALL_ACCESS
    row = db.execute(_KEYS.where(api_keys.c.key_hash == key_hash, api_keys.c.revoked_at.is_(None))).first()
    return _key(row) if row else None


def _key(row: sa.Row[Any]) -> Key:
    return replace(Key(**row._mapping), departments=tuple(row.departments or ()))


def _hash(secret: str) -> str:
    # Secrets are 256 random bits, so a slow password hash would add nothing.
    return hashlib.sha256(secret.encode(errors="surrogatepass")).hexdigest()
