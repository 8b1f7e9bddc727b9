"""The FastAPI application."""

from functools import cache, partial

from fastapi import Depends, FastAPI
from fastapi_offline import FastAPIOffline

from tandem_app.api.access import authenticate
from tandem_app.api.errors import handle_errors, problems
from tandem_app.api.replies import PacedReplies
from tandem_app.api.spec import build_spec
from tandem_app.api.tracing import Tracing
from tandem_app.routes import OPEN_ROUTERS, TENANT_ROUTERS

API_VERSION = "1"
DESCRIPTION = (
    "Routing for trucks that work with drones and robots. Submit an instance as a job, wait for it, and read its plan. "
    "Units are seconds, metres and joules. Errors are RFC 9457 problem details with a stable `code`."
)


def create_app() -> FastAPI:
    """The routes and their documentation. Set `state.service` before serving it."""
    app = FastAPIOffline(
        title="Tandem",
        version=API_VERSION,
        description=DESCRIPTION,
        redoc_url=None,
        static_url="/docs-assets",
        swagger_ui_parameters={"validatorUrl": None},
        generate_unique_id_function=lambda route: route.name,
    )
    for router in TENANT_ROUTERS:
        app.include_router(
            router,
            prefix="/v1",
            dependencies=[Depends(authenticate)],
            responses=problems("unauthorized", "forbidden", "invalid_input", "rate_limited", "unavailable"),
        )
    for router in OPEN_ROUTERS:
        app.include_router(router)
    handle_errors(app)
    app.add_middleware(PacedReplies)
    app.add_middleware(Tracing)
    app.openapi = cache(partial(build_spec, app))  # type: ignore[method-assign]
    return app
