"""Reading a submitted application, and downloading its parts."""

from io import BytesIO
from typing import Any

from django.db.models import QuerySet
from django.http import FileResponse, Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.utils import timezone
from django.utils.translation import gettext as _

from core import exports, files
from core.access import has_role
from core.models import User
from filings import visibility
from filings.applications import differences, public_copies, submission, takedowns, template
from filings.models import Ledger, Source, Version
from filings.models.applications import Takedown
from filings.views.common import browse, docket_trail, draft_trail, submitted_version, version_trail
from filings.views.submitting import answers_of
from rulebook.methodologies import EVERY_FILING
from rulebook.methodology import Frame

MOST_TO_ASK = 5


def _about_takedowns(request: HttpRequest, version: Version) -> dict[str, Any]:
    whom_to_ask: list[User] = []
    if visibility.is_applicant(request.user, version.application):
        for role in takedowns.ROLES:
            whom_to_ask = whom_to_ask or list(
                User.objects.filter(role=role, is_active=True).order_by("name")[:MOST_TO_ASK]
            )
    return {
        "docket": version.application.docket,
        "takes_down": has_role(request.user, *takedowns.ROLES),
        "whom_to_ask": whom_to_ask,
    }


def version(request: HttpRequest, pk: int) -> HttpResponse:
    found = submitted_version(request, pk)
    screen = visibility.screen(request.user, found)
    sources = (
        Source.objects.filter(ledger__version=found).exclude(file=None) if screen.is_party else Source.objects.none()
    )
    context = {
        "version": found,
        "title": _("Application, version %(number)s") % {"number": found.number},
        "trail": docket_trail(found.application.docket),
        "screen": screen,
        "versions": visibility.versions(request.user).filter(application=found.application).exclude(submitted_at=None),
        "has_earlier": _earlier(request, found) is not None,
        "sections": answers_of(found),
        "ledgers": [
            (each, screen.claimed_count(each), screen.taken_down_count(each)) for each in found.ledgers.order_by("id")
        ],
        "sources": sources.select_related("file", "ledger").only("number", "sheet", "sheets", "file", "ledger__table"),
        "documents": found.documents.select_related("file"),
        "claims": visibility.claims(request.user).filter(version=found),
        "takedowns": screen.taken_down.takedowns,
        "is_party": screen.is_party,
        "restored": _restored(found) if screen.is_party else [],
    }
    return render(request, "filings/version.html", context | _about_takedowns(request, found))


def _restored(version: Version) -> QuerySet[Takedown]:
    found = Takedown.objects.filter(version__application=version.application).exclude(restoration=None)
    return found.select_related("restoration", "file", "document__version__application", "claim")


def ledger(request: HttpRequest, pk: int, table: str) -> HttpResponse:
    found = submitted_version(request, pk)
    its_ledger, screen = (
        get_object_or_404(found.ledgers.defer("sums"), table=table),
        visibility.screen(request.user, found),
    )
    context = {
        "title": _(its_ledger.declared.label),
        "trail": version_trail(found),
        "hidden": screen.claimed_count(its_ledger),
        "taken_down": screen.taken_down.references.get(table, ()),
        "screen": screen,
        **_about_takedowns(request, found),
    }
    return render(request, "filings/ledger.html", context | browse(request, its_ledger, screen))


def _any_version(request: HttpRequest, pk: int) -> Version:
    return get_object_or_404(visibility.versions(request.user), pk=pk)


def _for_parties(request: HttpRequest, version: Version) -> Version:
    if not visibility.sees_secrets(request.user, version.application):
        raise Http404
    return version


def original(request: HttpRequest, pk: int, table: str) -> HttpResponseBase:
    found = get_object_or_404(
        Ledger.objects.exclude(file=None), version=_for_parties(request, _any_version(request, pk)), table=table
    )
    assert found.file
    return files.download(found.file)


def document(request: HttpRequest, pk: int, document_id: int) -> HttpResponseBase:
    found = _any_version(request, pk)
    its_document, screen = get_object_or_404(found.documents, pk=document_id), visibility.screen(request.user, found)
    if file := screen.original(its_document):
        return files.download(file)
    if its_document.pk in screen.documents:
        raise Http404
    return exports.serve(request, public_copies.order(its_document.file), its_document.file.size // 50)


def redacted_copy(request: HttpRequest, claim_id: int) -> HttpResponseBase:
    claim = get_object_or_404(visibility.redacted_copies(request.user), pk=claim_id)
    assert claim.public_copy
    return files.download(claim.public_copy)


def workbook(request: HttpRequest, pk: int) -> HttpResponseBase:
    found = _any_version(request, pk)
    return exports.serve(request, template.order(found, visibility.screen(request.user, found)), found.line_count)


def blank_workbook(request: HttpRequest, methodology_id: str) -> HttpResponseBase:
    methodology = EVERY_FILING.get(methodology_id)
    if methodology is None:
        raise Http404
    target = BytesIO()
    template.write(target, Frame(methodology, timezone.localdate().year, methodology.period[1]), {}, {})
    target.seek(0)
    return FileResponse(target, as_attachment=True, filename=f"{methodology.id}.xlsx", content_type=files.XLSX)


def receipt(request: HttpRequest, pk: int) -> HttpResponseBase:
    found = _for_parties(request, submitted_version(request, pk))
    if "pdf" in request.GET:
        return exports.serve(request, submission.receipt(found), 0)
    return render(
        request,
        "filings/receipt.html",
        submission.receipt_context(found) | {"title": _("Receipt"), "trail": version_trail(found)},
    )


def _earlier(request: HttpRequest, version: Version) -> Version | None:
    return visibility.versions(request.user).filter(application=version.application, number__lt=version.number).last()


def changes(request: HttpRequest, pk: int) -> HttpResponse:
    new = _any_version(request, pk)
    old = _earlier(request, new)
    if old is None:
        raise Http404
    screens = (visibility.screen(request.user, old), visibility.screen(request.user, new))
    context = {
        "title": _("Changes from version %(old)s to version %(new)s") % {"old": old.number, "new": new.number},
        "trail": version_trail(new) if new.submitted_at else draft_trail(new),
        "figures": differences.figure_changes(old, new),
        "others": differences.other_changes(old, new, screens),
        "tables": differences.table_changes(old, new, screens),
        "most": differences.MOST_LINES,
    }
    return render(request, "filings/changes.html", context)
