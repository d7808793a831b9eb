"""Where to look first. A suggestion says why and what is at stake; it is never applied unasked."""

import random
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from statistics import median
from typing import Any

from django.db.models import Count, Exists, Min, OuterRef, QuerySet, Sum
from django.utils.translation import gettext as _

from audit.findings import live_subjects
from core.languages import number
from core.models import User
from filings.applications import lines
from filings.applications.browsing import category_label, sum_by
from filings.applications.inputs import last_filing
from filings.models import Docket, Ledger, Line, Stage, Version
from filings.visibility import public_screen, sees_secrets
from rulebook.law.cost_items import ITEMS, PURCHASE, VARIOUS
from rulebook.law.grounds import ground_label
from rulebook.ledgers.layouts import layout
from rulebook.ledgers.tables import ASSETS, COSTS, IN_SERVICE

MOST = 100
OUTLIER = Decimal("1.5")
LARGE_VARIOUS = Decimal("0.05")
LONG_UNFINISHED_YEARS = 3

# Word stems for the list of Art. 11(1), in English and in model-translated Georgian.
STEMS = {
    "11.1.a": "bad debt|doubtful debt|uncollect|უიმედო|საეჭვო მოთხოვნ",
    "11.1.b": "fines?( |,|$)|penalt|ჯარიმ|საურავ|პირგასამტეხლ",
    "11.1.c": "court|litigation|lawsuit|legal dispute|arbitration|სასამართლო|არბიტრაჟ",
    "11.1.d": "vat on .*loss|ზენორმატიულ",
    "11.1.e": "banquet|entertainment|vip( |$)|alcohol|wine( |s|,|$)|ბანკეტ|ალკოჰოლ|ღვინ|გასართობ",
    "11.1.f": "bodyguard|personal security|პირადი დაცვ",
    "11.1.g": "liability insurance|business risk|injuries and damages|პასუხისმგებლობის დაზღვევ",
    "11.1.h": "membership|association dues|საწევრო",
    "11.1.i": "charit|donation|sponsor|ქველმოქმედ|საქველმოქმედო|სპონსორ|შემოწირ",
    "11.1.j": "advertis|marketing|promotion|რეკლამ|სარეკლამო|მარკეტინგ",
    "11.1.k": "assets? writ(e|ten).off|writ(e|ten).off (of )?(fixed )?asset|ძირითადი საშუალებების ჩამოწერ",
    "11.1.l": "shortage|stocktak|shortfall in inventory|დანაკლის",
    "11.1.m": "bond issu|issu.* bonds|ობლიგაცი",
    "11.1.n": "tax on unregulated|არარეგულირებულ",
    "11.1.p": "vacan|ვაკანტ|ვაკანსი",
}


@dataclass(frozen=True)
class Suggestion:
    at_stake: Decimal
    subject: str
    why: str
    table: str
    query: Mapping[str, Any]
    """The workbench filter that shows its lines."""
    line: int | None = None
    ground: str = ""


def has_finding(ledger: Ledger) -> Exists:
    return Exists(live_subjects(ledger.version, ledger.table).filter(reference=OuterRef("reference")))


def unreviewed(ledger: Ledger) -> QuerySet[Line]:
    return ledger.lines.exclude(has_finding(ledger))


def comparable_filing(reader: User, version: Version) -> Version | None:
    """The licensee's last filing, unless it is closed to this reader, as it is to an outside auditor."""
    earlier = last_filing(version)
    return earlier if earlier and sees_secrets(reader, earlier.application) else None


def for_version(reader: User, version: Version) -> list[Suggestion]:
    ledgers = {ledger.table: ledger for ledger in version.ledgers.all()}
    if COSTS not in ledgers:
        return []
    costs = ledgers[COSTS]
    found = [
        *_listed_words(costs),
        *_duplicates(costs),
        *_various(costs),
        *_against_earlier(costs, comparable_filing(reader, version)),
        *_against_others(costs),
        *_assets(ledgers[ASSETS]),
    ]
    return sorted(found, key=lambda suggestion: -suggestion.at_stake)[:MOST]


def _of_line(ledger: Ledger, line: Line, why: str, ground: str = "", at_stake: Decimal | None = None) -> Suggestion:
    subject = f"{line.reference} {line.caption}"
    return Suggestion(
        line.amount if at_stake is None else at_stake,
        subject,
        why,
        ledger.table,
        {"text": line.reference},
        line.number,
        ground,
    )


def _listed_words(costs: Ledger) -> Iterator[Suggestion]:
    patterns = {ground: f"(^|[ ,.;:(/-])({stems})" for ground, stems in STEMS.items()}
    matching = unreviewed(costs).filter(caption__iregex=f"(^|[ ,.;:(/-])({'|'.join(STEMS.values())})")
    for line in matching.order_by("-amount")[:MOST]:
        for ground in [
            ground for ground, pattern in patterns.items() if re.search(pattern, line.caption, re.IGNORECASE)
        ][:1]:
            yield _of_line(
                costs,
                line,
                _("The description matches the list of unreasonable costs: %(ground)s.")
                % {"ground": ground_label(ground)},
                ground,
            )


def _duplicates(costs: Ledger) -> Iterator[Suggestion]:
    alike = (
        unreviewed(costs).exclude(caption="").filter(amount__gt=0).values("amount", "year", "category", "unit", "words")
    )
    for each in (
        alike.annotate(count=Count("*"), total=Sum("amount"), shown=Min("caption"))
        .filter(count__gt=1)
        .order_by("-total")[:MOST]
    ):
        why = _("%(count)s lines have the same description, item, year and amount.") % each
        yield Suggestion(
            each["total"] - each["amount"],
            each["shown"],
            why,
            COSTS,
            {"text": each["shown"][:200], "category": each["category"], "year": each["year"]},
        )


