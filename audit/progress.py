"""How much of a filing's money the audit has reviewed."""

from dataclasses import dataclass
from decimal import Decimal

from django.core.cache import cache
from django.db.models import Count, Max, Q, QuerySet, Sum
from django.db.models.functions import Abs

from audit.models import Finding
from audit.suggestions import has_finding
from filings.models import Ledger, Line, Version


@dataclass(frozen=True)
class Progress:
    ledger: Ledger
    reviewed: Decimal
    whole: Decimal
    """Credits count by their size, so that they cannot hide the debits beside them."""

    @property
    def percent(self) -> Decimal:
        return 100 * self.reviewed / self.whole if self.whole else Decimal(0)


def of_ledger(ledger: Ledger) -> Progress:
    """A submitted ledger never changes, and findings are only added or withdrawn, so their counts date the answer."""
    state = Finding.objects.filter(audit__docket__application=ledger.version.application_id).aggregate(
        last=Max("pk"), made=Count("*"), withdrawn=Count("pk", filter=Q(state=Finding.State.WITHDRAWN))
    )
    name = f"{ledger.version.digest}:{ledger.pk}"

    def size(lines: QuerySet[Line]) -> Decimal:
        return lines.aggregate(size=Sum(Abs("amount")))["size"] or Decimal(0)

    reviewed = cache.get_or_set(
        f"reviewed:{name}:{':'.join(map(str, state.values()))}",
        lambda: size(ledger.lines.filter(has_finding(ledger))),
        None,
    )
    whole = cache.get_or_set(f"size:{name}", lambda: size(ledger.lines.all()), None)
    return Progress(ledger, reviewed or Decimal(0), whole or Decimal(0))


def of_version(version: Version) -> list[Progress]:
    return [of_ledger(ledger) for ledger in version.ledgers.defer("sums").order_by("id")]
