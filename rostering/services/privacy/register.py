"""Every table, whom its rows are about, and what its text holds.

The export, the erasure and the page on personal data all read this. A test fails on a model, a
text or JSON field or a link to a person that is not declared here.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum, auto
from typing import TYPE_CHECKING, Any

from django.apps import apps
from django.db.models import Model, QuerySet
from django.utils.translation import gettext_lazy as _

from rostering.services.privacy.topics import Topic

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise


class Holds(Enum):
    """What is in a text or JSON field, and so what an erasure does. Choices need no entry."""

    FIXED = auto()
    """The program's or the set-up's words, dates or numbers. It stays."""
    SECRET = auto()
    """It is never exported, and goes with its row."""
    PERSONAL = auto()
    """Of the row's person. It goes with the row, or is emptied."""
    TYPED = auto()
    """A note. In her rows it is emptied, and in others it is removed if it names her."""
    LABEL = auto()
    """The name or code of something that may be called after her."""
    SENTENCE = auto()
    """The program wrote it, with names. Hers is replaced."""
    MESSAGE = auto()
    """Part of something sent. The row goes if it names her."""
    DOCUMENT = auto()
    """JSON with nurses' codes, names or sentences. Hers are replaced."""
    BY_NURSE = auto()
    """A `DOCUMENT` whose keys are nurses' codes."""
    SPECIAL = auto()
    """A step of the erasure is written for it."""


class Fate(Enum):
    STAYS = auto()
    GOES = auto()
    """Her rows are deleted."""
    CLEARED = auto()
    """All rows are deleted: they are short-lived, and could name anybody."""


@dataclass(frozen=True)
class Table:
    model: type[Model]
    topic: Topic | None
    """None if it is about nobody."""
    title: "StrOrPromise"
    """Of its rows in an export."""
    nurse: list[str]
    """The lookups that lead to the nurses whom a row is about."""
    user: list[str]
    fate: Fate
    fields: dict[str, Holds]

    @property
    def rows(self) -> QuerySet[Any]:
        """Past a manager that hides some, or guards a published roster."""
        return self.model._base_manager.all()

    @property
    def name(self) -> str:
        return str(self.model._meta.model_name)

    @property
    def ward_path(self) -> str | None:
        return "ward" if self.name == "mail" else getattr(self.model, "ward_path", None)

    def holding(self, *kinds: Holds) -> list[str]:
        return [name for name, holds in self.fields.items() if holds in kinds]

    def authors(self) -> list[str]:
        """The fields that say which account did something."""
        user = apps.get_model("rostering.User")
        links = (each for each in self.model._meta.fields if each.related_model is user)
        return [each.name for each in links if each.name not in self.user]


def _table(
    model_name: str,
    topic: Topic | None = None,
    fate: Fate = Fate.STAYS,
    *,
    title: "StrOrPromise" = "",
    nurse: str = "",
    user: str = "",
    **holds: str,
) -> Table:
    """Each keyword is one of `Holds`, with the names of its fields."""
    model = apps.get_model(model_name if "." in model_name else f"rostering.{model_name}")
    fields = {name: Holds[kind.upper()] for kind, names in holds.items() for name in names.split()}
    return Table(model, topic, title, nurse.split(), user.split(), fate, fields)


_VISIT = "user_agent ip_address username http_accept path_info"

