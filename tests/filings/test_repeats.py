"""An officer who takes lines down is told which public texts still repeat them."""

from decimal import Decimal

import pytest
from django.urls import reverse

from audit import findings, reports
from core import jobs
from filings import repeats
from filings.applications import drafts, ledgers, lines, takedowns
from filings.models import Line
from filings.proceeding import comments, hearings, notices
from filings.public_texts import PublicText
from tariffs import determinations
from tests import stages
from tests.cycles import plain
from tests.filings.test_takedowns import FOUND_LINE, LINE, OF_LINE, costs, sample
from tests.stages import fresh, signed_in


@pytest.mark.parametrize(
    ("caption", "amount", "text", "expected"),
    [
        ("Office rent", "1", "the OFFICE\n rent.", "description"),
        ("Rent", "1", "The current rental", ""),
        ("იჯარა", "1", "იჯარის ფასი", "description"),
        ("", "1234567.89", "1,234,567.89 GEL", "amount"),
        ("", "1234567.89", "1\u00a0234\u00a0567,89 ლარი", "amount"),
        ("", "1234567.89", "1.234.567,89", "amount"),
        ("", "-1234567.89", "in 2023, 1234568.", "amount"),
        ("", "450000", "line 12 450,000.00", "amount"),
        ("", "450000", "1,450,000 or 4500000", ""),
        ("", "450", "450,000, 450 000 or 1,450", ""),
        ("", "20", "20 working days", ""),
    ],
)
def test_a_line_is_known_however_it_is_written(monkeypatch, caption, amount, text, expected):
    monkeypatch.setattr(repeats, "of_docket", lambda docket, without: [PublicText("A text", "/", [text])])
    found = repeats.of_lines(None, [Line(reference="L1", caption=caption, amount=Decimal(amount))])
    assert "".join("description" if each.descriptions else "amount" for each in found) == expected


def test_the_form_lists_the_texts_that_will_stay_public(company, commission, rates, clock):
    docket, officer = stages.accepted(company, commission, sample()), commission.officer
    ledger = costs(docket.version)
    line = ledger.lines.get(reference=LINE)
    address = f"{reverse('take-down-lines', args=[docket.version_id, 'costs'])}?line={line.number}"
    assert "were not found" in signed_in(officer).get(address).text

    audit = commission.open_audit(docket)
    for reference in (LINE, FOUND_LINE):
        findings.on_lines(
            actor=commission.head, audit=audit, ledger=ledger, chosen=ledger.lines.filter(reference=reference),
            case=findings.Case("unreasonable", "11.1.j", f"As {OF_LINE} shows.", "The ledger."),
        )  # fmt: skip
    parts = dict.fromkeys(reports.REQUIRED_PARTS, f"On {OF_LINE}.") | {"annex": f"{line.amount:,.2f}"}
    reports.write(actor=commission.head, audit=audit, parts=parts)
    jobs.run_due(jobs.QUICK)
    reports.issue(actor=commission.head, audit=audit, days=5)
    _open, withheld, down = (comments.receive(docket=docket, text=f"Why {line.amount:,.0f}?") for _each in range(3))
    comments.moderate(actor=officer, comment=withheld, state="withheld", reason="Abuse.")
    takedowns.take_down_comment(actor=officer, comment=down, reason="A price.")
    notice = notices.correct(actor=officer, entry=docket.entries.get(kind="notice"), text=OF_LINE, reason="A slip.")
    clock(fresh(audit).answers_due_on.replace(day=20))
    commission.publish_report(audit)
    docket = stages.heard(commission, docket, clock)
    minutes = hearings.correct_minutes(
        actor=officer, hearing=docket.hearings.get(), minutes=f"{OF_LINE}: {line.amount}", reason="A slip."
    )
    draft = commission.draft_act(docket)
    draft = determinations.draft(
        actor=officer, docket=docket, reasoning=OF_LINE, valid_from=draft.valid_from, valid_until=draft.valid_until
    )
    act = commission.adopt(draft)

    response = signed_in(officer).get(address)
    assert "will still repeat them: 6." in response.text
    assert [each.label for each in response.context["papers"]] == [
        f"Audit report {audit.pk}: the description of {LINE}",
        f"Finding {audit.pk}.2: the description of {LINE}",
        f"{act}: the description of {LINE}",
        f"Notice corrected (entry {notice.number}): the description of {LINE}",
        f"Minutes corrected or added to (entry {minutes.number}): the description of {LINE}; the amount of {LINE}",
        f"Comment 1: the amount of {LINE}",
    ]


def test_a_takedown_reaches_the_line_before_it_was_renamed_and_the_report_says_why(cycle):
    secret = {"description": "Bad debts", "item": "u.g", "amount": 1_234_567, "unit": "lv"}
    docket, commission = cycle.submit(cycle.draft(plain.distributor(2020, costs=[secret]))), cycle.commission
    first, audit = docket.version, commission.open_audit(docket)
    stages.find(commission, audit, "L4")
    draft = drafts.amend(actor=cycle.preparer, docket=docket)
    line = draft.ledgers.get(table="costs").lines.get(reference="L4")
    row = lines.row_of(line, "costs") | {"id": "X", "description": "Doubtful receivables"}
    ledgers.save_line(actor=cycle.preparer, version=draft, table="costs", row=row, number=line.number)
    ledger = cycle.company.submit(draft).version.ledgers.get(table="costs")
    stages.report_published(commission, audit, cycle.clock)
    takedowns.take_down_lines(actor=commission.officer, ledger=ledger, references=["X"], reason="A secret.")
    earlier = signed_in().get(first.ledgers.get(table="costs").get_absolute_url()).text
    assert "Materials, lv" in earlier and "1,234,567" not in earlier
    assert "were published by mistake" in signed_in().get(reverse("audit-report", args=[audit.pk])).text
