"""The settings of the REST API and of its schema."""

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": ["rostering.api.guards.BearerToken"],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_THROTTLE_CLASSES": ["rostering.api.guards.EveryCall", "rostering.api.guards.Costly"],
    "DEFAULT_THROTTLE_RATES": {"every": "600/min", "costly": "30/min"},
    "DEFAULT_PARSER_CLASSES": ["rostering.api.parsing.JsonBody"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_CONTENT_NEGOTIATION_CLASS": "rostering.api.parsing.IgnoreAccept",
    "DEFAULT_PAGINATION_CLASS": "rest_framework.pagination.LimitOffsetPagination",
    "DEFAULT_SCHEMA_CLASS": "rostering.api.schema.Operation",
    "DEFAULT_METADATA_CLASS": None,
    "EXCEPTION_HANDLER": "rostering.api.errors.answer",
    "PAGE_SIZE": 100,
    "TIME_INPUT_FORMATS": ["%H:%M", "%H:%M:%S"],
    "DATE_INPUT_FORMATS": ["%Y-%m-%d"],
}

SPECTACULAR_SETTINGS = {
    "TITLE": "Wardplan API",
    "VERSION": "1",
    "DESCRIPTION": (
        "Send a token as `Authorization: Bearer <token>`. It can do what its owner can. "
        "Durations are in minutes, and a weight of `null` is a must."
    ),
    "COMPONENT_SPLIT_REQUEST": True,
    "ENUM_GENERATE_CHOICE_DESCRIPTION": False,
    # Choices stay inside their fields, where a name such as `kind` cannot collide.
    "POSTPROCESSING_HOOKS": [],
    "SORT_OPERATIONS": False,
    "SORT_OPERATION_PARAMETERS": False,
}
