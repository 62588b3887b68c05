"""Search by an example of a mark, or by words."""

from typing import Annotated, Any

from fastapi import Form, Query
from pydantic import BaseModel, Field

from inkroute.catalog.scopes import Scope
from inkroute.mailroom.archive import mark_search, reindexing, word_search
from inkroute.mailroom.services import Services
from inkroute.names import MOST_HITS
from inkroute_workers.api import schemas
from inkroute_workers.api.context import Context
from inkroute_workers.api.examples import AnExample, Example
from inkroute_workers.api.guard import WITH_A_FILE, GuardedRouter

router = GuardedRouter("search")
WORDS = Query(max_length=1000, description='Words, "a phrase" or a prefix*. Case and accents do not count.')


class _Place(BaseModel):
    id: str
    source: str
    page: int
    box: schemas.Edges
    score: float


class Hit(_Place):
    mark: int


class WordHit(_Place):
    text: str


class Hits(BaseModel):
    hits: list[Hit]
    likely_from: float = Field(description="The score from which a hit is taken to be the same mark.")
    warning: str | None


class WordHits(BaseModel):
    hits: list[WordHit]


@router.endpoint("POST /search", "review", Hits, confined="filtered", body=WITH_A_FILE, pool="pictures")
def search(ctx: Context, example: AnExample, top: Annotated[int, Form(ge=1, le=MOST_HITS)] = 10) -> Any:
    """The stored pages that carry this mark, enrolled or not, best first."""
    hits = _visible_hits(ctx.services, ctx.scope, example, top)
    return {
        "hits": [hit.to_json() | {"mark": hit.mark} for hit in hits],
        "likely_from": ctx.services.method.recogniser(example.kind).accept,
        "warning": None if ctx.scope.confined else reindexing.reindex_warning(ctx.services, example.kind),
    }


@router.endpoint("GET /search/words", "review", WordHits, confined="filtered")
def search_words(
    ctx: Context, words: Annotated[str, WORDS] = "", top: Annotated[int, Query(ge=1, le=MOST_HITS)] = 10
) -> Any:
    """The newest documents that hold all these words, each with a line and a box in which one stands."""
    hits = word_search.search_words(ctx.services, words, top, ctx.scope, ctx.actor)
    return {"hits": [hit.to_json() for hit in hits]}


def _visible_hits(services: Services, visible: Scope, example: Example, top: int) -> list[mark_search.Hit]:
    """The index knows no departments, so a confined caller's search goes deeper until it has enough."""
    depth = top
    while True:
        hits = mark_search.search(services, example.kind, example.crop, depth)
        if not visible.confined:
            return hits
        with services.catalog.reading() as db:
            allowed = visible.visible(db, {hit.id for hit in hits})
        kept = [hit for hit in hits if hit.id in allowed]
        if len(kept) >= top or len(hits) < depth or depth == MOST_HITS:
            return kept[:top]
        depth = min(depth * 10, MOST_HITS)
