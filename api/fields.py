"""The fields and shapes that several operations share."""

import re
from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from difflib import get_close_matches
from functools import cached_property
from operator import attrgetter
from typing import Any

from django.urls import reverse
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers
from rest_framework.fields import empty

from core import mail
from rulebook.engine.graph import Node
from tariffs import register, vat

_DIGITS = r"-?[0-9]{1,15}(\.[0-9]{1,20})?"


def address(route: str, *arguments: Any) -> str:
    return mail.absolute(reverse(route, args=arguments))


@extend_schema_field({"type": "string", "format": "decimal", "pattern": r"^-?[0-9]+(\.[0-9]+)?$"})
class Amount(serializers.Field):
    """A decimal as a string. A JSON number is refused: its sender has probably rounded it in binary already."""

    def to_representation(self, value: Decimal | str) -> str:
        return f"{Decimal(value):f}"

    def to_internal_value(self, data: Any) -> Decimal:
        if not isinstance(data, str) or not re.fullmatch(_DIGITS, data):
            raise serializers.ValidationError(
                _(
                    "Send the number as a string with a decimal point, such as “1234.56”, with at most 15 digits before the point and 20 after it."
                )
            )
        return Decimal(data)


class Flag(serializers.BooleanField):
    """Left out of a form, it is not given, rather than false."""

    default_empty_html: Any = empty


class Dictionary(serializers.DictField):
    """Checks its keys as well as its values."""

    def to_internal_value(self, data: Any) -> dict[str, Any]:
        found = super().to_internal_value(data)
        for key in found:
            serializers.CharField(max_length=2000, allow_blank=True).run_validation(key)
        return found


class Either(serializers.Field):
    """Text, a whole number or an object, as JSON has them. What it may hold is checked where it is used."""

    SCHEMAS: dict[type, dict[str, Any]] = {
        str: {"type": "string"},
        int: {"type": "integer"},
        dict: {"type": "object", "additionalProperties": {"type": "string"}},
    }

    def __init__(self, *kinds: type, **more: Any) -> None:
        self.kinds = kinds
        self._spectacular_annotation = {"field": {"oneOf": [self.SCHEMAS[kind] for kind in kinds]}}
        super().__init__(**more)

    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, dict) and dict in self.kinds:
            return Dictionary(child=serializers.CharField()).run_validation(data)
        if type(data) is int and int in self.kinds:
            return data
        return serializers.CharField().run_validation(data)


class Said(serializers.CharField):
    """A label of the rulebook, in the reader's language."""

    def to_representation(self, value: str) -> str:
        return _(value) if value else ""


class Link(serializers.URLField):
    """The address of a route whose arguments are these attributes."""

    def __init__(self, route: str, *attributes: str, **more: Any) -> None:
        self.route, self.attributes = route, attributes
        super().__init__(source="*", **more)

    def to_representation(self, value: Any) -> str:
        return address(self.route, *(attrgetter(name)(value) for name in self.attributes))


def identifier(help_text: str, **more: Any) -> serializers.IntegerField:
    return serializers.IntegerField(min_value=1, max_value=2**63 - 1, help_text=help_text, **more)


def year(help_text: str = "The calculation year.", **more: Any) -> serializers.IntegerField:
    return serializers.IntegerField(min_value=2000, max_value=2100, help_text=help_text, **more)


def check_year(day: date) -> None:
    if not 1990 <= day.year <= 2200:
        raise serializers.ValidationError(_("Check the year."))


def paragraph(help_text: str, longest: int = 10_000, **more: Any) -> serializers.CharField:
    return serializers.CharField(max_length=longest, help_text=help_text, **more)


class Input(serializers.Serializer):
    # A misspelt name must not pass unnoticed: it could be the one that keeps a document secret.
    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, Mapping):
            known = self.fields
            unknown = [name for name in data if name not in known and not self._is_nested(name, data)]
            if unknown:
                raise serializers.ValidationError({name: self._hint(name) for name in unknown}, "unknown_field")
        return super().to_internal_value(data)

    def _is_nested(self, name: str, data: Any) -> bool:
        """A form writes `changes.item` for what JSON nests."""
        return hasattr(data, "getlist") and isinstance(self.fields.get(name.partition(".")[0]), Input)

    def _hint(self, name: str) -> list[str]:
        similar = get_close_matches(name, list(self.fields), n=1)
        remedy = _("Did you mean %(key)s?") % {"key": similar[0]} if similar else ""
        return [f"{_('There is no such field.')} {remedy}".strip()]


class Reason(Input):
    reason = paragraph("Why.")


class Licensee(serializers.Serializer):
    id = serializers.IntegerField()
    name = serializers.CharField()
    name_ka = serializers.CharField()
    identifier = serializers.CharField()


class File(serializers.Serializer):
    name = serializers.CharField()
    content_type = serializers.CharField()
    size = serializers.IntegerField(help_text="In bytes.")
    sha256 = serializers.CharField()


class Quantities(serializers.ListSerializer):
    """They are at their owner's `vat_percent`, if it has one."""

    vat_percent: Decimal | None = None

    def get_attribute(self, instance: Any) -> Any:
        is_dict = isinstance(instance, dict)
        self.vat_percent = instance.get("vat_percent") if is_dict else getattr(instance, "vat_percent", None)
        return super().get_attribute(instance)


class Quantity(serializers.Serializer):
    key = serializers.CharField(help_text="The same in the application, the run and the workbook.")
    title = serializers.CharField()
    value = Amount(source="shown", allow_null=True, help_text="Rounded to the unit's decimals, unless it was given.")
    unit = Said(source="unit.label")
    year = serializers.IntegerField(allow_null=True)
    published = serializers.BooleanField(help_text="Whether a determination sets this figure.")
    with_vat = serializers.SerializerMethodField(help_text="For a published tariff in tetri. It is not rounded.")

    class Meta:
        list_serializer_class = Quantities

    @cached_property
    def vat_today(self) -> Decimal:
        return vat.percent_on()

    @extend_schema_field(Amount(allow_null=True))
    def get_with_vat(self, node: Node) -> str | None:
        if not node.published:
            return None
        percent = getattr(self.parent, "vat_percent", None)
        return with_vat(node, self.vat_today if percent is None else percent)


def with_vat(node: Node, percent: Decimal) -> str | None:
    gross = register.with_vat(node, percent)
    return None if gross is None else f"{gross:f}"


class Problem(serializers.Serializer):
    code = serializers.CharField()
    is_warning = serializers.BooleanField()
    message = serializers.CharField()
    remedy = serializers.CharField()
    part = serializers.CharField(help_text="`figures`, `documents`, `claims`, `uploads` or a table.")
    key = serializers.CharField(help_text="The figure's key or the column's name.")
    sheet = serializers.CharField()
    cell = serializers.CharField()
    row = serializers.IntegerField(allow_null=True)
    found = serializers.CharField()


class Job(serializers.Serializer):
    state = serializers.ChoiceField(["queued", "running", "done", "failed"])
    progress = serializers.IntegerField(help_text="In percent.")
    error = serializers.CharField(help_text="Why the last attempt failed, if it did.")
