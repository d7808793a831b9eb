"""Which determinations hold a licensee's assets: its own under any edition, and those of the licensees it absorbed."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from cycles import record
from filings.models import Application, Version
from rulebook.application import Row
from rulebook.law.places import COMMON
from rulebook.ledgers.roll_forward import ID_LENGTH
from rulebook.ledgers.tables import ASSETS
from rulebook.methodologies import METHODOLOGIES
from rulebook.methodology import Frame
from tariffs import register
from tariffs.models import Determination, Merger


@dataclass(frozen=True, eq=False)
class Holding:
    """A determination's register and investment plan."""

    act: Determination
    prefix: str
    """What an absorbed licensee's IDs begin with, so that they clash with nobody else's."""
    units: frozenset[str] | None = None
    """Only these, if a later determination has taken over the rest."""
    is_current: bool = True
    """Of a superseded one, only what its audit struck still matters."""
    is_apart: bool = False
    """Its units keep their own tariff, beside the application whose history this is."""

    @property
    def application(self) -> Application:
        return self.act.docket.application

    @property
    def version(self) -> Version:
        return record.run_of(self.act).version

    @cached_property
    def frame(self) -> Frame:
        return record.frame_of(self.act)

    def has(self, row: Row) -> bool:
        return self.units is None or row.get("unit", COMMON) in self.units

    def named(self, row: Row) -> Row:
        return row | {"id": f"{self.prefix}{row['id']}"[:ID_LENGTH]} if self.prefix else row


def editions(methodology_id: str) -> list[str]:
    """The activity's methodologies that have assets."""
    activity = register.activity_of(methodology_id)
    return [
        key for key, each in METHODOLOGIES.items() if ASSETS in each.tables and register.activity_of(key) == activity
    ]


def mergers_into(licensee_id: int, methodology_id: str) -> list[Merger]:
    found = Merger.objects.filter(successor=licensee_id, methodology_id__in=editions(methodology_id))
    return list(found.exclude(predecessor=licensee_id))


def _own_acts(licensee_id: int, methodology_id: str) -> list[Determination]:
    found = (act for each in editions(methodology_id) for act in record.acts([licensee_id], each))
    return sorted(found, key=lambda act: (act.docket.application.year, act.docket_id))


def _follows(frame: Frame, merger: Merger, earlier: Sequence[Determination]) -> bool:
    """Whether an application is the merged licensee's. A merger needs the successor's own tariff for its year first."""
    if frame.years[0] != merger.year:
        return frame.years[0] > merger.year
    parts = Merger.objects.filter(successor=merger.successor_id, methodology_id=merger.methodology_id, year=merger.year)
    is_a_part = parts.filter(predecessor=merger.successor_id).exists()
    return not is_a_part or any(merger.year in record.years_of(act) for act in earlier)


def _after(holding: Holding, later: Frame) -> Holding:
    """An application takes over all but the units that it does not name and whose tariff runs on."""
    own = holding.units or frozenset(holding.frame.cost_places)
    runs_on = holding.frame.units and later.units and later.years[0] in record.years_of(holding.act)
    apart = own - set(later.cost_places) if runs_on else frozenset()
    if not holding.is_current or apart == own != frozenset():
        return holding
    return replace(holding, units=apart) if apart else replace(holding, is_current=False)


def _split(holding: Holding, later: Frame) -> Iterator[Holding]:
    """The part that an application must account for, and the part that stays apart from it."""
    left = _after(holding, later)
    if not left.is_current:
        yield holding
        return
    if left is not holding:
        own = holding.units or frozenset(holding.frame.cost_places)
        common = () if holding.units else (COMMON,)
        yield replace(holding, units=own.union(common) - (left.units or frozenset()))
    yield replace(left, is_apart=True)


def _holdings(
    licensee_id: int,
    methodology_id: str,
    acts_until: int,
    merged_by: int,
    heirs: tuple[int, ...],
    leaving: Version | None,
) -> Iterator[Holding]:
    acts = [act for act in _own_acts(licensee_id, methodology_id) if _precedes(act, acts_until, leaving)]
    found: list[Holding] = []
    for act in acts:
        found = [
            *(_after(each, record.frame_of(act)) for each in found),
            Holding(act, f"M{licensee_id}-" * bool(heirs)),
        ]
    yield from reversed(found)
    for merger in mergers_into(licensee_id, methodology_id):
        is_in_effect = _follows(leaving.frame, merger, acts) if leaving else merger.year <= merged_by
        if not is_in_effect or merger.predecessor_id in heirs:
            continue
        since = [record.frame_of(act) for n, act in enumerate(acts) if _follows(record.frame_of(act), merger, acts[:n])]
        line = (*heirs, licensee_id)
        for each in _holdings(merger.predecessor_id, methodology_id, acts_until, merged_by, line, None):
            for frame in since:
                each = _after(each, frame)
            yield each


def _precedes(act: Determination, year: int, version: Version | None) -> bool:
    of = act.docket.application
    if version is None or of.year != year:
        return of.year <= year
    is_later = bool(version.submitted_at and act.adopted_at and act.adopted_at > version.submitted_at)
    return of.pk != version.application_id and not is_later


def holdings(licensee_id: int, methodology_id: str, acts_until: int, merged_by: int) -> list[Holding]:
    """Of the determinations calculated up to one year, and the mergers in effect by another. Its own latest is first."""
    return list(_holdings(licensee_id, methodology_id, acts_until, merged_by, (), None))


def holdings_before(version: Version) -> list[Holding]:
    of, frame = version.application, version.frame
    if ASSETS not in of.methodology.tables:
        return []
    found = _holdings(of.licensee_id, of.methodology_id, of.year, frame.years[0], (), version)
    return [part for each in found for part in _split(each, frame)]
