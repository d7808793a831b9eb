"""A market participant's fees for a year, at the operator's tariffs in the register."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from core.access import Refused
from core.models import Licensee
from cycles import record
from cycles.statements import Sourced
from rulebook.interim.participant_fees import FEES
from rulebook.methodologies import draft_market_operator
from rulebook.methodology import Frame
from tariffs.models import Tariff

_ENTRY = "tariff.entry"


def operators() -> QuerySet[Licensee]:
    return Licensee.objects.filter(
        pk__in=Tariff.objects.filter(activity="market-operator", key=_ENTRY).values("licensee")
    )


def frame_for(year: int) -> Frame:
    return Frame(FEES, year, 1)


def figures(operator: Licensee, year: int, values: Mapping[str, Decimal | None]) -> dict[str, Sourced]:
    tariffs = record.in_force(operator, draft_market_operator.METHODOLOGY.id, date(year, 12, 31))
    if _ENTRY not in tariffs:
        raise Refused(_("The operator has no tariffs under the draft methodology in that year."), field="year")
    return {key: Sourced(value, _("As you entered it")) for key, value in values.items() if value is not None} | tariffs
