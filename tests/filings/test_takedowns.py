"""What was published by mistake comes down from everywhere, and the record stays whole."""

import json
from decimal import Decimal
from io import BytesIO
from types import SimpleNamespace
from zipfile import ZipFile

import pytest
from django.core.exceptions import PermissionDenied
from django.core.files.base import ContentFile
from django.db import IntegrityError, transaction
from django.urls import reverse
from openpyxl import load_workbook

from audit import findings, suggestions
from core import events, jobs, pdf
from core.access import Refused
from core.models import Job
from filings import visibility
from filings.applications import documents, drafts, ledgers, lines, submission, takedowns
from filings.applications.browsing import Filter
from filings.models import Docket, Entry
from filings.models.applications import Takedown
from filings.proceeding import comments, steps
from gnerc.demo.cast import paper
from rulebook.ledgers.summary import SEPARATOR
from tariffs import rows, runs
from tests import stages
from tests.stages import body, fresh, signed_in

OF_LINE, OF_FOUND_LINE, OF_FINDING = "Mistakenline", "Mistakenfoundline", "Mistakenreasoning"
OF_PAPER, OF_SHEET, OF_COPY, OF_REASON = "Mistakenpaper", "Mistakensheet", "Mistakencopy", "Mistakenreason."
SECRETS = (OF_LINE, OF_FOUND_LINE, OF_FINDING, OF_PAPER, OF_SHEET, OF_COPY, OF_REASON)
LINE, FOUND_LINE = "L176", "L175"


def words_of(content):
    if content.startswith(b"PK"):
        with ZipFile(BytesIO(content)) as archive:
            return " ".join(f"{name} {words_of(archive.read(name))}" for name in archive.namelist())
    return pdf.text_of(content) if content.startswith(b"%PDF") else content.decode(errors="replace")


def told(client, addresses, secrets=SECRETS):
    """By address, the secrets that it gives away."""
    found = {}
    for address in addresses:
        response = client.get(address)
        if response.status_code == 202:
            jobs.run(response.context["job"].pk)
            response = client.get(address)
        assert response.status_code in (200, 404), address
        words = f"{words_of(body(response))} {dict(response.headers)}"
        found[address] = {secret for secret in secrets if secret in words}
    return {address: given for address, given in found.items() if given}


def sample():
    found = stages.new_orleans()
    for row in found.tables["costs"]:
        row["description"] = {LINE: OF_LINE, FOUND_LINE: OF_FOUND_LINE}.get(row["id"], row["description"])
    return found


def costs(version):
    return version.ledgers.get(table="costs")


def public_references(version):
    return set(visibility.public_screen(version).lines(costs(version)).values_list("reference", flat=True))


@pytest.fixture
def case(company, commission, rates):
    draft, actor = company.draft(sample()), company.preparer
    content = paper("contract.pdf", OF_PAPER).read()

    def attach(name, content, **more):
        return documents.attach(actor=actor, version=draft, kind="other", file=ContentFile(content, name), **more)

    document, twin = attach(f"{OF_PAPER}.pdf", content), attach("again.pdf", content)
    sheet = attach("prices.csv", f"supplier,price\n{OF_SHEET},12\n".encode())
    claimed = attach("loan.csv", b"lender,rate\nA bank,9\n")
    claim = documents.claim(
        actor=actor, version=draft, document=claimed, reason="Terms.", public_copy=paper("copy.pdf", OF_COPY)
    )
    docket = commission.accept(company.submit(fresh(draft)))
    return SimpleNamespace(
        docket=docket, version=fresh(draft), document=fresh(document), twin=twin, sheet=fresh(sheet),
        claim=fresh(claim), content=content,
    )  # fmt: skip


def take_down_all(actor, case):
    return [
        takedowns.take_down_document(actor=actor, document=case.document, reason=OF_REASON),
        takedowns.take_down_document(actor=actor, document=case.sheet, reason=OF_REASON),
        takedowns.take_down_copy(actor=actor, claim=case.claim, reason=OF_REASON),
        takedowns.take_down_lines(
            actor=actor, ledger=costs(case.version), references=[LINE, FOUND_LINE], reason=OF_REASON
        ),
    ]


def amended(company, docket, change):
    draft = drafts.amend(actor=company.preparer, docket=fresh(docket))
    changed = change(list(lines.rows_of(costs(draft).lines.order_by("number"), "costs")))
    with drafts.editing(company.preparer, draft) as editing:
        ledgers.replace_rows(editing, "costs", changed)
    return company.submit(fresh(draft)).version


