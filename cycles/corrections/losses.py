"""Reporting a year's losses against the approved norm (Normative Losses Rule, Art. 2(3) and 7)."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from core import events
from core.access import Refused, require
from core.models import LICENSEE_ROLES, Licensee, User, Visibility
from cycles import record, statements
from cycles.models import LossReport
from cycles.statements import Sourced
from rulebook.interim import loss_report
from rulebook.methodologies import normative_losses
from rulebook.methodology import FIRST_YEAR, Frame

WHOLE_NETWORK = "normative_loss_rate"


def approved(licensee: Licensee, year: int) -> dict[str, Sourced]:
    return record.in_force(licensee, normative_losses.METHODOLOGY.id, date(year, 12, 31))


def network_of(rates: Mapping[str, Sourced]) -> int:
    """0 for distribution and 1 for transmission, the order in which the rulebook declares them."""
    return int(f"{WHOLE_NETWORK}.kv10" in rates)


def frame_for(licensee: Licensee, year: int) -> Frame:
    if year >= timezone.localdate().year:
        raise Refused(_("A year can be reported once it has ended."))
    rates = approved(licensee, year) if year >= FIRST_YEAR else {}
    if WHOLE_NETWORK not in rates:
        raise Refused(_("No normative loss rates are in force in %(year)s.") % {"year": year})
    return Frame(loss_report.REPORTS[network_of(rates)], year, 1)


@transaction.atomic
def report(*, actor: User, year: int, values: Mapping[str, Decimal | None]) -> LossReport:
    licensee = require(actor, *LICENSEE_ROLES).licensee
    assert licensee
    figures = {key: Sourced(value, str(licensee)) for key, value in values.items() if value is not None}
    frame = frame_for(licensee, year)
    figures[loss_report.NORM.name] = approved(licensee, year)[WHOLE_NETWORK]
    statement = statements.make(licensee, frame, figures, Visibility.PARTIES)
    made = LossReport.objects.create(licensee=licensee, year=year, statement=statement)
    events.record(actor, "losses.reported", made, digest=statements.digest_of(statement))
    return made


def latest() -> QuerySet[LossReport]:
    found = LossReport.objects.select_related("statement", "licensee")
    return found.order_by("licensee_id", "year", "-id").distinct("licensee_id", "year")


def awaits_recalculation(found: LossReport) -> bool:
    """Flagged, and the Commission has set no rates since."""
    if not found.results[loss_report.needs_recalculation.key]:
        return False
    acts = record.acts([found.licensee_id], normative_losses.METHODOLOGY.id)
    return not any(act.adopted_at and act.adopted_at > found.statement.created_at for act in acts)
