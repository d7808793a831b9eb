from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied

from audit import amendments, findings, progress, suggestions
from core import jobs
from core.access import Refused
from filings.applications import drafts, ledgers, lines, submission
from gnerc.demo import samples
from tariffs import runs
from tests import cases
from tests.spreadsheets import words_of
from tests.stages import FINDINGS, accepted, audited, body, find, fresh, new_orleans, new_orleans_document, signed_in

FILED, ALLOWED = (cases.expected("new-orleans", view) for view in ("as_filed", "allowed"))


@pytest.fixture
def audit(company, commission, rates):
    return commission.open_audit(accepted(company, commission))


def results(audit):
    jobs.run_due(jobs.QUICK)
    return runs.graph_of(runs.current(fresh(audit.docket)).pk).results


def test_findings_give_the_allowed_tariff_and_leave_the_filing_alone(company, commission, rates):
    docket, audit = audited(company, commission)
    assert {key: results(audit)[key] for key in ALLOWED} == ALLOWED
    assert submission.digest_of(fresh(docket.version)) == docket.version.digest


def test_a_finding_counts_from_its_approval_until_its_withdrawal(audit, commission):
    finding = find(commission, audit, "L162", by=commission.auditor)
    assert results(audit)["tariff.lv"] == FILED["tariff.lv"]
    with pytest.raises(PermissionDenied):
        findings.approve(actor=commission.auditor, audit=audit, numbers=[1])
    findings.approve(actor=commission.head, audit=audit, numbers=[1])
    assert results(audit)["tariff.lv"] < FILED["tariff.lv"]
    findings.withdraw(actor=commission.head, finding=finding, reason="Mistaken")
    assert results(audit)["rcb.2025"] == FILED["rcb.2025"]
    page = signed_in(commission.auditor).get(finding.get_absolute_url()).text
    assert all(words in page.partition("History")[2] for words in ("Recorded", "Approved", "Withdrawn"))


def test_runs_made_one_finding_at_a_time_equal_a_calculation_from_scratch(audit, commission):
    withdrawn = find(commission, audit, "L134 L135", "9.1", "reduced", percent=Decimal(50))
    find(commission, audit, "L134 L136", "13.3", "reclassified", changes={"unit": "mv"})
    find(commission, audit, "L134", "A1.12.1", "reclassified", changes={"controllable": False}, is_confirmed=True)
    findings.withdraw(actor=commission.head, finding=withdrawn, reason="No")
    find(commission, audit, "P62-old", "9.3", "reduced", table="assets", allowed=Decimal(90_000_000))
    findings.on_figure(
        actor=commission.head,
        audit=audit,
        key="energy.lv.2025",
        allowed=Decimal(4_300_000_000),
        case=findings.Case("replaced", "7.6", "Growth", "Data"),
    )
    document = new_orleans_document()
    document["findings"] = [
        {"table": "costs", "id": "L134", "unit": "mv", "controllable": False, "ground": "13.3"},
        {"table": "costs", "id": "L136", "unit": "mv", "ground": "13.3"},
        {"table": "assets", "id": "P62-old", "allowed": 90_000_000, "ground": "9.3"},
        {"table": "figures", "id": "energy.lv.2025", "allowed": 4_300_000_000, "ground": "7.6"},
    ]
    assert {key: str(value) for key, value in results(audit).items()} == cases.results(document)


def test_a_finding_on_a_filter_passes_over_lines_already_treated(audit, commission):
    find(commission, audit, "L134")
    address = f"{audit.get_absolute_url()}tables/costs/finding/?all=1&category=c.a"
    form = {
        "version": audit.version.pk,
        "verdict": "reduced",
        "percent": "90",
        "ground": "9.1",
        "reasoning": "High",
        "evidence": "Survey",
    }
    assert signed_in(commission.head).post(address, form).status_code == 302
    wages = {
        row["id"]: Decimal(row["amount"])
        for row in new_orleans().tables["costs"]
        if row["item"] == "c.a" and row["id"] != "L134"
    }
    assert dict(audit.findings.last().subjects.values_list("reference", "allowed")) == {
        key: amount * Decimal("0.9") for key, amount in wages.items()
    }


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"ground": "8.1"}, "does not support"),
        ({"verdict": "reduced", "ground": "9.1", "allowed": Decimal(550_038)}, "less than the filed"),
        ({"verdict": "reduced", "ground": "9.1", "percent": Decimal(100)}, "below 100"),
        ({"verdict": "reclassified", "ground": "13.3"}, "Choose what"),
        ({"verdict": "reclassified", "ground": "13.3", "changes": {"unit": "kv500"}}, "not one of the choices"),
    ],
)
def test_a_finding_that_does_not_hold_is_refused(audit, commission, arguments, words):
    with pytest.raises(Refused, match=words):
        find(commission, audit, "L135", **arguments)


def test_each_finding_shows_its_effect_and_the_page_the_money_reviewed(audit, commission):
    finding = find(commission, audit, "L135")
    find(commission, audit, "L134", "8.1", "reasonable")
    jobs.run_due()
    # Wages grow by 1.03 × 0.985 a year from 2024, and are financed for 20 days at 12%.
    cut = 550_038 * sum(Decimal("1.01455") ** years for years in (2, 3, 4)) * (1 + Decimal("0.12") * 20 / 365)
    revenue, household = fresh(finding).headline_effects
    assert abs(revenue.value + cut) <= Decimal("0.01") and household.unit.label == "tetri/kWh" and household.value < 0
    assert progress.of_ledger(audit.version.ledgers.get(table="costs")).reviewed == 4_727_989 + 550_038


