"""Bringing a docket to a stage."""

import csv
import json
from datetime import timedelta
from decimal import Decimal

from django.test import Client

from audit import findings
from core import jobs
from filings import parameters
from filings.models import Docket
from gnerc.demo.samples import Sample
from rulebook.methodologies import METHODOLOGIES
from tests.cases import NEW_ORLEANS

RATES = {
    "risk_free_rate": "12.22", "default_spread": "4.16", "country_risk": "5.12", "beta": "0.84",
    "market_premium": "6.17", "debt_cost": "12.93", "x_general": "1.5", "short_term_rate": "12",
}  # fmt: skip


def enter_rates(officer, replaces=None, is_confirmed=None, **changes):
    """Those of the New Orleans application."""
    values = {key: Decimal(value) for key, value in (RATES | changes).items()}
    methodologies = [METHODOLOGIES["ge2019-distribution"]]
    return parameters.enter(
        actor=officer,
        methodologies=methodologies,
        first_year=2024,
        last_year=2026,
        values=values,
        decision="Decision 1/2024",
        replaces=replaces,
        is_confirmed=is_confirmed,
    )


def new_orleans(secret=()):
    """`secret` names the cost lines that are marked confidential."""
    figures = json.loads((NEW_ORLEANS / "application.json").read_text())["figures"]
    tables = {
        name: list(csv.DictReader((NEW_ORLEANS / f"{name}.csv").read_text().splitlines()))
        for name in ("costs", "assets")
    }
    for row in tables["costs"]:
        row["confidential"] = "yes" if row["id"] in secret else ""
    return Sample(
        "ge2019-distribution", 2024, {key: value for key, value in figures.items() if key not in RATES}, tables
    )


def new_orleans_document():
    return json.loads((NEW_ORLEANS / "application.json").read_text()) | new_orleans().tables


FINDINGS = (("L162", "11.1.a"), ("L175", "11.1.j"), ("L176", "11.1.j"), ("L191", "11.1.j"), ("L186", "11.1.g"))


def find(
    commission,
    audit,
    reference,
    ground="10.1.b",
    verdict="unreasonable",
    by=None,
    table="costs",
    is_confirmed=None,
    **treatment,
):
    ledger = Docket.objects.get(pk=audit.docket_id).version.ledgers.get(table=table)
    case = findings.Case(verdict, ground, f"Reasoning about {reference}.", "The ledger.", is_confirmed=is_confirmed)
    chosen = ledger.lines.filter(reference__in=reference.split())
    finding = findings.on_lines(
        actor=by or commission.head,
        audit=audit,
        ledger=ledger,
        chosen=chosen,
        case=case,
        treatment=findings.Treatment(**treatment),
    )
    jobs.run_due(jobs.QUICK)
    return finding


def fresh(thing):
    return type(thing).objects.get(pk=thing.pk)


def accepted(company, commission, sample=None):
    return commission.accept(company.submit(company.draft(sample or new_orleans())))


def audited(company, commission, sample=None):
    """With the five findings of the New Orleans case, not yet sent."""
    docket = accepted(company, commission, sample)
    audit = commission.open_audit(docket)
    for reference, ground in FINDINGS:
        find(commission, audit, reference, ground)
    return docket, audit


def report_published(commission, audit, clock):
    commission.send_report(audit)
    clock(fresh(audit).answers_due_on + timedelta(days=1))
    commission.publish_report(audit)


def heard(commission, docket, clock):
    clock(f"{commission.announce_hearing(docket):%Y-%m-%d} 15:00")
    commission.hold_hearing(docket)
    return fresh(docket)


def decided(commission, docket, clock):
    act = commission.adopt(commission.draft_act(heard(commission, docket, clock)))
    jobs.run_due(jobs.QUICK)
    return act


def signed_in(user=None):
    client = Client()
    if user:
        client.force_login(user)
    return client


def body(response):
    return b"".join(response.streaming_content) if response.streaming else response.content
