"""Steps that the tests of the register and of mergers share."""

from datetime import date
from decimal import Decimal

from cycles.corrections import adjusting
from filings.models import Stage
from gnerc.demo.samples import Sample
from tariffs import courts, determinations, register
from tests import stages
from tests.cases import rows
from tests.cycles import plain

GENERATION = "ge2019-generation"


def in_force(licensee, day):
    found = register.in_force(date.fromisoformat(day)).filter(licensee=licensee)
    return {each.key: str(each.node.value) for each in found}


def without_years(cycle, draft, *years):
    endings = tuple(f".{year}" for year in years)
    return cycle.set(draft, {key: None for key in draft.figures if key.endswith(endings)})


def adopt(cycle, docket, first, last):
    days = {"valid_from": date.fromisoformat(first), "valid_until": date.fromisoformat(last)}
    if docket.stage != Stage.HEARD:
        docket = stages.heard(cycle.commission, docket, cycle.clock)
    act = determinations.draft(actor=cycle.commission.officer, docket=docket, reasoning="Reasons.", **days)
    return cycle.commission.adopt(act)


def dearer_purchases(cycle, year, first_month):
    """Adjust the plain distributor's purchase price from 10 to 11 tetri."""
    draft = adjusting.start_purchase_price(actor=cycle.preparer, year=year)
    draft = cycle.set(draft, {f"energy_cost.{year}": 44_000_000, "first_month": first_month})
    return adopt(cycle, cycle.submit(draft), f"{year}-{first_month:02}-01", f"{year}-12-31")


def suspend(cycle, act, decided_on, effective_on, **more):
    cycle.clock(decided_on)
    return courts.record(
        actor=cycle.commission.officer, act=act, kind="suspended", court="City Court", decision="3/1", reason="Appeal.",
        decided_on=date.fromisoformat(decided_on), effective_on=date.fromisoformat(effective_on), **more,
    )  # fmt: skip


def with_units(methodology, year, millions, deregulated=(), kwh=10**8):
    """Each unit has so many million GEL of costs a year, and no assets that earn a return."""
    figures = plain.common(year)
    figures |= {f"energy.{unit}.{each}": kwh for unit in millions for each in range(year + 1, year + 4)}
    costs = [{"item": "d.b", "amount": Decimal(amount) * 10**6, "unit": unit} for unit, amount in millions.items()]
    idle = plain.LAND | {"unit": next(iter(millions)), "status": "unfinished"}
    details = {"units": list(millions), "deregulated_units": list(deregulated)}
    return Sample(methodology, year, figures, {"costs": rows(*costs), "assets": rows(idle)}, details=details)
