"""What a set of parameters does: the WACC that it gives, and the open dockets that it moves."""

from collections.abc import Iterable, Sequence
from contextlib import suppress

from django.utils.module_loading import import_string
from django.utils.translation import gettext as _

from core.previews import Comparison, Preview
from filings.models import Docket, ParameterSet
from filings.models.proceedings import CLOSED_STAGES
from rulebook import parameter_checks
from rulebook.engine.graph import Node
from rulebook.law.parameters import Parameters
from rulebook.methodology import Methodology
from rulebook.problems import InvalidInput, Problem
from rulebook.rules import capital

# The findings in force lie in a package above this one.
COMPARE = "audit.previews.compare_parameters"
_OF_WACC = {figure.name for figure in (*capital.WACC_2019, *capital.WACC_2014)}


def _takes_from(docket: Docket) -> str:
    return docket.application.methodology.adjusts or docket.application.methodology_id


def open_dockets(new: ParameterSet, replaces: ParameterSet | None) -> list[Docket]:
    """Those that take their parameters from a methodology of either set."""
    ids = {*new.methodology_ids, *(replaces.methodology_ids if replaces else ())}
    found = Docket.objects.exclude(stage__in=CLOSED_STAGES).exclude(version=None).order_by("id")
    return [
        each
        for each in found.select_related("application__licensee", "version__application")
        if _takes_from(each) in ids
    ]


def _applying(sets: Iterable[ParameterSet], methodology_id: str, licensee_id: int | None) -> list[Parameters]:
    """Those for this licensee alone come first."""
    found = (s for s in sets if methodology_id in s.methodology_ids and s.licensee_id in (None, licensee_id))
    return [each.dated() for each in sorted(found, key=lambda each: each.licensee_id is None)]


def cost_of_capital(entered: ParameterSet, methodology: Methodology, sets: Iterable[ParameterSet]) -> list[Node]:
    """The WACC and its steps in the set's first year, under `sets` and the law; none if the set has no part of it."""
    if _OF_WACC.isdisjoint(entered.values):
        return []
    applying = _applying(sets, methodology.id, entered.licensee_id)
    return parameter_checks.cost_of_capital(methodology, entered.first_year, applying)


def of(
    new: ParameterSet, replaces: ParameterSet | None, existing: Sequence[ParameterSet]
) -> tuple[Preview, list[Docket]]:
    """`new` is not saved yet. The queries can include errors. The dockets are those whose shown figures change."""
    proposed = [*(each for each in existing if each != replaces), new]
    rates, queries = _rates(new, existing, proposed)
    moved, changed = [], []
    for docket in open_dockets(new, replaces):
        applying = _applying(proposed, _takes_from(docket), docket.application.licensee_id)
        comparison, is_spoilt = import_string(COMPARE)(docket, applying)
        if comparison.moves:
            moved.append(comparison)
            if any(change.before is not None for change in comparison.changes):
                changed.append(docket)
        if is_spoilt:
            message = _("Docket %(number)s can no longer be calculated with these.") % {"number": docket.number}
            queries.append(Problem("docket_incalculable", message, comparison.note, is_warning=True))
    notes = [] if moved else [_("No open docket's figures change.")]
    if changed:
        notes.append(_("Each of these dockets gets an entry that says so. Its earlier notices keep their figures."))
    return Preview([*rates, *moved], notes, queries, must_be_seen=bool(moved)), changed


def _rates(
    new: ParameterSet, existing: Sequence[ParameterSet], proposed: Sequence[ParameterSet]
) -> tuple[list[Comparison], list[Problem]]:
    """One comparison for all the methodologies that have the same rates."""
    title = _("The cost of capital for a period that starts in %(year)s") % {"year": new.first_year}
    alike: dict[object, tuple[list[Node], list[Node], str, list[str]]] = {}
    problems: list[Problem] = []
    for methodology in new.methodologies:
        before: list[Node] = []
        with suppress(InvalidInput):
            before = cost_of_capital(new, methodology, existing)
        try:
            after, note = cost_of_capital(new, methodology, proposed), ""
        except InvalidInput as error:
            after, note = [], " ".join(problem.message for problem in error.problems)
        if after or note:
            key = (tuple(node.value for node in before), tuple(node.value for node in after), note)
            alike.setdefault(key, (before, after, note, []))[3].append(_(methodology.title))
        problems += parameter_checks.wacc_problems(after)
    return [
        Comparison.of(title if len(alike) == 1 else f"{title}: {'; '.join(names)}", before, after, note)
        for before, after, note, names in alike.values()
    ], problems
