"""The Commission's parameters, and the methodologies that this installation offers."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal

from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from core import events, languages, locks
from core.access import Refused, require
from core.models import Event, Licensee, Role, User
from core.previews import Preview, confirmed, sentence
from filings import parameter_effects
from filings.applications.inputs import recalculate
from filings.models import Docket, Entry, ParameterSet
from filings.proceeding import entries, transitions
from rulebook import parameter_checks
from rulebook.figures import Slot, key_of
from rulebook.methodologies import METHODOLOGIES
from rulebook.methodology import Frame, Methodology
from rulebook.problems import Problem

EDITORS = (Role.CASE_OFFICER, Role.COMMISSIONER)


def offered() -> list[Methodology]:
    if unknown := set(settings.OFFERED_METHODOLOGIES) - METHODOLOGIES.keys():
        raise ImproperlyConfigured(f"GNERC_METHODOLOGIES names unknown methodologies: {', '.join(sorted(unknown))}")
    return [METHODOLOGIES[each] for each in settings.OFFERED_METHODOLOGIES or METHODOLOGIES]


def slots(methodology: Methodology) -> dict[str, Slot]:
    """What the Commission sets for a methodology, by its key without the year."""
    frame = Frame(methodology, timezone.localdate().year, methodology.period[1])
    own = (slot for slot in frame.slots.values() if slot.figure.set_by_commission)
    return {key_of(s.figure.name, s.place): Slot(s.figure, s.place, None, s.place_label) for s in own}


def current() -> QuerySet[ParameterSet]:
    return ParameterSet.objects.filter(replaced_at=None).select_related("licensee")


@transaction.atomic
def enter(
    *,
    actor: User,
    methodologies: Sequence[Methodology],
    first_year: int,
    last_year: int,
    values: Mapping[str, Decimal],
    decision: str,
    licensee: Licensee | None = None,
    replaces: ParameterSet | None = None,
    is_confirmed: bool | None = None,
) -> ParameterSet:
    """With `is_confirmed=False`, unusual values and a set that leaves an open docket incalculable are queried."""
    require(actor, *EDITORS)
    locks.hold("parameters")
    entered = _unsaved(methodologies, first_year, last_year, values, licensee, decision)
    effect, changed = _preview(entered, replaces)
    queries = confirmed(effect.queries, is_confirmed)
    if replaces:
        current().filter(pk=replaces.pk).update(replaced_at=timezone.now())
    entered.save()
    for docket in parameter_effects.open_dockets(entered, replaces):
        recalculate(docket)
    for docket in changed:
        _announce(docket, entered, replaces)
    replaced = replaces and replaces.pk
    events.record(actor, "parameters.entered", entered, values=entered.values, replaces=replaced, **queries)
    return entered


def _changes(entered: ParameterSet, replaces: ParameterSet | None) -> Iterator[str]:
    known = {key: slot for methodology in entered.methodologies for key, slot in slots(methodology).items()}
    old, new = replaces.dated().values if replaces else {}, entered.dated().values
    for key, slot in known.items():
        if old.get(key) != new.get(key):
            before, after = (languages.number(each[key]) if key in each else "—" for each in (old, new))
            yield f"{slot.title}: {before} → {after}"


def _announce(docket: Docket, entered: ParameterSet, replaces: ParameterSet | None) -> None:
    def text(language: str) -> str:
        with translation.override(language):
            cause = _("The parameters of “%(new)s” now apply.") % {"new": entered.decision}
            consequence = _("Notices published before this entry give figures on the earlier parameters.")
            return "\n".join([f"{cause} {consequence}", *_changes(entered, replaces)])

    entries.add(transitions.locked(docket), Entry.Kind.PARAMETERS, text("en"), text("ka"), link=["parameters"])


def preview(
    *,
    actor: User,
    methodologies: Sequence[Methodology],
    first_year: int,
    last_year: int,
    values: Mapping[str, Decimal],
    licensee: Licensee | None = None,
    replaces: ParameterSet | None = None,
) -> Preview:
    """What `enter` would do, or its refusal. Nothing is saved."""
    require(actor, *EDITORS)
    return _preview(_unsaved(methodologies, first_year, last_year, values, licensee), replaces)[0]


def _unsaved(
    methodologies: Sequence[Methodology],
    first_year: int,
    last_year: int,
    values: Mapping[str, Decimal],
    licensee: Licensee | None,
    decision: str = "",
) -> ParameterSet:
    if first_year > last_year:
        raise Refused(_("The last year cannot be before the first."), field="last_year")
    if not values:
        raise Refused(_("Enter at least one rate."))
    foreign = set(values).difference(*map(slots, methodologies))
    if unknown := foreign and sorted(foreign.difference(*map(slots, METHODOLOGIES.values()))):
        raise Refused(_("These methodologies have no such parameter: %(keys)s.") % {"keys": ", ".join(unknown)})
    return ParameterSet(
        methodology_ids=[methodology.id for methodology in methodologies],
        licensee=licensee,
        first_year=first_year,
        last_year=last_year,
        values={key: f"{value:f}" for key, value in values.items()},
        decision=decision,
    )


def _preview(new: ParameterSet, replaces: ParameterSet | None) -> tuple[Preview, list[Docket]]:
    values = new.dated().values
    unusual = _warnings(p for each in new.methodologies for p in parameter_checks.problems(slots(each), values))
    existing = list(current())
    if replaces and replaces not in existing:
        raise Refused(_("Someone else has just replaced these parameters. Open the new ones and correct those."))
    _check_overlap(new, [each for each in existing if each != replaces])
    effect, changed = parameter_effects.of(new, replaces, existing)
    return replace(effect, queries=_warnings([*unusual, *effect.queries])), changed


def _warnings(problems: Iterable[Problem]) -> list[Problem]:
    """Each once. The first error among them is refused."""
    found = {sentence(problem): problem for problem in problems}
    for words, problem in found.items():
        if not problem.is_warning:
            raise Refused(words, field=problem.key or None)
    return list(found.values())


def _check_overlap(new: ParameterSet, others: Iterable[ParameterSet]) -> None:
    for other in others:
        same_years = other.first_year <= new.last_year and new.first_year <= other.last_year
        same_rates = set(other.methodology_ids) & set(new.methodology_ids) and other.values.keys() & new.values.keys()
        if other.licensee_id == new.licensee_id and same_years and same_rates:
            message = _(
                "“%(decision)s” already sets some of these rates for %(first)s–%(last)s. Correct that entry instead."
            )
            raise Refused(message % {"decision": other.decision, "first": other.first_year, "last": other.last_year})


def authors(sets: Iterable[ParameterSet]) -> dict[int, User | None]:
    """Who entered each set, by its id, as the log has it."""
    ids = {events.subject_of(each): each.pk for each in sets}
    logged = Event.objects.filter(action="parameters.entered", subject__in=ids).select_related("actor")
    return {ids[event.subject]: event.actor for event in logged}


def awaiting_check(user: User) -> list[ParameterSet]:
    """The sets that this person can check, of those that nobody has and that still bear on a year to come."""
    if user.role not in EDITORS:
        return []
    unchecked = list(current().filter(checked_at=None, last_year__gte=timezone.localdate().year))
    entered_by = authors(unchecked)
    return [each for each in unchecked if entered_by.get(each.pk) != user]


@transaction.atomic
def mark_checked(*, actor: User, parameter_set: ParameterSet) -> None:
    """A second person has compared the set with its decision. A correction is a new set, and is checked anew."""
    require(actor, *EDITORS)
    locks.hold("parameters")
    checked = current().filter(pk=parameter_set.pk).first()
    if checked is None:
        raise Refused(_("These parameters have been replaced. Check the new ones."))
    if checked.checked_at:
        raise Refused(_("These parameters are already checked."))
    if authors([checked]).get(checked.pk) == actor:
        raise Refused(_("You entered these parameters, so someone else must check them."))
    checked.checked_by, checked.checked_at = actor, timezone.now()
    checked.save(update_fields=["checked_by", "checked_at"])
    events.record(actor, "parameters.checked", checked, values=checked.values)
