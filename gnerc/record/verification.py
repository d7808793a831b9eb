"""Checking that the record is what it was when it was made."""

import hashlib
from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal

from audit import effects
from audit.models import Audit
from core import events, files, jobs
from core.models import Event, Licensee, StoredFile, Visibility
from cycles import statements
from cycles.models import Statement
from filings.applications import submission
from filings.models import Hearing, Version
from filings.proceeding import hearings
from filings.visibility import Screen
from gnerc.record import broken_seals
from rulebook.calculation import RULES_VERSION, evaluate
from rulebook.engine.graph import Graph
from rulebook.ledgers.summary import summarise
from rulebook.problems import InvalidInput
from tariffs import act_bridge, courts, determinations, register, rows, runs, voting
from tariffs.models import Ballot, CourtOrder, Run, Tariff, VatRate


def differences() -> Iterator[str]:
    """Each is damage or tampering."""
    logged = set(Event.objects.filter(data__has_key="digest").values_list("data__digest", flat=True))
    yield from events.breaks()
    yield from broken_seals.differences()
    yield from _of_files()
    yield from _of_versions(logged)
    yield from _of_runs(logged)
    yield from _of_acts(logged)
    yield from _of_ballots_and_orders(logged)
    yield from _of_vat()
    yield from _of_minutes()
    yield from _of_reports()
    yield from _of_statements(logged)
    yield from _of_register()


def _of_files() -> Iterator[str]:
    for file in StoredFile.objects.order_by("sha256", "id").distinct("sha256").iterator():
        found = hashlib.sha256()
        try:
            with files.opened(file) as content:
                for chunk in content.chunks():
                    found.update(chunk)
        except OSError:
            yield f"File {file.path} ({file.name}): it is missing or cannot be read."
        else:
            if found.hexdigest() != file.sha256:
                yield f"File {file.path} ({file.name}): its content does not match its hash."


def _of_versions(logged: set[str]) -> Iterator[str]:
    for version in Version.objects.exclude(submitted_at=None).select_related("application__docket").iterator():
        if submission.digest_of(version) != version.digest or version.digest not in logged:
            yield f"Docket {version.application.docket}, version {version.number}: it is not what was submitted."


def _of_runs(logged: set[str]) -> Iterator[str]:
    for run in Run.objects.iterator(20):
        digest = runs.digest_of(run)
        if digest not in logged and not jobs.latest(runs.log, digest=digest):
            yield f"Run {run.pk}: it is not what was calculated."


def _of_acts(logged: set[str]) -> Iterator[str]:
    for act in determinations.published():
        if determinations.digest_of(act) not in logged:
            yield f"{act}: it is not what was adopted."
        if Decimal(act.content.get("vat", act.vat_percent)) != act.vat_percent:
            yield f"{act}: its rate of VAT is not the one that it was adopted with."
        if act.run:
            if act.content.get("bridge") and not act_bridge.balances(act.content["bridge"], act.run):
                yield f"{act}: its bridge does not lead to its figures."
            stored = Graph.from_json(act.run.graph)
            if effects.outcomes(stored) != act.run.outcome_nodes:
                yield f"{act}: its published figures are not those of its graph."
            yield from _of_graph(str(act), stored)


def _of_ballots_and_orders(logged: set[str]) -> Iterator[str]:
    for ballot in Ballot.objects.select_related("determination__docket"):
        if voting.digest_of(ballot) not in logged:
            yield f"Docket {ballot.determination.docket}, ballot {ballot.number}: it is not what was voted."
    for order in CourtOrder.objects.select_related("determination"):
        if courts.digest_of(order) not in logged:
            yield f"{order.determination}: a court's order on it is not what was recorded."


def _of_vat() -> Iterator[str]:
    for rate in VatRate.objects.all():
        history = {event.action: event.data for event in events.history(rate)}
        entered = history.get("vat.entered", {})
        logged = (Decimal(entered.get("percent", -1)), entered.get("first_day"), "vat.withdrawn" in history)
        if logged != (rate.percent, str(rate.first_day), rate.withdrawn_at is not None):
            yield f"The rate of VAT from {rate.first_day}: it is not what was entered."


def _of_minutes() -> Iterator[str]:
    for hearing in Hearing.objects.select_related("docket").iterator():
        last = hearings.minutes_of(hearing).last()
        if hearing.minutes != (last.text if last else ""):
            yield f"Docket {hearing.docket}, hearing {hearing.pk}: its minutes are not those last entered."


def _of_reports() -> Iterator[str]:
    """A report is sealed once it is published. Until then its text changes each time that it is sent."""
    for audit in Audit.objects.exclude(issued_on=None).iterator():
        last = events.history(audit).filter(data__has_key="text").last()
        if last and last.data["text"] != events.digest(audit.issued_parts):
            yield f"Audit {audit.pk}: the text of its report is not what was sent."


def _of_statements(logged: set[str]) -> Iterator[str]:
    """The published calculations outside dockets: annual reports, monthly tariffs and their like."""
    for statement in Statement.objects.filter(visibility=Visibility.PUBLIC).iterator(20):
        if statements.digest_of(statement) not in logged:
            yield f"Statement {statement.pk}: it is not what was published."
        yield from _of_graph(f"Statement {statement.pk}", statement.graph)


def _of_graph(name: str, stored: Graph) -> Iterator[str]:
    try:
        again = stored.evaluated()
    except InvalidInput as error:
        yield f"{name}: its graph cannot be evaluated. {error}"
        return
    for node in stored.nodes.values():
        if node.value != (value := again.nodes[node.key].value):
            yield f"{name}: {node.key} is stored as {node.value}, but its formula gives {value}."


def _of_register() -> Iterator[str]:
    def line(each: Tariff) -> str:
        days = each.validity.lower, each.last_day
        return events.digest([each.determination_id, each.key, each.figure, each.parts or [], *days])

    for licensee in Licensee.objects.all():
        if sorted(map(line, licensee.tariffs.all())) != sorted(map(line, register.laid_out(licensee))):
            yield f"The register of {licensee}: it does not follow from the adopted acts."


def under_todays_rules() -> Iterator[str]:
    """Where the filed lines and the findings would now give another result. That is no damage: the rules changed."""
    for act in determinations.published():
        if run := act.run:
            head = f"{act} (rules {run.rules_version}, now {RULES_VERSION})"
            try:
                today = _calculated_again(run).results
            except InvalidInput as error:
                yield f"{head}: it cannot be calculated. {error}"
                continue
            for key, value in Graph.from_json(run.graph).results.items():
                if today.get(key) != value:
                    yield f"{head}: {key} was {value} and would be {today.get(key, 'absent')}."


def _calculated_again(run: Run) -> Graph:
    inputs = runs.inputs_of(run.pk)
    summaries = {
        ledger.table: summarise(inputs.frame, ledger.table, list(rows.all_rows(run, ledger, Screen())))
        for ledger in run.version.ledgers.all()
    }
    return evaluate(replace(inputs, summaries={**inputs.summaries, **summaries}))