def test_the_team_can_replace_a_key(audit, commission):
    form = {
        "pool": "costs-consumers",
        "key": "staff",
        "ground": "13.4",
        "reasoning": "Crews work at every level",
        "evidence": "Rosters",
    }
    assert signed_in(commission.head).post(f"{audit.get_absolute_url()}key/", form).status_code == 302
    got = results(audit)
    assert got["rcb.2025"] == FILED["rcb.2025"] and got["tariff.hv"] > FILED["tariff.hv"]


def test_the_allocation_reconciles_to_the_ledger_and_to_the_calculation(company, commission, rates):
    docket, _audit = audited(company, commission)
    context = signed_in(commission.head).get(f"{docket.get_absolute_url()}allocation/", follow=True).context
    amounts = [amount for _label, amount in context["reconciliation"]]
    assert (
        amounts[0] == sum(Decimal(row["amount"]) for row in new_orleans().tables["costs"])
        and sum(amounts[:-3]) == amounts[-3]
    )
    of_costs = [
        split.total
        for split in context["splits"]
        if split.title.startswith(("Salary", "Other controllable", "Non-controllable"))
    ]
    assert abs(sum(of_costs) - amounts[-3]) < Decimal("1e-9")


def test_findings_follow_unchanged_lines_and_the_others_are_listed(company, commission, rates):
    docket, audit = audited(company, commission)
    draft = drafts.amend(actor=company.preparer, docket=docket)
    line = draft.ledgers.get(table="costs").lines.get(reference="L175")
    ledgers.save_line(
        actor=company.preparer,
        version=draft,
        table="costs",
        row=lines.row_of(line, "costs") | {"amount": Decimal(1)},
        number=line.number,
    )
    company.submit(draft)
    audit = fresh(audit)
    assert [subject.reference for subject in amendments.to_look_at(audit)] == ["L175"]
    assert runs.current(fresh(docket)).finding_count == len(FINDINGS)
    assert "L175" in signed_in(commission.head).get(f"{audit.get_absolute_url()}amended/").text
    find(commission, audit, "L175", "11.1.j")
    amendments.mark_looked_at(actor=commission.head, audit=audit)
    assert not amendments.to_look_at(audit) and results(audit)["tariff.lv"] == ALLOWED["tariff.lv"]


def test_nobody_outside_learns_of_a_finding_until_it_is_sent(company, commission, rates):
    docket = accepted(company, commission)
    audit = commission.open_audit(docket)
    filed = docket.version.runs.get()
    pages = [
        docket.get_absolute_url(),
        audit.get_absolute_url(),
        "/en/desk/",
        filed.get_absolute_url(),
        f"{filed.get_absolute_url()}compare/",
        "/en/feed/",
    ]

    def everything_seen():
        return [without_tokens(signed_in(user).get(page)) for user in (None, company.signatory) for page in pages]

    before, finding = everything_seen(), find(commission, audit, "L162")
    assert everything_seen() == before
    allowed = docket.version.runs.last().get_absolute_url()
    hidden = [
        allowed,
        f"{allowed}why/tariff.lv/",
        f"{allowed}workbook/",
        f"{allowed}what-if/",
        finding.get_absolute_url(),
        f"{audit.get_absolute_url()}report/",
    ]
    assert {signed_in(user).get(page).status_code for user in (None, company.signatory) for page in hidden} == {404}
    commission.send_report(audit)
    assert [{signed_in(user).get(page).status_code for page in hidden} for user in (None, company.signatory)] == [
        {404},
        {200},
    ]
    assert "L162" in words_of(body(signed_in(company.preparer).get(f"{hidden[-1]}?xlsx")))


def without_tokens(response):
    return response.status_code, [line for line in response.text.splitlines() if "csrfmiddlewaretoken" not in line]


def test_suggestions_say_why_and_are_ranked_by_money(company, rival, commission):
    company.submit(company.draft(samples.distribution(2021)))
    commission.accept(rival.submit(rival.draft(samples.distribution(2024, seed=2))))
    sample = samples.distribution(2024)
    sample.tables["costs"] += [
        {"id": f"D{n}", "description": "Roof", "item": "m.a", "amount": 2_500_000} for n in (1, 2)
    ]
    sample.tables["costs"] += [{"id": "V", "description": "Sundry", "item": "u.g", "amount": 2_000_000}]
    sample.tables["assets"] += [
        {"id": "U", "name": "Depot", "class": "9", "commissioned": 2020, "cost": 77, "status": "unfinished"}
    ]
    sample.tables["assets"][-2]["cost"] = 10**9
    docket = company.submit(company.draft(sample))
    found = suggestions.for_version(commission.head, docket.version)
    assert [each.at_stake for each in found] == sorted((each.at_stake for each in found), reverse=True)
    assert {each.ground for each in found} == {"", "11.1.a", "11.1.b", "11.1.e", "11.1.j"}
    reasons = " ".join(each.why for each in found)
    assert all(
        words in reasons
        for words in (
            "2 lines have the same",
            "“Various” is",
            "GEL in 2020",
            "per customer",
            "per kWh",
            "unfinished since 2020",
            "fully depreciated",
        )
    )
    assert not docket.audits.exists()


def test_the_sample_is_reproducible_and_weighted_by_amount(audit):
    ledger = audit.version.ledgers.get(table="costs")
    draws = [suggestions.sample(ledger, 12, seed) for seed in range(20)]
    largest = ledger.lines.order_by("-amount").first().number
    assert draws[0] == suggestions.sample(ledger, 12, 0) and len({tuple(draw) for draw in draws}) > 1
    assert all(largest in draw and len(draw) <= 12 for draw in draws)
