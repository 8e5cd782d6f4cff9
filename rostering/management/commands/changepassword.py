from typing import Any

from django.conf import settings
from django.contrib.auth.management.commands import changepassword
from django.core.management.base import CommandError

from rostering.models import User
from rostering.services.accounts import authenticators, passwords, usernames


class Command(changepassword.Command):
    help = "Sets a password, lifts the lock, and ends the account's sessions and API tokens."

    def handle(self, *args: Any, **options: Any) -> str:
        if not settings.PASSWORDS:
            raise CommandError(
                "Passwords are off. Set WARDPLAN_PASSWORDS=on, here and for the site."
            )
        typed = options["username"] or changepassword.getpass.getuser()  # type: ignore[attr-defined]
        name = usernames.as_stored(typed)
        said = str(super().handle(*args, **options | {"username": name}))
        user = User.objects.get(username=name)
        passwords.take_back(user)
        if authenticators.has(user):
            said += f"\nIt still needs its authenticator: see resetauthenticator {name}"
        return said