def dearer(found):
    return [row | {"amount": row["amount"] + 1} if row["id"] == LINE else row for row in found]


def addresses_of(version):
    found = []
    for page, claims in (("/en/applications", "/en/claims"), ("/api/v1/versions", "/api/v1/claims")):
        found += [f"{page}/{version.pk}/", f"{page}/{version.pk}/workbook/"]
        found += [f"{page}/{version.pk}/documents/{each.pk}/" for each in version.documents.all()]
        found += [f"{claims}/{each.pk}/copy/" for each in version.claims.all()]
    found += [f"/en/applications/{version.pk}/changes/"] if version.number > 1 else []
    return [
        *found,
        f"/en/applications/{version.pk}/tables/costs/?text=mistaken",
        f"/api/v1/versions/{version.pk}/tables/costs/lines/?text=mistaken",
    ]


def addresses_of_run(run):
    found = [f"/en/runs/{run.pk}/workbook/"]
    for line in costs(run.version).lines.filter(reference__in=[LINE, FOUND_LINE]):
        total = next(
            node.key
            for node in runs.graph_of(run.pk).of_kind("total")
            if tuple(line.group.split(SEPARATOR)) in rows.groups_of(run, [node], "costs")
        )
        found += [
            reverse("explanation", args=[run.pk, total]),
            reverse("api-explanation-lines", args=[run.pk, total]),
            reverse("run-line", args=[run.pk, "costs", line.number]),
        ]
    return found


def test_the_public_gets_it_nowhere_until_it_is_restored(case, company, commission, clock):
    second = amended(company, case.docket, dearer)
    audit = commission.open_audit(fresh(case.docket))
    finding = findings.on_lines(
        actor=commission.head, audit=audit, ledger=costs(second), chosen=costs(second).lines.filter(reference=FOUND_LINE),
        case=findings.Case("unreasonable", "11.1.j", OF_FINDING, "The ledger."),
    )  # fmt: skip
    comment = comments.receive(docket=fresh(case.docket), text="See.", attachments=[ContentFile(case.content, "a.pdf")])
    attachment = comment.attachments.get()
    comments.moderate(actor=commission.officer, comment=comment, state="published", public_attachments=[attachment.pk])
    stages.report_published(commission, audit, clock)
    jobs.run_due(jobs.QUICK)
    for job in Job.objects.filter(kind=jobs.kind_of(documents.index)):
        jobs.run(job.pk)
    run, public = runs.current(fresh(case.docket)), signed_in()
    telling = [
        *addresses_of_run(run),
        finding.get_absolute_url(),
        reverse("audit-report", args=[audit.pk]),
        f"/api/v1/audits/{audit.pk}/findings/{finding.number}/",
        reverse("attachment", args=[attachment.pk]),
        reverse("docket-archive", args=[case.docket.number]),
        f"/en/applications/{second.pk}/changes/",
        *(f"/en/search/?q={secret.lower()}" for secret in (OF_PAPER, OF_COPY)),
    ]
    addresses = {*telling, *addresses_of(case.version), *addresses_of(second), case.docket.get_absolute_url()}
    addresses |= {f"/api/v1/bulk/{name}.jsonl" for name in ("versions", "entries")}
    before = told(public, addresses)
    assert set(telling) - before.keys() == set()
    assert before[reverse("docket-archive", args=[case.docket.number])] == set(SECRETS) - {OF_REASON}

    made = take_down_all(commission.officer, case)
    entered = [each.get_absolute_url() for each in case.docket.entries.filter(kind=Entry.Kind.TAKEN_DOWN)]
    assert len(entered) == 4
    assert told(public, [*addresses, *entered]) == {}
    assert runs.current(fresh(case.docket)) == run
    assert [submission.digest_of(fresh(each)) for each in (case.version, second)] == [
        case.version.digest,
        second.digest,
    ]
    assert list(events.breaks()) == []

    for takedown in made:
        takedowns.restore(actor=commission.commissioner, takedown=takedown, reason=OF_REASON)
    assert told(public, addresses) == before
    assert case.docket.entries.filter(kind=Entry.Kind.RESTORED).count() == 4


