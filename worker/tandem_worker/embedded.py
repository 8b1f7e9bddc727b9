"""The worker as a child of `tandem serve`; `tandem_app.dispatch.embedded` is the other end."""

import os
import signal
import sys
import threading

from tandem_app.settings import Settings
from tandem_worker.runner import Runner


def run_embedded(settings: Settings, runner: Runner) -> None:
    """Run jobs until the front end closes standard input, or SIGTERM comes."""
    called = threading.Event()

    def listen() -> None:
        while os.read(sys.stdin.fileno(), 4096):
            called.set()
        leave()

    def leave() -> None:
        runner.leaving.set()
        called.set()

    # A handler runs between two steps of the main thread, which may hold the events' locks.
    signal.signal(signal.SIGTERM, lambda *_: threading.Thread(target=leave).start())
    threading.Thread(target=listen, daemon=True).start()
    if runner.warm_up():
        os.write(sys.stdout.fileno(), b"ready\n")
    called.wait()  # the first call says that the database is migrated
    while not runner.leaving.is_set():
        called.clear()
        runner.drain()
        if not runner.leaving.is_set():
            called.wait(settings.sweep_interval_s)
