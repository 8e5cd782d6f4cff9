"""What people call their columns, in English and in some other languages."""

from typing import TYPE_CHECKING, NamedTuple

from django.utils.translation import gettext_lazy as _

from rostering import languages
from rostering.services.files.spreadsheets import fold

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise


def squeeze(text: str) -> str:
    """The same for `Staff No.`, `staff_no` and `StaffNo`."""
    return fold(text).replace(" ", "")


def spelt(text: "StrOrPromise") -> set[str]:
    """One of the site's own words, squeezed. A sheet may come from a reader of any language."""
    return set(map(squeeze, [text] if isinstance(text, str) else languages.in_each(text)))


class Column(NamedTuple):
    label: "StrOrPromise"
    spellings: str = ""
    repeats: bool = False
    """Whether several of a sheet's columns may be this one."""
    takes_over: str = ""
    """Headings of another column that mean this one, where the sheet has that column as well."""

    def headings(self) -> set[str]:
        return (spelt(self.label) | set(map(squeeze, self.spellings.split(",")))) - {""}


WHO = {
    "name": Column(
        _("Name"),
        "name, names, full name, nurse, nurses, nurse name, staff, staff name, staff member, "
        "employee, employee name, person, who, Mitarbeiter, Mitarbeiterin, naam, nombre, nome, "
        "nom complet, navn, namn, colleague, team member, name and surname, surname and name, "
        "imię i nazwisko, nazwisko i imię, pracownik, medewerker, funcionário, colaborador, "
        "이름, 성명, 氏名, Pflegekraft, profissional, enfermeiro, enfermeira",
    ),
    "first_name": Column(
        _("First name"),
        "first name, first names, given name, forename, forenames, Vorname, prénom, voornaam, imię",
    ),
    "last_name": Column(
        _("Last name"),
        "last name, surname, family name, Nachname, nom, achternaam, apellido, apellidos, cognome, "
        "nazwisko, sobrenome",
    ),
    "staff_number": Column(
        _("Staff number"),
        "staff number, staff no, staff nr, staff id, employee number, employee no, employee id, "
        "id, payroll number, payroll no, personnel number, assignment number, nurse id, "
        "Personalnummer, matricule, matrícula, personeelsnummer, ESR number, ESR no, badge number, "
        "emp no, emp id, assignment no, badge no",
    ),
}
_START = (
    "start, start date, starts, from, first day, date from, from date, Beginn, von, début, início"
)
_END = "end, end date, ends, to, until, last day, date to, to date, Ende, bis, fin, fim, até"
_WEEKLY_HOURS = ", ".join(
    f"{kind} {hours} {week}"
    for kind in ("", "contracted", "contract", "contractual", "weekly", "working", "std", "cont")
    for hours in ("hours", "hrs", "hr", "h")
    for week in ("", "a week", "per week", "week", "weekly", "wk", "per wk", "pw", "contracted")
)

STAFF = WHO | {
    "contract": Column(
        _("Contract"),
        "contract, contract type, contract name, employment type, Vertrag, contrat, contrato, "
        "rodzaj umowy, dienstverband, vínculo",
    ),
    "hours": Column(
        _("Hours a week"),
        f"{_WEEKLY_HOURS}, contracted weekly hours, weekly contracted hours, standard hours, "
        "Stunden, Wochenstunden, Std, heures, uren, contracturen, uren per week, horas, "
        "horas semanais, carga horária",
    ),
    "fte": Column(
        _("Share of full time"),
        "FTE, WTE, full time equivalent, whole time equivalent, contracted FTE, contracted WTE, "
        "Stellenanteil, Beschäftigungsumfang, VK, ETP, wymiar czasu pracy, wymiar etatu, etat",
    ),
    "grade": Column(
        _("Grade"), "grade, band, banding, pay band, pay grade, AfC band, level, Entgeltgruppe"
    ),
    "role": Column(
        _("Role, as a skill"),
        "role, roles, job, job title, job role, position, post, designation, staff type, "
        "staff group, Funktion, functie, fonction, cargo, função, stanowisko, stanowisko/funkcja",
        repeats=True,
    ),
    "skills": Column(
        _("Skills"),
        "skills, skill, qualification, qualifications, competencies, competences, Qualifikation",
        repeats=True,
    ),
    "ticks": Column(_("Ticks for a skill of this name"), repeats=True),
    "email": Column(_("Email"), "email, email address, mail, work email, courriel, correo"),
    "phone": Column(
        _("Phone"),
        "phone, phone number, phone no, telephone, telephone number, tel, tel no, mobile, "
        "mobile number, mobile no, mobile phone, cell, cell phone, contact number, contact no, "
        "Telefon, Handy, telefoon, téléphone, telefone, celular",
        repeats=True,
    ),
    "student": Column(
        _("Student, not counted in the numbers"),
        "student, student nurse, supernumerary, trainee, Azubi, Auszubildende, estudante",
    ),
    "first_day": Column(
        _("First day"), f"{_START}, started, joined, hire date, employed from, Eintritt"
    ),
    "last_day": Column(_("Last day"), f"{_END}, left, leaving date, employed until, Austritt"),
}

LEAVE = WHO | {
    "date": Column(
        _("First day"),
        f"{_START}, date, dates, day, leave start, leave from, Datum, du, desde, data",
    ),
    "until": Column(_("Last day"), f"{_END}, till, through, leave end, leave to, au, hasta"),
    "days": Column(
        _("Number of days"), "days, total days, number of days, no of days, duration, Tage, jours"
    ),
    "part": Column(
        _("Part of the day"), "half day, half day type, part day, AM PM, session, halber Tag"
    ),
    "hours": Column(
        _("Hours in all"), "hours, hrs, total hours, leave hours, Stunden, heures, horas"
    ),
    "reason": Column(
        _("Type"),
        "type, kind, reason, leave type, type of leave, absence type, absence reason, category, "
        "request, request type, Art, Grund, motif, motivo",
    ),
    "status": Column(_("Status"), "status, state, approved, approval"),
    "note": Column(
        _("Note"),
        "note, notes, comment, comments, remark, remarks, Bemerkung",
        repeats=True,
        takes_over="reason, Grund, motif, motivo",
    ),
}

SHIFTS = WHO | {
    "name": WHO["name"]._replace(repeats=True),
    "date": Column(
        _("Date"), "date, shift date, duty date, work date, start date, Datum, data, fecha, 날짜"
    ),
    "until": Column(_("Last day"), "end date, last day, date to, to date, until"),
    "shift": Column(
        _("Shift"),
        "shift, shift type, shift name, shift code, duty, duty type, code, assignment, Dienst, "
        "Schicht, turno, plantão, zmiana, 근무, shift worked, rota code",
    ),
    "start": Column(_("Starts"), "start, start time, starts, from, time in, Beginn, von"),
    "end": Column(_("Ends"), "end, end time, ends, finish, finish time, to, time out, Ende, bis"),
}
