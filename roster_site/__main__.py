"""`python -m roster_site` is the `wardplan` command."""

import sys

from roster_site.cli import main

if __name__ == "__main__":
    sys.exit(main())
