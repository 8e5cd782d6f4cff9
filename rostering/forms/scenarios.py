"""One short form for each kind of change that a scenario can hold."""

from typing import Any, ClassVar

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from rostering.formats import restyled
from rostering.forms.base import HoursField, ImportanceField
from rostering.models import Period
from rostering.models.staff import WEEK_MINUTES
from rostering.models.wards import WEEKDAY_CHOICES
from rostering.services.advice.trial_changes import Change, own_staff, owners, rule_groups
from rostering.services.common import importance
from rostering.services.wards.contracts import shift_labels
from rostering.services.wards.cover import weeks
from solver_core.toolkit import WEEKDAYS, limits


class ChangeForm(forms.Form):
    kind: ClassVar[str]
    title: ClassVar[Any]

    def __init__(self, period: Period, **options: Any) -> None:
        super().__init__(**options)
        self.period = period
        self.prepare()

    def prepare(self) -> None:
        raise NotImplementedError

    def offer(self, name: str, choices: list[tuple[Any, str]]) -> None:
        field: Any = self.fields[name]
        field.choices = [("", "–"), *choices]

    def change(self) -> Change:
        return {"kind": self.kind, **self.cleaned_data}


class _NurseForm(ChangeForm):
    nurse = forms.TypedChoiceField(label=_("Nurse"), coerce=int)

    def prepare(self) -> None:
        self.offer("nurse", [(each.pk, str(each)) for each in own_staff(self.period)])


class AddForm(_NurseForm):
    kind, title = "add", _("Add a nurse")
    nurse = forms.TypedChoiceField(
        label=_("Someone like"),
        coerce=int,
        help_text=_("With the same contract, hours, skills and own rules, but no requests."),
    )
    name = forms.CharField(label=_("Name"), max_length=100, required=False)


class RemoveForm(_NurseForm):
    kind, title = "remove", _("Remove a nurse")


class HoursForm(_NurseForm):
    kind, title = "hours", _("Change someone's hours")
    minutes_per_week = HoursField(label=_("Hours a week"), most=WEEK_MINUTES)


class SkillForm(_NurseForm):
    kind, title = "skill", _("Change someone's skills")
    skill = forms.TypedChoiceField(label=_("Skill"), coerce=int)
    has = forms.TypedChoiceField(
        label=_("The nurse"),
        choices=[("yes", _("Gains it")), ("no", _("Loses it"))],
        coerce="yes".__eq__,
        initial="yes",
        widget=forms.RadioSelect,
    )

    def prepare(self) -> None:
        super().prepare()
        self.offer("skill", [(each.pk, str(each)) for each in self.period.ward.skills.all()])


class CoverForm(ChangeForm):
    kind, title = "cover", _("Change cover")
    row = forms.ChoiceField(label=_("Cover of"))
    days = forms.MultipleChoiceField(
        label=_("On"),
        choices=WEEKDAY_CHOICES,
        initial=WEEKDAYS,
        widget=forms.CheckboxSelectMultiple,
    )
    minimum = forms.IntegerField(label=_("At least"), min_value=0, max_value=limits.MAX_COUNT)
    preferred = forms.IntegerField(
        label=_("Ideally"), min_value=0, max_value=limits.MAX_COUNT, required=False
    )

    def prepare(self) -> None:
        self.rows: dict[str, Change] = {}
        choices = []
        for week in weeks(self.period.ward):
            shifts, skill, is_role = week.subject
            ids, has = [each.pk for each in shifts], skill.pk if skill else None
            key = "-".join(map(str, [*ids, has, is_role]))
            self.rows[key] = {"shifts": ids, "skill": has, "is_role": is_role}
            now = "/".join(map(str, sorted({need.minimum for need in week.days.values()} or {0})))
            choices.append(
                (key, gettext("%(row)s, now at least %(now)s") % {"row": week, "now": now})
            )
        self.offer("row", choices)

    def change(self) -> Change:
        change = super().change()
        row = change.pop("row")
        return change | self.rows[row]


class _RuleForm(ChangeForm):
    rule = forms.TypedChoiceField(label=_("Rule"), coerce=int)

    def prepare(self) -> None:
        labels = shift_labels(self.period.ward)
        self.groups = {
            rules[0].pk: rules
            for rules in rule_groups(self.period)
            if "limit" in rules[0].parameters or "limit" not in self.fields
        }
        choices = [
            (pk, f"{text} · {importance.describe(rules[0].weight)} · {owners(rules)}")
            for pk, rules in self.groups.items()
            for text in [restyled(rules[0].to_solver().describe(labels))]
        ]
        self.offer("rule", choices)

    def change(self) -> Change:
        change = super().change()
        rules = self.groups[change.pop("rule")]
        return change | {"rules": [each.pk for each in rules]}


class LimitForm(_RuleForm):
    kind, title = "limit", _("Change a rule's limit")
    limit = forms.CharField(
        label=_("New limit"),
        max_length=20,
        help_text=_("In what the rule counts: days, shifts, weekends or hours."),
        widget=forms.TextInput(attrs={"autocomplete": "off", "class": "short"}),
    )

    def clean_limit(self) -> int | None:
        if "rule" not in self.cleaned_data:
            return None
        rule = self.groups[self.cleaned_data["rule"]][0].to_solver()
        is_time = any((it.name, it.kind) == ("limit", "minutes") for it in rule.parameters())
        field = HoursField() if is_time else forms.IntegerField(min_value=0)
        return field.clean(self.cleaned_data["limit"])


class ImportanceForm(_RuleForm):
    kind, title = "importance", _("Change a rule's importance")
    weight = ImportanceField()


class DropForm(_RuleForm):
    kind, title = "drop", _("Drop a rule")


_ALL = AddForm, RemoveForm, HoursForm, SkillForm, CoverForm, LimitForm, ImportanceForm, DropForm
FORMS: dict[str, type[ChangeForm]] = {form.kind: form for form in _ALL}


class SolveForm(forms.Form):
    time_limit = forms.TypedChoiceField(
        label=_("For up to"),
        choices=[(30, _("30 seconds")), (120, _("2 minutes")), (600, _("10 minutes"))],
        coerce=int,
    )


class OpenForm(forms.Form):
    run = forms.IntegerField()
    number = forms.IntegerField()
