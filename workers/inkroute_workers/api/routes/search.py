"""Search by example."""

from typing import Annotated, Any

from fastapi import Form

from inkroute.catalog.scopes import Scope
from inkroute.mailroom.archive import mark_search
from inkroute.mailroom.services import Services
from inkroute.names import MOST_HITS
from inkroute_workers.api import schemas
from inkroute_workers.api.context import LIMIT_PICTURES, WITH_A_FILE, AppServices, Visible
from inkroute_workers.api.examples import AnExample, Example
from inkroute_workers.api.guard import guarded_router, needs

router = guarded_router("search")


@router.post(
    "/search",
    response_model=schemas.Hits,
    dependencies=[LIMIT_PICTURES],
    openapi_extra=needs("review", WITH_A_FILE, confined="filtered"),
)
def search(
    services: AppServices,
    visible: Visible,
    example: AnExample,
    top: Annotated[int, Form(ge=1, le=MOST_HITS)] = 10,
) -> Any:
    """The stored pages that carry this mark, enrolled or not, best first."""
    hits = _visible_hits(services, visible, example, top)
    return {
        "hits": [hit.to_json() | {"mark": hit.mark} for hit in hits],
        "likely_from": services.method.recogniser(example.kind).accept,
        "warning": None if visible.confined else mark_search.reindex_warning(services, example.kind),
    }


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
