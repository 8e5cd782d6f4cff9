#!/usr/bin/env python
"""Django's commands; the same as `wardplan manage`."""

import sys

from roster_site.server import main

if __name__ == "__main__":
    sys.exit(main("manage", sys.argv[1:]))
