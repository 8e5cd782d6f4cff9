"""Every route is either opened here under axe, or listed as something other than a page."""

import pytest
from django.urls import get_resolver, reverse
from playwright.sync_api import expect

from rostering.models import Costing, Merger, PatientRatio, Ward
from rostering.services.accounts import administration, invitations, passwords
from rostering.services.advice import why_not
from rostering.services.changes import sickness
from rostering.services.solving import runs
from rostering.services.versions.editing import CellEdit, edit
from rostering.services.wards.premium_bands import add_usual_bands
from tests.fixtures.hospital import guest_of
from tests.fixtures.rosters import march

# Routes by what their address holds.
MANAGER = {
    None: """
        home ward-new ward-upload account language password-change tokens notices hospital-new
        site-accounts site-sign-ins site-activity site-retention personal-data""",
    "account": "site-account site-account-close site-account-data",
    "ward": """
        ward ward-settings ward-delete activity periods period-add ward-requests request-add
        leave-import swaps staff staff-import nurse-add pairs pair-add contracts contract-add shifts
        shift-add skill-add cover cover-exception-add holidays holiday-add ward-people
        shift-combine cover-time-add cover-roles-add
        patterns pattern-add
        ward-reports ward-rates patient-ratios expected-patients
        ward-working-time ward-unlink
        old-leave old-leave-accept old-leave-keep
        manager-invite ward-leave leave-cap-add ward-hours extra-time-add bands band-add""",
    "shift": "shift-edit shift-delete cover-week cover-week-delete",
    "skill": "skill-edit skill-delete",
    "exception": "cover-exception-edit cover-exception-delete",
    "holiday": "holiday-edit holiday-delete",
    "contract": "contract-edit contract-delete contract-rule-add",
    "rule": "rule-edit rule-delete",
    "nurse": """
        nurse-offers nurse-data nurse-erase
        nurse-edit nurse-delete nurse-rule-add nurse-account nurse-carried-leave nurse-hours""",
    "time_entry": "extra-time-remove",
    "band": "band-edit band-delete",
    "pattern": "pattern-edit pattern-delete",
    "pair": "pair-edit pair-delete",
    "member": "member member-deactivate",
    "leave": "request-remove request-hours",
    "cap": "leave-cap-edit leave-cap-delete",
    "period": """
        what-if scenario-add
        period period-edit period-delete period-requests period-history period-history-paste
        period-history-clear period-balances period-sickness period-export roster-upload
        period-offers
        period-proposals
        period-hours period-close""",
    "loan": "loan-edit loan-end",
    "guest": "guest-edit",
    "merger": "merger-undo",
    "ward_invitation": "hospital-join",
    "hospital": """
        hospital-overview hospital-reports
        hospital-rename hospital-ward-add hospital-pool-add office-add
        hospital-loans hospital-loan-add hospital-duplicates hospital-duplicate-link
        hospital-wards""",
    "run": "run",
    "scenario": "scenario scenario-change scenario-adopt",
    "why_not": "why-not",
    "draft": """
        roster-working-time roster-cost
        roster roster-charts roster-compare roster-export roster-publish roster-print
        roster-review roster-discard""",
}
NURSE = {
    "my_why_not": "my-why-not",
    "ward": """
        my-open-shifts
        my-offers my-proposal
        my-shifts my-day team-roster my-requests my-request-add my-swaps swap-offer my-calendar
        my-hours""",
}
# The staffing office's, which test_together.py checks.
TOGETHER = {"hospital-together", "joint-run"}
# Those that a site must turn on, which test_signing_in.py checks.
SIGNING_IN = {"login-code", "authenticator", "provider-return", "provider-connect"}
STRANGER = {None: "login password-forgotten", "invitation": "join", "reset": "password-reset"}
# These have the page of `site-account-close`, with other words.
ALIKE = {"site-account-reopen", "site-account-recover", "site-account-codes", "site-member-manager"}
# These have the page of `nurse-erase`.
ALIKE |= {"site-account-erase", "deleted-nurse-erase"}
NOT_PAGES = """
    session session-typed
    what-if-suggest what-if-open scenario-change-remove scenario-solve scenario-delete
    joint-run-progress joint-run-stop
    hospital-invite hospital-invite-cancel office-remove shift-offer-answer shift-offer-decide
    hospital
    shift-night roster-redo
    my-request-why-not request-why-not roster-why-not why-not-apply
    agency-cancel calendar-feed health invitation-cancel logout member-reset member-role
    leave-proposal my-leave-proposal
    my-calendar-revoke my-request-withdraw notices-read nurse-account-mine nurse-account-unlink
    period-download period-repair period-request-cell period-stand-ins request-decide
    roster-agency roster-breakdown roster-changes roster-download roster-edit roster-freshness
    roster-open-shifts roster-refresh roster-solve roster-undo run-progress run-stop staff-invite
    swap-accept swap-approve swap-claim swap-decline swap-refuse swap-withdraw token-revoke
    bands-usual"""