TABLES = [
    _table(
        "Nurse",
        Topic.STAFF,
        title=_("Details"),
        nurse="pk",
        personal="staff_number email phone",
        special="code name",
    ),
    _table("EarlierTerms", Topic.STAFF, title=_("Earlier terms"), nurse="nurse"),
    _table(
        "Rule",
        Topic.STAFF,
        title=_("Personal restrictions"),
        nurse="nurse",
        fixed="name parameters",
    ),
    _table("Pair", Topic.STAFF, title=_("Mentors and pairs"), nurse="first second others"),
    _table("PatternMember", Topic.STAFF, title=_("Places in working patterns"), nurse="nurse"),
    _table(
        "Pattern",
        Topic.STAFF,
        title=_("Working patterns"),
        nurse="members__nurse",
        label="name",
        fixed="days",
    ),
    _table("Contract", Topic.STAFF, label="code name", fixed="weekend"),
    _table("SheetAnswer", Topic.STAFF, special="key answer"),
    _table("Loan", Topic.SHARING, title=_("Loans"), nurse="guest"),
    _table(
        "Merger",
        Topic.SHARING,
        title=_("Linked entries"),
        nurse="guest",
        special="before",
        fixed="set_aside",
    ),
    _table(
        "ShiftOffer", Topic.SHARING, title=_("Offers of open shifts"), nurse="nurse", fixed="shift"
    ),
    _table(
        "Request",
        Topic.REQUESTS,
        title=_("Requests and leave"),
        nurse="nurse",
        typed="note decision_note",
        special="reason",
        fixed="minutes_by_day",
    ),
    _table("CarriedLeave", Topic.REQUESTS, title=_("Leave carried over"), nurse="nurse"),
    _table("BankOffer", Topic.REQUESTS, title=_("Offered days"), nurse="nurse", fixed="shifts"),
    _table(
        "Roster",
        Topic.ROSTERS,
        document="problem_data roles",
        typed="note override_reason",
        by_nurse="cells targets",
        special="inputs_digest",
    ),
    _table("Pin", Topic.ROSTERS, title=_("Pinned days"), nurse="nurse"),
    _table(
        "PeriodNurse",
        Topic.ROSTERS,
        title=_("History and balances entered by hand"),
        nurse="nurse",
        fixed="history waive baseline",
    ),
    _table("AgencyFill", Topic.ROSTERS, typed="agency note"),
    _table(
        "Swap",
        Topic.SWAPS,
        title=_("Swaps"),
        nurse="giver taker",
        typed="note decision_note",
        fixed="shift return_shift",
    ),
    _table(
        "Run",
        Topic.DRAFTS,
        document="problem_data input answer causes warnings fallbacks",
        sentence="error",
        fixed="method backend worker progress status stages",
        by_nurse="cells targets",
        special="inputs_digest",
    ),
    _table("RosterEdit", Topic.DRAFTS, document="changes"),
    _table("Scenario", Topic.DRAFTS, document="changes"),
    _table("TimeEntry", Topic.HOURS, title=_("Extra time"), nurse="nurse", typed="note"),
    _table(
        "ClosedStatement", Topic.HOURS, title=_("Closed statements"), nurse="nurse", special="lines"
    ),
    _table("Period", Topic.HOURS, typed="name", special="pay_rules"),
    _table(
        "User",
        Topic.ACCOUNT,
        Fate.GOES,
        title=_("Details"),
        user="pk",
        personal="username first_name last_name email language browser_language",
        secret="password",
    ),
    _table("Membership", Topic.ACCOUNT, Fate.GOES, title=_("Roles in wards"), user="user"),
    _table("Hospital", Topic.ACCOUNT, title=_("Staffing offices"), user="office", fixed="name"),
    _table(
        "FormerLogin",
        Topic.ACCOUNT,
        Fate.GOES,
        title=_("Former logins"),
        nurse="nurse",
        user="user",
    ),
    _table(
        "Token",
        Topic.ACCOUNT,
        Fate.GOES,
        title=_("Tokens and calendar links"),
        nurse="nurse",
        user="user",
        personal="name",
        secret="digest",
    ),
    _table(
        "Link",
        Topic.ACCOUNT,
        Fate.GOES,
        title=_("Invitations and password links"),
        nurse="nurse",
        user="user",
        message="name email",
        secret="digest",
    ),
    _table(
        "Authenticator",
        Topic.ACCOUNT,
        Fate.GOES,
        title=_("Authenticator"),
        user="user",
        secret="secret recovery_codes",
    ),
    _table(
        "Identity",
        Topic.ACCOUNT,
        Fate.GOES,
        title=_("Work account"),
        user="user",
        personal="issuer subject group_roles",
    ),
    _table(
        "SignIn",
        Topic.SIGN_INS,
        Fate.GOES,
        title=_("Sign-ins"),
        user="user",
        personal="address device",
    ),
    _table(
        "AccountEvent",
        Topic.ACTIVITY,
        Fate.GOES,
        title=_("Done by site administrators"),
        user="user",
        typed="reason",
    ),
    _table(
        "UnsentForm",
        Topic.SESSIONS,
        Fate.CLEARED,
        title=_("Unsaved work"),
        user="user",
        personal="path title fields",
    ),
    _table("axes.AccessAttempt", Topic.SIGN_INS, special=f"{_VISIT} get_data post_data"),
    _table("axes.AccessFailureLog", Topic.SIGN_INS, special=_VISIT),
    _table("axes.AccessLog", Topic.SIGN_INS, special=f"{_VISIT} session_hash"),
    _table("sessions.Session", Topic.SESSIONS, special="session_key session_data"),
    _table(
        "Notice",
        Topic.NOTICES,
        Fate.GOES,
        title=_("Notices"),
        user="user",
        message="title text",
        fixed="path",
    ),
    _table("Mail", Topic.MAIL, message="to subject text error"),
    _table(
        "AuditEntry",
        Topic.ACTIVITY,
        special="actor_name subject_name text details",
        fixed="action",
    ),
    # A failed task keeps its error, which could quote anything. A waiting one has only ids.
    _table(
        "django_q.Task",
        Topic.DRAFTS,
        Fate.CLEARED,
        personal="result",
        fixed="id name func hook args kwargs group cluster",
    ),
    _table("django_q.OrmQ", fixed="key payload"),
    _table(
        "django_q.Schedule",
        fixed="name func hook args kwargs cron task cluster intended_date_kwarg",
    ),
    _table("Ward", fixed="name time_zone holiday_country holiday_region"),
    _table("Holiday", fixed="name"),
    _table("Skill", fixed="name former_names"),
    _table("ShiftType", fixed="code name parts colour"),
    _table("CoverLine", fixed="also name days dates"),
    _table("Grade", fixed="name"),
    _table("PremiumBand", fixed="name days"),
    _table("Costing", fixed="currency"),
    _table("Worker", fixed="name"),
    _table("auth.Permission", fixed="name codename"),
    _table("auth.Group", fixed="name"),
    _table("contenttypes.ContentType", fixed="app_label model"),
    *map(_table, ("EarlierHours", "LeaveCap", "PatientRatio", "ExpectedPatients", "Rate")),
    *map(_table, ("Retention", "axes.AccessAttemptExpiration")),
]


def tables_holding(*kinds: Holds) -> Iterator[tuple[Table, list[str]]]:
    return ((table, names) for table in TABLES if (names := table.holding(*kinds)))
