"""The OpenAPI description of the API."""

import json
from functools import cache
from typing import Any

from django.utils import translation
from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.renderers import OpenApiJsonRenderer


@cache
def document() -> dict[str, Any]:
    with translation.override("en"):
        return dict(json.loads(OpenApiJsonRenderer().render(SchemaGenerator().get_schema(public=True))))


def close_requests(result: dict[str, Any], **context: Any) -> dict[str, Any]:
    """A request with a field that is not declared is refused."""
    for name, shape in result["components"]["schemas"].items():
        if name.endswith("Request"):
            shape["additionalProperties"] = False
    return result
