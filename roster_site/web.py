"""`wardplan serve`: the web server, with a worker beside it."""

import gc
import socket
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext

import waitress
from django.conf import settings
from django.core.wsgi import get_wsgi_application
from django.urls import get_resolver, reverse

from roster_site.backups import migrate_safely
from rostering.processes import start_module
from rostering.services import accounts
from rostering.services.demo import install_demo
from solver_core.limits import MAX_FILE_BYTES

ALL_ADDRESSES = {"0.0.0.0", "::"}
RESTART_SECONDS = 3
THREADS = 8


def serve(host: str, port: int, demo: bool, worker: bool, say: Callable[[str], None]) -> int:
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        listener = socket.create_server((host, port), family=family)
    except OSError as error:
        print(f"Cannot listen on {host}, port {port}: {error}. Try --port.", file=sys.stderr)
        return 2
    migrate_safely(say)
    logins = install_demo(say) if demo else []
    name = socket.gethostname() if host in ALL_ADDRESSES else f"[{host}]" if ":" in host else host
    settings.ALLOWED_HOSTS.append(name)
    server = waitress.create_server(
        get_wsgi_application(),
        sockets=[listener],
        threads=THREADS,
        # Each browser keeps several connections open.
        connection_limit=500,
        asyncore_use_poll=True,
        # Past the limit for files, so that a file just over it gets a message in its form.
        max_request_body_size=4 * MAX_FILE_BYTES,
        clear_untrusted_proxy_headers=not (settings.PROXIES or settings.SECURE_PROXY_SSL_HEADER),
    )
    # Load the views now, and spare the collector from walking them during every few requests.
    get_resolver().check()
    gc.freeze()
    with _worker() if worker else nullcontext():
        say("\n".join(_welcome(f"http://{name}:{listener.getsockname()[1]}", logins)))
        server.run()
    return 0


def _welcome(address: str, logins: list[tuple[str, str, str]]) -> Iterator[str]:
    yield f"Wardplan is running at {address}/"
    for role, username, password in logins:
        yield f"{role} login: {username} / {password}"
    if not logins and (token := accounts.setup_token()):
        link = f"{settings.SITE_URL or address}{reverse('setup', args=[token])}"
        yield f"Create the first account at {link}"
    yield f"Data is kept in {settings.DATA_DIR}. Press Ctrl-C to stop."


@contextmanager
def _worker() -> Iterator[None]:
    """Keeps a worker running. It stops when its input closes, so it cannot outlive this process."""
    leaving = threading.Event()

    def keep_running() -> None:
        while not leaving.is_set():
            arguments = ("worker", "--until-stdin-closes")
            with start_module("roster_site.server", *arguments, stdin=subprocess.PIPE) as worker:
                while worker.poll() is None and not leaving.wait(0.2):
                    pass
            leaving.wait(RESTART_SECONDS)

    keeper = threading.Thread(target=keep_running, daemon=True)
    keeper.start()
    try:
        yield
    finally:
        leaving.set()
        keeper.join()
