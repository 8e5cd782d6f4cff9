from dataclasses import asdict
from importlib import import_module
from pathlib import Path
from types import SimpleNamespace

import pytest
from django.apps import apps
from django.core.exceptions import ValidationError
from django.db import connection
from django.db.migrations.recorder import MigrationRecorder
from django.urls import reverse

from roster_site.backups import back_up
from rostering.models import AuditEntry, FormerLogin, Notice, Nurse, Roster, Run, Scenario, User
from rostering.services.accounts import invitations, people
from rostering.services.advice import scenarios
from rostering.services.changes import sickness
from rostering.services.privacy import absences, erasing, notes
from rostering.services.privacy.person import Person
from rostering.services.privacy.traces import Traces
from rostering.services.problem.problems import build_plan
from rostering.services.requests import requests
from rostering.services.solving import runs
from rostering.services.time_account.accounts import Accounts
from rostering.services.time_account.payroll import payroll_of
from rostering.services.versions import editing
from rostering.services.versions.cell_edits import CellEdit
from rostering.services.versions.rosters import scorer_of
from rostering.services.versions.stale_drafts import lag_of
from rostering.services.wards import deleting, staff
from tests.fixtures.hospital import ward_like_cedar
from tests.fixtures.leaver import HERS, dump, places_with
from tests.fixtures.rosters import march
from tests.fixtures.sharing import drafted, put_out

quick = pytest.mark.any_database


def erase(nurse, actor=None, **decisions):
    erasing.erase(Person.of_nurse(nurse), actor, **decisions)
    nurse.refresh_from_db()


def leave(nurse, day=7):
    Nurse.objects.filter(pk=nurse.pk).update(last_day=march(day))
    nurse.refresh_from_db()
    return nurse


def figures(leaver):
    """All that must stand, by ids and not by names or codes."""
    found = {}
    for roster in Roster.objects.select_related("period"):
        ids = dict(Nurse.objects.filter(ward=roster.period.ward_id).values_list("code", "pk"))
        rows = {ids[code]: row for code, row in roster.cells.items()}
        found["roster", roster.pk] = rows, roster.penalty, scorer_of(roster).score().penalty
    accounts = Accounts.of(leaver.ward)
    for nurse in accounts.facts.nurses:
        found["hours", nurse.pk] = [
            (each.opening, each.closing, [(it.date, it.minutes) for it in each.lines])
            for each in accounts.statements(nurse)
        ]
    for period in leaver.ward.periods.all():
        for slip in payroll_of(period).payslips:
            sums = slip.own.sums
            rest = asdict(sums) | {"sick": 0, "leave": sums.all_leave + sums.sick}
            found["pay", period.pk, slip.person.id] = rest, slip.closing, len(slip.adjustments)
    return found


def reasons(nurse):
    """Wherever the reason of her leave is kept."""
    about = AuditEntry.objects.filter(
        action__startswith="request.", subject_id__in=nurse.requests.values("pk")
    )
    said = " ".join(about.values_list("text", flat=True))
    return {
        *nurse.requests.filter(kind="leave").values_list("reason", flat=True),
        *(
            word
            for each in nurse.statements.all()
            for line in each.lines
            if line["kind"] in ("leave", "sick")
            for word in (line["kind"], line["code"])
        ),
        *(word for word in ("Sickness", "Annual", "Parental") if word in said),
    }


def sqlite_files(folder):
    """The live file with its log, and a backup."""
    if connection.vendor != "sqlite":
        return []
    live, recorder = Path(connection.settings_dict["NAME"]), MigrationRecorder(connection)
    if not recorder.applied_migrations():  # As with --nomigrations.
        recorder.record_applied("rostering", "0001_initial")
    return [*live.parent.glob(f"{live.name}*"), back_up(folder / "after.sqlite3")]


