"""Departments become records. Every name that is stored anywhere becomes one."""

import time

import sqlalchemy as sa
from alembic import op

from inkroute.common.textfiles import plain_text
from inkroute.common.yaml_nodes import compose, fields, text_of

_NAMED = (
    "SELECT department FROM senders UNION SELECT department FROM recipients "
    "UNION SELECT department FROM sorted_mail UNION SELECT destination FROM documents "
    "UNION SELECT suggested FROM documents UNION SELECT destination FROM deliveries"
)
_NO_DEPARTMENTS = {None, "", "review", "(parts)", "(discarded)"}


def upgrade() -> None:
    departments = op.create_table(
        "departments",
        sa.Column("id", sa.BigInteger().with_variant(sa.Integer, "sqlite"), nullable=False),
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("closed", sa.Boolean, nullable=False, server_default=sa.false()),
        sa.Column("declared", sa.Boolean, nullable=False, server_default=sa.false()),
        sa.Column("created_by", sa.Text, nullable=False),
        sa.Column("created_at", sa.Double, nullable=False),
        sa.PrimaryKeyConstraint("id", name="departments_pk"),
        sa.UniqueConstraint("name", name="departments_name_uq"),
        sqlite_autoincrement=True,
    )
    op.create_table(
        "former_names",
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("department", sa.Text, nullable=False),
        sa.Column("merged", sa.Boolean, nullable=False),
        sa.Column("created_at", sa.Double, nullable=False),
        sa.PrimaryKeyConstraint("name", name="former_names_pk"),
    )
    made = {"declared": True, "created_by": "inkroute", "created_at": time.time()}
    op.bulk_insert(departments, [{"name": name} | made for name in sorted(_stored_names(op.get_bind()))])
    # A change of the rules now marks the mail that it can affect, as any other change does.
    op.execute(
        "UPDATE documents SET reroute_due = TRUE WHERE status = 'review' AND decided_by IS NULL "
        "AND rules_version < (SELECT max(version) FROM rules)"
    )


def _stored_names(db: sa.Connection) -> set[str]:
    names = set(db.scalars(sa.text(_NAMED)))
    for listed in db.scalars(sa.text("SELECT departments FROM api_keys").columns(departments=sa.JSON)):
        names.update(listed or ())
    for report in db.scalars(sa.text("SELECT report FROM learnt").columns(report=sa.JSON)):
        names.update(report["departments"])
    text = db.scalar(sa.text("SELECT text FROM rules ORDER BY version DESC LIMIT 1"))
    return (names | _ruled(text or "")) - _NO_DEPARTMENTS


def _ruled(text: str) -> set[str]:
    """It reads no condition, so it does not depend on what a later release accepts."""
    root = compose(plain_text(text, "rules"))
    listed = fields(root, "the file")["rules"].value if root and root.value else ()
    return {text_of(fields(rule, "a rule")["to"], "`to`") for rule in listed}
