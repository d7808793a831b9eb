"""Certifying and submitting a draft, and its receipt."""

from collections.abc import Callable
from typing import IO, Any

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from core import events, exports, files, jobs, pdf
from core.access import Conflict, Refused, require
from core.models import Job, Role, StoredFile, User, Visibility
from filings.applications import checks, drafts, lines, reconciliation
from filings.applications.inputs import recalculate
from filings.models import Docket, Entry, Source, Stage, Version
from filings.proceeding import amendments, deadlines, entries, names, transitions


@transaction.atomic
def submit(*, actor: User, version: Version, seen: str | None = None) -> Version:
    """Freeze the draft and file it. Submitting the same version again changes nothing."""
    require(actor, Role.SIGNATORY)
    drafts.lock(actor, version.application)
    version = Version.objects.select_related("application").get(pk=version.pk)
    if version.submitted_at:
        return version
    if seen is not None and seen != str(version.revision):
        raise Conflict(
            _("The draft changed after you opened this page. Check it again, then certify."),
            token=str(version.revision),
        )
    review = checks.review(version)
    if not review.is_ready:
        unexplained = [
            _("A warning needs an explanation: %(warning)s") % {"warning": each.problem.message}
            for each in review.unexplained
        ]
        raise Refused(*(f"{error.message} {error.remedy}" for error in review.errors), *unexplained)

    docket = Docket.objects.filter(application=version.application).first() or transitions.open_docket(
        version.application, Stage.SUBMITTED
    )
    with transitions.taking(_transition(docket, version), docket, actor) as (docket, facts):
        version.explanations = checks.explanations_of(review.warnings)
        version.submitted_at, version.certified_by, version.digest = timezone.now(), actor, digest_of(version)
        version.visibility = Visibility.PUBLIC if docket.accepted_on else Visibility.PARTIES
        version.save()
        version.undos.all().delete()
        docket.version = version
        if version.number == 1:
            docket.filed_on = timezone.localdate()
            docket.filing_due_on = docket.filing_due_on or deadlines.filing_date(version)
        docket.flaws.filter(corrected_on=None).update(corrected_on=timezone.localdate())
        entry = entries.add(
            docket,
            Entry.Kind.SUBMITTED if version.number == 1 else Entry.Kind.AMENDED,
            version=version.number,
            link=["version", version.pk],
        )
        names.keep(entry, certified_by=actor.name)
        if amendments.announce_if_material(docket, version):
            facts.update(material=True, comments_until=docket.comments_until)
        recalculate(docket)
        jobs.enqueue(make_receipt, queue=jobs.FILES, version_id=version.pk)
        facts.update(version=version.pk, digest=version.digest)
    return version


def _transition(docket: Docket, version: Version) -> str:
    return "submit" if version.number == 1 else "correct" if docket.stage == Stage.FLAWED else "amend"


def digest_of(version: Version) -> str:
    """Covers the details, every figure, every line, every file and the reconciliation."""
    content = {name: getattr(version, name) for name in (*drafts.DETAILS, "figures", "explanations")}
    tables = {ledger.table: lines.digest_of(ledger) for ledger in version.ledgers.all()}
    of = version.application
    return events.digest(
        [
            of.methodology_id,
            of.year,
            of.period_years,
            content,
            tables,
            sorted(file.sha256 for _label, file in files_of(version)),
            *reconciliation.certified(version),
        ]
    )


def files_of(version: Version) -> list[tuple[str, StoredFile]]:
    found = (
        Source.objects.filter(ledger__version=version).select_related("file", "ledger").order_by("ledger_id", "number")
    )
    by_file = {(each.ledger.table, each.file_id): each for each in found.only("file", "ledger__table")}
    tables = [(_(each.ledger.declared.label), each.file) for each in by_file.values() if each.file]
    return [*tables, *((_(each.declared.label), each.file) for each in version.documents.select_related("file"))]


def receipt_context(version: Version) -> dict[str, Any]:
    docket = version.application.docket
    entry = docket.entries.get(kind__in=(Entry.Kind.SUBMITTED, Entry.Kind.AMENDED), facts__version=version.number)
    return {"version": version, "docket": docket, "names": names.of(entry), "files": files_of(version)}


def receipt(version: Version) -> exports.Order:
    name = f"receipt-{version.application.docket}-v{version.number}.pdf"
    return exports.Order(write_receipt, name, files.PDF, {"version_id": version.pk})


def write_receipt(target: IO[bytes], progress: Callable[[float], None], version_id: int) -> None:
    target.write(pdf.render("pdf/receipt.html", receipt_context(Version.objects.get(pk=version_id))))


def make_receipt(job: Job, version_id: int) -> None:
    exports.made(receipt(Version.objects.get(pk=version_id)))
