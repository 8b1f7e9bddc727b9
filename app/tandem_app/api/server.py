"""Serves the application on a socket, and takes it down in order."""

import gc
import socket
import sys
from contextlib import suppress

import uvicorn

from tandem_app.api.app import create_app
from tandem_app.api.service import Service
from tandem_app.processes import allow_many_connections

GRACE_S = 5
GIL_TURN_S = 0.001  # a query gives up the GIL several times, and waits this long for a busy event loop each time
KEEP_ALIVE_S = 75  # longer than the minute for which proxies commonly reuse a connection


class Server(uvicorn.Server):
    """Uvicorn, which here lets waiting polls answer before it waits for requests to end."""

    def __init__(self, service: Service) -> None:
        app = create_app()
        app.state.service = self._service = service
        super().__init__(
            uvicorn.Config(
                app,
                log_config=None,
                access_log=False,
                server_header=False,
                lifespan="off",
                ws="none",
                timeout_keep_alive=KEEP_ALIVE_S,
                timeout_graceful_shutdown=GRACE_S,
            )
        )

    def serve_on(self, listener: socket.socket) -> None:
        """Serve until SIGINT or SIGTERM."""
        allow_many_connections()
        sys.setswitchinterval(GIL_TURN_S)
        self._service.offloader.warm_up()
        gc.freeze()  # a full collection would walk all that was imported, stalling every request meanwhile
        try:
            with suppress(KeyboardInterrupt):
                self.run([listener])
        finally:
            self._service.close()

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        self._service.watcher.close()
        await super().shutdown(sockets)
