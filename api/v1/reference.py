"""The caller, the licensees, and what each methodology asks for."""

from typing import Any

from django.http import Http404
from django.utils import timezone
from rest_framework import serializers

from api import fields
from api.operations import Call, operation
from api.paging import Page, Paged, page_of
from core.models import Licensee, Role
from filings import parameters
from filings.applications import documents
from filings.intake.reader import unit_names
from rulebook.figures import Need
from rulebook.ledgers.tables import TABLES, Kind
from rulebook.methodologies import EVERY_FILING
from rulebook.methodology import Frame


class Caller(serializers.Serializer):
    name = serializers.CharField(source="user.name")
    role = serializers.ChoiceField(Role.values, source="user.role")
    licensee = fields.Licensee(source="user.licensee", allow_null=True)
    can_write = serializers.BooleanField()
    expires_at = serializers.DateTimeField()


@operation(Caller, roles=Role.values)
def caller(call: Call) -> Any:
    """Whose token this is."""
    return call.token


@operation(page_of(fields.Licensee), query=Paged)
def licensees(call: Call) -> Page:
    """List the licensees."""
    return call.pager.by(Licensee.objects.all(), "id")


class Methodology(serializers.Serializer):
    id = serializers.CharField()
    title = fields.Said()
    law = serializers.CharField()
    edition = serializers.IntegerField()
    is_draft = serializers.BooleanField(help_text="A draft is not law.")
    takes_units = serializers.BooleanField()
    period = serializers.ListField(child=serializers.IntegerField(), help_text="The fewest and the most tariff years.")
    url = fields.Link("api-methodology", "id")


@operation(page_of(Methodology), query=Paged)
def methodologies(call: Call) -> Page:
    """List the methodologies under which one can file."""
    return call.pager.by_position(parameters.offered())


class AskedFigure(serializers.Serializer):
    key = serializers.CharField()
    title = serializers.CharField()
    unit = fields.Said(source="figure.unit.label")
    need = serializers.ChoiceField([each.value for each in Need], source="figure.need.value")
    default = fields.Amount(source="figure.default", allow_null=True)
    set_by_commission = serializers.BooleanField(source="figure.set_by_commission")
    help = fields.Said(source="figure.help")


class AskedColumn(serializers.Serializer):
    name = serializers.CharField()
    title = fields.Said()
    kind = serializers.ChoiceField([each.value for each in Kind])
    is_required = serializers.BooleanField()
    help = fields.Said()
    choices = serializers.DictField(
        child=serializers.CharField(), help_text="Each code that it takes, with its meaning."
    )


class AskedTable(serializers.Serializer):
    name = serializers.CharField()
    title = fields.Said()
    may_be_empty = serializers.BooleanField()
    columns = AskedColumn(many=True)


class AskedDocument(serializers.Serializer):
    kind = serializers.CharField(source="code")
    title = fields.Said(source="label")
    is_required = serializers.BooleanField(source="required")


class Requirements(serializers.Serializer):
    methodology = Methodology()
    figures = AskedFigure(many=True)
    tables = AskedTable(many=True)
    documents = AskedDocument(many=True)


class FrameQuery(fields.Input):
    year = fields.year("The calculation year. This year, if left out.", required=False)
    period_years = serializers.IntegerField(required=False, help_text="The usual period, if left out.")
    units = serializers.CharField(required=False, max_length=2100, help_text="Names with commas between them.")


def _table(frame: Frame, name: str) -> dict[str, Any]:
    table = TABLES[name]
    columns = [
        {
            "name": column.name,
            "title": column.label,
            "kind": column.kind.value,
            "is_required": column.required,
            "help": column.help,
            "choices": {code: column.describe(frame, code) for code in column.choices(frame)},
        }
        for column in table.columns
    ]
    return {"name": name, "title": table.label, "may_be_empty": table.may_be_empty, "columns": columns}


@operation(Requirements, query=FrameQuery)
def methodology(call: Call, methodology_id: str) -> dict[str, Any]:
    """The figures, tables and documents that a methodology asks for.

    The keys of figures depend on the year and on the units.
    """
    found, asked = EVERY_FILING.get(methodology_id), call.query
    if found is None:
        raise Http404
    year, years = asked.get("year", timezone.localdate().year), asked.get("period_years", found.period[1])
    frame = Frame(found, year, years, tuple(unit_names(asked.get("units", ""))))
    for problem in frame.problems():
        raise serializers.ValidationError({problem.key: [f"{problem.message} {problem.remedy}".strip()]})
    return {
        "methodology": found,
        "figures": list(frame.slots.values()),
        "tables": [_table(frame, name) for name in found.tables],
        "documents": documents.kinds(found),
    }
