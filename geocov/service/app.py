"""The ASGI app, put together from its parts."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from fastapi import Depends, FastAPI, Response
from fastapi.middleware.cors import CORSMiddleware
from fastapi.middleware.gzip import GZipMiddleware
from fastapi.responses import JSONResponse

from .. import __version__
from ..core.orbits.propagation import as_satellites
from ..core.orbits.satellite import Satellite
from . import api, example, ogc, page
from .catalogue import Catalogue
from .context import Context
from .limits import Limits
from .openapi import add_components
from .problems import answer_with_problems
from .responses import WARNINGS_HEADER
from .work import WorkQueue


def create_app(
    satellites: Iterable[Satellite] | None = None,
    *,
    token: str | None = None,
    origins: Sequence[str] = (),
    limits: Limits | None = None,
) -> FastAPI:
    """The service for these satellites, or for a nominal Galileo. Pages at `origins` may call it from a browser."""
    limits = limits or Limits()
    catalogue = Catalogue(example.galileo() if satellites is None else as_satellites(satellites))
    context = Context(catalogue, limits, WorkQueue(limits), token)
    app = FastAPI(
        title="geocov",
        summary="Exact satellite footprints, passes, swaths and revisit on WGS84.",
        version=__version__,
        docs_url=None,  # both of FastAPI's viewers load their code from the internet
        redoc_url=None,
        generate_unique_id_function=lambda route: route.name,
    )
    app.add_api_route("/health", health, summary="Whether the service is up")
    app.add_api_route("/health", health, methods=["HEAD"], include_in_schema=False)
    for router in (api.routes(context), ogc.routes(context), page.routes(context)):
        app.include_router(router, dependencies=[Depends(context.authorize)] if token else [])
    app.include_router(page.files())
    add_components(app, needs_token=bool(token))
    answer_with_problems(app)
    app.add_middleware(GZipMiddleware, minimum_size=1000, compresslevel=1)
    if origins:
        app.add_middleware(
            CORSMiddleware,
            allow_origins=origins,
            allow_methods=["GET", "POST"],
            allow_headers=["Authorization", "Content-Type"],
            expose_headers=[WARNINGS_HEADER, "Content-Disposition", "Retry-After"],
        )
    return app


async def health() -> Response:
    return JSONResponse({"status": "ok", "version": __version__})
