import json
import re
import zlib
from datetime import date
from decimal import Decimal

import pytest
from django.core.files.base import ContentFile
from django.db import IntegrityError, transaction

from audit import findings
from core import jobs
from core.access import Refused
from filings import parameters
from filings.applications import documents, drafts, uploads
from filings.proceeding import comments
from gnerc.demo import samples
from gnerc.demo.cast import paper
from tariffs import determinations, register, runs
from tariffs.models import Tariff
from tests import cases
from tests.spreadsheets import words_of
from tests.stages import accepted, audited, body, decided, fresh, heard, report_published, signed_in


def obstacles(act):
    return " ".join(determinations.obstacles(fresh(act)))


def test_nothing_is_adopted_before_its_time_or_on_an_outdated_run(company, commission, rates, clock):
    docket, audit = audited(company, commission)
    comments.receive(docket=docket, text="Too dear")
    act = commission.draft_act(docket)
    assert all(
        words in obstacles(act)
        for words in ("still open", "has not been held", "must be final", "not answered: 1", "quorum")
    )
    findings.withdraw(actor=commission.head, finding=audit.findings.first(), reason="Mistaken")
    report_published(commission, audit, clock)
    heard(commission, docket, clock)
    with pytest.raises(Refused, match="have changed since"):
        commission.adopt(act)
    act = commission.draft_act(docket)
    assert not act.votes.exists()
    determinations.vote(actor=commission.commissioner, act=act, choice="against")
    assert obstacles(act) == "A majority of the votes cast is not in favour."
    assert (commission.adopt(act).number, fresh(act).outcome, fresh(docket).stage) == (
        "D-2024-001",
        "changed",
        "decided",
    )
    with pytest.raises(Refused, match="already been adopted"):
        determinations.adopt(actor=commission.commissioner, act=act)


def test_the_act_is_published_as_a_page_and_an_archival_pdf(company, commission, rates, clock):
    docket, audit = audited(company, commission)
    comments.receive(docket=docket, text="Too dear")
    report_published(commission, audit, clock)
    act = decided(commission, docket, clock)
    jobs.run_due()
    content, tariff = (
        body(signed_in().get(f"{act.get_absolute_url()}?pdf")),
        cases.expected("new-orleans")["end_user_tariff.lv"],
    )
    for words in (signed_in().get(act.get_absolute_url()).text, words_of(content)):
        wanted = (
            str(tariff),
            f"{tariff * Decimal('1.18')}".rstrip("0"),
            "Bad debts written off",
            "The size of the increase",
            "Nino Commissioner",
            "not an official site",
        )
        assert [each for each in wanted if each not in " ".join(words.split())] == []
    metadata = re.search(rb"/Type /Metadata.*?stream\n(.*?)endstream", content, re.DOTALL)[1]
    assert b"pdfaid" in zlib.decompressobj().decompress(metadata)


def imports(company, commission, clock, price, first, last):
    sample = samples.import_cap(2024)
    sample.figures = {"energy": 1000, "contract_price": price}
    docket = heard(commission, accepted(company, commission, sample), clock)
    return commission.adopt(
        determinations.draft(actor=commission.officer, docket=docket, reasoning="R", valid_from=first, valid_until=last)
    )


def periods():
    return [(str(each.node.value), str(each.validity.lower), str(each.last_day)) for each in Tariff.objects.all()]


def test_a_later_act_cuts_an_earlier_one_and_an_erratum_takes_its_acts_place(company, commission, clock):
    first = imports(company, commission, clock, "0.1", date(2025, 1, 1), date(2025, 12, 31))
    second = imports(company, commission, clock, "0.2", date(2025, 3, 1), date(2025, 3, 31))
    assert first.outcome == "approved"
    assert periods() == [
        ("0.10000", "2025-01-01", "2025-02-28"),
        ("0.20000", "2025-03-01", "2025-03-31"),
        ("0.10000", "2025-04-01", "2025-12-31"),
    ]
    draft = determinations.draft(
        actor=commission.officer,
        docket=second.docket,
        reasoning="Wrong dates",
        valid_from=date(2025, 12, 1),
        valid_until=date(2026, 1, 31),
        keep_run=True,
    )
    erratum = commission.adopt(draft)
    assert periods() == [("0.10000", "2025-01-01", "2025-11-30"), ("0.20000", "2025-12-01", "2026-01-31")]
    assert erratum.corrects == second and erratum.number in signed_in().get(second.get_absolute_url()).text
    assert [register.in_force(day).get().determination for day in (date(2025, 11, 30), date(2025, 12, 1))] == [
        first,
        erratum,
    ]
    assert "0.20000,GEL/kWh,2025-12-01,2026-01-31" in signed_in().get(f"/en/tariffs/{company.licensee.pk}/?csv").text
    with pytest.raises(IntegrityError, match="validity_never_overlaps"), transaction.atomic():
        twin = Tariff.objects.first()
        twin.pk = None
        twin.save()


