"""Run the service as a process."""

import logging
import os
import signal
import socket
import sys
import threading
from contextlib import nullcontext
from typing import NoReturn

import uvicorn

from liqload.models.history.daily import warm_up
from liqload.service.jobs import worker
from liqload.service.language import logs
from liqload.service.language.errors import InputError
from liqload.service.server.access import is_loopback
from liqload.service.server.app import create_app
from liqload.service.use_cases import keys, rescoring
from liqload.service.use_cases.service import Service

_log = logging.getLogger(__name__)


def serve(service: Service, host: str, port: int) -> NoReturn:
    """Serve until stopped, with the background jobs too if `scheduler` is on."""
    logs.configure(service.settings.log_level)
    if not keys.is_closed(service):
        if not is_loopback(host):
            raise InputError(
                f"will not listen on {host} with no API key; first set up sign_on, or run: "
                "liqload keys create NAME"
            )
        _log.warning(
            "there is no API key, so a proxy or tunnel that does not show itself would open the "
            "service to everyone; before setting one up, run: liqload keys create NAME"
        )
    if service.settings.scheduler:
        worker.check(service.settings)
    listener = _listen(host, port)

    proxies = service.settings.trusted_proxies
    config = uvicorn.Config(
        create_app(service),
        log_config=None,
        access_log=False,
        timeout_graceful_shutdown=10,
        forwarded_allow_ips=None if proxies is None else list(map(str, proxies)),
    )
    warm_up()
    rescoring.notice_settings(service)
    _stop_on_signals()
    # A request takes the interpreter's lock again after each statement, while it holds the
    # database's. At the usual 5 ms, a run in another thread would slow every writer.
    sys.setswitchinterval(0.0005)
    with worker.working(service) if service.settings.scheduler else nullcontext():
        # One write, or a worker's log line may land between the address and its newline.
        print(f"liqload is at http://{host}:{listener.getsockname()[1]}\n", end="", flush=True)
        uvicorn.Server(config).run([listener])
    _leave()


def work(service: Service) -> NoReturn:
    """Run the scheduler and the queues until stopped, without serving requests."""
    logs.configure(service.settings.log_level)
    worker.check(service.settings)
    warm_up()
    rescoring.notice_settings(service)
    stop = _stop_on_signals()
    with worker.working(service):
        print("liqload is working", flush=True)
        while not stop.wait(1):
            pass
    _leave()


def _listen(host: str, port: int) -> socket.socket:
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        listener = socket.create_server((host, port), family=family, backlog=2048)
    except OSError as error:
        raise InputError(f"cannot listen on {host}:{port} ({error.strerror}); try --port") from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def _stop_on_signals() -> threading.Event:
    stop = threading.Event()
    # Windows has no way to send SIGTERM; a service manager there sends Ctrl+Break.
    for number in {signal.SIGINT, signal.SIGTERM, getattr(signal, "SIGBREAK", signal.SIGTERM)}:
        signal.signal(number, lambda *_: stop.set())
    return stop


def _leave() -> NoReturn:
    """Exit without waiting for a long run, which will resume from its last committed batch."""
    sys.stdout.flush()
    os._exit(0)
