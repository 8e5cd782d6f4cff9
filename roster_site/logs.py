"""How log lines are written."""

import logging
import re

_SECRET_PATH = re.compile(r"/(setup|join|reset|calendar)/[\w-]{20,}")


class Formatter(logging.Formatter):
    """Leaves out the secrets of links: a failed request is logged with its path."""

    def __init__(self) -> None:
        super().__init__("%(asctime)s %(levelname)s %(name)s: %(message)s")

    def format(self, record: logging.LogRecord) -> str:
        return _SECRET_PATH.sub(r"/\1/…", super().format(record))
