"""Audits, and reading and recording their findings."""

from collections.abc import Iterable
from dataclasses import fields as fields_of
from dataclasses import replace
from typing import Any

from django.db.models import QuerySet
from django.http import Http404, HttpResponseBase
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from rest_framework import serializers

from api import fields
from api.operations import Call, operation
from api.paging import Page, Paged, page_of
from audit import access, findings, models, report_files, showing, superseding
from audit.views.common import audit_for, is_head, on_team, readable_report, version_of
from core import events, files
from core.access import Conflict, Refused
from core.models import Visibility
from filings.applications import lines
from filings.models import Version
from rulebook.application import FIGURES
from rulebook.law.grounds import GROUNDS
from rulebook.ledgers.tables import ALLOWED, TABLES, Column, Kind
from rulebook.text import plain
from tariffs import vat

Verdict = models.Finding.Verdict
MOST_LINES = 10_000


class Audit(serializers.Serializer):
    id = serializers.IntegerField()
    licensee = fields.Licensee()
    docket = serializers.CharField(source="docket.number", allow_null=True)
    kind = serializers.ChoiceField(models.Audit.Kind.values)
    state = serializers.ChoiceField(models.Audit.State.values)
    subject = serializers.CharField()
    starts_on = serializers.DateField(allow_null=True)
    ends_on = serializers.DateField(allow_null=True)
    published_on = serializers.DateField(allow_null=True)
    findings = fields.Link("api-findings", "pk")


class AuditQuery(Paged):
    docket = serializers.SlugField(required=False)
    licensee = fields.identifier("The licensee's id.", required=False)
    state = serializers.ChoiceField(models.Audit.State.values, required=False)


@operation(page_of(Audit), query=AuditQuery)
def audits(call: Call) -> Page:
    """List audits.

    Staff get all of them, an outside auditor their own, a licensee those whose report it has been sent, and everyone
    those whose report is published.
    """
    wanted = call.filters(docket="docket__number", licensee="licensee", state="state")
    return call.pager.by(access.reports(call.visitor).filter(**wanted), "id")


class FindingContent(serializers.Serializer):
    ground = serializers.CharField(source="finding.ground")
    citation = serializers.CharField(source="finding.citation")
    reasoning = serializers.CharField(source="finding.reasoning")
    evidence = serializers.CharField(source="finding.evidence")
    count = serializers.IntegerField(
        help_text="Of the lines that it applies to: in the latest version for staff, and in the report's for others."
    )
    filed = fields.Amount(allow_null=True)
    allowed = fields.Amount(allow_null=True)
    changes = serializers.DictField(source="finding.changes", help_text="By column, the reclassification.")
    effects = fields.Quantity(many=True, help_text="How much it changes each outcome, taken alone. A worker adds them.")
    supersedes = serializers.ListField(
        child=serializers.URLField(),
        help_text="The findings of earlier reports whose place it takes. Its effects are then measured from theirs.",
    )
    answer = serializers.CharField(allow_null=True, help_text="The licensee's. Null if it is withheld.")
    position = serializers.CharField(allow_null=True, help_text="The team's, on that answer.")
    withdrawn_because = serializers.CharField(allow_null=True)
    file = fields.File(allow_null=True, help_text="Of evidence. It is never public.")


class Finding(serializers.Serializer):
    audit = serializers.IntegerField(source="finding.audit_id")
    number = serializers.IntegerField(source="finding.number")
    table = serializers.CharField(source="finding.table", help_text="A table, or `figures`.")
    verdict = serializers.ChoiceField(Verdict.values, source="finding.verdict")
    state = serializers.ChoiceField(models.Finding.State.values, source="finding.state")
    visibility = serializers.ChoiceField(Visibility.values, source="finding.visibility")
    content = FindingContent(allow_null=True, help_text="Null if it concerns lines that the caller may not read.")
    superseded_by = serializers.ListField(
        child=serializers.URLField(),
        required=False,
        help_text="The approved findings of later audits that take its place on some or all of its lines. "
        "An audit's list leaves it out, since that stays as the report gave it.",
    )
    url = serializers.URLField()


def _addresses(found: Iterable[models.Finding]) -> list[str]:
    return [fields.address("api-finding", each.audit_id, each.number) for each in found]


def _plain(amount: Any) -> str | None:
    return None if amount is None else plain(amount)


def _content(shown: showing.Shown, reader: str) -> dict[str, Any]:
    finding = shown.finding
    exchange = ("answer", "position", "withdrawn_because")
    return {
        "finding": finding,
        "count": shown.count,
        "filed": _plain(shown.filed),
        "allowed": _plain(shown.allowed),
        "effects": [] if finding.state == finding.State.WITHDRAWN else finding.effects,
        "supersedes": [] if finding.state == finding.State.WITHDRAWN else _addresses(finding.supersedes),
        "file": None if reader == showing.PUBLIC else finding.file,
        **{name: getattr(finding, name) if shown.shows_answer else None for name in exchange},
    }


