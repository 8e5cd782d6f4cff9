"""Who gets into each route. `test_access` fails on a route that is not listed here."""

from typing import NamedTuple

IN = "in"


class Access(NamedTuple):
    """For each visitor `IN`, or the status of the refusal. A page sends a 401 to the login."""

    stranger: object
    outsider: object
    nurse: object
    manager: object
    office: object = 404
    """The staffing office of the ward's hospital, who is a member of no ward."""
    linked: object = 404
    """The manager of another ward in that hospital."""


EVERYONE = Access(IN, IN, IN, IN, IN, IN)
NOBODY = Access(404, 404, 404, 404)
SIGNED_IN = Access(401, IN, IN, IN, IN, IN)
ANY_MANAGER = Access(401, IN, 403, IN, 403, IN)
MEMBERS = Access(401, 404, IN, IN)
MANAGERS = Access(401, 404, 403, IN)
THE_NURSE = Access(401, 404, IN, 404)
THE_HOSPITAL = Access(401, 404, 403, IN, IN, IN)
THE_OFFICE = Access(401, 404, 403, 403, IN, 403)
ADMINISTRATORS = Access(401, IN, 403, 403, 403, 403)
"""The outsider is a site administrator too, which shows that this opens no ward."""

READ, POST, ROW = "GET HEAD", "POST", "GET HEAD PATCH DELETE"
FORM = "GET HEAD POST"
ANY = "GET HEAD POST PUT PATCH DELETE OPTIONS"

