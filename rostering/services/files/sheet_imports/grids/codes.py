"""What a cell of a grid means: the ward's shifts, usual words, and what the manager answers."""

import datetime as dt
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from rostering.models import Request, ShiftType
from rostering.services.files.sheet_imports.asking import Asker
from rostering.services.files.sheet_imports.grids.strips import Spot
from rostering.services.files.sheet_imports.headings import spelt, squeeze
from rostering.services.files.spreadsheets import why_spoiled

Kind, Reason = Request.Kind, Request.Reason


class Meaning(NamedTuple):
    """In a rota too, it is put as a request would be."""

    kind: str
    what: str = ""
    """A shift's code, or a reason for leave."""
    half: str = ""

    @property
    def key(self) -> str:
        return ":".join(filter(None, map(str, self)))

    @property
    def shift(self) -> str:
        """The code of the shift that is worked, if any."""
        return self.what if self.kind == Kind.SHIFT_ON else ""

    @property
    def is_leave(self) -> bool:
        return self.kind == Kind.LEAVE


NOTHING, OFF = Meaning("nothing"), Meaning(Kind.DAY_OFF)
_LEAVE = {
    Reason.ANNUAL: "annual, annual leave, AL, leave, LV, holiday, holidays, vacation, VAC, PTO, "
    "Urlaub, congé, congés, vacances, vakantie, verlof, férias, vacaciones, urlop, 연차, 휴가",
    Reason.SICK: "sick, sickness, sick leave, off sick, ill, illness, krank, maladie, ziek, "
    "atestado, L4, 병가",
    Reason.PARENTAL: "parental, maternity, maternity leave, mat leave, paternity, paternity leave, "
    "Elternzeit, Mutterschutz",
    Reason.UNPAID: "unpaid, unpaid leave",
    Reason.OTHER: "other",
}
_OFF = ("off", "dayoff", "free", "rest", "restday", "frei", "vrij", "folga", "libre", "wolne")
_LIKELY = {
    **dict.fromkeys(("do", "rd", "rdo", "o", "0"), OFF),
    **dict.fromkeys(("u", "uw", "hol", "fe"), Meaning(Kind.LEAVE, Reason.ANNUAL)),
    **dict.fromkeys(("ml", "mat"), Meaning(Kind.LEAVE, Reason.PARENTAL)),
}
_DASH = re.compile(r"[-–—./]")
_CLOCK = r"(\d\d?)(?:[:.h]?(\d\d))? ?(?:([ap])m?)?"
_HOURS = re.compile(rf"{_CLOCK} ?(?:[-–—]|to) ?{_CLOCK}", re.IGNORECASE)
_COUNTED = re.compile(
    r"(.+?)[ (]*(\d\d?) ?(days?|d|dni|tage?|dagen|dias|días|jours?)\.?\)?", re.IGNORECASE
)
_NOTED = re.compile(r"(.+?) ?(?:\*+|\((.{1,12})\))")
_NOT = re.compile(r"(?:not?|kein|geen) (.+)", re.IGNORECASE)


@cache
def leave_words() -> dict[str, str]:
    """Reasons, by their squeezed spellings."""
    words = {squeeze(word): key for key, text in _LEAVE.items() for word in text.split(",")}
    return {word: each.value for each in Reason for word in spelt(each.label)} | words


@cache
def _exported_words() -> dict[str, Meaning]:
    """What `roster_sheets` writes in place of a shift."""
    leave = dict.fromkeys(spelt(gettext_lazy("Leave")), Meaning(Kind.LEAVE, Reason.ANNUAL))
    return dict.fromkeys(spelt(gettext_lazy("Taken")), NOTHING) | leave


def days_counted(text: str) -> tuple[str, int]:
    """From "AL 5 days". Without a count, the text and 0."""
    found = _COUNTED.fullmatch(text[:60])
    return (found[1], int(found[2])) if found else (text, 0)


