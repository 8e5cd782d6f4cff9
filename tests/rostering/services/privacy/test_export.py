import json

import pytest
from django.urls import reverse

from rostering.services.accounts import people
from rostering.services.privacy import export
from rostering.services.privacy.person import Person
from rostering.services.privacy.register import TABLES
from tests.fixtures.rosters import march

pytestmark = pytest.mark.any_database


def read(found):
    text = found.as_json().decode()
    return json.loads(text)["data"], text


def test_every_heading_can_be_translated():
    nobody = Person()
    for table in (each for each in TABLES if each.nurse or each.user):
        labels = export._of_table(nobody, table, reads_notices=True).labels
        assert [key for key, it in labels.items() if isinstance(it, str)] == [], table.name


def test_each_reader_gets_all_that_is_hers_and_nothing_of_others(leaver, client):
    data, text = read(export.for_herself(leaver.login))
    person = Person.of_account(leaver.login)
    for table in (each for each in TABLES if each.title):
        own = sorted(person.rows_in(table).values_list("pk", flat=True))
        assert [each["id"] for each in data.get(table.name, ())] == own, table.name
    assert [(it["ward"], it["name"]) for it in data["nurse"]] == [
        ("Cedar", "Zoë Quillfeather"),
        ("Maple", "Zoë Quillfeather"),
    ]
    leave = {(it["date"], it["reason"], it["note"]) for it in data["request"]}
    assert leave >= {("2027-03-03", "sick", "Migraine"), ("2027-03-13", "parental", "Twins")}
    first = data["roster"][1]
    assert first["shifts"] == {str(march(day)): "D" for day in (1, 2, 3, 4)}
    assert (data["pair"][0]["first"], data["pair"][0]["second"]) == (str(leaver.zoe), "A colleague")
    assert data.keys() >= {"signin", "notice", "statement_line", "rosteredit", "run", "session"}
    for hers in ("07700 900123", "Harrowgate", "198.51.100.7", "Zoe's phone", "For the twins"):
        assert hers in text
    assert "3 notes on someone" in text
    secrets = ("JBSWY3DP", leaver.login.password, leaver.login.tokens.get().digest)
    private = ("Okafor", "Flu", "Dentist", "chemo", "Handover", "bo@example.org", "Eli Stone")
    assert [each for each in (*secrets, *private) if each in text] == []
    coming = str(leaver.periods[2])
    assert coming not in [each["period"] for each in data["roster"]]

    data, text = read(export.for_manager(leaver.zoe, leaver.manager))
    assert "Migraine" in text and coming in [each["period"] for each in data["roster"]]
    assert not data.keys() & {"user", "signin", "notice", "token", "identity", "session"}
    assert [each for each in private if each in text] == []
    assert leaver.ward.audit_entries.first().text == "Exported the data of Zoë Quillfeather"

    # A manager's own export says that she decided, and not what about.
    data, text = read(export.for_herself(leaver.manager))
    assert "request.approved" in {each["action"] for each in data["auditentry"]}
    assert [it for it in ("Zoë", "Sickness", "Migraine", "Brandt", *private) if it in text] == []

    data, text = read(export.for_administrator(leaver.login, leaver.manager))
    assert "198.51.100.7" in text and "request" not in data
    assert [it for it in ("Migraine", "Sickness", "Annual", "twins", "funeral") if it in text] == []

    leaver.zoe.requests.filter(note="Migraine").update(note="<script>1</script>")
    client.force_login(leaver.login)
    response = client.post(reverse("personal-data"), {"format": "html"})
    assert response["Content-Disposition"].startswith("attachment")
    assert "<td>&lt;script&gt;1&lt;/script&gt;</td>" in response.text
    assert "<td>Sickness</td>" in response.text

    people.deactivate(leaver.login.memberships.get(), leaver.manager)
    data, _text = read(export.for_manager(leaver.zoe, leaver.manager))
    assert data["user"][0]["email"] == "zq@quillfeather.example"


def test_a_login_that_was_linked_by_mistake_exports_nothing_of_the_nurse(team, ward, cast):
    def names():
        return [it["name"] for it in read(export.for_herself(cast.nurse))[0].get("nurse", ())]

    people.remove(cast.nurse.memberships.get())
    assert names() == ["Ana"]
    ward.nurses.filter(code="n1").update(user=cast.second_manager)
    assert names() == []
