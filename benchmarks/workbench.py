"""The large filing on the site: upload, a finding, a what-if and the auditor's pages."""

import sys
from collections.abc import Iterator
from copy import copy
from functools import partial
from statistics import median
from urllib.parse import urlencode

from django.core.files.base import ContentFile

from audit import findings
from audit.models import Audit, Finding, Subject
from benchmarks.filing import Files, Filing, generate
from benchmarks.measuring import Cost, at_most, duration, faster, of_process, row, timed
from benchmarks.people import client_of, commission, fetch, settle
from core import jobs
from core.models import Job
from filings.applications import inputs, uploads
from filings.models import Upload
from gnerc.demo import samples
from gnerc.demo.cast import Company
from tariffs import runs

_EXPORT = """import sys, django
django.setup()
from core import exports
from tariffs.workbook import of_run
exports.made(of_run.order(of_run.Run.objects.get(pk=sys.argv[1]), is_party=True))"""


def _audited(filing: Filing, xlsx: bytes, name: str) -> tuple[Audit, float]:
    """Gives the audit, with the filing's findings in force, and the time that the worker took for the upload."""
    company, figures_only = Company.found(name, name, f"-{name}"), copy(filing.sample)
    figures_only.tables = samples.distribution(filing.sample.year).tables | {"investments": [], "revenues": []}
    figures_only.tables["costs"] = figures_only.tables["costs"][:1]
    draft = company.draft(figures_only)
    upload = uploads.receive(actor=company.preparer, version=draft, table="", file=ContentFile(xlsx, "filing.xlsx"))
    seconds = timed(partial(jobs.run, str(upload.job_id)))
    assert Upload.objects.get(pk=upload.pk).state == Upload.State.STORED
    settle()
    audit = commission().open_audit(commission().accept(company.submit(draft)))
    assert audit.docket
    amounts = {line["id"]: line["amount"] for line in filing.sample.tables["costs"]}
    same = {"audit": audit, "table": "costs", "verdict": "unreasonable", "state": "approved", "ground": "10.1.b"}
    made = Finding.objects.bulk_create(
        Finding(**same, number=number, author=commission().head) for number in range(1, len(filing.findings) + 1)
    )
    Subject.objects.bulk_create(
        Subject(
            finding=finding, version=draft, table="costs", reference=each["id"], filed=amounts[each["id"]], allowed=0
        )
        for finding, each in zip(made, filing.findings, strict=True)
    )
    settle()
    inputs.recalculate(audit.docket)
    jobs.run_due(jobs.QUICK)
    return audit, seconds


def _one_finding(audit: Audit, offset: int) -> None:
    assert audit.version and audit.docket
    ledger = audit.version.ledgers.defer("sums").get(table="assets")
    case = findings.Case("unreasonable", "10.1.b", "Not needed.", "The register.")
    before = audit.version.runs.count()
    findings.on_lines(
        actor=commission().head, audit=audit, ledger=ledger, chosen=ledger.lines.filter(number=2 + offset), case=case
    )
    jobs.run(Job.objects.filter(kind=inputs.RECALCULATE).latest("created_at").pk)
    assert audit.version.runs.count() == before + 1


def _pages(audit: Audit) -> dict[str, str]:
    assert audit.docket and (run := runs.current(audit.docket))
    ledger = f"/en/audits/{audit.pk}/tables/costs/"
    total = max(runs.graph_of(run.pk).of_kind("total"), key=lambda node: node.rows)
    return {
        "Ledger page": ledger,
        "Filter by item, largest first": f"{ledger}?category=e.b&order=largest",
        "Filter by words": f"{ledger}?{urlencode({'text': 'repairs Gori'})}",
        "Explanation of a tariff": f"{run.get_absolute_url()}why/end_user_tariff.lv/",
        "Explanation of a sum of lines": f"{run.get_absolute_url()}why/{total.key}/",
    }


def _export(audit: Audit) -> Cost:
    """A worker's part in a download of the live workbook, as a process of its own."""
    assert audit.docket and (run := runs.current(audit.docket))
    return of_process([sys.executable, "-c", _EXPORT, run.pk])


def measure(files: Files) -> Iterator[str]:
    small = generate(1000)
    of_small, _seconds = _audited(small, small.write_xlsx(files.folder / "small.xlsx").read_bytes(), "small")
    audit, seconds = _audited(files.filing, files.xlsx.read_bytes(), "large")
    calculating = files.cost().seconds
    yield at_most("Upload to stored rows", seconds, "`calculate`", calculating, 2)

    seconds = median(timed(partial(_one_finding, audit, offset)) for offset in range(5))
    yield faster("Recording a finding, to new tariffs", seconds, "`calculate`", calculating, 20)
    client, large_pages, small_pages = client_of(commission().head), _pages(audit), _pages(of_small)
    what_if = large_pages["Explanation of a tariff"].partition("why/")[0] + "what-if/?beta="
    seconds = median(timed(partial(fetch, client, f"{what_if}0.{n}")) for n in range(1, 10))
    yield faster("What-if page", seconds, "`calculate`", calculating, 20)

    for name, address in large_pages.items():
        rounds = [[timed(partial(fetch, client, each)) for each in (address, small_pages[name])] for _n in range(11)]
        large, little = map(median, zip(*rounds, strict=True))
        yield at_most(name, large, "1,000 lines", little, 3)

    whole, part = _export(audit), _export(of_small)
    measured, against = f"{whole.megabytes:.0f} MB, {duration(whole.seconds)}", f"1,000 lines: {part.megabytes:.0f} MB"
    ratio = f"{whole.megabytes / part.megabytes:.1f}×"
    yield row("Exporting the live workbook", measured, against, ratio, "under 1 GB", whole.megabytes < 1000)
