"""How log lines are written: with no secrets and no personal data."""

import logging
import re
import traceback
from typing import Any

from rostering import outages

_SECRET_PATH = re.compile(r"/(setup|join|reset|calendar)/[^\s/]{8,}")
_ADDRESS = re.compile(r"[\w.+-]+@[\w-]+\.[\w.-]+")
_FAILED_TASK = re.compile(r"Failed '\S+' \(\S+\)")
_FULL_DISK = re.compile("disk is full|No space left on device|Disk quota exceeded")
_FRAME = re.compile(r'^  File ".*", line \d+, in .*$', re.MULTILINE)


class Formatter(logging.Formatter):
    """An error is logged by its type and its place. Its text may quote a name or a whole row."""

    def __init__(self, *, debug: bool = False) -> None:
        super().__init__("%(asctime)s %(levelname)s %(name)s: %(message)s")
        self._debug = debug

    def format(self, record: logging.LogRecord) -> str:
        text = super().format(record)
        # django-q2 puts a task's error and traceback in the message itself.
        if not self._debug and record.name == "django-q" and (task := _FAILED_TASK.search(text)):
            cause = [outages.full_disk_in_words()] if _FULL_DISK.search(text) else []
            text = "\n".join([text[: task.end()], *_FRAME.findall(text), *cause])
        return _ADDRESS.sub("…@…", _SECRET_PATH.sub(r"/\1/…", text))

    def formatException(self, info: Any) -> str:
        if self._debug:
            return super().formatException(info)
        text = "\nwhich led to:\n".join(
            "".join(traceback.format_tb(each.__traceback__)) + type(each).__name__
            for each in reversed(outages.chain(info[1]))
        )
        return f"{text}: {outages.full_disk_in_words()}" if outages.is_full_disk(info[1]) else text
