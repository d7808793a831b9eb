"""A table's sources, and the reconciliation of a version with the books."""

from typing import Any

from django.http import Http404, HttpResponseBase
from django.shortcuts import get_object_or_404
from rest_framework import serializers

from api import fields
from api.operations import Call, operation
from api.v1.drafts import own
from core import files
from core.models import LICENSEE_ROLES
from filings import models, visibility
from filings.applications import ledgers, uploads
from filings.applications import reconciliation as reconciling
from filings.views import sources as pages
from filings.views.reconciliation import comparisons_of
from rulebook.ledgers.tables import TABLES


class Sum(serializers.Serializer):
    lines = serializers.IntegerField()
    amount = fields.Amount()


class LeftOut(Sum):
    kind = serializers.CharField(help_text="`given` for a reason of the licensee's own, or else a warning's code.")
    column = serializers.CharField()
    reason = serializers.CharField()


class Tally(serializers.Serializer):
    holds = Sum(help_text="What was read, plus all that was left out.")
    read = Sum()
    left_out = LeftOut(many=True)
    total_rows = serializers.IntegerField(help_text="Totals are no lines, and are in none of the sums.")
    empty_rows = serializers.IntegerField(help_text="Rows without an amount.")
    unread_columns = serializers.ListField(child=serializers.CharField())
    multiplier = fields.Amount()
    entries = Sum(required=False, help_text="Only of a journal: its rows, each of which is a line for each account.")


class Source(serializers.Serializer):
    number = serializers.IntegerField()
    file = fields.File(allow_null=True, help_text="Null for lines that were carried over.")
    sheet = serializers.CharField()
    options = serializers.DictField(help_text="How it is read: the fields of a mapping.")
    tally = Tally(allow_null=True, help_text="Null if it was read without one.")
    unread_sheets = serializers.ListField(child=serializers.CharField())
    changed_by_hand = Sum()


class ReconciledTable(serializers.Serializer):
    name = serializers.CharField()
    sources = Source(many=True)
    entered_by_hand = Sum()
    total = Sum()


class AgainstStatements(serializers.Serializer):
    table = serializers.CharField()
    filed = fields.Amount()
    stated = fields.Amount(allow_null=True)
    difference = fields.Amount(allow_null=True)
    explanation = serializers.CharField()


class Reconciliation(serializers.Serializer):
    tables = ReconciledTable(many=True)
    statements = AgainstStatements(many=True)


def _described(each: reconciling.OfSource) -> dict[str, Any]:
    own_fields = {name: getattr(each.source, name) for name in ("number", "file", "sheet", "options")}
    return own_fields | {
        "tally": each.source.counted or None,
        "unread_sheets": each.unread_sheets,
        "changed_by_hand": each.by_hand,
    }


@operation(Reconciliation)
def reconciliation(call: Call, pk: int) -> dict[str, Any]:
    """Read what each of a version's files holds, what was read from it, and what was left out.

    For the parties.
    """
    version = get_object_or_404(visibility.versions(call.visitor), pk=pk)
    if not visibility.sees_secrets(call.visitor, version.application):
        raise Http404
    return _reconciled(version)


def _of_draft(call: Call, pk: int) -> dict[str, Any]:
    return _reconciled(own(call, pk))


def _reconciled(version: models.Version) -> dict[str, Any]:
    tables = [
        {
            "name": table.ledger.table,
            "sources": list(map(_described, table.sources)),
            "entered_by_hand": table.entered,
            "total": table.total,
        }
        for table in reconciling.of_tables(version)
    ]
    statements = [
        vars(each) | {"difference": each.difference, "explanation": why} for each, why in comparisons_of(version)
    ]
    return {"tables": tables, "statements": statements}


@operation(downloads=[files.TABLE])
def file(call: Call, pk: int, table: str, number: int) -> HttpResponseBase:
    """Download the file of one of a table's sources.

    For the parties.
    """
    return pages.download(call.request, pk, table, number)


@operation(Reconciliation, roles=LICENSEE_ROLES)
def remove(call: Call, pk: int, table: str, number: int) -> dict[str, Any]:
    """Remove one source, with its lines, from a table."""
    source = get_object_or_404(models.Source, ledger__version=own(call, pk), ledger__table=table, number=number)
    ledgers.remove_source(actor=call.user, source=source)
    return _of_draft(call, pk)


class Undoing(fields.Input):
    table = serializers.ChoiceField(list(TABLES), required=False, help_text="Leave it out for a whole application.")


@operation(Reconciliation, body=Undoing, roles=LICENSEE_ROLES)
def undo(call: Call, pk: int) -> dict[str, Any]:
    """Take back the last upload to a table, or the last removal from it."""
    uploads.undo(actor=call.user, version=own(call, pk), table=call.body.get("table", ""))
    return _of_draft(call, pk)


class Statements(fields.Input):
    costs = fields.Amount(required=False, allow_null=True, help_text="The base year's operating expenses.")
    assets = fields.Amount(
        required=False, allow_null=True, help_text="The cost of fixed and intangible assets at its end."
    )


@operation(Reconciliation, body=Statements, roles=LICENSEE_ROLES)
def set_statements(call: Call, pk: int) -> dict[str, Any]:
    """Give the totals of the financial statements, or clear one with null.

    A difference from the tables is a warning, which needs an explanation.
    """
    reconciling.set_statements(actor=call.user, version=own(call, pk), totals=call.body)
    return _of_draft(call, pk)
