from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from rostering.models import AccountEvent, User
from rostering.services.accounts import authenticators, usernames


class Command(BaseCommand):
    help = "Removes an account's authenticator and recovery codes."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("username")

    def handle(self, *args: Any, **options: Any) -> str:
        user = User.objects.filter(username=usernames.as_stored(options["username"])).first()
        if user is None:
            raise CommandError(f"There is no account named {options['username']!r}")
        if not authenticators.reset(user):
            raise CommandError(f"{user.username} has no authenticator")
        user.account_events.create(kind=AccountEvent.Kind.CODES_RESET)
        return f"Removed the authenticator of {user.username}"
