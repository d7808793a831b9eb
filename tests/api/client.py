"""A program that calls the API. Every JSON answer that it gets is checked against the schema."""

import re
from decimal import Decimal
from functools import cache

from django.test import Client
from jsonschema import Draft202012Validator

from api import schema, tokens


def _as_json_schema(part):
    """OpenAPI 3.0 has its own word for null."""
    if isinstance(part, list):
        return [_as_json_schema(each) for each in part]
    if not isinstance(part, dict):
        return part
    converted = {name: _as_json_schema(each) for name, each in part.items()}
    return {"anyOf": [converted, {"type": "null"}]} if part.get("nullable") is True else converted


@cache
def _document():
    return _as_json_schema(schema.document())


def _check(response, method):
    path = response.request["PATH_INFO"]
    template = next(each for each in _document()["paths"] if re.fullmatch(re.sub(r"{\w+}", "[^/]+", each), path))
    declared = _document()["paths"][template][method]["responses"][str(response.status_code)]
    if response.get("Content-Type") == "application/json":
        shape = declared["content"]["application/json"]["schema"]
        Draft202012Validator(shape | {"components": _document()["components"]}).validate(response.json())


def values(quantities):
    """By key. The worked cases have no figure for the revenue of the whole period."""
    return {each["key"]: Decimal(each["value"]) for each in quantities if each["key"] != "total_rcb"}


class Program:
    def __init__(self, token=None):
        self.client = Client(headers={"Authorization": f"Bearer {token}"} if token else {})

    @classmethod
    def of(cls, user, can_write=True):
        return cls(tokens.make(actor=user, name="A program", days=30, can_write=can_write))

    def send(self, method, path, data=None, status=None, **headers):
        """The response, which must have this status or, if none is given, be a success."""
        path = path if path.startswith("http") else f"/api/v1/{path}"
        is_form = method == "get" or any(hasattr(each, "read") for each in (data or {}).values())
        more = {} if is_form else {"content_type": "application/json"}
        response = getattr(self.client, method)(path, *([] if data is None else [data]), headers=headers, **more)
        assert response.status_code == status if status else response.status_code < 300, (response, response.text)
        _check(response, method)
        return response

    def get(self, path, **query):
        return self.send("get", path, query or None).json()

    def post(self, path, **data):
        return self.send("post", path, data).json()

    def all(self, path, **query):
        page = self.get(path, **query)
        return page["results"] + (self.all(page["next"]) if page["next"] else [])

    def errors(self, status, method, path, data=None, **headers):
        """By field, the message."""
        found = self.send(method, path, data, status, **headers).json()["errors"]
        return {error["field"]: error["message"] for error in found}