# What a page fetches or draws after it has loaded.
READY = {"roster": ".with-action", "roster-charts": ".barlayer", "period-sickness": ".more-offers"}


def routes(*groups):
    return [
        (name, kind) for group in groups for kind, names in group.items() for name in names.split()
    ]


def test_no_route_is_left_out():
    named = get_resolver().reverse_dict
    site = {
        name for name in named if isinstance(name, str) and not named[name][1].startswith("api/")
    }
    opened = {name for name, _kind in routes(MANAGER, NURSE, STRANGER)}
    # The set-up page exists only before the first account, and has its own test.
    assert site - opened - ALIKE - TOGETHER - SIGNING_IN - set(NOT_PAGES.split()) == {"setup"}


@pytest.fixture
def subjects(published, period, ward, cast, linked):
    ana, bo, cy = ward.nurses.all()
    draft = edit(published, cast.manager, [CellEdit("n2", march(4), "-", "D")]).roster
    ward.contracts.update(minutes_per_week=2250)
    shift, member = ward.shifts.first(), cast.nurse.memberships.get()
    pattern = ward.patterns.create(start=march(8), days=["D", "-", ["N"], *[None] * 11])
    pattern.members.create(nurse=bo)
    Costing.objects.create(ward=ward, standard=20, budget=9000)
    PatientRatio.objects.create(shift=shift, patients_per_nurse=6)
    linked.hospital.office.add(cast.manager)
    administration.set_administrator(cast.manager, True)
    for name in ("Ash", "Elm"):
        Ward.objects.create(name=name).memberships.create(user=cast.manager, role="manager")
    guest = guest_of(ward, linked.maple.nurses.first(), march(20))
    parts = {
        "account": cast.nurse,
        "guest": guest,
        "loan": guest.loans.get(),
        "merger": Merger.objects.create(guest=guest),
        "floater": linked.floater,
        "hospital": linked.hospital,
        "pattern": pattern,
        "ward": ward,
        "shift": shift,
        "skill": ward.skills.get(),
        "exception": ward.cover.create(shift=shift, dates=["2027-03-03"], minimum=1),
        "holiday": ward.holidays.get(),
        "contract": ana.contract,
        "rule": ward.rules.first(),
        "nurse": bo,
        "pair": ward.pairs.create(first=ana, second=bo, kind="apart", weight=10),
        "cap": ward.leave_caps.create(most=2),
        "time_entry": bo.time_entries.create(date=march(2), minutes=45, note="Handover"),
        "band": add_usual_bands(ward, cast.manager)[0],
        "member": member,
        "leave": sickness.mark_absent(cy, cast.manager, march(5), march(6)),
        "period": period,
        "run": runs.start_run(period, cast.manager),
        "scenario": period.scenarios.create(
            changes=[{"kind": "remove", "nurse": bo.pk, "text": "Bo leaves"}]
        ),
        "draft": draft,
        "why_not": why_not.about_open_shift(draft, cast.manager, march(7), ["N"]),
        "my_why_not": why_not.about_request(ana.requests.first(), cast.nurse, own=True),
    }
    links = {
        "ward_invitation": invitations.invite_to_hospital(
            linked.hospital, cast.manager, kind="ward", name="Ash"
        ),
        "invitation": invitations.invite_nurse(bo, cast.manager),
        "reset": passwords.hand_out_reset(member, cast.manager),
    }
    return parts, links


@pytest.mark.parametrize(
    ("who", "group"),
    [("manager", MANAGER), ("nurse", NURSE), (None, STRANGER)],
    ids=["manager", "nurse", "stranger"],
)
def test_every_page_is_accessible_and_fits_a_phone(
    subjects, open_page, cast, check_page, who, group
):
    parts, links = subjects
    page = open_page(who and getattr(cast, who))
    queries = {"period-balances": {"nurse": parts["nurse"].pk}}
    queries["hospital-duplicate-link"] = {"home": parts["floater"].pk, "other": parts["nurse"].pk}
    queries |= {name: {"date": march(4)} for name in ("my-day", "swap-offer")}
    for name, kind in routes(group):
        args = [parts[kind].pk] if kind in parts else []
        address = links.get(kind) or reverse(name, args=args, query=queries.get(name))
        assert page.goto(address).ok, name
        assert page.url.endswith(address), name
        if name in READY:
            expect(page.locator(READY[name]).first).to_be_visible()
        if page.locator(".masthead .tabs").count() and kind:
            assert page.locator(".masthead [aria-current]").count() == 1, name
        # What is stored, or folded away, must not keep the browser from sending a form.
        settled = "main" if name.endswith(("-edit", "-settings")) else "details:not([open])"
        assert not page.locator(f"{settled} :invalid:not(form)").count(), name
        check_page(page)


def test_error_pages_are_accessible(open_page, ward, cast, check_page):
    page = open_page(cast.nurse)
    for address, status in ((ward.get_absolute_url(), 403), ("/nowhere/", 404)):
        assert page.goto(address).status == status
        check_page(page)