def test_nothing_of_her_is_left_in_a_dump_and_every_figure_stands(
    transactional_db, leaver, tmp_path, client
):
    zoe, before, held = leaver.zoe, figures(leaver), places_with(*HERS)
    # The search can see what it is looking for, in every kind of place.
    assert held >= {
        *(f"rostering_run.{it}" for it in ("problem_data", "cells", "input", "answer", "targets")),
        *(f"rostering_auditentry.{it}" for it in ("actor_name", "subject_name", "text", "details")),
        *(f"rostering_{it}" for it in ("roster.cells", "rosteredit.changes", "scenario.changes")),
        *(f"rostering_{it}" for it in ("period.pay_rules", "closedstatement.lines", "mail.text")),
        *(f"rostering_{it}" for it in ("merger.before", "notice.text", "sheetanswer.key")),
        *("django_q_task.result", "django_session.session_data", "axes_accessattempt.username"),
    }
    assert reasons(zoe) >= {"annual", "sick", "parental", "Sickness", "Annual", "Parental"}
    assert not lag_of(leaver.draft)

    erase(zoe, leaver.manager)

    assert places_with(*HERS) == set()
    assert reasons(zoe) == {"other", "leave"}
    for file in sqlite_files(tmp_path):
        data = file.read_bytes().lower()
        spellings = [*HERS[1:], "zoë", "zo\\u00eb"]
        assert [it for it in spellings if it.lower().encode() in data] == [], file
        assert b"bo brandt" in data or file.suffix != ".sqlite3"

    assert figures(leaver) == before
    assert reasons(leaver.cy) == {"sick", "Sickness"}
    for kept in ("Dentist", "Flu", "Handover", "b brandt"):
        assert places_with(kept), kept
    draft = Roster.objects.get(pk=leaver.draft.pk)
    # Her holiday has given up the day on which she was ill. The staff are as the draft has them.
    assert lag_of(draft).inputs == ["leave"]
    assert draft.inputs_digest == build_plan(draft.period).snapshot()["inputs_digest"]
    assert {str(each) for each in Nurse.objects.exclude(erased_at=None)} == {str(zoe)}
    assert leaver.maple.audit_entries.first().text == f"Erased the personal data of {zoe}"

    assert f"Pinned {zoe} to Day on 1 Mar 2027" in trail(leaver.ward, "pin.set")
    assert Run.objects.get().warnings[0].values == {"nurse": str(zoe)}

    client.force_login(leaver.manager)
    hospital = leaver.ward.hospital
    hospital.office.add(leaver.manager)
    pages = [
        *(("roster", each.pk) for each in Roster.objects.published()),
        ("period-hours", leaver.periods[0].pk),
        ("nurse-hours", zoe.pk),
        ("scenario", Scenario.objects.get().pk),
        ("why-not", Run.of_any_kind.get(kind="why_not").pk),
        ("joint-run", Run.of_any_kind.get(kind="joint").pk),
        ("hospital-reports", hospital.pk),
        ("activity", leaver.ward.pk),
    ]
    for name, pk in pages:
        response = client.get(reverse(name, args=[pk]))
        assert response.status_code == 200, name
        assert not any(word in response.text.lower() for word in ("zoë", *HERS[1:5])), name


@pytest.fixture
def two_anns(cast, clock):
    """Names that are inside each other, that are words, and one that two people have."""
    names = ["Ann Lee", "Ann Lee", "Mary Ann Lee", "Ann Leeds", "May Day", "Max Power"]
    codes = ["n1", "n2", "n3", "n4", "N", "max"]
    nurses = [(code, name, []) for code, name in zip(codes, names, strict=True)]
    period = ward_like_cedar("Cedar", cast.manager, nurses)
    for nurse in period.ward.nurses.all():
        sickness.mark_absent(nurse, cast.manager, march(1).replace(month=5))
    draft = drafted(period, dict.fromkeys(period.ward.nurses.all(), "-ND----"))
    for code in codes:
        editing.edit(draft, cast.manager, [CellEdit(code, march(5), shift="D")])
    put_out(period, dict.fromkeys(period.ward.nurses.all(), "-N-D---"))
    clock(march(20))
    return period


def trail(ward, action):
    return list(
        ward.audit_entries.filter(action=action).order_by("pk").values_list("text", flat=True)
    )