class Codes:
    def __init__(self, shifts: Sequence[ShiftType], asker: Asker, *, requests: bool) -> None:
        self.shifts, self.asker, self.requests = shifts, asker, requests
        self.topic = "request" if requests else "code"
        loose: defaultdict[str, set[str]] = defaultdict(set)
        for shift in shifts:
            for word in filter(None, (shift.code, shift.name)):
                loose[word.casefold()].add(shift.code)
                loose[f"{word} shift".casefold()].add(shift.code)
        self.exact = {shift.code for shift in shifts}
        self.loose = {word: min(codes) for word, codes in loose.items() if len(codes) == 1}
        self.known = cache(self._known)
        labels = dict(self._choices())
        self.choices = {meaning.key: label for meaning, label in labels.items()}
        self.by_key = {meaning.key: meaning for meaning in labels}

    def _choices(self) -> Iterator[tuple[Meaning, str]]:
        shifts = [each for each in self.shifts if not (self.requests and each.pinned_only)]
        if self.requests:
            yield OFF, _("Asks for the day off")
            yield Meaning(Kind.DAY_ON), _("Asks to work")
        for shift in shifts:
            label = _("Asks for %s") % shift if self.requests else str(shift)
            yield Meaning(Kind.SHIFT_ON, shift.code), label
        for shift in shifts if self.requests else ():
            yield Meaning(Kind.SHIFT_OFF, shift.code), _("Asks not to work %s") % shift
        for reason in Reason:
            label = _("Other leave") if reason == Reason.OTHER else str(reason.label)
            yield Meaning(Kind.LEAVE, reason), label
        if self.requests:
            yield Meaning(Kind.LEAVE, Reason.ANNUAL, "morning"), _("Annual leave, morning")
            yield Meaning(Kind.LEAVE, Reason.ANNUAL, "afternoon"), _("Annual leave, afternoon")
        else:
            yield OFF, _("A free day")
        yield NOTHING, _("Nothing: leave it out")

    def _shift(self, text: str) -> str | None:
        if text in self.exact:
            return text
        plain = unicodedata.normalize("NFKC", text[:600]).casefold()
        return self.loose.get(text.casefold()) or self.loose.get(plain.removesuffix("."))

    def _known(self, text: str) -> Meaning | None:
        """What needs no asking. The ward's own shifts come first."""
        if code := self._shift(text):
            return Meaning(Kind.SHIFT_ON, code)
        if not text or _DASH.fullmatch(text):
            return NOTHING
        if len(text) > 60 or text.replace(".", "").isdecimal():
            return None
        # With a question mark or a star, a word may mean something less.
        word = squeeze(text) if re.fullmatch(r"[\w /.-]+", text) else ""
        if word in _OFF:
            return OFF
        if reason := leave_words().get(word):
            return Meaning(Kind.LEAVE, reason)
        # In a sheet of leave, "Taken" may well be leave that is used.
        if (own := _exported_words().get(word)) and (own.is_leave or not self.requests):
            return own
        if self.requests and (no := _NOT.fullmatch(text)):
            code = self._shift(no[1]) or self._shift(no[1].removesuffix("s"))
            return Meaning(Kind.SHIFT_OFF, code) if code else None
        code = self._timed(text) or self.joined(re.split(r" ?[+/&] ?", text))
        return Meaning(Kind.SHIFT_ON, code) if code else None

    def _timed(self, text: str) -> str | None:
        """From "07:00-15:00", "7a-7p" or "Early (7-15)"."""
        if not (found := _HOURS.search(text)):
            return None
        times = _time(*found.groups()[:3]), _time(*found.groups()[3:])
        fits = [it.code for it in self.shifts if not it.parts and (it.start, it.end) == times]
        if name := text.replace(found[0], "").strip(" ():,"):
            return code if (code := self._shift(name)) in fits else None
        return fits[0] if len(fits) == 1 else None

    def joined(self, words: Sequence[str]) -> str | None:
        """The combined duty that is made of these shifts."""
        codes = set(map(self._shift, words))
        return next((each.code for each in self.shifts if set(each.parts) == codes), None)

    def read(self, spot: Spot) -> Meaning | None:
        """Nothing while its question waits. Raises `ValidationError`."""
        if meaning := self.known(spot.text):
            return meaning
        if fault := why_spoiled(spot.text):
            raise ValidationError(f"{spot.address}: {fault}")
        word = days_counted(spot.text)[0]
        if word != spot.text and (meaning := self.known(word)) and meaning.is_leave:
            return meaning
        word = word if not self.known(word) else spot.text
        # "n" and "N" may well be two shifts.
        key = word[:100].casefold() if len(word) > 1 else word
        if asked := self.asker.questions.get(f"{self.topic}:{key}"):
            return self.by_key.get(asked.answer or "")
        text = _("What is “%(word)s”, as in %(cell)s?") % {"word": word[:40], "cell": spot.address}
        likely = self._likely(word)
        usual = self.asker.known.get(f"code:{key}") if self.requests else None
        return self.ask(f"{self.topic}:{key}", text, usual or (likely and likely.key))

    def _likely(self, word: str) -> Meaning | None:
        if noted := _NOTED.fullmatch(word[:60]):
            is_aside = not (noted[2] and (self.known(noted[2]) or self._likely(noted[2])))
            return self.known(noted[1]) if is_aside and not self.requests else None
        return _LIKELY.get(word.casefold().replace("/", ""))

    def read_colour(self, spot: Spot) -> Meaning | None:
        text = _("What is an empty cell of this colour, such as %s?") % spot.address
        return self.ask(f"{'request:' * self.requests}colour:{spot.colour}", text)

    def ask(self, key: str, text: str, usual: str | None = None) -> Meaning | None:
        usual = usual if usual in self.choices else None
        return self.by_key.get(self.asker.meaning(key, text, self.choices, usual) or "")


def _time(hours: str, minutes: str | None, half: str | None) -> dt.time | None:
    hour = int(hours) % 12 + 12 * (half.lower() == "p") if half else int(hours)
    return dt.time(hour % 24, int(minutes or 0)) if hour <= 24 and int(minutes or 0) < 60 else None
