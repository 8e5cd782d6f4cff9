"""`python -m roster_site` is the `wardplan` command."""

from roster_site.cli import run

if __name__ == "__main__":
    run()
