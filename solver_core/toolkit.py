"""All that the site takes from the solver besides the public names of `solver_core`.

The site imports no other submodule, so the solver can be rearranged behind this list. It is not
public: these names may change in any release, together with the site.
"""

from solver_core import limits, phrases, wording
from solver_core.causes.counting import bound_to_stay_open
from solver_core.cover import Need, line_label, needs
from solver_core.errors import printable
from solver_core.expectations import expect_among, expect_id, expect_name
from solver_core.formats import FORMATS, check_roster_output, is_inrc2, without_collecting
from solver_core.formats.clock import known_date
from solver_core.formats.files import check_writable, extension_of, replacing
from solver_core.machine import usable_cores
from solver_core.phrases import Phrase, joined, say, say_count
from solver_core.problem import WAIVED_WEIGHT, RequestKind
from solver_core.rescoring import Effect, Moves, Rescorer, combined
from solver_core.rules.attainable import can_hold
from solver_core.rules.base import LocalRule, Parameter, TotalRule
from solver_core.rules.margins import Margin, margins, shift_margins, tightest
from solver_core.rules.onward import carried_on, goes_onward
from solver_core.rules.patterns import Skill
from solver_core.rules.rest import FreeDaysAfterNights, MinRest, NoNightBeforeLeave
from solver_core.rules.totals import (
    FairShare,
    MaxAssignments,
    MaxMinutes,
    MaxWeekends,
    MinAssignments,
    MinMinutes,
)
from solver_core.rules.windows import Windowed
from solver_core.scoring import pair_violations, row_violations, ward_violations
from solver_core.staffing import roles_keeping
from solver_core.stand_ins import joined_duty
from solver_core.suggestions.candidates import candidates
from solver_core.suggestions.gains import carried_over, fingerprint, proved_gain
from solver_core.suggestions.suggesting import suggest
from solver_core.terms import ANY_SHIFT, WEEKDAYS, Times, Weight, overlap, span
from solver_core.timeline import Calendar, Timeline, timelines
from solver_core.why_not.answers import Answer, tried_again, why_not
from solver_core.why_not.goals import Fill, Goal, Grant, is_met

__all__ = [  # noqa: RUF022
    # The words of a problem.
    "ANY_SHIFT",
    "WAIVED_WEIGHT",
    "WEEKDAYS",
    "RequestKind",
    "Times",
    "Weight",
    "overlap",
    "span",
    # Limits and checks, so that forms refuse what files would.
    "expect_among",
    "expect_id",
    "expect_name",
    "known_date",
    "limits",
    # The kinds of rule, and the rules that the site adds or reads.
    "LocalRule",
    "Parameter",
    "TotalRule",
    "Windowed",
    "FairShare",
    "FreeDaysAfterNights",
    "MaxAssignments",
    "MaxMinutes",
    "MaxWeekends",
    "MinAssignments",
    "MinMinutes",
    "MinRest",
    "NoNightBeforeLeave",
    "Skill",
    "can_hold",
    "carried_on",
    "goes_onward",
    # A problem day by day: the cover in force, and each nurse's known days.
    "Calendar",
    "Need",
    "Timeline",
    "bound_to_stay_open",
    "joined_duty",
    "line_label",
    "needs",
    "timelines",
    # Scoring a part of a roster, or a change to it.
    "Effect",
    "Moves",
    "Rescorer",
    "combined",
    "pair_violations",
    "roles_keeping",
    "row_violations",
    "ward_violations",
    # Sentences, which the site translates.
    "Phrase",
    "joined",
    "phrases",
    "printable",
    "say",
    "say_count",
    "wording",
    # What it would take to grant a request or to fill a shift.
    "Answer",
    "Fill",
    "Goal",
    "Grant",
    "is_met",
    "tried_again",
    "why_not",
    # How near a row comes to a limit.
    "Margin",
    "margins",
    "shift_margins",
    "tightest",
    # What if?
    "candidates",
    "carried_over",
    "fingerprint",
    "proved_gain",
    "suggest",
    # For the command line and the server.
    "FORMATS",
    "check_roster_output",
    "check_writable",
    "extension_of",
    "is_inrc2",
    "replacing",
    "usable_cores",
    "without_collecting",
]
