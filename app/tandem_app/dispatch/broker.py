"""Wake-up calls through Celery on Redis."""

import logging
import ssl
import threading

from celery import Celery

from tandem_app.settings import Settings

log = logging.getLogger(__name__)

QUEUE = "tandem"
WAKE_TASK = "tandem.wake"
SOCKET_TIMEOUT_S = 2


def make_celery(settings: Settings) -> Celery:
    """The Celery application that front ends and workers share."""
    celery = Celery("tandem", broker=settings.broker_url, set_as_current=False)
    celery.conf.update(
        task_default_queue=QUEUE,
        task_ignore_result=True,
        task_publish_retry=False,
        broker_connection_max_retries=None,
        broker_connection_retry_on_startup=True,
        broker_transport_options={"socket_connect_timeout": SOCKET_TIMEOUT_S, "socket_keepalive": True},
        worker_prefetch_multiplier=1,
        worker_enable_remote_control=False,
        worker_hijack_root_logger=False,
    )
    if str(settings.broker_url).startswith("rediss://"):
        # Left to itself, Celery takes any certificate. Options that start with ssl_ in the URL replace these.
        celery.conf.broker_use_ssl = {"ssl_cert_reqs": ssl.CERT_REQUIRED, "ssl_check_hostname": True}
    return celery


class BrokerDispatcher:
    """Publishes from a thread, so a submission never waits for Redis.

    A call that cannot be published is dropped: idle workers also look in the database by themselves.
    """

    ready = True

    def __init__(self, settings: Settings) -> None:
        self._celery = make_celery(settings)
        self._celery.conf.broker_transport_options.update(socket_timeout=SOCKET_TIMEOUT_S, max_retries=0)
        self._calls = threading.Semaphore(0)
        self._stopping = False

    def start(self) -> None:
        threading.Thread(target=self._publish, daemon=True).start()

    def wake(self) -> None:
        self._calls.release()

    def stop(self) -> None:
        self._stopping = True
        self._calls.release()

    def _publish(self) -> None:
        reachable = True
        while self._calls.acquire() and not self._stopping:
            try:
                self._celery.send_task(WAKE_TASK, ignore_result=True)
                reachable = True
            except Exception as error:
                if reachable:
                    log.warning("The broker is unavailable, so workers will find jobs by polling: %s", error)
                reachable = False
                while self._calls.acquire(blocking=False) and not self._stopping:
                    pass
