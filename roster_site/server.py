"""The commands that need Django: `serve`, `worker` and `manage`."""

import argparse
import os
import signal
import sys

import django
from django.core.exceptions import ImproperlyConfigured
from django.core.management import execute_from_command_line


def main(command: str, argv: list[str]) -> int:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "roster_site.settings")
    if command == "manage":
        execute_from_command_line(["wardplan manage", *argv])
        return 0
    options = _parser(command).parse_args(argv)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        django.setup()
        return _start(command, options)
    except KeyboardInterrupt:
        return 0
    except (OSError, ImproperlyConfigured) as error:
        print(f"wardplan {command}: {error}", file=sys.stderr)
        return 2


def _start(command: str, options: argparse.Namespace) -> int:
    # These import models, which they can only do once Django is set up.
    from roster_site import web, worker

    if command == "worker":
        return worker.work(until_stdin_closes=options.until_stdin_closes)
    return web.serve(options.host, options.port, demo=options.demo)


def _parser(command: str) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog=f"wardplan {command}")
    if command == "worker":
        parser.description = "Take runs from the queue and solve them."
        parser.add_argument("--until-stdin-closes", action="store_true", help=argparse.SUPPRESS)
        return parser
    parser.description = "Run the site and its worker. Ctrl-C stops both."
    parser.add_argument("--demo", action="store_true", help="add a made-up ward and print a login")
    parser.add_argument("--host", default="127.0.0.1", help="where to listen (default: loopback)")
    parser.add_argument("--port", type=_port, default=8000, help="default: 8000; 0 picks any")
    return parser


def _port(text: str) -> int:
    if not text.isdecimal() or int(text) > 65535:
        raise argparse.ArgumentTypeError(f"expected a number from 0 to 65535, not {text!r}")
    return int(text)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1], sys.argv[2:]))