# Who gets in, what the route's first argument is, and by which methods. Others get 405.
ROUTES = {
    (EVERYONE, None, READ): "health api-docs api-schema",
    (EVERYONE, None, FORM): "session password-forgotten login-code",
    (EVERYONE, None, "GET HEAD POST PUT OPTIONS"): "login",
    (EVERYONE, None, "POST OPTIONS"): "logout",
    (EVERYONE, "invitation_secret", FORM): "join",
    (EVERYONE, "reset_secret", FORM): "password-reset",
    (EVERYONE, "calendar_secret", READ): "calendar-feed",
    (NOBODY, "setup_secret", FORM): "setup",
    # These three exist only where the site has turned them on.
    (NOBODY, None, "GET"): "provider-return",
    (Access(401, 404, 404, 404), None, FORM): "provider-connect authenticator",
    (NOBODY, None, ANY): "api-unknown",
    (SIGNED_IN, None, READ): """
        home notices api-wards
        api-hospitals
    """,
    (SIGNED_IN, None, FORM): "account language password-change tokens personal-data",
    (SIGNED_IN, None, POST): "notices-read",
    (ANY_MANAGER, None, FORM): """
        ward-new ward-upload
        hospital-new
    """,
    (ANY_MANAGER, None, POST): """
        api-wards api-wards-import
        api-hospitals api-hospitals-join
    """,
    (EVERYONE, None, "PUT"): "session-typed",
    (ADMINISTRATORS, None, READ): "site-accounts site-sign-ins site-activity",
    (ADMINISTRATORS, None, FORM): "site-retention",
    (ADMINISTRATORS, "account", READ): "site-account",
    (ADMINISTRATORS, "account", FORM): """
        site-account-data site-account-erase
        site-account-close site-account-reopen site-account-recover site-account-codes
    """,
    (ADMINISTRATORS, "membership", FORM): "site-member-manager",
    # For nurses
    (MEMBERS, "ward", READ): "my-shifts team-roster api-shifts",
    (THE_NURSE, "ward", READ): """
        my-open-shifts api-my-shift-offers
        my-day my-requests my-swaps api-my-shifts api-my-rosters api-my-entitlements
        my-hours api-my-statements api-my-swap-options
    """,
    (THE_NURSE, "ward", FORM): """
        my-request-add my-calendar swap-offer api-my-requests my-offers api-my-offers
        api-my-why-nots my-proposal api-my-proposals api-my-swaps
    """,
    (THE_NURSE, "ward", POST): "my-calendar-revoke swap-claim my-leave-proposal api-my-swaps-claim",
    (THE_NURSE, "own_request", POST): """
        my-request-withdraw api-my-request-withdraw my-request-why-not
    """,
    (THE_NURSE, "swap", POST): "swap-accept swap-decline api-my-swap-answer",
    (THE_NURSE, "own_swap", POST): "swap-withdraw api-my-swap-withdraw",
    (THE_NURSE, "own_swap", READ): "api-my-swap",
    (THE_NURSE, "own_token", POST): "token-revoke",
    # For managers
    (MANAGERS, "ward", READ): """
        api-guests
        ward activity shifts cover contracts staff pairs periods ward-requests ward-people swaps
        patterns
        ward-leave api-entitlements api-old-leave
        ward-hours api-balances api-swaps
        ward-reports api-months api-months-export
        api-legal-limits
    """,
    (MANAGERS, "ward", FORM): """
        ward-unlink
        ward-settings ward-delete shift-add skill-add cover-exception-add holidays holiday-add
        contract-add nurse-add pair-add staff-import leave-import period-add request-add
        manager-invite api-holidays api-skills api-cover api-cover-exceptions api-contracts
        api-nurses api-rules api-pairs api-periods api-requests api-pins
        shift-combine cover-time-add cover-roles-add
        pattern-add api-patterns api-offers api-invitations
        ward-working-time
        leave-cap-add api-leave-caps old-leave old-leave-accept old-leave-keep
        ward-rates patient-ratios expected-patients
        api-rates api-rates-budget api-patient-ratios api-expected-patients
        extra-time-add bands band-add api-time-entries api-bands
    """,
    (MANAGERS, "ward", POST): """
        api-old-leave-review api-legal-limits-adopt api-invitations-everyone
        staff-invite api-shifts leave-proposal api-entitlements-carry bands-usual api-bands-usual
    """,
    (MANAGERS, "shift", FORM): "shift-edit shift-delete cover-week cover-week-delete",
    (MANAGERS, "shift", POST): "shift-night",
    (MANAGERS, "skill", FORM): "skill-edit skill-delete",
    (MANAGERS, "cover", FORM): "cover-exception-edit cover-exception-delete",
    (MANAGERS, "holiday", FORM): "holiday-edit holiday-delete",
    (MANAGERS, "contract", FORM): "contract-edit contract-delete contract-rule-add",
    (MANAGERS, "rule", FORM): "rule-edit rule-delete",
    (MANAGERS, "nurse", FORM): """
        nurse-data nurse-erase
        nurse-edit nurse-delete nurse-rule-add nurse-offers nurse-account nurse-carried-leave
    """,
    (MANAGERS, "nurse", READ): "api-nurse-terms nurse-hours api-statements",
    (MANAGERS, "deleted_nurse", FORM): "deleted-nurse-erase",
    (MANAGERS, "contract", READ): "api-contract-terms",
    (MANAGERS, "leave", FORM): "request-hours",
    (MANAGERS, "leave", POST): "api-request-hours",
    (MANAGERS, "leave_cap", FORM): "leave-cap-edit leave-cap-delete",
    (MANAGERS, "leave_cap", ROW): "api-leave-cap",
    (MANAGERS, "nurse", POST): "nurse-account-mine nurse-account-unlink",
    (MANAGERS, "time_entry", FORM): "extra-time-remove",
    (MANAGERS, "band", FORM): "band-edit band-delete",
    (MANAGERS, "pair", FORM): "pair-edit pair-delete",
    (MANAGERS, "membership", READ): "member",
    (MANAGERS, "membership", FORM): "member-deactivate",
    (MANAGERS, "membership", POST): "member-role member-reset",
    (MANAGERS, "invitation", POST): "invitation-cancel",
    (MANAGERS, "invitation", "GET HEAD DELETE"): "api-invitation",
    (MANAGERS, "request", FORM): "request-remove",
    (MANAGERS, "request", POST): """
        request-why-not
        request-decide api-request-decide api-request-weigh api-request-withdraw
    """,
    (MANAGERS, "swap", POST): "swap-approve swap-refuse api-swap-decide",
    (MANAGERS, "swap", READ): "api-swap api-swap-review",
    (MANAGERS, "agency_fill", POST): "agency-cancel",
    (MANAGERS, "period", READ): """
        what-if
        period-requests period-history period-export period-download api-rosters api-period-export
        api-period-readiness period-hours api-period-closing api-period-payroll
        period-proposals api-proposals api-gaps api-stand-ins
    """,
    (MANAGERS, "period", FORM): """
        scenario-add api-scenarios api-scenarios-suggestions
        period-offers api-shift-offers
        period period-edit period-delete period-request-cell period-history-paste period-balances
        period-history-clear period-sickness period-stand-ins roster-upload period-close api-runs
        api-sickness
    """,
    (MANAGERS, "period", POST): """
        what-if-suggest what-if-open api-scenarios-from-suggestion
        period-repair api-rosters-import api-period-close api-gaps-cover api-gaps-repair
    """,
    (MANAGERS, "why_not", READ): "why-not api-why-not",
    (MANAGERS, "why_not", POST): "why-not-apply api-why-not-apply",
    (THE_NURSE, "my_why_not", READ): "my-why-not api-my-why-not",
    (MANAGERS, "run", READ): "run run-progress api-run",
    (MANAGERS, "run", POST): "run-stop api-run-stop",
    (MANAGERS, "scenario", READ): "scenario",
    (MANAGERS, "scenario", FORM): "scenario-change scenario-adopt",
    (MANAGERS, "scenario", ROW): "api-scenario",
    (MANAGERS, "scenario", POST): """
        scenario-change-remove scenario-solve scenario-delete api-scenario-solve api-scenario-adopt
    """,
    (MANAGERS, "roster", READ): """
        roster roster-breakdown roster-open-shifts roster-charts roster-compare roster-print
        roster-working-time api-working-time roster-cost api-roster-cost
        roster-export roster-download roster-changes roster-freshness
        api-roster-breakdown api-roster-headline api-roster-preview api-roster-export
    """,
    (MANAGERS, "roster", FORM): "roster-publish roster-review roster-discard api-why-nots",
    (MANAGERS, "roster", POST): """
        roster-why-not
        roster-redo api-roster-edit api-roster-undo api-roster-redo
        roster-edit roster-undo roster-refresh roster-solve roster-agency api-roster-publish
    """,
    (MANAGERS, "pattern", FORM): "pattern-edit pattern-delete",
    # For a hospital
    (THE_OFFICE, "joint_run", READ): "joint-run joint-run-progress api-joint-run",
    (THE_OFFICE, "joint_run", POST): "joint-run-stop api-joint-run-stop",
    (THE_OFFICE, "hospital", POST): """
        hospital-invite office-remove api-hospital-add-ward api-hospital-add-pool
        api-hospital-dismiss api-hospital-invite
    """,
    (THE_OFFICE, "hospital", FORM): """
        hospital-together api-joint-runs
        hospital-rename hospital-ward-add hospital-pool-add office-add
    """,
    (THE_HOSPITAL, "hospital", POST): """
        api-hospital-remove-ward api-duplicates-preview
    """,
    (THE_HOSPITAL, "hospital", FORM): """
        hospital-loan-add hospital-duplicate-link api-loans api-mergers
    """,
    (SIGNED_IN, "ward_secret", FORM): "hospital-join",
    (THE_OFFICE, "hospital", "PATCH"): "api-hospital",
    (THE_OFFICE, "hospital_invitation", POST): "hospital-invite-cancel",
    (THE_HOSPITAL, "loan", FORM): "loan-edit loan-end",
    (THE_HOSPITAL, "loan", ROW): "api-loan",
    (THE_OFFICE, "merger", FORM): "merger-undo",
    (THE_OFFICE, "merger", "GET HEAD DELETE"): "api-merger",
    (MANAGERS, "guest", FORM): "guest-edit",
    (MANAGERS, "guest", "GET HEAD PATCH"): "api-guest",
    (MANAGERS, "shift_offer", POST): "shift-offer-decide api-shift-offer-decide",
    (THE_NURSE, "own_shift_offer", POST): "shift-offer-answer api-my-shift-offer-answer",
    (THE_HOSPITAL, "hospital", READ): """
        hospital-overview hospital-reports
        api-staffing api-shortages api-ward-months api-ward-months-export
        hospital-loans hospital-duplicates api-hospital api-duplicates api-lendable-nurses
        hospital hospital-wards
    """,
    # The API's rows
    (MANAGERS, "pattern", ROW): "api-pattern",
    (MANAGERS, "offer", "GET HEAD DELETE"): "api-offer",
    (THE_NURSE, "own_offer", "GET HEAD DELETE"): "api-my-offer",
    (THE_NURSE, "own_request", READ): "api-my-request",
    (MEMBERS, "shift", READ): "api-shift",
    (MANAGERS, "shift", "PATCH DELETE"): "api-shift",
    (MANAGERS, "cover", ROW): "api-cover-exception",
    (MANAGERS, "request", READ): "api-request",
    (MANAGERS, "band", ROW): "api-band",
    (MANAGERS, "time_entry", "GET HEAD DELETE"): "api-time-entry",
    (MANAGERS, "pin", "GET HEAD DELETE"): "api-pin",
    (MANAGERS, "roster", "GET HEAD DELETE"): "api-roster",
    **{
        (MANAGERS, kind, ROW): f"api-{kind}"
        for kind in ("ward", "holiday", "skill", "contract", "nurse", "rule", "pair", "period")
    },
}

# What a page needs in order to show anything.
QUERIES = {
    "hospital-duplicate-link": "home={floater}&other={nurse_on_leave}",
    "period-request-cell": "nurse={nurse}&date=2027-03-05",
    "period-balances": "nurse={nurse}",
    "period-stand-ins": "nurse=n2&date=2027-03-02",
    "api-stand-ins": "nurse=n2&date=2027-03-02",
    "roster-changes": "revision=0",
    "swap-offer": "date=2027-03-04",
}
# The answers to a GET that gets in, where 200 is not the one.
SHOWN_AS = {
    "login-code": Access(302, 302, 302, 302, 302, 302),
    "hospital-new": Access(None, 302, None, 302, None, 302),
    "hospital-duplicate-link": Access(None, None, None, 302, 200, 302),
    "health": Access(503, 503, 503, 503, 503, 503),
    "home": Access(None, 200, 302, 200, 302, 200),
    "hospital": Access(None, None, None, 302, 302, 302),
    "roster-cost": Access(None, None, None, 302),
    "expected-patients": Access(None, None, None, 302),
    "my-shifts": Access(None, None, 200, 302),
}
