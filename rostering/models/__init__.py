"""The stored data, a module a topic."""

from rostering.models.accounts import Link, Token
from rostering.models.administration import AccountEvent
from rostering.models.audit import AuditEntry
from rostering.models.base import WardPart
from rostering.models.hospital import Hospital, Loan
from rostering.models.leave import CarriedLeave, LeaveCap
from rostering.models.mergers import Merger
from rostering.models.notices import Mail, Notice
from rostering.models.patients import ExpectedPatients, PatientRatio
from rostering.models.patterns import BankOffer, Pattern, PatternMember
from rostering.models.payroll import PremiumBand
from rostering.models.periods import Period, PeriodNurse, Pin, Request
from rostering.models.privacy import FormerLogin, Retention
from rostering.models.rates import Costing, Rate
from rostering.models.rosters import AgencyFill, PublishedRosterError, Roster, RosterEdit
from rostering.models.runs import Run, Worker
from rostering.models.scenarios import Scenario
from rostering.models.sheets import SheetAnswer
from rostering.models.shift_offers import ShiftOffer
from rostering.models.shifts import CoverLine, ShiftType, Skill
from rostering.models.signing_in import Authenticator, Identity, SignIn
from rostering.models.staff import Contract, Grade, Nurse, Pair, Rule
from rostering.models.swaps import Swap
from rostering.models.terms import EarlierHours, EarlierTerms
from rostering.models.time_account import ClosedStatement, TimeEntry
from rostering.models.unsent import UnsentForm
from rostering.models.wards import Holiday, Membership, Role, User, Ward

__all__ = [
    "AccountEvent",
    "AgencyFill",
    "AuditEntry",
    "Authenticator",
    "BankOffer",
    "CarriedLeave",
    "ClosedStatement",
    "Contract",
    "Costing",
    "CoverLine",
    "EarlierHours",
    "EarlierTerms",
    "ExpectedPatients",
    "FormerLogin",
    "Grade",
    "Holiday",
    "Hospital",
    "Identity",
    "LeaveCap",
    "Link",
    "Loan",
    "Mail",
    "Membership",
    "Merger",
    "Notice",
    "Nurse",
    "Pair",
    "PatientRatio",
    "Pattern",
    "PatternMember",
    "Period",
    "PeriodNurse",
    "Pin",
    "PremiumBand",
    "PublishedRosterError",
    "Rate",
    "Request",
    "Retention",
    "Role",
    "Roster",
    "RosterEdit",
    "Rule",
    "Run",
    "Scenario",
    "SheetAnswer",
    "ShiftOffer",
    "ShiftType",
    "SignIn",
    "Skill",
    "Swap",
    "TimeEntry",
    "Token",
    "UnsentForm",
    "User",
    "Ward",
    "WardPart",
    "Worker",
]