def base_year_costs(costs: Ledger) -> dict[str, Decimal]:
    year = costs.version.frame.base_year
    own = (
        f
        for f in costs.facets
        if f["year"] == year and f["activity"] != "other" and ITEMS[f["category"]].nature != PURCHASE
    )
    return sum_by(own, "category")


def _of_item(costs: Ledger, item: str, at_stake: Decimal, why: str) -> Suggestion:
    frame = costs.version.frame
    return Suggestion(
        at_stake, category_label(frame, costs, item), why, COSTS, {"category": item, "year": frame.base_year}
    )


def _various(costs: Ledger) -> Iterator[Suggestion]:
    by_item = base_year_costs(costs)
    various, everything = by_item.get(VARIOUS, Decimal(0)), sum(by_item.values())
    if everything > 0 and various > everything * LARGE_VARIOUS:
        yield _of_item(
            costs,
            VARIOUS,
            various,
            _("“Various” is %(share)s%% of operating costs.") % {"share": number(100 * various / everything, 1)},
        )


def _against_earlier(costs: Ledger, earlier: Version | None) -> Iterator[Suggestion]:
    before = base_year_costs(earlier.ledgers.get(table=COSTS)) if earlier else {}
    for item, amount in base_year_costs(costs).items():
        if earlier and before.get(item, 0) > 0 and amount > before[item] * OUTLIER:
            values = {"amount": number(before[item], 0), "year": earlier.frame.base_year}
            yield _of_item(costs, item, amount - before[item], _("It was %(amount)s GEL in %(year)s.") % values)


def size_of(version: Version) -> dict[str, Decimal]:
    """Consumers, and the first tariff year's energy."""
    values, first = version.values, version.frame.years[0]
    return {
        "consumers": sum((value for key, value in values.items() if key.startswith("consumers.")), Decimal(0)),
        "energy": sum(
            (value for key, value in values.items() if key.startswith("energy.") and key.endswith(f".{first}")),
            Decimal(0),
        ),
    }


def _against_others(costs: Ledger) -> Iterator[Suggestion]:
    """Against the median of other licensees' latest public filings, without their withheld tables."""
    of = costs.version.application
    others = Docket.objects.filter(application__methodology_id=of.methodology_id).exclude(
        application__licensee=of.licensee_id
    )
    latest = (
        others.exclude(accepted_on=None)
        .exclude(stage=Stage.WITHDRAWN)
        .order_by("application__licensee_id", "-id")
        .distinct("application__licensee_id")
    )
    peers = [(size_of(each.version), base_year_costs(each)) for each in public_cost_ledgers(latest)]
    size = size_of(costs.version)
    for item, amount in base_year_costs(costs).items():
        for measure, label in (("consumers", _("per customer")), ("energy", _("per kWh"))):
            rates = [
                by_item[item] / their[measure]
                for their, by_item in peers
                if their[measure] and by_item.get(item, 0) > 0
            ]
            usual = median(rates) * size[measure] if rates else 0
            if usual and amount > usual * OUTLIER:
                why = _("It is %(times)s times the median of other licensees %(measure)s.") % {
                    "times": number(amount / usual, 1),
                    "measure": label,
                }
                yield _of_item(costs, item, amount - usual, why)


def public_cost_ledgers(dockets: QuerySet[Docket]) -> Iterator[Ledger]:
    """Each with the facets of its public lines only."""
    for ledger in Ledger.objects.filter(
        table=COSTS, version__in=list(dockets.values_list("version", flat=True))
    ).select_related("version__application"):
        ledger.facets = public_screen(ledger.version).facets(ledger)
        yield ledger


def _assets(assets: Ledger) -> Iterator[Suggestion]:
    frame = assets.version.frame
    stalled = unreviewed(assets).filter(cells__status="unfinished", year__lte=frame.base_year - LONG_UNFINISHED_YEARS)
    for line in stalled.order_by("-amount")[:MOST]:
        yield _of_line(assets, line, _("It has been unfinished since %(year)s.") % {"year": line.year})
    largest = list(unreviewed(assets).order_by("-amount")[: 50 * MOST])
    rows = [lines.row_of(line, ASSETS) for line in largest]
    left = layout(frame, ASSETS).columns(rows)[f"left.{frame.base_year}"]
    for line, row, share in zip(largest, rows, left, strict=True):
        if share < Decimal("1e-20") and row.get("status", IN_SERVICE) == IN_SERVICE and "retired" not in row:
            yield _of_line(
                assets, line, _("It is fully depreciated, yet its cost still steers the allocation. Is it in use?")
            )


def sample(ledger: Ledger, size: int, seed: int) -> list[int]:
    """Row numbers drawn by monetary unit: every lari has the same chance, and the same seed draws the same lines."""
    amounts = list(ledger.lines.exclude(amount=0).order_by("number").values_list("number", "amount"))
    if size >= len(amounts):
        return [number for number, _amount in amounts]
    interval = sum(abs(amount) for _number, amount in amounts) / Decimal(size)
    point, running, drawn = interval * Decimal(random.Random(seed).random()), Decimal(0), []
    for row, amount in amounts:
        running += abs(amount)
        if running > point:
            drawn.append(row)
            point += interval * ((running - point) // interval + 1)
    return drawn
