"""Installs Wardplan outside the checkout, and uses it: the demo through a solve, and `solve`.

    python scripts/check_install.py [WHAT]

WHAT is anything that pip installs, such as git+file:///path. By default it is a wheel built here.
"""

import json
import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
import time
import venv
from http.cookiejar import CookieJar
from itertools import takewhile
from pathlib import Path
from urllib.parse import urlencode, urljoin
from urllib.request import HTTPCookieProcessor, ProxyHandler, build_opener

ROOT = Path(__file__).resolve().parent.parent


class Browser:
    def __init__(self, address: str) -> None:
        self._opener = build_opener(HTTPCookieProcessor(CookieJar()), ProxyHandler({}))
        self.url, self.text = address, ""

    def fetch(self, path: str, form: bytes | None = None) -> tuple[str, bytes]:
        with self._opener.open(urljoin(self.url, path), form, timeout=60) as answer:
            return answer.url, answer.read()

    def go(self, path: str, form: bytes | None = None) -> None:
        """Opens a page with its static files. Any that is missing raises an error."""
        self.url, content = self.fetch(path, form)
        self.text = content.decode()
        for each in re.findall(r'"(/static/[^"]+)"', self.text):
            self.fetch(each)

    def submit(self, **fields: str) -> None:
        fields["csrfmiddlewaretoken"] = find(r'"csrfmiddlewaretoken" value="(\w+)"', self.text)
        self.go(self.url, urlencode(fields).encode())


def find(pattern: str, text: str) -> str:
    if match := re.search(pattern, text):
        return match[1]
    sys.exit(f"Expected {pattern} in:\n{text}")


def install(what: str | None, folder: Path) -> Path:
    """Gives the `wardplan` command."""
    venv.create(folder / "venv", with_pip=True)
    pip = [str(folder / "venv/bin/pip"), "--quiet", "--disable-pip-version-check"]
    if what is None:
        subprocess.run([*pip, "wheel", "--no-deps", "--wheel-dir", folder, ROOT], check=True)
        what = str(next(folder.glob("*.whl")))
    subprocess.run([*pip, "install", "--no-compile", what], check=True)
    lend_kernels(next(folder.glob("venv/lib/*/site-packages")))
    return folder / "venv/bin/wardplan"


def lend_kernels(installed: Path) -> None:
    """Saves a minute's compile where the checkout has made it from the very same source."""
    for source in ROOT.glob("solver_core/**/*.py"):
        twin = installed / source.relative_to(ROOT)
        if twin.exists() and twin.read_bytes() == source.read_bytes():
            # numba knows a source file by its time and size.
            shutil.copystat(source, twin)
            for compiled in source.parent.glob(f"__pycache__/{source.stem}.*.nb[ic]"):
                (twin.parent / "__pycache__").mkdir(exist_ok=True)
                shutil.copy(compiled, twin.parent / "__pycache__")


def solve_in_the_demo(printed: str) -> bytes:
    """Gives the ward file of the period that it solved."""
    browser = Browser(find(r"running at (\S+)", printed))
    browser.go("/login/")
    username, password = find(r"Manager login: (.+)", printed).split(" / ")
    browser.submit(username=username, password=password)
    ward = find(r'href="(/wards/\d+/)', browser.text)
    browser.go(f"{ward}periods/")
    period = max(re.findall(r'href="(/periods/\d+/)"', browser.text))
    browser.go(period)
    browser.submit(time_limit="10")
    run, give_up = find(r"(/runs/\d+/)", browser.url), time.monotonic() + 300
    while "Open the roster" not in browser.text and time.monotonic() < give_up:
        time.sleep(1)
        browser.go(run)
    browser.go(find(r'href="(/rosters/\d+/)"[^>]*>\s*Open the roster', browser.text))
    find(r'(id="total-penalty")', browser.text)
    browser.fetch("/health/")
    return browser.fetch(f"{period}export/ward.json")[1]


def main() -> None:
    with tempfile.TemporaryDirectory(prefix="wardplan-install-") as name:
        folder = Path(name)
        wardplan = install(sys.argv[1] if sys.argv[1:] else None, folder)
        os.chdir(folder)
        clean = {"PATH": os.environ["PATH"], "HOME": name, "WARDPLAN_DATA_DIR": f"{name}/data"}
        command = [str(wardplan), "serve", "--demo", "--port", "0"]
        with subprocess.Popen(command, env=clean, stdout=subprocess.PIPE, text=True) as server:
            try:
                assert server.stdout
                printed = "".join(takewhile(lambda line: "Ctrl-C" not in line, server.stdout))
                Path("ward.json").write_bytes(solve_in_the_demo(printed))
            finally:
                server.send_signal(signal.SIGINT)
        if server.returncode:
            sys.exit(f"Ctrl-C ended the server with status {server.returncode}")
        command = [str(wardplan), "solve", "ward.json", "--time-limit", "5", "--json"]
        result = json.loads(subprocess.check_output(command, env=clean))
        print(f"The install works on Python {sys.version.split()[0]}: {result['status']}.")


if __name__ == "__main__":
    main()
