"""The Commission's parameters, and the methodologies that this installation offers."""

from collections.abc import Mapping, Sequence
from decimal import Decimal

from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from core import events, locks
from core.access import Refused, require
from core.models import Licensee, Role, User
from filings.applications.inputs import recalculate
from filings.models import Docket, ParameterSet
from filings.models.proceedings import CLOSED_STAGES
from rulebook.engine.graph import out_of_bounds
from rulebook.figures import Slot, key_of
from rulebook.methodologies import METHODOLOGIES
from rulebook.methodology import Frame, Methodology

EDITORS = (Role.CASE_OFFICER, Role.COMMISSIONER)


def offered() -> list[Methodology]:
    if unknown := set(settings.OFFERED_METHODOLOGIES) - METHODOLOGIES.keys():
        raise ImproperlyConfigured(f"GNERC_METHODOLOGIES names unknown methodologies: {', '.join(sorted(unknown))}")
    return [METHODOLOGIES[each] for each in settings.OFFERED_METHODOLOGIES or METHODOLOGIES]


def slots(methodology: Methodology) -> dict[str, Slot]:
    """What the Commission sets for a methodology, by its key without the year."""
    frame = Frame(methodology, timezone.localdate().year, methodology.period[1])
    own = (slot for slot in frame.slots.values() if slot.figure.set_by_commission)
    return {key_of(s.figure.name, s.place): Slot(s.figure, s.place, None, s.place_label) for s in own}


def current() -> QuerySet[ParameterSet]:
    return ParameterSet.objects.filter(replaced_at=None).select_related("licensee")


@transaction.atomic
def enter(
    *,
    actor: User,
    methodologies: Sequence[Methodology],
    first_year: int,
    last_year: int,
    values: Mapping[str, Decimal],
    decision: str,
    licensee: Licensee | None = None,
    replaces: ParameterSet | None = None,
) -> ParameterSet:
    require(actor, *EDITORS)
    locks.hold("parameters")
    _check(methodologies, first_year, last_year, values)
    if replaces and not current().filter(pk=replaces.pk).update(replaced_at=timezone.now()):
        raise Refused(_("Someone else has just replaced these parameters. Open the new ones and correct those."))
    ids = [methodology.id for methodology in methodologies]
    for other in current().filter(licensee=licensee, first_year__lte=last_year, last_year__gte=first_year):
        if set(other.methodology_ids) & set(ids) and other.values.keys() & values.keys():
            message = _(
                "“%(decision)s” already sets some of these rates for %(first)s–%(last)s. Correct that entry instead."
            )
            raise Refused(message % {"decision": other.decision, "first": other.first_year, "last": other.last_year})
    entered = ParameterSet.objects.create(
        methodology_ids=ids,
        licensee=licensee,
        first_year=first_year,
        last_year=last_year,
        values={key: f"{value:f}" for key, value in values.items()},
        decision=decision,
    )
    affected = Q(application__methodology_id__in=[*ids, *(replaces.methodology_ids if replaces else ())])
    for docket in Docket.objects.filter(affected).exclude(stage__in=CLOSED_STAGES).exclude(version=None):
        recalculate(docket)
    events.record(actor, "parameters.entered", entered, values=entered.values, replaces=replaces and replaces.pk)
    return entered


def _check(
    methodologies: Sequence[Methodology], first_year: int, last_year: int, values: Mapping[str, Decimal]
) -> None:
    if first_year > last_year:
        raise Refused(_("The last year cannot be before the first."), field="last_year")
    if not values:
        raise Refused(_("Enter at least one rate."))
    for slots_of_one in map(slots, methodologies):
        for key, value in values.items():
            if key in slots_of_one and (problem := out_of_bounds(slots_of_one[key].node(value), value)):
                raise Refused(f"{problem.message} {problem.remedy}", field=key)