@quick
def test_a_namesake_and_longer_names_keep_theirs(two_anns):
    ward = two_anns.ward
    before = {each: trail(ward, each) for each in ("request.added", "roster.edited")}
    ward.audit_entries.create(action="ward.changed", text="Told Ann Lee and Mary Ann Lee")
    erase(ann := leave(ward.nurses.first()))
    assert trail(ward, "request.added")[0] == f"Entered Leave, 1 May 2027 ({ann})"
    assert trail(ward, "roster.edited")[0].startswith(str(ann))
    for action, texts in before.items():
        assert trail(ward, action)[1:] == texts[1:]
    assert trail(ward, "ward.changed") == ["Told (removed) and Mary Ann Lee"]
    for roster in two_anns.rosters.all():
        names = [each.name for each in roster.problem.nurses]
        assert sorted(names) == sorted(map(str, ward.nurses.all()))


@quick
@pytest.mark.parametrize("code", ["N", "max"])
def test_a_code_or_name_that_is_also_a_shift_a_month_or_a_keyword(two_anns, code):
    ward, roster = two_anns.ward, two_anns.rosters.published().get()
    nurse = leave(ward.nurses.get(code=code))
    name, others = nurse.name, [it for it in trail(ward, "request.added") if nurse.name not in it]
    erase(nurse)
    after = Roster.objects.get(pk=roster.pk)
    assert not places_with(name)
    assert list(after.cells.values()) == list(roster.cells.values())
    assert (after.problem.cover, after.problem.shifts) == (
        roster.problem.cover,
        roster.problem.shifts,
    )
    assert set(trail(ward, "request.added")) == {*others, f"Entered Leave, 1 May 2027 ({nurse})"}
    assert f"{nurse} on 5 March: free to Day" in trail(ward, "roster.edited")


@quick
def test_the_manager_decides_on_notes_that_may_be_about_someone_else(two_anns):
    nurses = list(two_anns.ward.nurses.all())
    said = [
        "Max is ill",
        "Max hours, please",
        "power cut at home",
        "max 3 nights",
        "Maxine's party",
    ]
    for nurse, note in zip(nurses, said, strict=False):
        nurse.requests.update(note=note)
    found = {it.text: it for it in notes.mentions(Traces(Person.of_nurse(leave(nurses[5]))))}
    assert {text: it.is_sure for text, it in found.items()} == dict(
        zip(said, [True, True, True, False], strict=False)
    )
    erase(nurses[5], spare={found[said[1]].key}, remove={found[said[3]].key})
    left = [each.requests.get().note for each in nurses[:5]]
    assert left == ["(removed)", said[1], "(removed)", "(removed)", said[4]]


@quick
def test_it_is_all_or_nothing(published, ward, cast, clock, monkeypatch):
    ana = ward.nurses.first()
    ward.contracts.update(minutes_per_week=2400)
    sickness.mark_absent(Nurse.objects.get(pk=ana.pk), cast.manager, march(2), note="Flu")
    clock(march(20))
    leave(ana)
    before = dump()
    real = absences.forget

    def careless(nurse, reasons):
        real(nurse, reasons)
        nurse.requests.filter(kind="leave").update(minutes_by_day=[1])

    monkeypatch.setattr(absences, "forget", careless)
    with pytest.raises(ValidationError, match="would change a balance"):
        erase(ana)
    assert dump() == before


@quick
def test_what_stands_in_the_way(period, ward, cast, clock):
    ana = ward.nurses.first()

    def blockers(actor=cast.manager):
        return " ".join(erasing.blockers(Person.of_nurse(ana), actor))

    with pytest.raises(ValidationError, match="Only someone who has left"):
        erase(ana)
    run = runs.start_run(period, cast.manager)
    clock(march(7))
    assert "who has left" in blockers() and leave(ana) and "who has left" in blockers()
    clock(march(8))
    assert blockers() == "The solver is working with this person's data. Wait until it is done."
    runs.stop_run(run, cast.manager)
    assert "yourself" in blockers(cast.nurse)
    erase(ana)
    assert blockers() == "This person has been erased."


