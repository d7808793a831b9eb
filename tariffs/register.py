"""The tariff register: which figure applies to which licensee on which day."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date, timedelta
from decimal import Decimal

from django.conf import settings
from django.db.backends.postgresql.psycopg_any import DateRange, NumericRange
from django.db.models import Q, QuerySet

from core import events
from core.models import Licensee
from rulebook.engine.graph import Node
from rulebook.engine.units import TETRI_PER_KWH
from rulebook.figures import key_of
from rulebook.law.texts import LITHUANIA
from rulebook.methodologies import FOLLOW_UPS
from rulebook.methodologies.adjustments import MID_PERIOD
from rulebook.methodologies.merger import MERGERS
from rulebook.text import plain, rounded
from tariffs.models import Determination, Merger, Tariff

HOUSEHOLD = "end_user_tariff.lv"
TYPICAL_KWH = 150
ON_EVERY_KWH = ("transmission", "dispatch", "market-operator")
_ADJUSTS = {"fuel-adjustment": "guaranteed-capacity"}
_DAY = timedelta(days=1)


@dataclass(frozen=True)
class _Span:
    act: Determination
    activity: str
    key: str
    figure: dict[str, object]
    start: date
    stop: date
    """The first day after."""


def activity_of(methodology_id: str) -> str:
    """The same for every edition, so that a new edition's tariff replaces an old one's."""
    if methodology_id in FOLLOW_UPS:
        methodology_id = FOLLOW_UPS[methodology_id].adjusts
    name = methodology_id.partition("-")[2].removeprefix("draft-")
    return _ADJUSTS.get(name, name)


def _spans(act: Determination) -> Iterator[_Span]:
    if act.run is None or act.valid_from is None or act.valid_until is None:
        return
    for node in act.run.published:
        start, stop = act.valid_from, act.valid_until + _DAY
        if node.year:
            start, stop = max(start, date(node.year, 1, 1)), min(stop, date(node.year + 1, 1, 1))
        if start < stop:
            key = node.key.removesuffix(f".{node.year}")
            yield _Span(act, activity_of(act.docket.application.methodology_id), key, node.to_json(), start, stop)


def laid_out(licensee: Licensee) -> list[Tariff]:
    """Replay the licensee's acts in order. A later act cuts short what it overlaps; an erratum stands in its act's place."""
    acts = Determination.objects.filter(docket__application__licensee=licensee, corrects=None).exclude(adopted_at=None)
    spans: list[_Span] = []
    for act in map(standing, acts.select_related("docket__application", "run").defer("run__graph", "run__inputs")):
        methodology = act.docket.application.methodology
        is_partial = methodology.is_short or methodology in MID_PERIOD.values() or methodology.texts[0] is LITHUANIA
        for new in list(_spans(act)):
            kept = []
            for old in spans:
                if old.act != act and old.activity == new.activity and (old.key == new.key or not is_partial):
                    pieces = (replace(old, stop=min(old.stop, new.start)), replace(old, start=max(old.start, new.stop)))
                    kept += [piece for piece in pieces if piece.start < piece.stop]
                else:
                    kept.append(old)
            spans = [*kept, new]
    for activity, day in _merged_away(licensee):
        spans = [replace(span, stop=min(span.stop, day)) if span.activity == activity else span for span in spans]
    return [_tariff(licensee, span) for span in spans if span.start < span.stop]


def _merged_away(licensee: Licensee) -> Iterator[tuple[str, date]]:
    """A licensee's tariffs end when its successor's consolidated tariff begins."""
    for merger in Merger.objects.filter(predecessor=licensee).exclude(successor=licensee):
        acts = Determination.objects.exclude(adopted_at=None).filter(
            corrects=None,
            docket__application__licensee=merger.successor_id,
            docket__application__methodology_id=MERGERS[merger.methodology_id].id,
            docket__application__year=merger.year - 1,
        )
        yield from (
            (activity_of(merger.methodology_id), act.valid_from) for act in map(standing, acts) if act.valid_from
        )


def affected_by(licensee: Licensee) -> list[Licensee]:
    """Those whose part of the register an act for this licensee can change."""
    merged = Merger.objects.filter(successor=licensee).values("predecessor")
    return list(Licensee.objects.filter(Q(pk=licensee.pk) | Q(pk__in=merged)).order_by("pk"))


def standing(act: Determination) -> Determination:
    """The act, or the last erratum to it."""
    erratum = Determination.objects.filter(corrects=act).exclude(adopted_at=None).first()
    return standing(erratum) if erratum else act


def _tariff(licensee: Licensee, span: _Span) -> Tariff:
    series = int(events.digest(key_of(licensee.pk, span.activity, span.key))[:15], 16)
    return Tariff(
        licensee=licensee,
        determination=span.act,
        activity=span.activity,
        key=span.key,
        figure=span.figure,
        series=NumericRange(series, series + 1),
        validity=DateRange(span.start, span.stop),
    )


def rebuild(licensee: Licensee) -> None:
    """The caller holds the lock on the licensee's register."""
    licensee.tariffs.all().delete()
    Tariff.objects.bulk_create(laid_out(licensee))


def entries() -> QuerySet[Tariff]:
    found = Tariff.objects.select_related("licensee", "determination__docket__application")
    return found.defer(
        "determination__content",
        "determination__reasoning",
        "determination__reasoning_ka",
        "determination__docket__search",
    )


def in_force(day: date) -> QuerySet[Tariff]:
    return entries().filter(validity__contains=day)


def _gross(net: Decimal) -> Decimal:
    return net * (1 + Decimal(settings.VAT_PERCENT) / 100)


def with_vat(node: Node) -> Decimal | None:
    """For a tariff in tetri. It is published unrounded."""
    return Decimal(plain(_gross(node.value))) if node.value is not None and node.unit == TETRI_PER_KWH else None


@dataclass(frozen=True)
class Bill:
    kwh: Decimal
    tariff: Decimal

    @property
    def net(self) -> Decimal:
        return rounded(self.kwh * self.tariff / 100, 2)

    @property
    def gross(self) -> Decimal:
        return rounded(_gross(self.kwh * self.tariff) / 100, 2)