def _described(audit: models.Audit, found: Iterable[models.Finding], reader: str) -> list[dict[str, Any]]:
    published = events.history(audit).filter(action="audit.report_published").first()
    rate = {"vat_percent": vat.percent_known_at(published.at) if published else None}
    return [
        {
            "finding": each.finding,
            "content": None if each.is_secret else _content(each, reader) | rate,
            "url": fields.address("api-finding", audit.pk, each.finding.number),
        }
        for each in showing.shown(audit, found, reader)
    ]


def _readable(call: Call, pk: int) -> tuple[models.Audit, str, QuerySet[models.Finding]]:
    audit, reader = readable_report(call.request, pk)
    found = audit.findings.all() if reader == showing.TEAM else report_files.reported(audit, reader)
    return audit, reader, found.select_related("file")


class FindingQuery(Paged):
    state = serializers.ChoiceField(models.Finding.State.values, required=False)
    verdict = serializers.ChoiceField(Verdict.values, required=False)
    table = serializers.ChoiceField([FIGURES, *TABLES], required=False)


@operation(page_of(Finding), query=FindingQuery)
def listing(call: Call, pk: int) -> Page:
    """List an audit's findings.

    Staff and the team get all of them, the licensee those that it has been sent, and the public those published.
    """
    audit, reader, found = _readable(call, pk)
    page = call.pager.by(found.filter(**call.filters(state="state", verdict="verdict", table="table")), "number")
    return replace(page, results=_described(audit, page.results, reader))


def _one(call: Call, pk: int, number: int) -> dict[str, Any]:
    audit, reader, found = _readable(call, pk)
    one = get_object_or_404(found, number=number)
    successors = superseding.successors(one, access.findings(call.visitor))
    return _described(audit, [one], reader)[0] | {"superseded_by": _addresses(successors)}


@operation(Finding)
def finding(call: Call, pk: int, number: int) -> dict[str, Any]:
    """Read a finding."""
    return _one(call, pk, number)


class Subject(serializers.Serializer):
    id = serializers.CharField(source="reference", help_text="The line's ID or the figure's key.")
    filed = fields.Amount(allow_null=True)
    allowed = fields.Amount(allow_null=True)
    is_stale = serializers.BooleanField(help_text="An amendment changed or removed it, so it is open to a new finding.")


@operation(page_of(Subject), query=Paged)
def subjects(call: Call, pk: int, number: int) -> Page:
    """List the lines that a finding concerns.

    Staff and the team get those of the latest version, and others those of the version that the report is on. A finding
    keeps its effect on a line that an amendment changed, until a later finding replaces it.
    """
    described = _one(call, pk, number)
    if described["content"] is None:
        raise Http404
    found = described["finding"]
    version = showing.version_for(*readable_report(call.request, pk))
    page = call.pager.by(found.subjects.filter(version=version), "id")
    return replace(
        page,
        results=[vars(each) | {"filed": _plain(each.filed), "allowed": _plain(each.allowed)} for each in page.results],
    )


@operation(downloads=[*files.PAGES, files.TABLE])
def evidence(call: Call, pk: int, number: int) -> HttpResponseBase:
    """Download a finding's file of evidence."""
    content = _one(call, pk, number)["content"]
    if content is None or content["file"] is None:
        raise Http404
    return files.download(content["file"])


def _field(column: Column) -> serializers.Field:
    if column.kind is Kind.MONEY:
        return fields.Amount(required=False, help_text=column.label)
    if column.kind is Kind.FLAG:
        return fields.Flag(required=False, help_text=column.label)
    if column.kind is Kind.YEAR:
        return serializers.IntegerField(required=False, min_value=1900, max_value=2200, help_text=column.label)
    return serializers.CharField(required=False, help_text=column.label)


class Changes(fields.Input):
    def get_fields(self) -> dict[str, serializers.Field]:
        return {c.name: _field(c) for table in TABLES.values() for c in table.auditable if c is not ALLOWED}


