"""`wardplan serve`: the web server, with a worker beside it."""

import gc
import socket
import sys
from collections.abc import Callable, Iterator
from contextlib import closing, suppress
from functools import partial

import waitress
from django.conf import settings
from django.core.handlers.wsgi import WSGIHandler
from django.core.wsgi import get_wsgi_application
from django.urls import get_resolver, reverse

from roster_site.backups import migrate_safely
from roster_site.balancing import Balance
from roster_site.children import Children
from rostering.services.accounts import accounts
from rostering.services.demo.demo import install_demo
from solver_core.toolkit import limits

ALL_ADDRESSES = {"0.0.0.0", "::"}
THREADS = 4
"""In each process. More only take turns, and keep the one that is writing from finishing."""
OBJECTS_A_COLLECTION = 10_000
"""More than a page makes, so that the collector seldom walks what is about to be freed anyway."""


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
    application = get_wsgi_application()
    welcome = "\n".join(_welcome(f"http://{name}:{listener.getsockname()[1]}", logins))
    # Load the views now, once for all processes, and spare the collector from walking them.
    get_resolver().check()
    gc.freeze()
    gc.set_threshold(OBJECTS_A_COLLECTION)
    with closing(Children()) as children, listener:
        # Python runs one thread at a time, so it takes processes to use several cores.
        balance = Balance(settings.WEB_PROCESSES)
        for number in range(settings.WEB_PROCESSES):
            children.fork("A web process", partial(_answer, application, listener, balance, number))
        if worker:
            children.spawn("The worker", "roster_site.server", "worker", "--until-stdin-closes")
        with suppress(KeyboardInterrupt):
            say(welcome)
            children.keep_running()
    return 0


def _answer(
    application: WSGIHandler, listener: socket.socket, balance: Balance, number: int
) -> None:
    server = waitress.create_server(
        application,
        sockets=[listener],
        threads=THREADS,
        url_prefix=settings.FORCE_SCRIPT_NAME or "",
        # Each browser keeps several connections open.
        connection_limit=500,
        asyncore_use_poll=True,
        # Past the limit for files, so that a file just over it gets a message in its form.
        max_request_body_size=4 * limits.MAX_FILE_BYTES,
        clear_untrusted_proxy_headers=not (settings.PROXIES or settings.SECURE_PROXY_SSL_HEADER),
    )
    balance.join(server, number)
    server.run()


def _welcome(address: str, logins: list[tuple[str, str, str]]) -> Iterator[str]:
    yield f"Wardplan is running at {address}{reverse('home')}"
    for role, username, password in logins:
        yield f"{role} login: {username} / {password}"
    if not logins and (token := accounts.setup_token()):
        link = f"{settings.SITE_URL or address}{reverse('setup', args=[token])}"
        yield f"Create the first account at {link}"
    yield f"Data is kept in {settings.DATA_DIR}. Press Ctrl-C to stop."
