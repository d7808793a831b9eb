"""Lithuania: what a yearly recalculation takes from the record, and announcing differentiated tariffs."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from decimal import Decimal

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from core import events, languages
from core.access import Refused, require
from core.models import Licensee, Role, User, Visibility
from cycles import access, letters, record, statements
from cycles.models import PriceList
from cycles.statements import Sourced
from filings.models import Application
from rulebook.application import FIGURES
from rulebook.calculation import Inputs
from rulebook.engine.graph import Graph
from rulebook.figures import key_of
from rulebook.interim import price_list
from rulebook.methodologies import METHODOLOGIES, lithuania
from rulebook.methodology import Frame
from rulebook.problems import Problem
from rulebook.text import plain, rounded
from tariffs import runs
from tariffs.models import Determination

METHODOLOGY_IDS = (lithuania.TRANSMISSION.id, lithuania.DISTRIBUTION.id)
MOST_TARIFFS = 20
_RUNNING_ON = (lithuania.ACTUAL_REVENUE.name, lithuania.REPORTED_REVENUE.name)


def cap_of(licensee: Licensee, methodology_id: str, level: str, year: int) -> Sourced | None:
    return record.in_force(licensee, methodology_id, date(year, 12, 31)).get(key_of("price_cap", level))


def figures(of: Application, frame: Frame) -> dict[str, Sourced]:
    """Within a period, the last determination's figures. For a later period, what runs on (para. 45 and 69)."""
    acts = [act for act in record.acts([of.licensee_id], of.methodology_id) if act.docket.application_id != of.pk]
    same = [act for act in acts if record.frame_of(act).year == frame.year]
    before = [act for act in acts if record.frame_of(act).years[-1] == frame.year]
    if not same and not before:
        return {}
    act, found = (same or before)[-1], {}
    for key, given in runs.inputs_of(record.run_of(act).pk).figures.items():
        if same or key.startswith(_RUNNING_ON):
            found[key] = record.step_of(act, key) or Sourced(given.value, str(act.number), act.get_absolute_url())
    for level in frame.methodology.levels or ("",):
        if not same:
            found |= dict(_last_year(act, level, frame.year))
        for year in range(frame.year, timezone.localdate(of.created_at).year + 1):
            if cap := cap_of(of.licensee, of.methodology_id, level, year):
                found[key_of(lithuania.CAP_SET.name, level, year)] = cap
            lists = PriceList.objects.filter(
                licensee=of.licensee, methodology_id=of.methodology_id, level=level, year=year
            )
            if announced := lists.filter(state=PriceList.State.ANNOUNCED).last():
                average = announced.statement.graph.results[price_list.weighted_average.key]
                found[key_of(lithuania.APPLIED_PRICE.name, level, year)] = Sourced(
                    average, str(announced), announced.get_absolute_url()
                )
    return found


def lacking_cap(inputs: Inputs, graph: Graph) -> Iterator[Problem]:
    """A recalculation starts with the caps already set, and is pointless until it adds a year."""
    frame, given = inputs.frame, inputs.figures
    keys = (key_of(lithuania.CPI.name, year) for year in frame.years)
    key = next((key for key in keys if key not in given), None)
    is_recalculation = any(name.startswith(lithuania.CAP_SET.name) for name in given)
    if key and is_recalculation and not any(node.rule == lithuania.price_cap.name for node in graph.published):
        message = _("“%(title)s” is missing.") % {"title": frame.slots[key].title}
        yield Problem("missing_figure", message, _(lithuania.CPI.help), FIGURES, key)


def _last_year(act: Determination, level: str, year: int) -> Iterator[tuple[str, Sourced]]:
    if energy := record.step_of(act, key_of("energy", level, year)):
        yield key_of(lithuania.PREVIOUS_ENERGY.name, level), energy
    key = key_of(lithuania.volume_coefficient.key, level, year)
    if shown := record.step_of(act, key):
        exact = runs.graph_of(record.run_of(act).pk).nodes[key].value or shown.value
        yield (
            key_of(lithuania.PREVIOUS_VOLUME.name, level),
            Sourced(Decimal(plain(rounded(exact, 12))), shown.text, shown.url),
        )


@transaction.atomic
def submit(
    *, actor: User, methodology_id: str, level: str, year: int, tariffs: Sequence[tuple[str, Decimal, Decimal]]
) -> PriceList:
    """Each tariff is its name, its price and the energy forecast for it (para. 49 and 73)."""
    licensee = require(actor, Role.SIGNATORY).licensee
    assert licensee
    cap = cap_of(licensee, methodology_id, level, year) if methodology_id in METHODOLOGY_IDS else None
    if cap is None:
        raise Refused(_("No price cap is set for that level and year."), field="year")
    names = tuple(name for name, _price, _energy in tariffs)
    if not 1 <= len(names) <= MOST_TARIFFS or len(set(names)) < len(names) or not all(names):
        raise Refused(_("Give from 1 to %(most)s tariffs, each with a name of its own.") % {"most": MOST_TARIFFS})
    given = {price_list.CAP.name: cap}
    for name, price, energy in tariffs:
        given[key_of(price_list.PRICE.name, name)] = Sourced(price, str(licensee))
        given[key_of(price_list.ENERGY.name, name)] = Sourced(energy, str(licensee))
    statement = statements.make(licensee, Frame(price_list.PRICE_LIST, year, 1, names), given, Visibility.PARTIES)
    _check_within(cap, statement.graph)
    made = PriceList.objects.create(
        licensee=licensee, methodology_id=methodology_id, year=year, level=level, statement=statement
    )
    events.record(actor, "price_list.submitted", made, digest=statements.digest_of(statement))
    return made


def _check_within(cap: Sourced, graph: Graph) -> None:
    results = graph.with_figures({price_list.CAP.name: cap.value}).results
    if not results[price_list.within_cap.key]:
        message = _("The weighted average is %(average)s LTL/kWh, above the cap of %(cap)s. Lower some of the prices.")
        average = results[price_list.weighted_average.key]
        raise Refused(message % {"average": languages.number(average), "cap": languages.number(cap.value)})


def due_on(found: PriceList) -> date:
    return found.received_on + timedelta(days=METHODOLOGIES[found.methodology_id].procedure.review.days)


@transaction.atomic
def answer(*, actor: User, prices: PriceList, announce: bool, reason: str = "") -> None:
    """Announce them (para. 48), or point out how they discriminate (para. 51)."""
    require(actor, *access.DECIDERS)
    prices = PriceList.objects.select_for_update().get(pk=prices.pk)
    if prices.state != PriceList.State.WAITING:
        raise Refused(_("The request has already been answered."))
    if announce:
        cap = cap_of(prices.licensee, prices.methodology_id, prices.level, prices.year)
        if cap is None:
            raise Refused(_("No price cap is set for that level and year."))
        _check_within(cap, prices.statement.graph)
        statements.publish(prices.statement)
    elif not reason:
        raise Refused(_("Give the reason for refusing."), field="reason")
    prices.state = PriceList.State.ANNOUNCED if announce else PriceList.State.REFUSED
    prices.answered_on, prices.refusal = timezone.localdate(), "" if announce else reason
    prices.save()
    letters.tell_licensee(prices.licensee, prices, gettext_lazy("The Commission has answered."))
    events.record(actor, f"price_list.{prices.state}", prices)
