"""How a route is described in the OpenAPI schema."""

from typing import Any

from drf_spectacular.extensions import OpenApiAuthenticationExtension
from drf_spectacular.openapi import AutoSchema

from rostering.api.errors import ErrorSerializer

_SUMMARIES = {
    "list": "List {plural}",
    "create": "Add one",
    "retrieve": "Get one",
    "partial_update": "Change the fields that are sent",
    "destroy": "Delete one",
}
_VERBS = {"retrieve": "get", "partial_update": "update", "destroy": "delete"}


class BearerScheme(OpenApiAuthenticationExtension):
    target_class = "rostering.api.guards.BearerToken"
    name = "token"

    def get_security_definition(self, auto_schema: AutoSchema) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}


class Operation(AutoSchema):
    def get_operation_id(self) -> str:
        action = self.view.action
        return f"{self.view.plural.replace('-', '_')}_{_VERBS.get(action, action)}"

    def get_tags(self) -> list[str]:
        return [self.view.plural]

    def get_summary(self) -> str:
        return _SUMMARIES[self.view.action].format(plural=self.view.plural.replace("-", " "))

    def get_override_parameters(self) -> list[Any]:
        return [self.view.query_class] if self.view.query_class().fields else []

    def get_operation(self, *args: Any, **options: Any) -> Any:
        if operation := super().get_operation(*args, **options):
            shape = self.resolve_serializer(ErrorSerializer, "response").ref
            content = {"application/json": {"schema": shape}}
            operation["responses"]["4XX"] = {"description": "Refused", "content": content}
        return operation