def test_it_stays_down_in_what_is_filed_later(case, company, commission):
    take_down_all(commission.officer, case)

    def renumbered(found):
        return [row | {"id": f"N{row['id']}"} for row in dearer(found)]

    later = amended(company, case.docket, renumbered)
    assert told(signed_in(), addresses_of(later)) == {}
    assert costs(later).count - len(public_references(later)) == 2

    draft = company.draft(sample())
    again = documents.attach(
        actor=company.preparer, version=draft, kind="other", file=ContentFile(case.content, "b.pdf")
    )
    other = commission.accept(company.submit(fresh(draft))).version
    assert told(signed_in(), addresses_of(other)) == {}
    assert visibility.public_screen(other).documents == {again.pk}


def test_a_line_is_followed_by_its_id_and_takes_no_namesake_with_it(case, company, commission):
    def named_alike(found):
        return [row | {"description": "Rent"} if row["id"] in (LINE, FOUND_LINE) else row for row in found]

    second = amended(company, case.docket, named_alike)
    takedowns.take_down_lines(actor=commission.officer, ledger=costs(second), references=[LINE], reason="A price.")
    for version in (case.version, second):
        assert {LINE, FOUND_LINE} & public_references(version) == {FOUND_LINE}


def test_public_sums_leave_the_line_out_and_the_live_workbook_keeps_its_totals(case, commission):
    ledger, run = costs(case.version), runs.current(case.docket)
    amount = ledger.lines.get(reference=LINE).amount

    def totals():
        book = load_workbook(BytesIO(body(signed_in().get(f"/en/runs/{run.pk}/workbook/"))), data_only=True)
        sheet = next(each for each in book if each["C1"].value == "Of which confidential lines")
        return [row[1:3] for row in sheet.iter_rows(min_row=2, values_only=True)]

    before = totals()
    takedowns.take_down_lines(actor=commission.officer, ledger=ledger, references=[LINE], reason="A price.")
    after = totals()
    assert [total for total, _unlisted in after] == [total for total, _unlisted in before]
    assert amount in {round(Decimal(unlisted), 2) for _total, unlisted in after if unlisted}

    screen = visibility.public_screen(case.version)
    (compared,) = suggestions.public_cost_ledgers(Docket.objects.all())
    for facets in (Filter().facets(ledger, screen), compared.facets):
        assert sum(Decimal(facet["amount"]) for facet in facets) == ledger.total - amount
    assert screen.hidden_count(ledger) == 1


def test_an_officer_takes_down_and_restores_from_the_pages(case, company, commission):
    officer, public, licensee = signed_in(commission.officer), signed_in(), signed_in(company.preparer)
    ledger, page = costs(case.version), case.version.get_absolute_url()
    table = ledger.get_absolute_url() + "?text=mistaken"
    assert commission.officer.email in licensee.get(page).text and commission.officer.email in licensee.get(table).text
    assert commission.officer.email not in public.get(page).text

    for address in (
        reverse("take-down-document", args=[case.version.pk, case.document.pk]),
        reverse("take-down-copy", args=[case.claim.pk]),
    ):
        assert address in officer.get(page).text and address not in licensee.get(page).text
        assert officer.post(address, {"reason": ""}).status_code == 200
        assert officer.post(address, {"reason": OF_REASON}).url == page
    address, number = (
        reverse("take-down-lines", args=[case.version.pk, "costs"]),
        ledger.lines.get(reference=LINE).number,
    )
    assert address in officer.get(table).text and f'name="line" value="{number}"' in officer.get(table).text
    assert "Tick the lines" in officer.get(f"{address}?line=x", follow=True).text
    assert OF_LINE in officer.get(f"{address}?line={number}").text
    assert officer.post(f"{address}?line={number}", {"references": [LINE], "reason": OF_REASON}).status_code == 302

    marked = '<span class="tag warn">Taken down</span>'
    assert public.get(page).text.count(marked) == 2
    assert "The redacted copy has been taken down" in public.get(page).text
    assert "Lines taken down from the public record: 1." in public.get(table).text
    assert "Taken down from the public record" in public.get(case.docket.get_absolute_url()).text
    assert marked in licensee.get(table).text
    assert set().union(*told(licensee, addresses_of(case.version)).values()) == set(SECRETS) - {OF_FINDING}
    answer = json.loads(public.get(f"/api/v1/versions/{case.version.pk}/").content)
    assert [each["id"] for each in answer["documents"] if each["is_taken_down"]] == [case.document.pk, case.twin.pk]
    assert [(each["withheld"], each["taken_down"]) for each in answer["tables"] if each["name"] == "costs"] == [(1, 1)]
    assert [(each["public_copy"], each["copy_is_taken_down"]) for each in answer["claims"]] == [(None, True)]

    address = reverse("restore-takedown", args=[Takedown.objects.get(table="costs").pk])
    assert address in officer.get(page).text
    assert officer.post(address, {"reason": "It was no secret."}).url == page
    assert OF_LINE in public.get(table).text
    assert "It was no secret." in licensee.get(page).text and "It was no secret." not in public.get(page).text


