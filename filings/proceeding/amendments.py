"""Announcing an amendment that changes what the public was asked to comment on."""

from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from typing import Any, TypedDict

from django.utils import timezone

from filings.applications.inputs import filed_inputs
from filings.models import Docket, Entry, Stage, Version
from filings.proceeding import entries, names
from filings.proceeding.deadlines import Deadlines
from rulebook.calculation import Inputs, evaluate
from rulebook.engine.graph import Node
from rulebook.problems import InvalidInput

MATERIAL_CHANGE_PERCENT = Decimal(1)
"""Of any requested tariff, up or down. The law names no threshold, so this one is ours."""

Kind = Entry.Kind


class Change(TypedDict):
    """A requested tariff that moved. One that only one version asks for has no value in the other."""

    figure: dict[str, Any]
    before: str | None
    after: str | None


@dataclass(frozen=True)
class Announcement:
    """What submitting a material amendment today tells the public."""

    noticed: Version
    changes: list[Change]
    comments_until: date

    @property
    def rows(self) -> list[tuple[Node, Decimal | None, Decimal | None]]:
        return _rows(self.changes)


def announcement(docket: Docket, version: Version) -> Announcement | None:
    """None unless the version is a material amendment of an accepted application."""
    if not docket.accepted_on:
        return None
    noticed = last_noticed(docket)
    before, after = filed_inputs(noticed), filed_inputs(version)
    try:
        changes = material_changes(before, after)
        is_material = bool(changes)
    except InvalidInput:
        # Without the Commission's rates nobody can say that a change is small.
        changes, is_material = [], _substance(before) != _substance(after)
    if not is_material:
        return None
    deadlines = Deadlines(docket)
    until = deadlines.after(deadlines.procedure.comments, timezone.localdate())
    return Announcement(noticed, changes, max(until, docket.comments_until or until))


def announce_if_material(docket: Docket, version: Version) -> bool:
    """Give a whole comment period from today. The caller holds the docket's lock, and saves it."""
    if (told := announcement(docket, version)) is None:
        return False
    docket.stage, docket.comments_until = Stage.COMMENTS, told.comments_until
    notice = entries.add(
        docket,
        Kind.AMENDMENT_NOTICE,
        version=version.number,
        compared_with=told.noticed.number,
        threshold_percent=MATERIAL_CHANGE_PERCENT,
        changes=told.changes,
        comments_until=docket.comments_until,
        link=["version", version.pk],
    )
    names.keep(notice)
    return True


def last_noticed(docket: Docket) -> Version:
    """The version of the latest notice. Measured from it, small amendments add up."""
    notice = docket.entries.filter(kind__in=(Kind.NOTICE, Kind.AMENDMENT_NOTICE)).latest("number")
    filings = docket.entries.filter(kind__in=(Kind.SUBMITTED, Kind.AMENDED), number__lt=notice.number)
    return docket.application.versions.get(number=filings.latest("number").facts["version"])


def material_changes(before: Inputs, after: Inputs) -> list[Change]:
    moved = all_changes(before, after)
    return [each for each in moved if _is_material(_number(each["before"]), _number(each["after"]))]


def all_changes(before: Inputs, after: Inputs) -> list[Change]:
    old, new = ({node.key: node for node in evaluate(inputs).published} for inputs in (before, after))
    found = []
    for key, node in (old | new).items():
        was, now = (nodes[key].shown if key in nodes else None for nodes in (old, new))
        if was != now:
            figure = replace(node, value=None, tree=(), readings=()).to_json()
            found.append(Change(figure=figure, before=_text(was), after=_text(now)))
    return found


def changes_in(entry: Entry) -> list[tuple[Node, Decimal | None, Decimal | None]]:
    return _rows(entry.facts.get("changes") or [])


def _rows(stored: list[Change]) -> list[tuple[Node, Decimal | None, Decimal | None]]:
    return [(Node.from_json(each["figure"]), _number(each["before"]), _number(each["after"])) for each in stored]


def _is_material(was: Decimal | None, now: Decimal | None) -> bool:
    return was is None or now is None or abs(now - was) * 100 >= abs(was) * MATERIAL_CHANGE_PERCENT


def _substance(inputs: Inputs) -> tuple[object, ...]:
    return inputs.frame, inputs.figures, {table: sums.to_json() for table, sums in inputs.summaries.items()}


def _text(value: Decimal | None) -> str | None:
    return None if value is None else str(value)


def _number(text: str | None) -> Decimal | None:
    return None if text is None else Decimal(text)
