"""From the ledgers' sums to a unit's or a level's share of them (audit rule, Art. 12 and 13)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from rulebook.engine.expression import Q, product, total
from rulebook.engine.rule import rule
from rulebook.engine.units import COUNT, GEL, KWH, MW, PERCENT, POSITIVE, RATIO, SHARE
from rulebook.figures import Figure, Need, Section, cost_places
from rulebook.law import readings
from rulebook.law.cost_items import KEYS, KEYS_SOURCE
from rulebook.law.places import COMMON
from rulebook.law.texts import AUDIT_RULE, DISTRIBUTION_2014, OTHERS_2014
from rulebook.ledgers.layouts import YES
from rulebook.ledgers.tables import ASSETS, OWN, SHARED
from rulebook.text import gettext_noop as N_
from rulebook.worksheet import Key, Scope, Topic

_HERE = Section.SEPARATION
_FOR_SHARED = N_("Only if some lines are shared between activities.")

REGULATED_REVENUE = Figure("regulated_revenue", N_("Revenue from regulated activities"), GEL, _HERE, help=_FOR_SHARED)
UNREGULATED_REVENUE = Figure("unregulated_revenue", N_("Revenue from other business"), GEL, _HERE, need=Need.OPTIONAL)
SECTOR_SHARE = Figure(
    "sector_share",
    N_("Electricity's share of costs shared with gas or water"),
    PERCENT,
    _HERE,
    SHARE,
    default=100,
    usual=("1.01", "100"),
)
GOODS_SOLD = Figure("goods_sold", N_("Goods sold by this activity"), KWH, _HERE, help=_FOR_SHARED)
OTHER_GOODS_SOLD = Figure(
    "other_goods_sold", N_("Goods sold by other regulated activities"), KWH, _HERE, need=Need.OPTIONAL
)
ACTIVITY_FIGURES = (REGULATED_REVENUE, UNREGULATED_REVENUE, SECTOR_SHARE, GOODS_SOLD, OTHER_GOODS_SOLD)

CONSUMERS = Figure("consumers", N_("Consumers"), COUNT, _HERE, per=cost_places)
METERS = Figure("meters", N_("Meters"), COUNT, _HERE, per=cost_places)
STAFF = Figure("staff", N_("Staff employed directly"), COUNT, _HERE, per=cost_places)
DISTRIBUTED_ENERGY = Figure(
    "distributed_energy", N_("Energy distributed, without wheeling"), KWH, _HERE, per=cost_places
)
TECHNICAL_STAFF = Figure("common_technical_staff", N_("Common technical staff"), COUNT, _HERE, need=Need.OPTIONAL)
BILLING_STAFF = Figure("common_billing_staff", N_("Common billing staff"), COUNT, _HERE, need=Need.OPTIONAL)
NETWORK_KEYS = (CONSUMERS, METERS, STAFF, DISTRIBUTED_ENERGY, TECHNICAL_STAFF, BILLING_STAFF)
CAPACITY = Figure("capacity", N_("Installed capacity"), MW, _HERE, POSITIVE, per=cost_places)

_KEY_FIGURES = {figure.name: figure for figure in (CONSUMERS, METERS, DISTRIBUTED_ENERGY, CAPACITY)}
_IN_2014 = (DISTRIBUTION_2014("14"), OTHERS_2014("12"))


@dataclass(frozen=True)
class Measure:
    """A column summed over the counted rows that match."""

    topic: Topic
    tables: tuple[str, ...]
    column: str
    match: Mapping[str, str]


@rule(N_("Share of costs shared between activities"), RATIO, AUDIT_RULE("12(3)"), *_IN_2014)
def activity_share(by_revenue: Q, sector_share: Q, by_goods: Q) -> Q:
    return product([by_revenue, sector_share / 100, by_goods])


@rule(N_("Regulated share of revenue"), RATIO, AUDIT_RULE("12(3)(a)"), *_IN_2014)
def revenue_share(regulated: Q, unregulated: Q) -> Q:
    return regulated / (regulated + unregulated)


@rule(N_("This activity's share of goods sold"), RATIO, AUDIT_RULE("12(3)(c)"), *_IN_2014)
def goods_share(sold: Q, sold_by_others: Q) -> Q:
    return sold / (sold + sold_by_others)


@rule(
    N_("Borne by this activity"),
    GEL,
    AUDIT_RULE("12(3)"),
    *_IN_2014,
)
def borne(own: Sequence[Q], shared: Sequence[Q], share: Q) -> Q:
    return total(own) + total(shared) * share


@rule(N_("Staff, with a share of common staff"), COUNT, KEYS_SOURCE, *_IN_2014, readings=[readings.STAFF_KEY])
def all_staff(direct: Q, technical: Q, by_consumers: Q, billing: Q, by_meters: Q) -> Q:
    return direct + technical * by_consumers + billing * by_meters


@rule(N_("Share of common costs"), RATIO, KEYS_SOURCE, *_IN_2014, readings=[readings.KEYS_IN_2014])
def key_share(here: Q, each: Sequence[Q]) -> Q:
    return here / total(each)


@rule(N_("Allocated"), GEL, AUDIT_RULE("13"), *_IN_2014, readings=[readings.UNLISTED_KEY, readings.KEYS_IN_2014])
def allocated(direct: Q, common: Sequence[Q], share: Sequence[Q]) -> Q:
    return direct + total(amount * its_share for amount, its_share in zip(common, share, strict=True))


def amount(scope: Scope, measure: Measure) -> Key:
    """What the scope's place bears of a measure; with no place, or only one, the whole company's."""
    if not scope.place or len(scope.frame.cost_places) == 1:
        return _borne(scope.at(""), measure, {})
    pools = {key: _borne(scope.at(COMMON), measure, {"unit": COMMON, "key": key}) for key in KEYS}
    common = {key: pool for key, pool in pools.items() if pool}
    shares = [_share(scope.during(None), key) for key in common]
    direct = _borne(scope, measure, {"unit": scope.place})
    return scope.step(allocated, direct, list(common.values()), shares, topic=measure.topic)


def _borne(scope: Scope, measure: Measure, part: Mapping[str, str]) -> Key:
    def sums(activity: str) -> list[str]:
        match = {**part, "activity": activity, "counts": YES, **measure.match}
        return [key for table in measure.tables if (key := scope.total(table, measure.column, measure.topic, match))]

    own, shared = sums(OWN), sums(SHARED)
    if len(own) <= 1 and not shared:
        return own[0] if own else None
    topic = Topic(f"{measure.topic.name}.{part['key']}", measure.topic.label) if "key" in part else measure.topic
    return scope.step(borne, own, shared, _activity_share(scope.whole) if shared else None, topic=topic)


def _activity_share(scope: Scope) -> Key:
    by_revenue = by_goods = None
    if scope.has(UNREGULATED_REVENUE):
        by_revenue = scope.step(revenue_share, REGULATED_REVENUE, UNREGULATED_REVENUE)
    if scope.has(OTHER_GOODS_SOLD):
        by_goods = scope.step(goods_share, GOODS_SOLD, OTHER_GOODS_SOLD)
    return scope.step(activity_share, by_revenue, SECTOR_SHARE, by_goods)


ASSET_COST = Measure(Topic("asset_cost", N_("Asset cost")), (ASSETS,), "allowed", {})


def _share(scope: Scope, key: str) -> Key:
    """A place with no assets of its own has no share by assets. If none has, the division by zero says so."""
    weights = {place: _weight(scope.at(place), key) for place in scope.frame.cost_places}
    present = [weight for weight in weights.values() if weight]
    here = weights[scope.place] or (None if present else 0)
    return scope.step(key_share, here, present, topic=Topic(key, KEYS[key]))


def _weight(scope: Scope, key: str) -> Key:
    if key == "assets":
        return _borne(scope, ASSET_COST, {"unit": scope.place})
    if key == "staff" and scope.has(TECHNICAL_STAFF, BILLING_STAFF):
        by_consumers, by_meters = _share(scope, "consumers"), _share(scope, "meters")
        return scope.step(all_staff, STAFF, TECHNICAL_STAFF, by_consumers, BILLING_STAFF, by_meters)
    return scope[STAFF if key == "staff" else _KEY_FIGURES[key]]
