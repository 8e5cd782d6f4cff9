"""Wards and their holidays."""

from typing import Any

from django.core.exceptions import PermissionDenied
from django.db.models import F, QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from rostering.api.resources.periods import PeriodSerializer
from rostering.api.serializers import DayQuery, Query, Stored, Strict, weight_field
from rostering.api.transfer import FileSerializer, blaming_the_file, upload
from rostering.api.views import Parts
from rostering.models import Holiday, Role, Ward
from rostering.services.common import access
from rostering.services.files import files
from rostering.services.wards import public_holidays, wards
from rostering.services.wards.ward_templates import TEMPLATES, create_ward


class WardSerializer(Stored):
    open_shift_weight = weight_field(
        required=False, help_text="For each nurse below the least cover. `null` allows none."
    )

    class Meta:
        model = Ward
        fields = [
            *("id", "name", "time_zone", "edges", "all_rules", "open_shift_weight"),
            *("change_weight", "request_weight", "request_allowance", "leave_year_month"),
            *("pays_elapsed_time", "country", "week_start", "date_format", "clock", "paper"),
            *("whole_days_off", "self_rostering"),
        ]


class WardSummarySerializer(Stored):
    role = serializers.ChoiceField(Role.values, help_text="The caller's.")

    class Meta:
        model = Ward
        fields = ["id", "name", "time_zone", "role"]


class NewWardSerializer(Stored):
    template = serializers.ChoiceField(list(TEMPLATES), default="empty")
    region = serializers.CharField(
        max_length=40, allow_blank=True, required=False, help_text="For holidays, such as `SCT`."
    )

    class Meta:
        model = Ward
        fields = ["name", "time_zone", "template", "country", "region"]
        extra_kwargs = {
            "country": {"help_text": "By default the template's, if it has one."},
            "time_zone": {"help_text": "By default the country's, or else UTC."},
        }


class WardFileSerializer(FileSerializer):
    all_rules = serializers.BooleanField(
        default=False, help_text="Also count the rules that INRC scoring omits."
    )


class WardQuery(Query):
    role = serializers.ChoiceField(Role.values, required=False)


class Confirmation(Strict):
    name = serializers.CharField(help_text="The ward's name, to confirm.")


class Wards(Parts):
    """The wards that the caller belongs to. A nurse may only list them."""

    plural, singular = "wards", "ward"
    at_top = True
    queryset = Ward.objects.all()
    serializer_class, list_serializer_class = WardSerializer, WardSummarySerializer
    queries = {"list": WardQuery, "destroy": Confirmation}
    costly = ("create", "import_file")
    save = wards.save_ward

    def rows(self) -> QuerySet[Any]:
        user = self.request.user
        own = Ward.objects.filter(pk__in=access.ward_ids(user), memberships__user=user)
        return own.annotate(role=F("memberships__role")).filter(**self.query)

    @extend_schema(request=NewWardSerializer, description="The caller becomes its manager.")
    def create(self, request: Request, **path: int) -> Response:
        self._check_may_add()
        return self.show(create_ward(request.user, **self.body(NewWardSerializer)), 201)

    @extend_schema(
        summary="Make a ward from a file",
        request=WardFileSerializer,
        responses={201: PeriodSerializer},
    )
    @upload
    def import_file(self, request: Request) -> Response:
        """Takes a ward file or an INRC instance, and answers with the new ward's one period."""
        self._check_may_add()
        options = self.body(WardFileSerializer)
        file = options.pop("file")
        with blaming_the_file():
            period = files.import_ward(file.read(), file.name, request.user, **options)
        return Response(PeriodSerializer(period).data, 201)

    def remove(self, row: Ward) -> None:
        wards.delete_ward(row, self.request.user, **self.query)

    def _check_may_add(self) -> None:
        if not access.may_add_wards(self.request.user):
            raise PermissionDenied


class HolidaySerializer(Stored):
    class Meta:
        model = Holiday
        fields = ["id", "ward", "date", "name"]
        read_only_fields = ["ward"]


class Holidays(Parts):
    """Days that count towards a fair share of holidays."""

    plural, singular = "holidays", "holiday"
    queryset = Holiday.objects.all()
    serializer_class = HolidaySerializer
    queries = {"list": DayQuery}
    save = public_holidays.save_holiday
