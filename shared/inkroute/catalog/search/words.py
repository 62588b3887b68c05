"""The full-text index: a table of words on SQLite, and a GIN index of lexemes on PostgreSQL."""

from collections.abc import Callable, Sequence
from functools import partial

import sqlalchemy as sa

from inkroute.catalog.queries import as_dict, insert_new
from inkroute.catalog.schema.mail import documents, pages
from inkroute.catalog.schema.search import page_words
from inkroute.catalog.scopes import ALL_MAIL, Scope
from inkroute.names import PARTS
from inkroute.text.matching.query import Term, parse_query
from inkroute.text.matching.spellings import AMOUNT_SIGN

_MOST_CHARACTERS = 200_000
"""Of one page; PostgreSQL refuses more than a megabyte of lexemes."""
_LATEST_PAGES, _MANY_DOCUMENTS = 1000, 60
"""The second is more than a page of a listing."""
_INDEX = sa.table("page_words_index", sa.column("word"), sa.column("id"))
_AFTER_ANY_LETTER = "\U0010ffff"
_LEXEMES = sa.func.array_to_tsvector(sa.func.string_to_array(page_words.c.words, sa.literal_column("' '")))
_IS_MAIL = documents.c.destination.is_distinct_from(PARTS)
_UNINDEXED = ~sa.exists().where(
    page_words.c.document_id == pages.c.document_id, page_words.c.page == pages.c.number
)
_UNINDEXED_PAGES = (
    sa.select(pages.c.number)
    .where(pages.c.document_id == sa.bindparam("document"), _UNINDEXED)
    .order_by(pages.c.number)
)


class _TsQuery(sa.types.UserDefinedType[str]):
    cache_ok = True

    def get_col_spec(self, **_: object) -> str:
        return "tsquery"


def put(db: sa.Connection, document: str, page: int, words: Sequence[str]) -> None:
    """Index the folded words of a locked document's page. Its text never changes, so nor do they."""
    joined = " ".join(words)[:_MOST_CHARACTERS].rstrip()
    insert_new(db, page_words, document_id=document, page=page, words=joined)


def held(db: sa.Connection, words: str) -> sa.ColumnElement[bool]:
    """Whether a document holds every word and quoted phrase of a search, on any of its pages."""
    terms = parse_query(words)
    looked_up = _worth_looking_up(db, terms) if db.dialect.name == "sqlite" else terms
    holders = sa.select(page_words.c.document_id)
    own = holders.where(page_words.c.document_id == documents.c.id).correlate(documents)
    wanted = (
        documents.c.id.in_(holders.where(_any(partial(_holds, db), term)))
        if term in looked_up
        else own.where(_any(_has_text, term)).exists()
        for term in terms
    )
    return sa.and_(_IS_MAIL, *wanted)


def matching(db: sa.Connection, words: str) -> sa.Select[str]:
    """The ids of those documents."""
    return sa.select(documents.c.id).where(held(db, words)).correlate(None)


def matching_pages(db: sa.Connection, words: str, top: int, scope: Scope = ALL_MAIL) -> list[tuple[str, int]]:
    """Of the newest matching documents, each id and the first page that holds most of the terms."""
    newest = matching(db, words).where(scope.condition()).order_by(documents.c.id.desc()).limit(top)
    ids = db.scalars(newest).all()
    count = sum((sa.case((_any(_has_text, term), 1), else_=0) for term in parse_query(words)), sa.literal(0))
    query = sa.select(page_words.c.document_id, page_words.c.page).where(page_words.c.document_id.in_(ids))
    best = as_dict(db, query.order_by(count, page_words.c.page.desc()))
    return [(id_, best[id_]) for id_ in ids if id_ in best]


def unindexed_pages(db: sa.Connection, document: str) -> list[int]:
    return list(db.scalars(_UNINDEXED_PAGES, {"document": document}))


def unindexed_documents(db: sa.Connection) -> list[str]:
    """The finished mail with a page that is not in the index, newest first."""
    lacking = sa.exists().where(pages.c.document_id == documents.c.id, _UNINDEXED)
    finished = sa.select(documents.c.id).where(documents.c.status.in_(("routed", "review")), _IS_MAIL)
    return list(db.scalars(finished.where(lacking).order_by(documents.c.id.desc())))


def _worth_looking_up(db: sa.Connection, terms: Sequence[Term]) -> list[Term]:
    """The term that is rarest on the latest pages, or none if many of those documents hold all the terms.

    SQLite fetches every page of a word before it gives the first. For a common word, it is quicker to look
    in the text of each document that is otherwise wanted, until there are enough.
    """
    after = (db.scalar(sa.select(sa.func.max(page_words.c.id))) or 0) - _LATEST_PAGES
    latest = sa.select(page_words.c.document_id).where(page_words.c.id > after)
    holders = {
        term: set(db.scalars(latest.where(_any(partial(_holds, db, after=after), term)))) for term in terms
    }
    if len(set.intersection(*holders.values())) >= _MANY_DOCUMENTS:
        return []
    return [min(terms, key=lambda term: len(holders[term]))]


def _any(holds: Callable[[Term], sa.ColumnElement[bool]], term: Term) -> sa.ColumnElement[bool]:
    """In any spelling. A page that stored format 2 indexed has no words for its amounts or its umlauts."""
    is_old = ~page_words.c.words.startswith(AMOUNT_SIGN)
    spelt = sa.or_(
        *(
            sa.and_(holds(each), *(is_old | _has_text(word) for word in term.umlauts_in(each)))
            for each in term.spellings
        )
    )
    return holds(Term((term.amount,))) | (spelt & is_old) if term.amount else spelt


def _holds(db: sa.Connection, term: Term, after: int = 0) -> sa.ColumnElement[bool]:
    """Folded words are only letters and digits, so none can be an operator or end its quotes."""
    indexed: sa.ColumnElement[bool]
    if db.dialect.name == "sqlite":
        *whole, last = term.words
        ends = _INDEX.c.word.between(last, last + _AFTER_ANY_LETTER) if term.prefix else _INDEX.c.word == last
        wanted = [*(_INDEX.c.word == word for word in whole), ends]
        ids = sa.select(_INDEX.c.id).where(_INDEX.c.id > after)
        indexed = sa.and_(*(page_words.c.id.in_(ids.where(each)) for each in wanted))
    else:
        query = " & ".join(f"'{word}'" for word in term.words) + ":*" * term.prefix
        indexed = _LEXEMES.bool_op("@@")(sa.cast(sa.literal(query), _TsQuery()))
    # The index holds no positions, which keeps it small. A phrase's order is checked in the text.
    return indexed & _has_text(term) if len(term.words) > 1 else indexed


def _has_text(term: Term) -> sa.ColumnElement[bool]:
    spaced = sa.literal(" ") + page_words.c.words + " "
    return spaced.like(f"% {' '.join(term.words)}{'' if term.prefix else ' '}%")
