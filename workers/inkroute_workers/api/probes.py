"""What an orchestrator and Prometheus ask. None of it needs a key, and none of it tells of any mail."""

from fastapi import Request, Response
from prometheus_client import CONTENT_TYPE_LATEST, generate_latest
from pydantic import BaseModel

from inkroute_workers.api.guard import GuardedRouter

router = GuardedRouter("probes", prefix="")


class Health(BaseModel):
    status: str = "ok"


class _Exposition(Response):
    media_type = CONTENT_TYPE_LATEST


@router.endpoint("GET /livez", None)
async def livez() -> Health:
    """The process answers. This asks no other server, so an outage never gets it restarted."""
    return Health()


@router.endpoint("GET /readyz", None)
def readyz(request: Request) -> Health:
    """Mail can be accepted: the catalog, the object store and TMPDIR take writes. Redis is not needed."""
    request.app.state.readiness.require()
    return Health()


@router.endpoint("GET /metrics", None, _Exposition)
def metrics(request: Request) -> _Exposition:
    """This process's requests, and the state of the whole service."""
    return _Exposition(generate_latest(request.app.state.registry))
