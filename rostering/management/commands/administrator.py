from argparse import ArgumentParser
from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.management import BaseCommand, CommandError

from rostering.models import User
from rostering.services.accounts import administration, usernames


class Command(BaseCommand):
    help = "Makes an account a site administrator. Without a name, lists those who are."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("name", nargs="?", help="the account's username")
        how = parser.add_mutually_exclusive_group()
        how.add_argument("--new", action="store_true", help="make the account, and print its link")
        how.add_argument("--remove", action="store_true", help="take the right away")

    def handle(self, name: str | None, new: bool, remove: bool, **options: Any) -> str:
        if name is None:
            if new or remove:
                raise CommandError("Name the account.")
            names = [each.username for each in administration.search(only="administrators")]
            return "\n".join(names) or "There is no site administrator."
        try:
            return self._add(name) if new else self._set(name, not remove)
        except ValidationError as error:
            raise CommandError(f"{name}: {' '.join(error.messages)}") from error

    def _add(self, name: str) -> str:
        if usernames.alike(name):
            raise CommandError(f"There is an account named {name} already. Leave out --new.")
        link = settings.SITE_URL + administration.add_administrator(name)
        return f"{name} is a site administrator. Open this on the site within 24 hours:\n{link}"

    def _set(self, name: str, appointed: bool) -> str:
        try:
            user = User.objects.get(username=usernames.as_stored(name))
        except User.DoesNotExist:
            raise CommandError(f"There is no account named {name}. --new makes one.") from None
        administration.set_administrator(user, appointed)
        return f"{user.username} is {'a' if appointed else 'not a'} site administrator."
