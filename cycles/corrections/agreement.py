"""Whether an application agrees with the record, above all so that no correction is recovered twice.

It is asked when a draft is reviewed, and again at adoption, since another act may have taken a correction meanwhile.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal

from django.utils.translation import gettext as _

from core import languages
from core.access import Refused
from cycles import record
from cycles.corrections import balance, follow_ups, handover, in_force, mergers, price_caps
from cycles.monthly_tariffs import transition
from filings.models import Version
from rulebook.application import FIGURES
from rulebook.calculation import Inputs
from rulebook.engine.graph import FIGURE_PREFIX, Graph
from rulebook.figures import Section, key_of
from rulebook.interim import amounts, annual_report
from rulebook.methodologies import adjustments, lithuania
from rulebook.problems import Problem
from tariffs import runs
from tariffs.models import Determination

_DEVIATION_EXPLAINED = (Section.PAST, Section.ENERGY)


def problems(version: Version, inputs: Inputs, graph: Graph | None) -> list[Problem]:
    try:
        offer = handover.offer(version)
    except Refused as refusal:
        return [Problem("against_record", message, part=FIGURES) for message in refusal.messages]
    found = list(_differences(version, inputs, graph, offer))
    month = inputs.figures.get(adjustments.FIRST_MONTH.name)
    if month and month.value != month.value.to_integral_value():
        message = _("“%(title)s” must be a whole number.") % {"title": _(adjustments.FIRST_MONTH.label)}
        found.append(Problem("out_of_bounds", message, part=FIGURES, key=adjustments.FIRST_MONTH.name))
    if graph:
        found += follow_ups.fuel_problems(inputs)
    if graph and version.application.methodology_id in price_caps.METHODOLOGY_IDS:
        found += price_caps.lacking_cap(inputs, graph)
    if graph and version.application.methodology_id in annual_report.REPORTS:
        found += _recoveries(version, inputs, graph)
    if graph:
        found += in_force.warnings(version, inputs, graph)
        found += transition.fuel_paid_twice(version.application.licensee_id, inputs.frame, graph)
    return found


def _problem(message: str, key: str, found: object = "", is_warning: bool = False) -> Problem:
    remedy = _("Take the figures from the record again.")
    return Problem("against_record", message, remedy, FIGURES, key, found=str(found), is_warning=is_warning)


def _differences(version: Version, inputs: Inputs, graph: Graph | None, offer: handover.Offer) -> Iterator[Problem]:
    frame = inputs.frame
    is_georgian = frame.methodology.procedure.country == "GE"
    for key, recorded in offer.items():
        slot, given = frame.slots[key], inputs.figures.get(key)
        value, wanted = given.value if given else None, recorded.value if recorded else None
        if (value or 0) == (wanted or 0) or (given and given.origin == "finding"):
            continue
        message = _("“%(title)s” is %(value)s here, but %(recorded)s in the record.") % {
            "title": slot.title,
            "value": _("none") if value is None else languages.number(value),
            "recorded": _("none") if wanted is None else languages.number(wanted),
        }
        if slot.figure.section is Section.PLAN or slot.figure is lithuania.CAP_SET:
            yield _problem(message, key)
        elif graph is None and slot.figure.section is Section.CARRIED:
            # Without the Commission's rates, `_recoveries` cannot tell what the application recovers.
            yield _problem(message, key, value, is_warning=True)
        elif graph and key.startswith("recovered_"):
            corrected = amounts.found_by(graph)
            if any(key_of(each.account.recovered.name, each.unit, each.year) == key for each in corrected):
                yield _problem(message, key)
        elif given and is_georgian and slot.figure.section in _DEVIATION_EXPLAINED:
            yield _problem(message, key, value, is_warning=True)


def _left(line: balance.Line, own: Sequence[amounts.Amount]) -> Decimal | None:
    """What an application may recover; None if the record cannot tell. Until the year's report is accepted, the
    application's own working takes the place of what was found before."""
    worked_out = [each for each in own if each.is_worked_out]
    if line.is_final or not worked_out:
        return line.outstanding if line.parts else None
    kept = [each for each in line.parts if not any(new.supersedes(each) for new in worked_out)]
    return amounts.total([*kept, *worked_out]) - line.recovered


def _recoveries(version: Version, inputs: Inputs, graph: Graph) -> Iterator[Problem]:
    frame = inputs.frame
    taken = list(amounts.recovered_by(frame, graph))
    for line in handover.balance_for(version.application, frame, version.values):
        own = [each for each in taken if (each.account, each.unit, each.year) == (line.account, line.unit, line.year)]
        if any(node.origin == "finding" for node in graph.behind(each.node for each in own)):
            continue
        amount, left = amounts.total(own), _left(line, own)
        if left is None or abs(amount - left) <= 2 * balance.TOLERANCE:
            continue
        names = {
            "what": ", ".join(filter(None, (_(line.account.topic.label), line.unit, str(line.year)))),
            "taken": languages.number(amount, 2),
            "left": languages.number(left, 2),
        }
        key = key_of(line.account.carried.name, line.unit, line.year)
        if own:
            message = _(
                "%(what)s: this application recovers %(taken)s GEL before time value, but %(left)s GEL is outstanding."
            )
            yield _problem(message % names, own[0].node.removeprefix(FIGURE_PREFIX))
        elif line.is_final or line.claims:
            message = _("%(what)s: %(left)s GEL is outstanding, and this application does not recover it.")
            problem = _problem(message % names, key, line.outstanding, is_warning=True)
            yield replace(problem, remedy=_("Take it from the record, or say why it should wait."))


def obstacles(act: Determination) -> Iterator[str]:
    run = record.run_of(act)
    inputs = runs.inputs_of(run.pk)
    for problem in problems(run.version, inputs, runs.graph_of(run.pk)):
        if not problem.is_warning and not follow_ups.may_lag(inputs.frame, problem.key):
            remedy = _("The licensee must amend its application, or a finding must replace the figure.")
            yield f"{problem.message} {remedy} {_('After the hearing, it can amend if the comment period is reopened.')}"
    days = follow_ups.validity(inputs) or mergers.required_days(run.version.application, inputs)
    if days and days != (act.valid_from, act.valid_until):
        message = _(
            "The adjustment is worked out for the days from %(first)s to %(last)s, so it must be valid for those."
        )
        yield message % {"first": languages.day(days[0]), "last": languages.day(days[1])}