class NewFinding(fields.Input):
    version = fields.identifier("The id of the version that was examined. It must be the latest.")
    table = serializers.ChoiceField([FIGURES, *TABLES])
    ids = serializers.ListField(
        child=serializers.CharField(max_length=100),
        min_length=1,
        max_length=MOST_LINES,
        help_text="The IDs of the lines or, for `figures`, the key of one figure.",
    )
    verdict = serializers.ChoiceField(Verdict.values)
    ground = serializers.ChoiceField(list(GROUNDS), help_text="The article of the audit rule, or of Annex 1.")
    allowed = fields.Amount(required=False, help_text="For one reduced line, or a replaced figure.")
    percent = fields.Amount(required=False, help_text="For reduced lines: the percentage allowed of each.")
    changes = Changes(required=False, help_text="For reclassified lines. In a form, write `changes.item` and so on.")
    reasoning = fields.paragraph("Why.")
    evidence = fields.paragraph("The documents and facts that it rests on.")
    file = serializers.FileField(required=False, help_text="Evidence. It is never published.")
    is_confidential = fields.Flag(default=False, help_text="The reasoning or the evidence tells a commercial secret.")
    is_confirmed = fields.Flag(
        required=False,
        help_text="False asks for a 422 if the finding is a likely mistake, and true records it all the same. "
        "Left out, only a finding that loses a cost, counts it twice or overturns an earlier report's is queried.",
    )

    def validate(self, given: dict[str, Any]) -> dict[str, Any]:
        """What a verdict does not use is refused, so that nobody believes that it was applied."""
        used = {"reduced": ("allowed", "percent"), "replaced": ("allowed",), "reclassified": ("changes",)}
        for name in given:
            if name in ("allowed", "percent", "changes") and name not in used.get(given["verdict"], ()):
                raise serializers.ValidationError({str(name): [_("This kind of finding does not take it.")]})
        if given["table"] == FIGURES and (len(given["ids"]) > 1 or "allowed" not in given):
            raise serializers.ValidationError(_("A finding on figures names one figure and its allowed value."))
        return given


def _on_lines(call: Call, audit: models.Audit, version: Version, case: findings.Case) -> models.Finding:
    given = call.body
    ledger, changes = version.ledgers.filter(table=given["table"]).first(), given.get("changes", {})
    if ledger is None:
        raise Refused(_("This methodology has no such table."), field="table")
    chosen = lines.with_references(ledger, given["ids"])
    if unknown := sorted(set(given["ids"]) - set(chosen.values_list("reference", flat=True))):
        raise Refused(_("The table has no such lines: %(ids)s.") % {"ids": ", ".join(unknown[:20])}, field="ids")
    columns = {column.name: column for column in ledger.declared.auditable}
    for name, value in changes.items():
        if name not in columns:
            raise Refused(_("The table has no such column."), field=f"changes.{name}")
        if columns[name].kind is Kind.CHOICE and value not in columns[name].choices(version.frame):
            raise Refused(_("“%(code)s” is not a code of this column.") % {"code": value}, field=f"changes.{name}")
    treatment = findings.Treatment(given.get("allowed"), given.get("percent"), changes)
    return findings.on_lines(actor=call.user, audit=audit, ledger=ledger, chosen=chosen, case=case, treatment=treatment)


@operation(Finding, status=201, body=NewFinding, roles=access.AUDITORS)
def record(call: Call, pk: int) -> dict[str, Any]:
    """Record a finding.

    For the audit's team. The head's own finding is approved at once. Lines that another finding already treats in the
    same respect are passed over; `count` says how many are covered. If all that are left have their finding in a final
    or published report, this one takes its place, given `is_confirmed`.
    """
    user, audit = audit_for(call.request, pk, on_team)
    given, version = call.body, version_of(audit)
    if given["version"] != version.pk:
        message = _("The latest version of this application has the id %(id)s. Check that one.") % {"id": version.pk}
        raise Conflict(message, token=str(version.pk))
    case = findings.Case(**{each.name: given[each.name] for each in fields_of(findings.Case) if each.name in given})
    if given["table"] == FIGURES:
        made = findings.on_figure(actor=user, audit=audit, key=given["ids"][0], allowed=given["allowed"], case=case)
    else:
        made = _on_lines(call, audit, version, case)
    return _one(call, pk, made.number)


@operation(Finding, roles=access.AUDITORS)
def approve(call: Call, pk: int, number: int) -> dict[str, Any]:
    """Approve a finding.

    For the head of the team.
    """
    user, audit = audit_for(call.request, pk, is_head)
    findings.approve(actor=user, audit=audit, numbers=[get_object_or_404(audit.findings, number=number).number])
    return _one(call, pk, number)


@operation(Finding, body=fields.Reason, roles=access.AUDITORS)
def withdraw(call: Call, pk: int, number: int) -> dict[str, Any]:
    """Withdraw a finding.

    For the head of the team, or for its author until it is approved.
    """
    user, audit = audit_for(call.request, pk, on_team)
    findings.withdraw(actor=user, finding=get_object_or_404(audit.findings, number=number), **call.body)
    return _one(call, pk, number)
