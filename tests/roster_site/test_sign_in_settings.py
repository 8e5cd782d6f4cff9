import pytest
from django.core.exceptions import ImproperlyConfigured

from roster_site import sign_in_settings

GOOD = {
    "URL": "https://rosters.example.org",
    "OIDC_ISSUER": "https://login.example.org/staff/",
    "OIDC_CLIENT_ID": "wardplan",
    "OIDC_CLIENT_SECRET": "made up",
}


@pytest.fixture
def read(monkeypatch):
    def with_(**variables):
        for name, value in variables.items():
            monkeypatch.setenv(f"WARDPLAN_{name}", value)
        provider = sign_in_settings.provider(variables.get("URL", ""))
        return provider, sign_in_settings.passwords(provider), sign_in_settings.authenticators()

    return with_


def test_nothing_is_on_until_it_is_set(read):
    assert read() == (None, True, "off")


def test_groups_may_hold_commas_and_signs(read):
    roles = "Manager:3 = CN=Leads,OU=Wards;\n manager:3=Deputies; administrator=IT;"
    provider, passwords, _ = read(**GOOD, OIDC_ROLES=roles, OIDC_SCOPES="groups", PASSWORDS="OFF")
    assert provider.roles == {
        "manager:3": {"CN=Leads,OU=Wards", "Deputies"},
        "administrator": {"IT"},
    }
    assert (provider.scopes, passwords) == ("openid groups", False)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("URL", ""),
        ("OIDC_ISSUER", ""),
        ("OIDC_ISSUER", "http://login.example.org"),
        ("OIDC_ISSUER", "http://localhost.example.org"),
        ("OIDC_ISSUER", "https://login.example.org/.well-known/openid-configuration"),
        ("OIDC_CLIENT_SECRET", ""),
        ("OIDC_ROLES", "Leads=manager:3"),
        ("OIDC_ROLES", "manager=Leads"),
        ("OIDC_ROLES", "manager:3="),
        ("OIDC_PROMPT", "never"),
        ("PASSWORDS", "of"),
        ("AUTHENTICATOR", "manager"),
    ],
)
def test_a_slip_is_named(read, name, value):
    with pytest.raises(ImproperlyConfigured, match=f"WARDPLAN_{name}"):
        read(**GOOD | {name: value})


def test_a_site_keeps_a_way_in(read):
    with pytest.raises(ImproperlyConfigured, match="nobody could sign in"):
        read(PASSWORDS="off")
