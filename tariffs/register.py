"""The tariff register: which figure applies to which licensee on which day."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from decimal import Decimal

from django.db.backends.postgresql.psycopg_any import DateRange, NumericRange
from django.db.models import DateField, Exists, Func, OuterRef, Q, QuerySet, Subquery

from core import events, locks
from core.models import Licensee
from rulebook.engine.graph import Node
from rulebook.engine.units import TETRI_PER_KWH
from rulebook.figures import key_of
from rulebook.methodologies import FOLLOW_UPS
from rulebook.methodologies.merger import MERGERS
from rulebook.text import plain, rounded
from tariffs import end_user, replacing, vat
from tariffs.models import CourtOrder, Determination, Merger, Tariff, TariffPart, vat_setting
from tariffs.spans import Days, Span, cut, without

HOUSEHOLD = "end_user_tariff.lv"
TYPICAL_KWH = 150
ON_EVERY_KWH = ("transmission", "dispatch", "market-operator")
_ADJUSTS = {"fuel-adjustment": "guaranteed-capacity"}
_DAY = timedelta(days=1)


def activity_of(methodology_id: str) -> str:
    """The same for every edition, so that a new edition's tariff replaces an old one's."""
    if methodology_id in FOLLOW_UPS:
        methodology_id = FOLLOW_UPS[methodology_id].adjusts
    name = methodology_id.partition("-")[2].removeprefix("draft-")
    return _ADJUSTS.get(name, name)


def _spans(act: Determination) -> Iterator[Span]:
    if act.run is None or act.valid_from is None or act.valid_until is None:
        return
    for node in act.run.published:
        start, stop = act.valid_from, act.valid_until + _DAY
        if node.year:
            start, stop = max(start, date(node.year, 1, 1)), min(stop, date(node.year + 1, 1, 1))
        if start < stop:
            key = node.key.removesuffix(f".{node.year}")
            yield Span(act, activity_of(act.docket.application.methodology_id), key, node, start, stop)


def _stays(orders: Iterable[CourtOrder]) -> list[tuple[CourtOrder, Days]]:
    """The days on which each of a court's orders keeps the act from applying."""
    found: list[tuple[CourtOrder, Days]] = []
    for order in orders:
        if order.kind == CourtOrder.Kind.LIFTED and found:
            suspension = found.pop()[0]
            found.append((suspension, (suspension.effective_on, order.effective_on)))
        else:
            found.append((order, (order.effective_on, date.max)))
    return found


def _replaces(act: Determination, keys: Collection[str], old: Span) -> bool:
    """Whether the act, in setting these keys, takes the place of an earlier figure."""
    if act.run is None or old.act == act or old.activity != activity_of(act.docket.application.methodology_id):
        return False
    return old.key in keys or replacing.ends(act.run.version.frame, old.unit)


def _continued(spans: list[Span], act: Determination, days: Days) -> list[Span]:
    """The tariffs that gave way to the act when it began, over those of these days that are its and have no other."""
    if act.valid_from is None or act.valid_until is None:
        return []
    start, stop = max(days[0], act.valid_from), min(days[1], act.valid_until + _DAY)
    keys = {span.key for span in _spans(act)}
    return [
        piece
        for span in spans
        if span.stop == act.valid_from and start < stop and _replaces(act, keys, span)
        for piece in cut(
            replace(span, start=start, stop=stop),
            [(each.start, each.stop) for each in spans if (each.activity, each.key) == (span.activity, span.key)],
        )
    ]


def laid_out(licensee: Licensee, supposing: Determination | None = None, but_application: int = 0) -> list[Tariff]:
    """Replay the licensee's acts in order, and then the draft that is supposed adopted.

    A later act cuts short what it replaces; an erratum stands in its act's place; and an act sets nothing for the
    days that a court has taken from it.
    """
    originals = Determination.objects.filter(corrects=None).exclude(adopted_at=None)
    originals = originals.exclude(docket__application=but_application)
    adopted = originals.filter(docket__application__licensee=licensee)
    adopted = adopted.select_related("docket__application", "run__version__application")
    adopted = adopted.defer("run__graph", "run__inputs", "run__version__figures")
    acts = [(standing(act), _stays(act.standing_orders)) for act in adopted.prefetch_related("orders")]
    if supposing and supposing.corrects:
        acts = [(supposing if act == supposing.corrects else act, stays) for act, stays in acts]
    elif supposing:
        acts.append((supposing, []))
    spans: list[Span] = []
    for act, stays in acts:
        for order, days in stays:
            if order.earlier_continues:
                spans += _continued(spans, act, days)
        for new in [piece for span in _spans(act) for piece in cut(span, [days for _order, days in stays])]:
            taken = [(new.start, new.stop)]
            spans = [piece for old in spans for piece in (cut(old, taken) if _replaces(act, [new.key], old) else [old])]
            spans.append(new)
    for activity, merged in _merged_away(licensee, originals):
        spans = [piece for span in spans for piece in cut(span, merged if span.activity == activity else [])]
    ever_set = [span for act, _orders in acts for span in _spans(act)]
    return [_tariff(licensee, span) for span in end_user.summed(spans, ever_set)]


