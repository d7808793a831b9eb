from datetime import date
from decimal import Decimal

from tariffs import vat
from tests import stages
from tests.cycles import plain


def test_a_published_finding_keeps_its_rate_of_vat(cycle, commission):
    audit = commission.open_audit(cycle.submit(cycle.draft(plain.distributor(2020))))
    stages.find(commission, audit, "L3")
    rate = vat.enter(actor=commission.officer, percent=Decimal(20), first_day=date(2020, 1, 1), source="The Code")
    stages.report_published(commission, audit, cycle.clock)
    vat.withdraw(actor=commission.officer, rate=rate, reason="A slip.")
    vat.enter(actor=commission.officer, percent=Decimal(15), first_day=date(2020, 2, 1), source="The Code")
    effects = stages.signed_in().get(f"/api/v1/audits/{audit.pk}/findings/1/").json()["content"]["effects"]
    assert [(each["value"], each["with_vat"]) for each in effects if each["key"] == "tariff.lv"] == [("-1.000", "-1.2")]
