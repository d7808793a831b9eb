"""Posting the account's entries: what they must come to, less what they come to already."""

from collections.abc import Collection, Iterable, Iterator
from decimal import Decimal

from django.db import transaction
from django.db.models import QuerySet

from core import events, locks
from core.models import Licensee
from cycles import record
from cycles.corrections import balance
from cycles.corrections.balance import Line, Recovery
from cycles.models import AccountEntry, Report
from filings.models import Application
from rulebook.engine.graph import Graph
from rulebook.engine.rule import Rule
from rulebook.interim import amounts, annual_report, waivers
from rulebook.interim.amounts import Amount
from rulebook.methodologies import METHODOLOGIES
from rulebook.rules import recovery
from rulebook.text import rounded
from tariffs import register, runs
from tariffs.models import Determination

Kind, Occasion = AccountEntry.Kind, AccountEntry.Occasion
_ALIKE = ("licensee_id", "year", "account", "unit", "kind", "report_id", "act_id", "tariff_year")
"""Entries that agree in these are parts of one figure."""


def posted(licensees: Collection[int], methodology_id: str) -> QuerySet[AccountEntry]:
    return AccountEntry.objects.filter(licensee__in=licensees, methodology_id=methodology_id)


def _entry(source: Report | Determination, of: Amount, kind: str, value: Decimal, article: str) -> AccountEntry:
    entry = AccountEntry(year=of.year, account=of.account.topic.name, unit=of.unit, kind=kind, amount=value)
    entry.article, entry.tariff_year = article, of.tariff_year or None
    if isinstance(source, Report):
        entry.licensee_id, entry.report = source.licensee_id, source
    else:
        entry.licensee_id, entry.act = source.docket.application.licensee_id, source
    return entry


def _article(rule: Rule, methodology_id: str) -> str:
    return str(rule.source_in(METHODOLOGIES[methodology_id].texts))


def _graph(act: Determination) -> Graph:
    return runs.graph_of(record.run_of(act).pk)


def _found(source: Report | Determination, graph: Graph, amount: Amount, methodology_id: str) -> Iterator[AccountEntry]:
    waived = {}
    if amount.is_worked_out:
        waived[Kind.UNREASONABLE] = waivers.unreasonable(graph, amount)
        waived[Kind.OWN_FAULT] = waivers.own_fault(graph, amount)
    article = graph.nodes[amount.node].source if amount.rule else _article(recovery.brought_forward, methodology_id)
    yield _entry(source, amount, Kind.FOUND, amount.value + sum(each.value for each in waived.values()), article)
    yield from (_entry(source, amount, kind, each.value, each.article) for kind, each in waived.items())


def _recovered(line: Line, methodology_id: str) -> Iterator[AccountEntry]:
    def article(each: Recovery) -> str:
        is_adjustment = each.act.docket.application.methodology_id != methodology_id
        return _graph(each.act).nodes[each.amount.node].source if is_adjustment else of_tariff

    of_tariff, of_rest = (
        _article(rule, methodology_id) for rule in (recovery.brought_forward, recovery.left_to_recover)
    )
    for each in line.placed:
        yield _entry(each.act, each.amount, Kind.PLACED, each.amount.value, article(each))
        yield _entry(each.act, each.amount, Kind.CARRIED, each.amount.value, of_rest)
    for each in line.recoveries:
        interest = amounts.time_value(record.frame_of(each.act), _graph(each.act), each.amount)
        yield _entry(each.act, each.amount, Kind.COLLECTED, each.amount.value, article(each))
        yield _entry(each.act, each.amount, Kind.TIME_VALUE, interest, article(each))
        yield _entry(each.act, each.amount, Kind.CARRIED, -each.amount.value, of_rest)


def _sums(entries: Iterable[AccountEntry]) -> dict[tuple[object, ...], AccountEntry]:
    """One new entry for each figure."""
    found: dict[tuple[object, ...], AccountEntry] = {}
    for each in entries:
        alike = {name: getattr(each, name) for name in _ALIKE}
        empty = AccountEntry(**alike, article=each.article, amount=Decimal(0))
        found.setdefault(tuple(alike.values()), empty).amount += each.amount
    for each in found.values():
        each.amount = rounded(each.amount, 2)
    return found


def due(line: Line, methodology_id: str) -> list[AccountEntry]:
    """What a line's entries must come to. They are not saved."""
    entries: list[AccountEntry] = []
    for report, amount in line.findings:
        assert report.checked
        entries += _found(report, report.checked.graph, amount, methodology_id)
    for claim in line.claims:
        entries += _found(claim.act, _graph(claim.act), claim.amount, methodology_id)
    entries += _recovered(line, methodology_id)
    return sorted(_sums(entries).values(), key=lambda each: Kind.values.index(each.kind))


def post(licensee_id: int, methodology_id: str, occasion: str) -> int:
    """Add the entries that are lacking, and say how many. They are sealed, so the caller then records an event."""
    locks.hold("accounts")
    wanted = _sums(each for line in balance.lines(licensee_id, methodology_id) for each in due(line, methodology_id))
    held = _sums(posted(record.family(licensee_id, methodology_id), methodology_id))
    for key, each in held.items():
        each.amount = -each.amount
        if key in wanted:
            each.amount += wanted.pop(key).amount
    new = [each for each in (*held.values(), *wanted.values()) if each.amount]
    for each in new:
        each.methodology_id, each.occasion = methodology_id, occasion
        each.save()
    return len(new)


def post_for(application: Application, occasion: str) -> None:
    """After an act or a court's order has changed the register. An act of any edition can cut another's short."""
    activity = register.activity_of(application.methodology_id)
    for methodology_id in annual_report.REPORTS:
        if register.activity_of(methodology_id) == activity:
            post(application.licensee_id, methodology_id, occasion)


def post_earlier_record() -> None:
    """On an upgrade. It changes no act and no report, and adds nothing the second time."""
    of_acts = Determination.objects.exclude(adopted_at=None).values_list(
        "docket__application__licensee", "docket__application__methodology_id"
    )
    of_reports = Report.objects.filter(state=Report.State.ACCEPTED).values_list("licensee", "methodology_id")
    for licensee_id, methodology_id in sorted({*of_acts, *of_reports}):
        with transaction.atomic():
            if methodology_id in annual_report.REPORTS and (
                count := post(licensee_id, methodology_id, Occasion.UPGRADE)
            ):
                events.record(None, "account.posted", Licensee.objects.get(pk=licensee_id), entries=count)
