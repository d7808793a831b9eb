"""The OpenAPI document, and the reference page that is drawn from it."""

import re
from dataclasses import dataclass
from typing import Any

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.utils.html import escape
from django.utils.safestring import SafeString, mark_safe
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from api import schema
from core import throttle
from core.models import Role


@require_safe
def openapi(request: HttpRequest) -> HttpResponse:
    return JsonResponse(schema.document(), content_type="application/vnd.oai.openapi+json")


@dataclass(frozen=True)
class Row:
    name: str
    kind: str
    shape: str
    """The name of the shape that it refers to, if any."""
    choices: list[str]
    is_required: bool
    description: SafeString


def _prose(text: str) -> SafeString:
    return mark_safe(re.sub(r"`([^`]+)`", r"<code>\1</code>", escape(text)))


def _shape(described: dict[str, Any]) -> str:
    inner = described.get("items") or described.get("allOf", [described])[0]
    return str(inner.get("$ref", "").rpartition("/")[2])


def _row(name: str, described: dict[str, Any], is_required: bool, description: str = "") -> Row:
    kind = described.get("format") or described.get("type", "")
    if kind == "array":
        kind = f"array of {described['items'].get('type', '')}"
    if described.get("nullable"):
        kind = f"null or {kind}"
    choices = [each for each in described.get("enum", ()) if each]
    text = _prose(description or described.get("description", ""))
    return Row(name, kind, _shape(described), choices, is_required, text)


def _fields(shape: dict[str, Any], is_sent: bool) -> list[Row]:
    required = shape.get("required", ()) if is_sent else ()
    return [_row(name, each, name in required) for name, each in shape["properties"].items()]


def _operation(path: str, method: str, described: dict[str, Any], shapes: dict[str, Any]) -> dict[str, Any]:
    asked = [each for each in described.get("parameters", ()) if each["in"] != "path"]
    rows = [
        _row(each["name"], each["schema"], each.get("required", False), each.get("description", "")) for each in asked
    ]
    bodies = described.get("requestBody", {}).get("content", {})
    if bodies:
        rows += _fields(shapes[_shape(next(iter(bodies.values()))["schema"])], is_sent=True)
    answers = []
    for status, response in described["responses"].items():
        if status.startswith("2"):
            content = response.get("content", {})
            shape = _shape(content["application/json"]["schema"]) if "application/json" in content else ""
            listed = _shape(shapes[shape]["properties"]["results"]) if shape.endswith("Page") else ""
            answers.append(
                {"status": status, "shape": listed or shape, "is_page": bool(listed), "types": list(content)}
            )
    return {
        "id": described["operationId"],
        "method": method.upper(),
        "path": path,
        "summary": described["summary"],
        "description": _prose(described.get("description", "")),
        "roles": [Role(role).label for role in described["x-roles"]],
        "bodies": list(bodies),
        "rows": rows,
        "answers": answers,
    }


@require_safe
def page(request: HttpRequest) -> HttpResponse:
    document = schema.document()
    shapes, groups = document["components"]["schemas"], dict[str, list[dict[str, Any]]]()
    for path, methods in document["paths"].items():
        for method, described in methods.items():
            groups.setdefault(described["tags"][0], []).append(_operation(path, method, described, shapes))
    nested = {row.shape for operations in groups.values() for each in operations for row in each["rows"]}
    context = {
        "title": _("API"),
        "groups": groups,
        "shapes": {
            name: _fields(shape, is_sent=False)
            for name, shape in shapes.items()
            if name in nested or not name.endswith(("Request", "Page"))
        },
        "calls": throttle.API_CALLS.most,
    }
    return render(request, "api/documentation.html", context)