def _merged_away(licensee: Licensee, originals: QuerySet[Determination]) -> Iterator[tuple[str, list[Days]]]:
    """A licensee's tariffs end when its successor's consolidated tariff begins, unless a court holds that back."""
    for merger in Merger.objects.filter(predecessor=licensee).exclude(successor=licensee):
        acts = originals.filter(
            docket__application__licensee=merger.successor_id,
            docket__application__methodology_id=MERGERS[merger.methodology_id].id,
            docket__application__year=merger.year - 1,
        )
        for act in acts:
            if first := standing(act).valid_from:
                stayed = [days for _order, days in _stays(act.standing_orders)]
                yield activity_of(merger.methodology_id), without([(first, date.max)], stayed)


def affected_by(licensee: Licensee) -> list[Licensee]:
    """Those whose part of the register an act for this licensee can change."""
    merged = Merger.objects.filter(successor=licensee).values("predecessor")
    return list(Licensee.objects.filter(Q(pk=licensee.pk) | Q(pk__in=merged)).order_by("pk"))


def original(act: Determination) -> Determination:
    """The act that an erratum goes back to."""
    return original(act.corrects) if act.corrects else act


def annulled_from() -> Subquery:
    """An annotation for adopted acts. A docket's acts are made one after another, each once the last is annulled."""
    annulments = CourtOrder.objects.filter(kind=CourtOrder.Kind.ANNULLED, determination__docket=OuterRef("docket"))
    own = annulments.filter(correction=None, determination__pk__lte=OuterRef("pk")).exclude(
        Exists(
            Determination.objects.filter(
                docket=OuterRef("determination__docket"),
                corrects=None,
                pk__gt=OuterRef("determination"),
                pk__lte=OuterRef(OuterRef("pk")),
            )
        )
    )
    return Subquery(own.values("effective_on")[:1])


def standing(act: Determination) -> Determination:
    """The act, or the last erratum to it."""
    erratum = Determination.objects.filter(corrects=act).exclude(adopted_at=None).first()
    return standing(erratum) if erratum else act


def _tariff(licensee: Licensee, span: Span) -> Tariff:
    series = int(events.digest(key_of(licensee.pk, span.activity, span.key))[:15], 16)
    return Tariff(
        licensee=licensee,
        determination=span.act,
        activity=span.activity,
        key=span.key,
        figure=span.node.to_json(),
        parts=[_part(each) for each in span.parts],
        series=NumericRange(series, series + 1),
        validity=DateRange(span.start, span.stop),
    )


def _part(span: Span) -> TariffPart:
    return {"determination": span.act.number or "", "run": str(span.act.run_id), "figure": span.node.to_json()}


def rebuild(licensee: Licensee) -> None:
    """The caller holds the lock on the licensee's register."""
    licensee.tariffs.all().delete()
    Tariff.objects.bulk_create(laid_out(licensee))


def rebuild_outdated() -> None:
    """Lay out anew what an earlier release laid out."""
    for each in Licensee.objects.filter(pk__in=Tariff.objects.filter(parts__isnull=True).values("licensee")):
        locks.hold(f"register of {each.pk}")
        rebuild(each)


def rebuild_around(licensee: Licensee) -> None:
    for each in affected_by(licensee):
        locks.hold(f"register of {each.pk}")
        rebuild(each)


def entries(day: date | None = None) -> QuerySet[Tariff]:
    """Each has `vat_percent`: the rate on the day, or else on its own first day."""
    found = Tariff.objects.select_related("licensee", "determination__docket__application")
    found = found.annotate(first_day=Func("validity", function="lower", output_field=DateField()))
    found = found.annotate(vat_percent=vat.percent_in_sql(day or OuterRef("first_day")))
    return found.defer(
        "determination__content",
        "determination__reasoning",
        "determination__reasoning_ka",
        "determination__docket__search",
    )


def in_force(day: date) -> QuerySet[Tariff]:
    return entries(day).filter(validity__contains=day)


def held_back(day: date, licensee: Licensee | None = None) -> list[CourtOrder]:
    """The orders that keep an act from applying on a day on which it otherwise would."""
    orders = CourtOrder.objects.filter(correction=None).select_related("determination__docket__application__licensee")
    if licensee:
        orders = orders.filter(determination__docket__application__licensee=licensee)
    valid = Determination.objects.exclude(adopted_at=None).filter(valid_from__lte=day, valid_until__gte=day)
    by_act: dict[int, list[CourtOrder]] = {}
    for order in orders.filter(determination__docket__in=valid.values("docket")):
        by_act.setdefault(order.determination_id, []).append(order)
    found = ([order for order, (start, stop) in _stays(own) if start <= day < stop] for own in by_act.values())
    return [own[-1] for own in found if own]


def _gross(net: Decimal, percent: Decimal) -> Decimal:
    return net * (1 + percent / 100)


def with_vat(node: Node, percent: Decimal | None = None) -> Decimal | None:
    """For a tariff in tetri, at today's rate unless one is given. It is published unrounded."""
    if node.value is None or node.unit != TETRI_PER_KWH:
        return None
    return Decimal(plain(_gross(node.value, vat.percent_on() if percent is None else percent)))


@dataclass(frozen=True)
class Bill:
    kwh: Decimal
    tariff: Decimal
    vat_percent: Decimal = field(default_factory=vat_setting)

    @property
    def net(self) -> Decimal:
        return rounded(self.kwh * self.tariff / 100, 2)

    @property
    def gross(self) -> Decimal:
        return rounded(_gross(self.kwh * self.tariff, self.vat_percent) / 100, 2)
