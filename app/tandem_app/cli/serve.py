"""`tandem serve`."""

import logging
import signal
import socket
import threading
import time
from contextlib import ExitStack, suppress
from typing import Annotated

import typer

from tandem_app.dispatch import Dispatcher, make_dispatcher
from tandem_app.logs import configure_logging, log_fields, saying_if_slow
from tandem_app.settings import Settings, SetupError, load_settings

log = logging.getLogger(__name__)

BACKLOG = 2048
READY_POLL_S = 0.05


def serve(
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65_535, help="The port; 0 takes a free one.")] = 8000,
    allow_anonymous: Annotated[
        bool, typer.Option("--allow-anonymous", help="Serve other machines even though no API key exists.")
    ] = False,
) -> None:
    """Run the HTTP service: with a worker of its own, or as the front end for `tandem worker` if a broker is set."""
    settings = load_settings()
    if allow_anonymous:
        settings = settings.model_copy(update={"allow_anonymous": True})
    configure_logging(settings)
    log.info("Starting")
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with suppress(KeyboardInterrupt), ExitStack() as cleanup:
        dispatcher = make_dispatcher(settings)
        dispatcher.start()  # first, so that the worker warms up while the front end loads
        cleanup.callback(dispatcher.stop)
        _run(settings, dispatcher, host, port, cleanup)


def _run(settings: Settings, dispatcher: Dispatcher, host: str, port: int, cleanup: ExitStack) -> None:
    with saying_if_slow("loading the service"):
        from tandem_app.api.access import is_loopback
        from tandem_app.api.server import Server
        from tandem_app.api.service import Service
        from tandem_app.housekeeping import Housekeeping
        from tandem_app.storage.database import Database
        from tandem_app.storage.keys import keys_required
        from tandem_app.storage.migrate import migrate

    database = Database(settings)
    cleanup.callback(database.close)
    migrate(database)
    if not (is_loopback(host) or settings.allow_anonymous or keys_required(database)):
        raise SetupError(
            f"Refusing to listen on {host or 'every address'} without API keys. Make one with `tandem keys create`, "
            "or pass --allow-anonymous to let in anyone who can reach this port."
        )
    server = Server(Service.assemble(settings, database, dispatcher))
    listener = cleanup.enter_context(_listen(host, port))
    url = f"http://{f'[{host}]' if ':' in host else host}:{listener.getsockname()[1]}"
    with log_fields(url=url):
        log.info("Listening on %s, with data in %s", url, database.name)
    housekeeping = Housekeeping(settings, database, dispatcher.wake)
    housekeeping.start()
    cleanup.callback(housekeeping.stop)
    dispatcher.wake()
    threading.Thread(target=_announce, args=(dispatcher, url), daemon=True).start()
    server.serve_on(listener)


def _listen(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        listener = socket.create_server((host, port), family=family, backlog=BACKLOG)
    except OSError as error:
        reason = (error.strerror or str(error)).partition(" (while")[0]
        raise SetupError(f"Cannot listen on {host} port {port}: {reason}. Try another --port or --host.") from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def _announce(dispatcher: Dispatcher, url: str) -> None:
    while not dispatcher.ready:
        time.sleep(READY_POLL_S)
    log.info("Ready. The viewer is at %s/ and the API is documented at %s/docs", url, url)
