"""Which language each person reads. docs/languages.md says how text reaches her in it."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager

from django.conf import settings
from django.utils import translation
from django.utils.translation.trans_real import parse_accept_lang_header

from rostering.models import User

ENGLISH = "en"
_USUAL_ENGLISH = "en-gb"


def of_the_site() -> str:
    """For someone of whom nothing is known. A locale that has no catalogue gets English words."""
    locale = settings.LANGUAGE_CODE.lower()
    known = (code for code, _name in settings.LANGUAGES if f"{locale}-".startswith(f"{code}-"))
    return next(known, ENGLISH)


def of_browser(accepted: str) -> str:
    """The first language of an Accept-Language header that the site has in any variety."""
    known = {code.partition("-")[0]: code for code, _name in settings.LANGUAGES}
    asked = (tag.partition("-")[0] for tag, _rank in parse_accept_lang_header(accepted))
    return next((known[each] for each in asked if each in known), "")


def locales() -> dict[str, str]:
    """What Django is set to for each language. The site's own locale stands for its language."""
    usual = {code: code for code, _name in settings.LANGUAGES} | {ENGLISH: _USUAL_ENGLISH}
    return usual | {of_the_site(): settings.LANGUAGE_CODE}


def locale_of(*wanted: str) -> str:
    """That of the first of these languages that the site has, or else the site's."""
    known = locales()
    return next((known[code] for code in wanted if code in known), settings.LANGUAGE_CODE)


def of(user: User | None) -> AbstractContextManager[None]:
    """Until the block ends, text is written for this person, who is not the one asking."""
    wanted = (user.language, user.browser_language) if user else ()
    return translation.override(locale_of(*wanted))


def in_each(text: object) -> set[str]:
    """A lazy text in every language, for reading what was written in any of them."""
    found = set()
    for code, _name in settings.LANGUAGES:
        with translation.override(code):
            found.add(str(text))
    return found


@contextmanager
def english() -> Iterator[None]:
    """For what programs read."""
    with translation.override(locale_of(ENGLISH)):
        yield
