"""Determinations, and the tariffs in force on a day."""

from typing import Any

from django.db.models import F, OuterRef, QuerySet, Subquery
from django.http import Http404, HttpResponseBase
from django.shortcuts import get_object_or_404
from django.utils import timezone
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from api import fields
from api.operations import Call, operation
from api.paging import Page, Paged, page_of
from api.v1.dockets import Answer
from core import files
from rulebook.methodologies import METHODOLOGIES
from tariffs import determinations as acts
from tariffs import models, register


class LicenseeAsNamed(fields.Licensee):
    """With the names that it had when the act was adopted."""

    def get_attribute(self, instance: Any) -> dict[str, Any]:
        name, name_ka, identifier = instance.names
        pk = instance.docket.application.licensee_id
        return {"id": pk, "name": name, "name_ka": name_ka, "identifier": identifier}


class Determination(serializers.Serializer):
    number = serializers.CharField()
    docket = serializers.CharField(source="docket.number")
    licensee = LicenseeAsNamed()
    methodology = serializers.CharField(source="docket.application.methodology_id")
    outcome = serializers.ChoiceField(models.Determination.Outcome.values)
    adopted_at = serializers.DateTimeField()
    valid_from = serializers.DateField(allow_null=True)
    valid_until = serializers.DateField(allow_null=True)
    corrects = serializers.CharField(
        source="corrected", allow_null=True, help_text="For an erratum, the act it replaces."
    )
    replaced_by = serializers.CharField(allow_null=True, help_text="The erratum that stands in its place, if any.")
    annulled_from = serializers.DateField(allow_null=True, help_text="The day from which a court annulled it, if any.")
    run = serializers.UUIDField(source="run_id", allow_null=True, help_text="Null if the application is refused.")
    tariffs = fields.Quantity(many=True, source="tariffs_set")
    reasoning = serializers.CharField()
    reasoning_ka = serializers.CharField()
    url = fields.Link("api-determination", "number")
    page = fields.Link("determination", "number", help_text="For people.")


class DeterminationQuery(Paged):
    docket = serializers.SlugField(required=False)
    licensee = fields.identifier("The licensee's id.", required=False)
    outcome = serializers.ChoiceField(models.Determination.Outcome.values, required=False)
    adopted_from = serializers.DateField(required=False)
    adopted_until = serializers.DateField(required=False)


def adopted() -> QuerySet[Any]:
    numbers = models.Determination.objects.exclude(adopted_at=None).values("number")
    return acts.published().annotate(
        names=F("content__licensee"),
        annulled_from=register.annulled_from(),
        corrected=Subquery(numbers.filter(pk=OuterRef("corrects"))),
        replaced_by=Subquery(numbers.filter(corrects=OuterRef("pk"))),
    )


@operation(page_of(Determination), query=DeterminationQuery)
def determinations(call: Call) -> Page:
    """List determinations and errata, in the order of their adoption."""
    wanted = call.filters(
        docket="docket__number",
        licensee="docket__application__licensee",
        outcome="outcome",
        adopted_from="adopted_at__date__gte",
        adopted_until="adopted_at__date__lte",
    )
    return call.pager.by(adopted().filter(**wanted), "adopted_at", "id")


class Vote(serializers.Serializer):
    commissioner = serializers.CharField()
    choice = serializers.ChoiceField(models.Vote.Choice.values)


class CourtOrder(serializers.Serializer):
    kind = serializers.CharField(help_text="`suspended`, `lifted` or `annulled`.")
    court = serializers.CharField()
    decision = serializers.CharField()
    decided_on = serializers.DateField()
    effective_on = serializers.DateField()
    reason = serializers.CharField()


class DeterminationInFull(Determination):
    answers = Answer(many=True, source="content.answers")
    votes = Vote(many=True, source="cast")
    court_orders = CourtOrder(many=True)


@operation(DeterminationInFull)
def determination(call: Call, number: str) -> Any:
    """Read a determination, with its votes and its answers to comments."""
    act = get_object_or_404(adopted(), number=number)
    act.cast = [{"commissioner": name, "choice": choice} for name, choice in act.content["votes"]]
    act.court_orders = register.original(act).standing_orders
    return act


class PdfQuery(fields.Input):
    language = serializers.ChoiceField(["en", "ka"], default="en")


@operation(query=PdfQuery, downloads=[files.PDF])
def pdf(call: Call, number: str) -> HttpResponseBase:
    """Download a determination as a PDF.

    A worker makes it after the adoption; until then the answer is 404.
    """
    act = get_object_or_404(acts.published(), number=number)
    file = act.pdf_ka if call.query["language"] == "ka" else act.pdf
    if file is None:
        raise Http404
    return files.download(file)


class TariffTerm(serializers.Serializer):
    key = serializers.CharField(source="node.key")
    value = fields.Amount(source="node.value")
    determination = serializers.CharField()
    explanation = fields.Link("api-explanation", "run_id", "node.key")


class Tariff(serializers.Serializer):
    licensee = fields.Licensee()
    activity = serializers.CharField()
    key = serializers.CharField()
    title = serializers.CharField()
    value = fields.Amount(source="node.value", help_text="Net of VAT.")
    with_vat = serializers.SerializerMethodField(help_text="For a tariff in tetri. It is not rounded.")
    unit = fields.Said(source="node.unit.label")
    first_day = serializers.DateField(source="validity.lower")
    last_day = serializers.DateField()
    determination = serializers.CharField(source="determination.number")
    explanation = serializers.SerializerMethodField(help_text="Null for a sum, whose `terms` each have one.")
    terms = TariffTerm(many=True, help_text="The parts of an end-user tariff, if two acts set them. Otherwise empty.")

    @extend_schema_field(serializers.URLField(allow_null=True))
    def get_explanation(self, tariff: Any) -> str | None:
        return None if tariff.parts else fields.address("api-explanation", tariff.determination.run_id, tariff.node.key)

    @extend_schema_field(fields.Amount(allow_null=True))
    def get_with_vat(self, tariff: Any) -> str | None:
        return fields.with_vat(tariff.node, tariff.vat_percent)


class TariffQuery(Paged):
    date = serializers.DateField(required=False, help_text="Today in the Commission's time zone, if left out.")
    licensee = fields.identifier("The licensee's id.", required=False)
    activity = serializers.ChoiceField(sorted(set(map(register.activity_of, METHODOLOGIES))), required=False)
    key = serializers.CharField(required=False, help_text="Such as `end_user_tariff.lv`.")


@operation(page_of(Tariff), query=TariffQuery)
def in_force(call: Call) -> Page:
    """List the tariffs in force on a day."""
    found = register.in_force(call.query.get("date", timezone.localdate()))
    wanted = call.filters(licensee="licensee", activity="activity", key="key")
    return call.pager.by(found.filter(**wanted), "licensee_id", "activity", "key")
