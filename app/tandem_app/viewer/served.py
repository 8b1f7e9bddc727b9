"""The page as the service serves it."""

from urllib.parse import urlsplit

from tandem.methods import METHODS
from tandem.model import Options
from tandem_app.settings import Settings
from tandem_app.viewer.page import render

TIME_LIMIT_S = Options().time_limit_s / 2
"""What the page offers at first: its user waits for two solves, the second for the trucks alone."""


def served_page(settings: Settings) -> str:
    """The HTML. It holds no tenant's data."""
    tiles = {"url": settings.tile_url, "attribution": settings.tile_attribution} if settings.tile_url else None
    data = {"tiles": tiles, "methods": list(METHODS), "time_limit_s": min(TIME_LIMIT_S, settings.max_time_limit_s)}
    return render("served", lambda name: f"viewer/{name}", data)


def content_policy(settings: Settings) -> str:
    """A Content-Security-Policy that lets the page reach the service, the operator's tile server and nothing else."""
    images = "data:"
    if settings.tile_url:
        tiles = urlsplit(settings.tile_url)
        images += f" {tiles.scheme}://{tiles.netloc.replace('{s}', '*')}"
    return f"default-src 'self'; img-src {images}; base-uri 'none'; form-action 'none'; frame-ancestors 'self'"
