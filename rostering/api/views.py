"""What the routes share: who gets in, paging, and saving through a service."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any, ClassVar

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.viewsets import GenericViewSet

from rostering.api.serializers import Query, Strict
from rostering.models import Hospital, Role, Ward
from rostering.services.common import access
from rostering.services.wards import deleting
from rostering.services.wards.ward_parts import changing


class Resource(GenericViewSet):
    # The id in a route is that of one row of `queryset`, or for a list that of the rows' `owner`.
    # Every route starts from `subject`, so none can forget to check who is asking.
    # A docstring on a subclass or an action is its description in the schema.
    http_method_names = ["get", "head", "post", "patch", "delete"]

    plural: ClassVar[str]
    singular: ClassVar[str]
    owner: ClassVar[type[Any]] = Ward
    at_top: ClassVar[bool] = False
    for_nurses: ClassVar[Sequence[str]] = ()
    for_guests: ClassVar[Sequence[str]] = ()
    costly: ClassVar[Sequence[str]] = ()
    queries: ClassVar[dict[str, type[Strict]]] = {}
    list_serializer_class: ClassVar[Any] = None

    @cached_property
    def subject(self) -> Any:
        source = self.get_queryset() if self.detail else self.owner
        role = Role.NURSE if self.action in self.for_nurses else Role.MANAGER
        return access.load(
            self.request.user, source, self.kwargs["pk"], role, guest=self.action in self.for_guests
        )

    @property
    def ward(self) -> Ward:
        return access.ward_of(self.subject)

    def place(self) -> dict[str, Any]:
        """What serializers get as their context."""
        return {"ward": self.ward}

    @property
    def query_class(self) -> type[Strict]:
        return self.queries.get(self.action, Query if self.action == "list" else Strict)

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        if request.method.lower() in self.action_map:
            self.context = self.place() if "pk" in kwargs else {}
            self.query = self.valid(self.query_class, request.query_params.dict())

    def get_serializer_class(self) -> Any:
        return (self.action == "list" and self.list_serializer_class) or self.serializer_class

    def get_serializer_context(self) -> dict[str, Any]:
        return getattr(self, "context", {})

    def valid(self, serializer: Any, data: Any, **options: Any) -> dict[str, Any]:
        reader = serializer(data=data, context=self.context, **options)
        reader.is_valid(raise_exception=True)
        return dict(reader.validated_data)

    def body(self, serializer: Any = None, **options: Any) -> dict[str, Any]:
        return self.valid(serializer or self.serializer_class, self.request.data, **options)

    def show(self, row: Any, status: int = 200) -> Response:
        return Response(self.get_serializer(row).data, status)

    def rows(self) -> QuerySet[Any] | Sequence[Any]:
        rows = self.get_queryset()
        path = rows.model.ward_path if self.owner is Ward else str(self.owner._meta.model_name)
        return rows.filter(**{path: self.subject}, **self.query)

    def list(self, request: Request, **path: int) -> Response:
        page = self.paginate_queryset(self.rows())
        return self.get_paginated_response(self.get_serializer(page, many=True).data)


class OfHospital(Resource):
    # For a hospital's staffing office and its wards' managers; actions `for_office` are the
    # office's alone. The `hospital_path` of a row is the lookup that leads to its hospital.
    owner = Hospital
    for_office: ClassVar[Sequence[str]] = ()
    hospital_path: ClassVar[str] = "hospital"

    @cached_property
    def hospital(self) -> Hospital:
        pk = self.kwargs["pk"]
        if self.detail and not self.at_top:
            pk = (
                get_object_or_404(self.get_queryset().values_list(self.hospital_path), pk=pk)[0]
                or 0
            )
        return access.load_hospital(self.request.user, pk, office=self.action in self.for_office)

    @cached_property
    def subject(self) -> Any:
        hospital = self.hospital
        if self.at_top or not self.detail:
            return hospital
        return get_object_or_404(self.get_queryset(), pk=self.kwargs["pk"])

    def place(self) -> dict[str, Any]:
        return {"hospital": self.hospital}

    def rows(self) -> QuerySet[Any] | Sequence[Any]:
        return self.get_queryset().filter(**{self.hospital_path: self.hospital}, **self.query)


class Rows(Resource):
    # Rows that each have an address of their own.
    def retrieve(self, request: Request, pk: int) -> Response:
        return self.show(self.subject)


class Parts(Rows):
    # Rows of a ward's set-up, which one service adds and changes.
    save: ClassVar[Callable[..., Any]]

    def create(self, request: Request, pk: int) -> Response:
        return self.show(self.store(self.queryset.model(ward=self.ward), self.body()), 201)

    def partial_update(self, request: Request, pk: int) -> Response:
        fields = self.body(instance=self.subject, partial=True)
        with changing(self.ward):
            # Read again, or a change that another made meanwhile to other fields would be undone.
            del self.subject
            return self.show(self.store(self.subject, fields))

    def destroy(self, request: Request, pk: int) -> Response:
        self.remove(self.subject)
        return Response(status=204)

    def store(self, row: Any, fields: dict[str, Any]) -> Any:
        return self.save_fields(row, fields)

    def save_fields(self, row: Any, fields: dict[str, Any], **options: Any) -> Any:
        options |= {"skills": fields.pop("skills")} if "skills" in fields else {}
        for name, value in fields.items():
            setattr(row, name, value)
        return type(self).save(row, self.request.user, **options)

    def remove(self, row: Any) -> None:
        deleting.delete(row, self.request.user)
