"""File names and metadata are searched without their accents, and with umlauts written out."""

import sqlalchemy as sa
from alembic import op

from inkroute.text.matching.spellings import folded_lines

_NEXT = sa.text("SELECT id, search_text FROM documents WHERE id > :after ORDER BY id LIMIT 1000")
_SET = sa.text("UPDATE documents SET search_text = :text WHERE id = :id")


def upgrade() -> None:
    db, after = op.get_bind(), ""
    while rows := db.execute(_NEXT, {"after": after}).all():
        folded = ((id_, text, folded_lines(text.split("\n"))) for id_, text in rows)
        if changed := [{"id": id_, "text": new} for id_, old, new in folded if new != old]:
            db.execute(_SET, changed)
        after = rows[-1].id
