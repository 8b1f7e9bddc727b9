"""One module for each resource. The name of a route's function is its operation id, which SDKs depend on."""

from tandem_app.routes import (
    evaluations,
    events,
    exports,
    frontiers,
    health,
    imports,
    instances,
    jobs,
    methods,
    surveys,
    validations,
    webhooks,
)

TENANT_ROUTERS = [
    instances.router,
    validations.router,
    imports.router,
    jobs.router,
    events.router,
    exports.router,
    evaluations.router,
    methods.router,
    surveys.router,
    frontiers.router,
    webhooks.router,
]
"""Mounted under /v1, behind the key check and the rate limit."""

OPEN_ROUTERS = [
    health.router,
]
"""Mounted at the root, with no key: they must hold no tenant's data."""
