from decimal import Decimal

from filings.applications import drafts, ledgers
from gnerc.record import verification
from tariffs import bridges
from tests import stages
from tests.cycles import plain
from tests.tariffs.acts import words

BAD_DEBTS = {"description": "Bad debts", "item": "u.g", "amount": 1_000_000, "unit": "lv"}


def test_the_bridge_leads_from_the_accepted_request_through_each_author_s_step(cycle, commission):
    """At low voltage, 1,000,000 GEL is half a tetri."""
    docket = cycle.submit(cycle.draft(plain.distributor(2020, costs=[BAD_DEBTS])))
    draft = drafts.amend(actor=cycle.preparer, docket=docket)
    fee = {"id": "FEE", "description": "Management fee", "item": "k.e", "amount": Decimal(2_000_000), "unit": "lv"}
    ledgers.save_line(actor=cycle.preparer, version=draft, table="costs", row=fee, number=None)
    docket = cycle.company.submit(draft)
    audit = commission.open_audit(docket)
    stages.find(commission, audit, "L4", "11.1.a")
    stages.report_published(commission, audit, cycle.clock)
    act = stages.decided(commission, stages.fresh(docket), cycle.clock)

    bridge = bridges.shown(act.content["bridge"])
    low = [node.key for node in bridge.outcomes].index("tariff.lv")
    amendment, ground = bridge.steps
    figures = (bridge.start[low], amendment.changes[low], ground.changes[low], bridge.end[low])
    assert list(map(str, figures)) == ["4.000", "1.000", "-0.500", "4.500"]
    page = words(act.get_absolute_url())
    for step in ("As accepted Giorgi", "Amendment: version 2 Giorgi", f"Finding {audit.pk}.1 Levan"):
        assert step in page
    assert list(verification.differences()) == []
