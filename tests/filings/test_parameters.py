"""Parameters are plausible, show their effect before they are saved, and can be checked by a second person."""

import re
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied
from django.urls import reverse

from core import events, jobs
from core.access import Refused
from core.previews import Queried
from filings import parameters
from filings.models import ParameterSet
from filings.proceeding.calendar import Calendar
from gnerc.pages.desk import tasks_for
from rulebook import parameter_checks
from rulebook.law.parameters import fixed_by
from rulebook.methodologies import METHODOLOGIES
from tariffs import runs
from tests import stages
from tests.cycles import plain
from tests.stages import RATES, fresh, signed_in

NEW = {"decision": "Decision 1/2024", "first_year": 2024, "last_year": 2026, **RATES}


def value_of(name, response):
    return re.search(rf'name="{name}" value="(\w*)"', response.text)[1]


def test_impossible_values_are_refused_and_unusual_ones_queried(commission):
    impossible = {"beta": "84", "debt_cost": "0.1293", "debt_share": "0.6", "profit_tax": "0.15", "x_general": "0.015"}
    for key, value in (*impossible.items(), ("market_premium", "61.7"), ("x_general", "-90")):
        with pytest.raises(Refused) as refusal:
            stages.enter_rates(commission.officer, **{key: value})
        assert (refusal.type, refusal.value.field) == (Refused, key)
    for changes in ({"beta": "0.084"}, {"beta": "0"}, {"debt_cost": "1.293"}, {"x_general": "15"}):
        with pytest.raises(Queried, match="unusual"):
            stages.enter_rates(commission.officer, is_confirmed=False, **changes)
    with pytest.raises(Queried, match="WACC"):
        stages.enter_rates(commission.officer, is_confirmed=False, beta="2", market_premium="12", debt_cost="20")
    with pytest.raises(Refused, match="no such parameter: betta"):
        stages.enter_rates(commission.officer, betta="1")
    assert not ParameterSet.objects.exists()


def test_a_caller_that_cannot_be_asked_enters_an_unusual_value_and_the_log_says_so(commission):
    """`efficiency` is another methodology's parameter."""
    entered = stages.enter_rates(commission.officer, x_general="8", efficiency="1")
    assert events.history(entered).get().data["unasked"] == ["unusual_x_general"]


def test_an_unchecked_set_is_on_the_desks_of_those_who_can_check_it(commission):
    def is_asked(user):
        return any("Check parameters" in task.label for task in tasks_for(user, Calendar()))

    entered = stages.enter_rates(commission.officer)
    assert [is_asked(each) for each in (commission.officer, commission.auditor, commission.commissioner)] == [0, 0, 1]
    parameters.mark_checked(actor=commission.commissioner, parameter_set=entered)
    assert not is_asked(commission.commissioner)


def test_every_parameter_has_a_range_and_the_laws_own_are_usual():
    for methodology in METHODOLOGIES.values():
        slots = parameters.slots(methodology)
        assert {slot.figure.name for slot in slots.values()} <= parameter_checks.RANGES.keys()
        for dated in fixed_by(methodology.texts[0]):
            assert not list(parameter_checks.problems(slots, dated.values))


def test_the_page_shows_the_wacc_first_and_takes_an_unusual_value_once_confirmed(commission):
    """0.6 × 12.93 + 0.4 × (12.22 - 4.16 + 5.12 + 0.84 × 6.17) / 0.85 = 16.40."""
    officer, address = signed_in(commission.officer), reverse("enter-parameters", args=[plain.DISTRIBUTION])
    form = NEW | {"x_general": "8"}
    first = officer.post(address, form | {"shown": ""})
    assert "16.40" in first.text and 'value="Decision 1/2024"' in first.text
    form["shown"] = value_of("shown", first)
    assert "There is a problem" in officer.post(address, form).text and not ParameterSet.objects.exists()
    assert "16.40" in officer.post(address, form | {"confirmed": value_of("confirmed", first)}, follow=True).text
    assert events.history(ParameterSet.objects.get()).get().data["confirmed"] == ["unusual_x_general"]


def test_a_correction_shows_the_dockets_that_it_moves(cycle):
    """Half of L3 is struck, which leaves 3.000 tetri. Two points more on 10,000,000 GEL of land add 0.100."""
    docket = cycle.submit(cycle.draft(plain.distributor(2020)))
    stages.find(cycle.commission, cycle.commission.open_audit(docket), "L3", "9.1", "reduced", percent=Decimal(50))
    old, officer = parameters.current().get(), signed_in(cycle.commission.officer)
    address = reverse("correct-parameters", args=[old.pk])
    form = {"decision": "D", "first_year": 2019, "last_year": 2035, **old.values, "debt_cost": "12"}
    first = officer.post(address, form | {"shown": "early"})
    assert all(words in first.text for words in (docket.number, ">3.000<", ">3.100<", ">12.00<"))
    assert "can no longer be calculated" in officer.post(address, form | {"first_year": 2022}).text
    assert parameters.current().get() == old
    assert officer.post(address, form | {"shown": value_of("shown", first)}).status_code == 302
    jobs.run_due(jobs.QUICK)
    assert str(runs.graph_of(runs.current(fresh(docket)).pk).results["tariff.lv"]) == "3.100"
    entry = signed_in().get(docket.entries.get(kind="parameters").get_absolute_url()).text
    assert "Cost of debt: 10 → 12" in entry and reverse("parameters") in entry


def test_a_second_person_checks_a_set_and_a_correction_is_checked_anew(commission):
    entered, listing = stages.enter_rates(commission.officer), reverse("parameters")
    with pytest.raises(Refused, match="someone else"):
        parameters.mark_checked(actor=commission.officer, parameter_set=entered)
    with pytest.raises(PermissionDenied):
        parameters.mark_checked(actor=commission.auditor, parameter_set=entered)
    second = signed_in(commission.commissioner)
    assert 'name="check"' in second.get(listing).text
    assert 'name="check"' not in signed_in(commission.officer).get(listing).text
    page = second.post(reverse("correct-parameters", args=[entered.pk]), {"check": "1"}, follow=True).text
    assert f"Checked by {commission.commissioner}" in page and 'name="check"' not in page
    assert "Checked by a second person" in signed_in().get(listing).text
    assert events.history(entered).get(action="parameters.checked").actor == commission.commissioner
    stages.enter_rates(commission.officer, replaces=entered, beta="0.9")
    assert "Not checked" in signed_in().get(listing).text
    with pytest.raises(Refused, match="replaced"):
        parameters.mark_checked(actor=commission.commissioner, parameter_set=entered)
