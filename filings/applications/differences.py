"""What changed between two versions, as far as one reader may see."""

from dataclasses import dataclass
from decimal import Decimal

from django.db.models import Exists, OuterRef, QuerySet
from django.utils.translation import gettext as _

from filings.applications.browsing import shown_cell
from filings.applications.lines import typed
from filings.models import Ledger, Line, Version
from filings.visibility import Screen

MOST_LINES = 200


@dataclass(frozen=True)
class Change:
    label: str
    before: str | Decimal | None
    after: str | Decimal | None
    unit: str = ""


@dataclass(frozen=True)
class TableChanges:
    label: str
    total: Change
    count: int
    lines: list[Change]


def figure_changes(old: Version, new: Version) -> list[Change]:
    before, after = old.values, new.values
    changed = (
        (key, slot) for key, slot in (old.frame.slots | new.frame.slots).items() if before.get(key) != after.get(key)
    )
    return [Change(slot.title, before.get(key), after.get(key), _(slot.figure.unit.label)) for key, slot in changed]


def other_changes(old: Version, new: Version, screens: tuple[Screen, Screen]) -> list[Change]:
    changes = [
        Change(_("Title"), old.heading, new.heading),
        Change(_("Summary"), old.plain_summary, new.plain_summary),
        Change(_("Units"), ", ".join(old.frame.cost_places), ", ".join(new.frame.cost_places)),
    ]
    before, after = ({each.file.sha256: each for each in v.documents.select_related("file")} for v in (old, new))
    for sha256 in sorted(before.keys() ^ after.keys()):
        is_new = sha256 in after
        document = (after if is_new else before)[sha256]
        name = _("(withheld)") if document.pk in screens[is_new].documents else document.file.name
        changes.append(Change(_(document.declared.label), None if is_new else name, name if is_new else None))
    return [change for change in changes if change.before != change.after]


def table_changes(old: Version, new: Version, screens: tuple[Screen, Screen]) -> list[TableChanges]:
    earlier = {ledger.table: ledger for ledger in old.ledgers.all()}
    found = (_table(earlier[each.table], each, screens) for each in new.ledgers.order_by("id") if each.table in earlier)
    return [changes for changes in found if changes.count or changes.total.before != changes.total.after]


def _differing(ours: Ledger, theirs: Ledger, screen: Screen) -> QuerySet[Line]:
    same = theirs.lines.filter(reference=OuterRef("reference"), cells=OuterRef("cells"))
    return screen.lines(ours).filter(~Exists(same))


def _table(old: Ledger, new: Ledger, screens: tuple[Screen, Screen]) -> TableChanges:
    gone, come = _differing(old, new, screens[0]), _differing(new, old, screens[1])
    references = gone.values("reference").union(come.values("reference"))
    listed = [each["reference"] for each in references.order_by("reference")[:MOST_LINES]]
    before, after = ({line.reference: line for line in lines.filter(reference__in=listed)} for lines in (gone, come))
    changes = [change for each in listed for change in _line(new, before.get(each), after.get(each))]
    return TableChanges(_(new.declared.label), Change(_("Total"), old.total, new.total), references.count(), changes)


def _line(ledger: Ledger, old: Line | None, new: Line | None) -> list[Change]:
    line, frame = new or old, ledger.version.frame
    assert line
    name = f"{line.reference} {line.caption}".strip()
    before, after = (typed(ledger.table, each.cells) if each else {} for each in (old, new))
    columns = ledger.declared.columns if old and new else [ledger.declared.by_name[ledger.declared.amount]]
    changes = (
        Change(f"{name}: {_(each.label)}", shown_cell(frame, each, before), shown_cell(frame, each, after))
        for each in columns
    )
    return [change for change in changes if change.before != change.after]
