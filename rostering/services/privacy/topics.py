"""The kinds of personal data, in the words of the page that describes them."""

from enum import Enum
from typing import TYPE_CHECKING

from django.utils.translation import gettext_lazy as _

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise


class Topic(Enum):
    STAFF = (
        _("Staff record"),
        _(
            "Name, staff number, email, phone, dates of employment, contract, grade, skills, "
            "personal restrictions, working pattern, mentors, and who is kept apart."
        ),
        _("To make rosters that keep to each person's terms, and to reach them."),
        _("The ward's managers. Colleagues see the name on published rosters."),
    )
    REQUESTS = (
        _("Requests and leave"),
        _(
            "Wishes, offered days and leave, with notes and replies. Leave has a reason, which "
            "may be sickness or parental leave."
        ),
        _("To roster around them, and to count hours and leave entitlement."),
        _("The nurse and the ward's managers. Colleagues never see a reason or a note."),
    )
    ROSTERS = (
        _("Rosters"),
        _(
            "Who works which shift, in every version, with the terms and days of absence that "
            "each was made for, and managers' notes."
        ),
        _("To staff the ward, and to show later who was on duty."),
        _("The ward's managers. Its nurses see the shifts once they are published."),
    )
    DRAFTS = (
        _("Solver runs and edits"),
        _("Copies of the staff, wishes and days of absence, with results, edits and scenarios."),
        _("To work out rosters and answer questions about them. A manager decides what is used."),
        _("The ward's managers. A nurse sees the answers to their own questions."),
    )
    SWAPS = (
        _("Swaps"),
        _("Who offered or took which shift, with messages and replies."),
        _("To agree changes to a published roster."),
        _("The nurses in the swap, and the ward's managers."),
    )
    HOURS = (
        _("Hours"),
        _("Hours worked and credited, extra time with its reason, and balances."),
        _("To keep each person's time account, and for payroll."),
        _("The nurse and the ward's managers."),
    )
    SHARING = (
        _("Work on other wards"),
        _("Loans to other wards, and open shifts offered there."),
        _("To share staff within a hospital without booking anyone twice."),
        _(
            "The staffing office and the managers of the wards concerned. A host ward sees the "
            "name, phone and days away, and not the reasons that the home ward holds."
        ),
    )
    ACCOUNT = (
        _("Account"),
        _(
            "Username, name, email, roles, invitations, and what proves who is signing in. "
            "Passwords, links and tokens are stored only as digests."
        ),
        _("To let the right people in, and nobody else."),
        _("Its owner and site administrators. A ward's managers see its members' logins."),
    )
    SIGN_INS = (
        _("Sign-ins"),
        _("The time, outcome, network address and kind of device of each try at signing in."),
        _("To stop password guessing, and to notice misuse."),
        _("The account's owner and site administrators."),
    )
    SESSIONS = (
        _("Sessions"),
        _("That a browser is signed in, and what was typed there when it was signed out as idle."),
        _("To keep you signed in, and to give back unsaved work."),
        _("Only the account's owner."),
    )
    NOTICES = (
        _("Notices"),
        _("What you were told about rosters, requests and swaps, and when you read it."),
        _("To tell you of changes."),
        _("Only the person to whom they are addressed."),
    )
    MAIL = (
        _("Email"),
        _("Notices and invitations that wait to be sent, with their addresses."),
        _("To deliver them, even if the mail server is away for a while."),
        _("The recipient and the mail server. Managers see whose mail was not delivered."),
    )
    ACTIVITY = (
        _("Activity"),
        _("Who changed what and when, with the names and earlier values concerned."),
        _("To account for decisions."),
        _("The ward's managers. Site administrators see only what was done to accounts."),
    )

    def __new__(cls, *_words: object) -> "Topic":
        # Values are compared as the class is made, which is too early to translate.
        topic = object.__new__(cls)
        topic._value_ = len(cls.__members__)
        return topic

    def __init__(
        self, title: "StrOrPromise", what: "StrOrPromise", why: "StrOrPromise", who: "StrOrPromise"
    ) -> None:
        self.title, self.what, self.why, self.who = title, what, why, who