def test_a_refusal_sets_no_tariff(company, commission, clock):
    docket = heard(commission, accepted(company, commission, samples.import_cap(2024)), clock)
    act = commission.adopt(
        determinations.draft(actor=commission.officer, docket=docket, reasoning="Unfounded", refuse=True)
    )
    assert "Refused" in signed_in().get(act.get_absolute_url()).text and not Tariff.objects.exists()
    assert signed_in().get(docket.get_absolute_url()).status_code == 200


def test_a_bill_with_and_without_vat():
    bill = register.Bill(Decimal(150), Decimal("15.289"))
    assert (bill.net, bill.gross) == (Decimal("22.93"), Decimal("27.06"))


@pytest.mark.parametrize("name", cases.CASES)
def test_every_methodology_is_filed_reviewed_calculated_and_determined_on_the_site(name, company, commission, clock):
    document = cases.case(name)
    read = cases.application(document)
    methodology = read.frame.methodology
    by_year = {}
    for key, slot in read.frame.slots.items():
        if slot.figure.set_by_commission and key in read.figures:
            by_year.setdefault(slot.year or read.frame.years[0], {})[key.removesuffix(f".{slot.year}")] = read.figures[
                key
            ]
    for year, values in by_year.items():
        parameters.enter(
            actor=commission.officer,
            methodologies=[methodology],
            first_year=year,
            last_year=year,
            values=values,
            decision="D",
        )

    draft = drafts.start(actor=company.preparer, methodology=methodology, year=read.frame.year)
    jobs.run(
        uploads.receive(
            actor=company.preparer, version=draft, table="", file=ContentFile(json.dumps(document).encode(), "a.json")
        ).job_id
    )
    documents.attach(
        actor=company.preparer, version=draft, kind=methodology.documents[0].code, file=paper("a.pdf", "a")
    )
    preparer = signed_in(company.preparer)
    for _label, parts in preparer.get(draft.get_absolute_url()).context["groups"]:
        assert {preparer.get(part.url).status_code for part in parts} == {200}
    docket = commission.accept(company.submit(draft))

    audit = commission.open_audit(docket)
    for each in read.findings:
        allowed = each.changes.get("allowed")
        if each.table == "figures":
            findings.on_figure(
                actor=commission.head,
                audit=audit,
                key=each.id,
                allowed=allowed,
                case=findings.Case("replaced", each.ground, "R", "E"),
            )
            continue
        ledger = docket.version.ledgers.get(table=each.table)
        verdict = "reclassified" if allowed is None else "reduced" if allowed else "unreasonable"
        treatment = findings.Treatment(allowed, changes={} if allowed is not None else each.changes)
        findings.on_lines(
            actor=commission.head,
            audit=audit,
            ledger=ledger,
            chosen=ledger.lines.filter(reference=each.id),
            case=findings.Case(verdict, each.ground, "R", "E"),
            treatment=treatment,
        )
    report_published(commission, audit, clock)
    act = decided(commission, docket, clock)

    results = runs.graph_of(act.run_id).results
    assert {key: results[key] for key in cases.expected(name)} == cases.expected(name)
    run = act.run.get_absolute_url()
    pages = [
        docket.get_absolute_url(),
        act.get_absolute_url(),
        run,
        f"{run}what-if/",
        f"{run}compare/",
        f"/en/methodologies/{name}/",
        f"/en/methodologies/{name}/template/",
    ]
    pages += [
        f"{run}why/{act.run.published[0].key}/",
        f"/en/tariffs/{company.licensee.pk}/?day={act.valid_from}",
        *([f"{run}allocation/"] if methodology.tables else []),
    ]
    assert {page: signed_in().get(page).status_code for page in pages} == dict.fromkeys(pages, 200)
    assert register.in_force(act.valid_from).exists()
    assert ("not law" in signed_in().get(act.get_absolute_url()).text) is methodology.is_draft
