"""From a stored version to what the rulebook calculates on."""

from decimal import Decimal

from django.db.models import F, Q

from core import jobs
from filings.models import Application, Docket, ParameterSet, Version
from rulebook.calculation import Inputs
from rulebook.ledgers.summary import Summary
from rulebook.rules import recovery
from rulebook.rules.recovery import YEARS_BACK
from rulebook.worksheet import Given, Worksheet

RECALCULATE = "tariffs.runs.recalculate"
# What the record of determinations and reports knows lies in a package above this one.
TAKE_FROM_RECORD = "cycles.corrections.handover.take_at_start"
COPY_REGISTER = "cycles.assets.asset_register.copy"
ASSET_PROBLEMS = "cycles.assets.continuity.problems"
AGAINST_HISTORY = "against_history"
"""The code of those problems."""
RECORD_PROBLEMS = "cycles.corrections.agreement.problems"


def parameter_sets(application: Application) -> list[ParameterSet]:
    """Those for this licensee alone come first."""
    methodology_id = application.methodology.adjusts or application.methodology_id
    sets = ParameterSet.objects.filter(replaced_at=None, methodology_ids__contains=[methodology_id])
    sets = sets.filter(
        first_year__lte=application.year + application.period_years, last_year__gte=application.year - YEARS_BACK
    )
    own = sets.filter(Q(licensee=None) | Q(licensee=application.licensee_id))
    return list(own.order_by(F("licensee").asc(nulls_last=True), "id"))


def filed_inputs(version: Version, parameters: list[ParameterSet] | None = None) -> Inputs:
    frame = version.frame
    summaries = {ledger.table: ledger.summary for ledger in version.ledgers.only("version", "table", "sums")}
    return Inputs(
        frame,
        {key: Given(value) for key, value in version.values.items()},
        {table: summaries.get(table, Summary()) for table in frame.methodology.tables},
        [each.dated() for each in (parameter_sets(version.application) if parameters is None else parameters)],
    )


def parameters_of(version: Version) -> dict[str, Decimal]:
    """The Commission's rates that apply to a version, by key."""
    frame = version.frame
    sheet = Worksheet(frame, {}, {}, [each.dated() for each in parameter_sets(version.application)])
    slots = (*frame.slots.values(), *recovery.earlier_rates(frame, version.figures))
    found = ((slot.key, sheet.given(slot)) for slot in slots if slot.figure.set_by_commission)
    return {key: given.value for key, given in found if given and given.origin == "parameter"}


def last_filing(version: Version) -> Version | None:
    of = version.application
    earlier = Version.objects.filter(
        application__licensee=of.licensee_id, application__methodology_id=of.methodology_id
    )
    submitted = earlier.exclude(application=of).exclude(submitted_at=None).select_related("application")
    if version.submitted_at:
        submitted = submitted.filter(submitted_at__lt=version.submitted_at)
    return submitted.order_by("submitted_at").last()


def recalculate(docket: Docket) -> None:
    """Have a worker bring the docket's runs up to date."""
    jobs.enqueue(RECALCULATE, docket_id=docket.pk)
