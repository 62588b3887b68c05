"""The words of each page, for search.

The index on them, `page_words_index`, differs between the databases; the migration makes it.
"""

import sqlalchemy as sa
from sqlalchemy import Integer, Table

from inkroute.catalog.columns import Serial, Text
from inkroute.catalog.schema.base import owner, required, tables

page_words = Table(
    "page_words",
    tables,
    required("id", Serial, primary_key=True),
    owner("document_id", Text, "documents.id"),
    required("page", Integer),
    required("words", Text),
    sa.UniqueConstraint("document_id", "page"),
)