def test_a_ruling_does_not_undo_a_takedown_and_a_new_redacted_copy_is_public(case, commission):
    officer, public = commission.officer, signed_in()
    takedowns.take_down_copy(actor=officer, claim=case.claim, reason="Badly redacted.")
    takedowns.take_down_document(actor=officer, document=case.claim.document, reason="A rate.")
    steps.rule_on_claim(
        actor=officer, claim=case.claim, ruling="rejected", reason="No secret.", public_copy=paper("new.pdf", "Clean")
    )
    assert public.get(reverse("document", args=[case.version.pk, case.claim.document_id])).status_code == 404
    assert "Clean" in words_of(body(public.get(reverse("redacted-copy", args=[case.claim.pk]))))


def test_what_makes_no_sense_is_refused(case, company, commission):
    officer, ledger = commission.officer, costs(case.version)
    for actor in (company.signatory, commission.head):
        with pytest.raises(PermissionDenied):
            takedowns.take_down_document(actor=actor, document=case.document, reason="Ours.")
    with pytest.raises(Refused, match="Give the reason"):
        takedowns.take_down_document(actor=officer, document=case.document, reason=" ")
    for references, message in (([], "from 1 to 500"), ([LINE, "L0"], "no line L0")):
        with pytest.raises(Refused, match=message):
            takedowns.take_down_lines(actor=officer, ledger=ledger, references=references, reason="A price.")
    draft = drafts.amend(actor=company.preparer, docket=case.docket)
    with pytest.raises(Refused, match="draft is not public"):
        takedowns.take_down_lines(actor=officer, ledger=costs(draft), references=[LINE], reason="A price.")

    *_files, both = take_down_all(officer, case)
    with pytest.raises(Refused, match="already been taken down"):
        takedowns.take_down_document(actor=officer, document=fresh(case.twin), reason="Again.")
    with pytest.raises(Refused, match="already been taken down"):
        takedowns.take_down_lines(actor=officer, ledger=ledger, references=[FOUND_LINE, LINE], reason="Again.")
    takedowns.take_down_lines(actor=officer, ledger=ledger, references=[LINE], reason="Only this one.")
    with pytest.raises(PermissionDenied):
        takedowns.restore(actor=company.signatory, takedown=both, reason="Ours.")
    takedowns.restore(actor=officer, takedown=both, reason="Too wide.")
    assert {LINE, FOUND_LINE} & public_references(case.version) == {FOUND_LINE}
    with pytest.raises(Refused, match="already been restored"):
        takedowns.restore(actor=officer, takedown=both, reason="Again.")
    with pytest.raises(IntegrityError), transaction.atomic():
        Takedown.objects.update(reason="")


def test_auditors_see_which_lines_are_down(case, commission):
    audit, head, ledger = commission.open_audit(case.docket), signed_in(commission.head), costs(case.version)
    workbench, form = (reverse(route, args=[audit.pk, "costs"]) for route in ("workbench", "record-finding"))
    down, up = (ledger.lines.get(reference=each).number for each in (LINE, FOUND_LINE))
    warned = (f"{workbench}?text=mistaken", f"{form}?line={down}", f"{form}?all=1")
    assert not any("Do not quote" in head.get(address).text for address in warned)

    takedown = takedowns.take_down_lines(actor=commission.officer, ledger=ledger, references=[LINE], reason="A price.")
    assert all("Do not quote" in head.get(address).text for address in warned)
    listed = head.get(warned[0]).text.split("<tr>")
    assert [OF_LINE in row for row in listed if ">Taken down<" in row] == [True]
    assert f"Taken down from the public record: {LINE}." in head.get(warned[2]).text
    assert "Do not quote" not in head.get(f"{form}?line={up}").text

    takedowns.restore(actor=commission.officer, takedown=takedown, reason="No secret.")
    assert not any("Do not quote" in head.get(address).text for address in warned)
