import gzip
import hashlib
import re
from pathlib import Path

import pytest
from django.contrib.staticfiles import finders
from django.templatetags.static import static
from plotly.offline import get_plotlyjs_version

from rostering import charts

PLOTLY = "plotly/plotly-basic.min.js"


@pytest.mark.parametrize("name", [PLOTLY, "rostering/css/base.css", "django_htmx/htmx-2.min.js"])
def test_a_file_is_named_by_its_content_compressed_and_kept(client, name):
    content = Path(finders.find(name)).read_bytes()
    assert hashlib.sha256(content).hexdigest()[:12] in static(name)
    assert finders.find(static(name).removeprefix("/static/")) == finders.find(name)
    answer = client.get(static(name), headers={"Accept-Encoding": "br, gzip"})
    assert gzip.decompress(answer.content) == content
    assert int(answer["Content-Length"]) == len(answer.content) < len(content) / 2
    assert re.fullmatch(r"\w+/(css|javascript); charset=utf-8", answer["Content-Type"])
    assert (answer["Vary"], answer["Content-Encoding"]) == ("Accept-Encoding", "gzip")
    assert "max-age=31536000" in answer["Cache-Control"]
    for refusing in ("", "identity", "gzip;q=0, br"):
        assert client.get(static(name), headers={"Accept-Encoding": refusing}).content == content


@pytest.mark.parametrize("name", ["logo.svg", "logo.0123456789ab.svg"])
def test_any_other_name_for_it_is_checked_each_time(client, name):
    answer = client.get(f"/static/rostering/{name}")
    assert (answer["Content-Type"], answer["Cache-Control"]) == ("image/svg+xml", "no-cache")
    again = client.get(f"/static/rostering/{name}", headers={"If-None-Match": answer["ETag"]})
    assert (again.status_code, again.content) == (304, b"")


@pytest.mark.parametrize("name", ["", "rostering", "../urls.py", "rostering/../../urls.py", "%00"])
def test_nothing_else_is_served(client, name):
    assert client.get(f"/static/{name}").status_code == 404


def test_plotlys_basic_bundle_can_draw_our_charts():
    source = "".join(each.read_text() for each in Path(charts.__file__).parent.glob("*.py"))
    traces = {it.lower() for it in re.findall(r"(?:\.add_|\bgo\.)(\w+)\(", source)} - {"figure"}
    assert {"bar"} <= traces <= {"bar", "scatter", "pie"}
    major = get_plotlyjs_version().partition(".")[0]
    assert f") v{major}." in Path(finders.find(PLOTLY)).read_text()[:100]
