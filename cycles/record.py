"""What the adopted determinations say about a licensee's activity."""

from collections.abc import Collection
from datetime import date, datetime, timedelta

from django.urls import reverse
from django.utils.translation import gettext as _

from core.access import Refused
from core.models import Licensee
from cycles.statements import Sourced
from rulebook.engine.graph import FIGURE_PREFIX
from rulebook.methodologies import FOLLOW_UPS
from rulebook.methodologies.merger import MERGERS, parts_by_unit
from rulebook.methodologies.short_filings import FUEL_ADJUSTMENT
from rulebook.methodology import Frame
from tariffs import explanations, register, replacing, runs
from tariffs.models import Determination, Merger, Run, Tariff


def acts(licensees: Collection[int], methodology_id: str, follow_ups: bool = False) -> list[Determination]:
    """Those that set figures, in the order of their adoption. An erratum stands in its act's place, and so does
    the act that follows an annulment. One annulled from its first day set nothing."""
    standing = {act.docket_id: act for act in adopted(licensees, methodology_id, follow_ups)}
    return [act for act in standing.values() if act.run and not _is_void(act)]


def adopted(licensees: Collection[int], methodology_id: str, follow_ups: bool = False) -> list[Determination]:
    ids = {methodology_id}
    if follow_ups:
        activity = register.activity_of(methodology_id)
        ids |= {each for each in (*FOLLOW_UPS, FUEL_ADJUSTMENT.id) if register.activity_of(each) == activity}
    found = (
        Determination.objects.exclude(adopted_at=None)
        .filter(docket__application__licensee__in=licensees, docket__application__methodology_id__in=ids)
        .select_related("docket__application", "run__version__application")
        .defer("content", "run__graph", "run__inputs", "run__version__figures", "docket__search")
        .annotate(annulled_from=register.annulled_from())
    )
    return list(found)


def _is_void(act: Determination) -> bool:
    annulled_from = getattr(act, "annulled_from", None)
    return bool(annulled_from and act.valid_from and annulled_from <= act.valid_from)


def run_of(act: Determination) -> Run:
    assert act.run
    return act.run


def frame_of(act: Determination) -> Frame:
    return run_of(act).version.frame


def years_of(act: Determination) -> list[int]:
    """The tariff years in which it applies."""
    assert act.valid_from and act.valid_until
    last = act.valid_until
    if annulled_from := getattr(act, "annulled_from", None):
        last = min(last, annulled_from - timedelta(days=1))
    return [year for year in frame_of(act).years if act.valid_from.year <= year <= last.year]


def _standing(licensee_id: int, methodology_id: str) -> list[Determination]:
    by_docket: dict[int, list[Determination]] = {}
    for act in adopted([licensee_id], methodology_id):
        own = by_docket.setdefault(act.docket_id, [])
        own[:] = [*(each for each in own if each.pk != act.corrects_id), act]
    return [act for own in by_docket.values() for act in own if act.run and not _is_void(act)]


def act_for(licensee_id: int, methodology_id: str, year: int) -> Determination | None:
    """An act that was annulled from a later day still stands for the years before it."""
    return next((act for act in reversed(_standing(licensee_id, methodology_id)) if year in years_of(act)), None)


def turn_of(act: Determination) -> tuple[datetime, int]:
    """Its place in the order of adoption. An erratum has that of the act which it corrects."""
    original = register.original(act)
    assert original.adopted_at
    return original.adopted_at, original.pk


def is_consolidation(act: Determination) -> bool:
    return act.docket.application.methodology in MERGERS.values()


def units_of(act: Determination) -> tuple[str, ...]:
    """Those that it sets tariffs for. One empty name stands for the whole company."""
    frame = frame_of(act)
    return tuple(parts_by_unit(frame)) if is_consolidation(act) else frame.units or ("",)


def consolidations(successor_id: int, methodology_id: str, year: int) -> list[Determination]:
    """The acts that set the consolidated tariff of that year's merger."""
    found = _standing(successor_id, MERGERS[methodology_id].id)
    return [act for act in found if frame_of(act).years[0] == year]


