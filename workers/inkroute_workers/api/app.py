"""The application: the API, the probes and the console."""

import asyncio
import importlib
import pkgutil
import threading
from importlib.metadata import version
from typing import Any

from fastapi import FastAPI, Response
from fastapi.responses import FileResponse
from fastapi.staticfiles import StaticFiles
from prometheus_client import CollectorRegistry, ProcessCollector

from inkroute.mailroom.services import Services
from inkroute_workers.api import probes, problems, routes, sign_in
from inkroute_workers.api.guard import POOL_SIZES, GuardedRouter
from inkroute_workers.api.middleware import ResponseMiddleware
from inkroute_workers.api.oidc import Provider
from inkroute_workers.broker import Broker
from inkroute_workers.console import FILES
from inkroute_workers.monitoring.readiness import Readiness
from inkroute_workers.monitoring.state import StateCollector

_REVALIDATE = {"Cache-Control": "no-cache"}
"""Kept, but checked on each use, so that an upgrade never leaves a browser with old scripts."""
_console = GuardedRouter("console", prefix="", include_in_schema=False)


@_console.endpoint("GET /", None)
async def _page() -> FileResponse:
    return FileResponse(FILES / "index.html", headers=_REVALIDATE)


class _ConsoleFiles(StaticFiles):
    def file_response(self, *arguments: Any, **options: Any) -> Response:
        response = super().file_response(*arguments, **options)
        response.headers.update(_REVALIDATE)
        return response


def create_app(services: Services) -> FastAPI:
    app = FastAPI(
        title="Inkroute",
        version=version("inkroute"),
        description="Routes scanned mail by its logos, seals and signatures. "
        "`x-role` is the least role that an operation needs: submit, then review, then admin. "
        "`x-confined` says how it treats a key that is confined to some of the mail.",
        # FastAPI's documentation pages load their scripts from another site.
        docs_url=None,
        redoc_url=None,
        redirect_slashes=False,
    )
    state = app.state
    state.services, state.broker, state.rerouting = services, Broker(services.settings), threading.Lock()
    state.readiness, state.registry = Readiness(services), CollectorRegistry()
    state.provider = Provider(services.settings) if services.settings.oidc_issuer else None
    state.pools = {pool: asyncio.Semaphore(size) for pool, size in POOL_SIZES.items()}
    state.registry.register(StateCollector(services, state.broker))
    ProcessCollector(registry=state.registry)

    modules = [f"{routes.__name__}.{module.name}" for module in pkgutil.iter_modules(routes.__path__)]
    resources = [importlib.import_module(name).router for name in modules]
    for router in (*resources, probes.router, sign_in.router, _console):
        app.router.routes += router.routes  # `include_router` would build each route a second time
    app.mount("/static", _ConsoleFiles(directory=FILES))
    problems.install(app)
    app.add_middleware(ResponseMiddleware, registry=state.registry)
    return app
