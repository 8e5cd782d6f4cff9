"""The stored data, a module a topic."""

from rostering.models.accounts import Link, Token
from rostering.models.audit import AuditEntry
from rostering.models.base import WardPart
from rostering.models.notices import Mail, Notice
from rostering.models.periods import Period, PeriodNurse, Pin, Request
from rostering.models.rosters import AgencyFill, PublishedRosterError, Roster, RosterEdit
from rostering.models.runs import Run, Worker
from rostering.models.shifts import CoverLine, ShiftType, Skill
from rostering.models.staff import Contract, Nurse, Pair, Rule
from rostering.models.swaps import Swap
from rostering.models.wards import Holiday, Membership, Role, User, Ward

__all__ = [
    "AgencyFill",
    "AuditEntry",
    "Contract",
    "CoverLine",
    "Holiday",
    "Link",
    "Mail",
    "Membership",
    "Notice",
    "Nurse",
    "Pair",
    "Period",
    "PeriodNurse",
    "Pin",
    "PublishedRosterError",
    "Request",
    "Role",
    "Roster",
    "RosterEdit",
    "Rule",
    "Run",
    "ShiftType",
    "Skill",
    "Swap",
    "Token",
    "User",
    "Ward",
    "WardPart",
    "Worker",
]
