"""A licensee uploads its register afresh, and is asked about what differs from the audited one."""

from decimal import Decimal

from tests.cycles import plain
from tests.cycles.asset_steps import audited, project, without_years


def test_a_licensee_explains_a_returning_asset_and_the_auditor_reads_it(cycle, commission, visit):
    first = plain.distributor(2020, investments=[project(2021, 600_000, name="Vans", **{"class": "20"})])
    audited(cycle, first, (["L1", "9.1", "reduced"], {"table": "assets", "percent": Decimal(70)}))
    draft = without_years(cycle, cycle.draft(plain.distributor(2023)), 2021, 2022)
    preparer = visit(cycle.preparer)
    preparer.page.goto(draft.get_absolute_url())
    preparer.follow("The asset base, rolled forward").sees("7,550,000.00", "3,000,000.00", "Not explained yet.")
    preparer.follow("Explain the differences").fill({"Your explanation": "A court upheld the price."}).press("Save")
    preparer.follow("Check your answers and submit").sees("Opening value in this application 10,000,000.00")
    audit = commission.open_audit(cycle.submit(draft))
    auditor = visit(commission.auditor)
    auditor.page.goto(audit.get_absolute_url())
    auditor.follow("The asset base, rolled forward").sees("A court upheld the price.", "L1 Vans")