def _precedes(act: Determination, other: Determination | None) -> bool:
    return other is None or turn_of(act) < turn_of(other)


def _is_absorbed(licensee_id: int, methodology_id: str, year: int, before: Determination | None) -> bool:
    mergers = Merger.objects.filter(predecessor=licensee_id, methodology_id=methodology_id, year__lte=year)
    return any(
        _precedes(act, before) and (year in years_of(act) or not getattr(act, "annulled_from", None))
        for merger in mergers.exclude(successor=licensee_id)
        for act in consolidations(merger.successor_id, methodology_id, merger.year)
    )


def acts_by_unit(
    licensee_id: int, methodology_id: str, year: int, before: Determination | None = None
) -> dict[str, Determination]:
    """The determination or consolidation that each unit's tariff for a year rests on, now or `before` an act."""
    found = _standing(licensee_id, methodology_id)
    if methodology_id in MERGERS:
        if _is_absorbed(licensee_id, methodology_id, year, before):
            return {}
        found += _standing(licensee_id, MERGERS[methodology_id].id)
    by_unit: dict[str, Determination] = {}
    for act in sorted((act for act in found if year in years_of(act) and _precedes(act, before)), key=turn_of):
        kept = {unit: earlier for unit, earlier in by_unit.items() if not replacing.ends(frame_of(act), unit)}
        by_unit = kept | dict.fromkeys(units_of(act), act)
    return by_unit


def is_merged(licensee_id: int, methodology_id: str, year: int) -> bool:
    """Whether a consolidated tariff has taken the place of the licensee's own for this year."""
    if _is_absorbed(licensee_id, methodology_id, year, None):
        return True
    return any(map(is_consolidation, acts_by_unit(licensee_id, methodology_id, year).values()))


def family(licensee_id: int, methodology_id: str) -> set[int]:
    """The licensee, and all that mergers have joined with it. They share one balance."""
    found, pairs = (
        {licensee_id},
        Merger.objects.filter(methodology_id=methodology_id).values_list("predecessor", "successor"),
    )
    while joined := {each for pair in pairs if found & set(pair) for each in pair} - found:
        found |= joined
    return found


def step_of(act: Determination, key: str) -> Sourced | None:
    """A step or a figure of the act's calculation, as it is shown."""
    nodes = runs.graph_of(run_of(act).pk).nodes
    node = nodes.get(key) or nodes.get(FIGURE_PREFIX + key)
    if node is None or node.shown is None:
        return None
    return Sourced(node.shown, str(act.number), explanations.url_of(run_of(act), node.key))


def sourced(tariff: Tariff) -> Sourced:
    assert tariff.node.value is not None
    act = tariff.determination
    if terms := tariff.terms:
        url = f"{reverse('licensee-tariffs', args=[tariff.licensee_id])}?day={tariff.validity.lower}"
        return Sourced(tariff.node.value, " + ".join(term.determination for term in terms), url)
    return Sourced(tariff.node.value, str(act.number), reverse("explanation", args=[act.run_id, tariff.node.key]))


def in_force(
    licensee: Licensee, methodology_id: str, first: date, last: date | None = None, keys: Collection[str] | None = None
) -> dict[str, Sourced]:
    """The register's figures by key, or only some. Each must have one value from the first day to the last."""
    found: dict[str, Sourced] = {}
    entries = register.entries().filter(licensee=licensee, activity=register.activity_of(methodology_id))
    if keys is not None:
        entries = entries.filter(key__in=keys)
    for tariff in entries.filter(validity__startswith__lte=last or first, validity__endswith__gt=first):
        if found.setdefault(tariff.key, sourced(tariff)).value != tariff.node.value:
            message = _("“%(title)s” changes within the time to be adjusted, so one adjustment cannot cover it.")
            raise Refused(message % {"title": tariff.title})
    return found
