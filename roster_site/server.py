"""The commands that need Django: `serve`, `worker`, `backup`, `restore` and `manage`."""

import argparse
import os
import signal
import sys
from functools import partial
from pathlib import Path

import django
from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.core.management import execute_from_command_line
from django.db import Error as DatabaseError

from rostering import outages

say = partial(print, flush=True)


def main(command: str, argv: list[str]) -> int:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "roster_site.settings")
    # The database, its backups and Django's dumps hold personal data.
    os.umask(0o077)
    if command == "manage":
        return _manage(argv)
    options = _parser(command).parse_args(argv)
    if os.name != "posix":
        return _refuse(command, "the site needs Linux or macOS. On Windows, use WSL or Docker.")
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.default_int_handler)
    try:
        django.setup()
        return _start(command, options)
    except KeyboardInterrupt:
        return 0 if command in ("serve", "worker") else 130
    except (OSError, ImproperlyConfigured, DatabaseError) as error:
        return _refuse(command, _reason(error))


def _manage(argv: list[str]) -> int:
    try:
        execute_from_command_line(["wardplan manage", *argv])
    except (OSError, DatabaseError) as error:
        if not (outages.is_full_disk(error) or outages.is_database_away(error)):
            raise
        return _refuse("manage", _reason(error))
    return 0


def _reason(error: Exception) -> str:
    if outages.is_full_disk(error):
        # The settings themselves fail if there is no room for the key.
        return outages.full_disk_in_words() if settings.configured else "the disk is full"
    if isinstance(error, DatabaseError):
        return f"database error: {error}".splitlines()[0]
    return str(error)


def _refuse(command: str, reason: object) -> int:
    print(f"wardplan {command}: {reason}", file=sys.stderr)
    return 2


def _start(command: str, options: argparse.Namespace) -> int:
    # These import models, which they can only do once Django is set up.
    from roster_site import backups, in_use, web, worker

    try:
        if command == "serve":
            os.environ["PGAPPNAME"] = in_use.APPLICATION
            with in_use.shared():
                return web.serve(options.host, options.port, options.demo, options.worker, say)
        if command == "worker":
            with in_use.shared():
                return worker.work(until_stdin_closes=options.until_stdin_closes)
        if command == "backup":
            say(backups.back_up(options.file))
        else:
            with in_use.alone():
                backups.restore(options.file, replace=options.replace, say=say)
            say(f"Restored {options.file}.")
    except (backups.BackupError, in_use.InUse) as error:
        return _refuse(command, error)
    return 0


def _parser(command: str) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog=f"wardplan {command}", allow_abbrev=False)
    add = parser.add_argument
    if command == "worker":
        parser.description = "Take runs and mail from the queue."
        add("--until-stdin-closes", action="store_true", help=argparse.SUPPRESS)
    elif command == "backup":
        parser.description = "Copy all data to one file, and print its name. The site can stay up."
        where = "a new file, or a folder (default: backups, in the data folder)"
        add("file", metavar="FILE", nargs="?", type=Path, help=where)
    elif command == "restore":
        parser.description = "Bring back a backup. Stop the site and its workers first."
        add("file", metavar="FILE", type=Path, help="made by `wardplan backup`")
        add("--replace", action="store_true", help="replace the present data, after backing it up")
    else:
        parser.description = "Run the site and its worker. Ctrl-C stops both."
        add("--demo", action="store_true", help="add a made-up ward and print its logins")
        add("--host", default="127.0.0.1", help="where to listen (default: loopback)")
        add("--port", type=_port, default=8000, help="default: 8000; 0 picks any")
        add("--no-worker", dest="worker", action="store_false", help="workers run elsewhere")
    return parser


def _port(text: str) -> int:
    if not text.isdecimal() or int(text) > 65535:
        raise argparse.ArgumentTypeError(f"expected a number from 0 to 65535, not {text!r}")
    return int(text)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1], sys.argv[2:]))
