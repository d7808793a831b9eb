"""Adds to `tests.world` what its licensee files between determinations. Returns the ids that the table uses."""

from datetime import date
from decimal import Decimal

import time_machine
from django.utils import timezone

from cycles.assets import investments
from cycles.corrections import price_caps, reports
from cycles.models import PastPlan
from cycles.monthly_tariffs import monthly
from filings import parameters
from filings.applications import documents
from gnerc.demo.cast import Company
from rulebook.methodologies import METHODOLOGIES
from tests.cases import TEN_PERCENT
from tests.cycles import plain
from tests.cycles.others import LITHUANIA, lithuanian_operator
from tests.stages import fresh
from tests.world import OF_PARTIES, OF_STAFF, instant, picture


def _enter_rates(officer):
    rates = TEN_PERCENT | {
        "x_general": 0,
        "short_term_rate": 10,
        "time_value_rate": 10,
        "bond_yield": 4,
        "efficiency": 2,
    }
    for each in (METHODOLOGIES[plain.DISTRIBUTION], METHODOLOGIES[LITHUANIA]):
        values = plain.decimals({key: value for key, value in rates.items() if key in parameters.slots(each)})
        parameters.enter(
            actor=officer, methodologies=[each], first_year=2019, last_year=2023, values=values, decision="Decision 1"
        )


def _reports(cycle):
    """A determination for 2021 to 2023, a change to its investments, and a report at each stage."""
    project = {"name": OF_PARTIES, "class": "land", "commissioned": 2021, "cost": 1000, "unit": "lv"}
    draft = cycle.draft(
        plain.distributor(2020, investments=[project | {"justification": "Needed", "confidential": "yes"}])
    )
    documents.claim(actor=cycle.preparer, version=draft, table="investments", reason="Prices.")
    cycle.decide(draft)
    cycle.clock("2021-02-01")
    plan = investments.open_year(actor=cycle.preparer, methodology_id=plain.DISTRIBUTION, year=2021)
    change = investments.change(
        actor=cycle.preparer, project=plan.projects.get(), cost=Decimal(5000), reason=OF_PARTIES
    )
    accepted, filed = cycle.report(2021, plain.as_planned(2021)), cycle.file(2022, plain.as_planned(2022))
    reports.replace_figure(
        actor=cycle.commission.officer, report=filed, key="actual_rab.2022", value=Decimal(9_999_000), reason=OF_STAFF
    )
    cycle.clock("2024-03-01")
    return {
        "investments": plan.pk,
        "project": change.project_id,
        "change": change,
        "accepted_report": accepted,
        "filed_report": fresh(filed),
        "draft_report": reports.start(actor=cycle.preparer, methodology_id=plain.DISTRIBUTION, year=2023).pk,
    }


def _prices(cycle):
    cycle.determine(lithuanian_operator(2020))
    waiting, announced = (
        price_caps.submit(
            actor=cycle.signatory, methodology_id=LITHUANIA, level="", year=2021,
            tariffs=[(name, Decimal("0.009"), Decimal(10**9))],
        )
        for name in (OF_PARTIES, "Day")
    )  # fmt: skip
    price_caps.answer(actor=cycle.commission.officer, prices=announced, announce=True)
    return {"waiting_prices": waiting, "announced_prices": announced.pk}


def _gas(world):
    """The rival is the source's dispatcher, so it sends the energy and sees no more than that."""
    carrier, month = Company.found("Gas Transport", "გაზის ტრანსპორტი", "-gas"), date(2024, 6, 1)
    source = monthly.add_source(
        actor=world.commission.officer, licensee=world.company.licensee, name="Block 9", first_month=month,
        dispatcher=world.rival.licensee, transporter=carrier.licensee,
    )  # fmt: skip
    contract = monthly.submit_contract(
        actor=world.company.signatory, source=source, first_month=month, last_month=month, price=Decimal(38),
        settlement=OF_PARTIES, file=picture(OF_PARTIES),
    )  # fmt: skip
    energy, gas = (
        monthly.send_datum(actor=sender.preparer, source=source, month=month, kind=kind, value=Decimal(9), file=file)
        for sender, kind, file in (
            (world.rival, "energy", picture("meter")),
            (carrier, "gas_volume", picture(OF_PARTIES)),
        )
    )
    return {"source": source.pk, "contract": contract.pk, "energy_datum": energy.pk, "gas_datum": gas.pk}


def add_cycles(world):
    with time_machine.travel(timezone.now()) as traveller:
        cycle = plain.Cycle(world.company, world.commission, lambda text: traveller.move_to(instant(text)))
        _enter_rates(world.commission.officer)
        made = _reports(cycle) | _prices(cycle)
    past_plan = PastPlan.objects.create(
        licensee=world.company.licensee, methodology_id=plain.DISTRIBUTION, year=2020, calculation_year=2019,
        decision="Decision 9/2019", figures={"planned_rab.2020": "1000"},
    )  # fmt: skip
    return made | _gas(world) | {"past_plan": past_plan.pk}