@quick
def test_a_deactivated_nurses_account_goes_with_her(published, ward, cast, clock):
    ana = ward.nurses.first()
    User.objects.filter(pk=cast.nurse.pk).update(username="ana.b", email="ana.b@example.org")
    people.deactivate(cast.nurse.memberships.get(), cast.manager)
    clock(march(20))
    erase(leave(ana))
    assert not places_with("ana.b")


@quick
def test_an_upgrade_finds_the_accounts_of_those_deactivated_before_it(ward, cast):
    _ana, bo, cy = ward.nurses.all()
    logins = [User.objects.create_user(name) for name in ("wrong", "bo", "cy")]
    for nurse, login in zip((cy, bo, cy), logins, strict=True):
        invitations.give_login(nurse, login, login)
        if login.username == "wrong":
            people.take_login(nurse, cast.manager)
    people.deactivate(bo.user.memberships.get(), cast.manager)
    FormerLogin.objects.all().delete()
    migration = import_module("rostering.migrations.0020_privacy")
    migration.find_former_logins(apps, SimpleNamespace(connection=connection))
    assert list(FormerLogin.objects.values_list("nurse", "user")) == [(bo.pk, bo.user_id)]


@quick
def test_an_account_that_serves_another_ward_stays_and_that_ward_is_untouched(
    published, ward, cast, clock
):
    ana, bo, _cy = ward.nurses.all()
    other = ward_like_cedar("Maple", cast.outsider, [("m1", "Ana", [])]).ward
    invitations.give_login(other.nurses.get(), cast.nurse, cast.nurse)
    wish = requests.submit_request(ana, cast.nurse, kind="day_off", date=march(25))
    published.period.swaps.create(giver=ana, taker=bo, date=march(25), shift="D")
    before = list(other.audit_entries.values())
    clock(march(20))
    erase(leave(ana))
    wish.refresh_from_db()
    assert [each.ward for each in cast.nurse.memberships.all()] == [other]
    assert list(other.audit_entries.values()) == before
    assert (ana.user, wish.created_by, ana.swaps_as_giver.get().state) == (None, None, "lapsed")
    assert not ward.audit_entries.filter(actor=cast.nurse).exists()
    assert not Notice.objects.filter(user=cast.nurse, ward=ward).exists()


@quick
def test_a_former_manager_is_erased_by_her_account(published, ward, cast):
    login = User(username="p.thornbury", first_name="Philippa", last_name="Thornbury")
    path = invitations.invite_manager(ward, cast.manager, name="P. Thornbury")
    invitations.accept(path.split("/")[-2], login)
    sick = sickness.mark_absent(ward.nurses.last(), login, march(4))
    assert erasing.blockers(Person(accounts=[login]), None) == ["Close the account first."]
    assert "login of a nurse" in erasing.blockers(Person(accounts=[cast.nurse]), None)[1]
    people.deactivate(login.memberships.get(), cast.manager)
    erasing.erase(Person(accounts=[login]), None)
    sick.refresh_from_db()
    assert not places_with("philippa", "thornbury")
    entry = ward.audit_entries.get(action="request.added")
    assert (entry.actor_name, sick.reason) == (f"Former user {login.pk}", "sick")
    assert entry.text.startswith("Entered Sickness")


@quick
def test_a_nurse_who_was_deleted_can_still_be_erased(period, ward, cast, clock):
    new = Nurse(ward=ward, name="Ottilie Marsh", code="omarsh", contract=ward.contracts.get())
    staff.save_nurse(new, cast.manager)
    new.phone = "07700 900789"
    staff.save_nurse(new, cast.manager)
    sickness.mark_absent(new, cast.manager, march(2))
    scenarios.create(period, [{"kind": "remove", "nurse": new.pk}], cast.manager)
    runs.stop_run(runs.start_run(period, cast.manager), cast.manager)
    deleting.delete(new, cast.manager)
    assert "rostering_run.problem_data" in places_with("omarsh")
    entry = ward.audit_entries.get(action="nurse.deleted")
    erasing.erase(Person.of_deleted(entry), cast.manager)
    assert not places_with("ottilie", "marsh", "900789", "sickness")
    assert len(Run.objects.get().problem.nurses) == 4
