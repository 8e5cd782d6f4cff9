import os

import pytest
from django.core.exceptions import ImproperlyConfigured

from roster_site import environment


def mail_server(monkeypatch, **variables):
    for name in ("URL", "SMTP_HOST", "SMTP_PORT", "SMTP_SECURITY", "MAIL_FROM"):
        monkeypatch.setenv(f"WARDPLAN_{name}", variables.get(name, ""))
    return environment.mail_server(environment.site_url())


def test_mail_needs_only_a_host_and_the_sites_address(monkeypatch):
    found = mail_server(monkeypatch, SMTP_HOST="mail.example.org", URL="https://Example.org:8443/")
    assert found == ("mail.example.org", 587, "starttls", "wardplan@example.org")


@pytest.mark.parametrize(
    ("name", "value", "named"),
    [
        ("SMTP_HOST", "mail.example.org", "URL"),
        ("URL", "example.org", "URL"),
        ("URL", "https://example.org/rosters?ward=1", "URL"),
        ("SMTP_PORT", "many", "SMTP_PORT"),
        ("SMTP_SECURITY", "ssl", "SMTP_SECURITY"),
    ],
)
def test_a_wrong_setting_is_named(monkeypatch, name, value, named):
    with pytest.raises(ImproperlyConfigured, match=f"WARDPLAN_{named}"):
        mail_server(monkeypatch, **{name: value})


@pytest.mark.parametrize("value", ["0", "-1", "nan", "inf", "soon"])
def test_a_wrong_heartbeat_is_named(monkeypatch, value):
    monkeypatch.setenv("WARDPLAN_HEARTBEAT", value)
    with pytest.raises(ImproperlyConfigured, match="WARDPLAN_HEARTBEAT"):
        environment.seconds("WARDPLAN_HEARTBEAT", 3)


def test_a_read_only_install_keeps_the_compiled_solver_with_the_data(monkeypatch, tmp_path):
    monkeypatch.setattr(os, "environ", {})
    environment.place_kernel_cache(tmp_path)
    assert not os.environ
    # Permissions would not stop a test that runs as root.
    monkeypatch.setattr(os, "access", lambda *_: False)
    environment.place_kernel_cache(tmp_path)
    assert os.environ["NUMBA_CACHE_DIR"] == str(tmp_path / "kernels")


def test_a_copied_key_is_kept_and_made_private(monkeypatch, tmp_path):
    monkeypatch.delenv("WARDPLAN_SECRET_KEY", raising=False)
    path = tmp_path / "secret-key"
    path.write_text("copied\n")
    path.chmod(0o644)
    assert environment.secret_key(tmp_path) == "copied"
    assert not path.stat().st_mode & 0o077
