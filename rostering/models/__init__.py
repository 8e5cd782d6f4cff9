"""The stored data, a module a topic."""

from rostering.models.audit import AuditEntry
from rostering.models.base import WardPart
from rostering.models.periods import Period, PeriodNurse, Pin, Request
from rostering.models.rosters import AgencyFill, PublishedRosterError, Roster, RosterEdit
from rostering.models.runs import Run, Worker
from rostering.models.shifts import CoverLine, ShiftType, Skill
from rostering.models.staff import Contract, Nurse, Pair, Rule
from rostering.models.wards import Holiday, Membership, Role, User, Ward

__all__ = [
    "AgencyFill",
    "AuditEntry",
    "Contract",
    "CoverLine",
    "Holiday",
    "Membership",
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
    "User",
    "Ward",
    "WardPart",
    "Worker",
]
