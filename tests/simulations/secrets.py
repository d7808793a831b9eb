"""No planted secret is public."""

import re

from django.urls import reverse

from filings.models import Document
from rulebook.methodology import OTHER_DOCUMENT
from tariffs.models import Run
from tests.simulations.world import planted


def _usual_pages(docket):
    yield docket.get_absolute_url()
    yield f"/api/v1/dockets/{docket.number}/comments/"
    yield f"/api/v1/versions/{docket.version_id}/"
    for document in Document.objects.filter(kind=OTHER_DOCUMENT.code):
        yield reverse("document", args=[document.version_id, document.pk])
    for audit in docket.audits.all():
        yield reverse("audit-report", args=[audit.pk])
        yield f"/api/v1/audits/{audit.pk}/findings/"


def _other_pages(docket):
    yield reverse("search") + "?q=whisper"
    for route in ("comments", "docket-feed", "draft-act"):
        yield reverse(route, args=[docket.number])
    for hearing in docket.hearings.all():
        yield hearing.get_absolute_url()
    for version in docket.application.versions.order_by("-number")[:2]:
        yield reverse("ledger", args=[version.pk, "costs"])
        for route in ("version", "changes"):
            yield reverse(route, args=[version.pk])
    yield reverse("version-workbook", args=[docket.version_id])
    for audit in docket.audits.all():
        yield reverse("audit-report", args=[audit.pk]) + "?xlsx"
        for finding in audit.findings.all():
            yield finding.get_absolute_url()
    if run := Run.objects.only("id").last():
        yield reverse("run-workbook", args=[run.pk])


def check(world, read, also=(), everywhere=False):
    """`also` has the addresses of other pages that the public gets."""
    docket, notes = world.docket, world.notes
    lawful = {planted("exposed"), planted("paper")} if notes.accepted_version else set()
    lawful = (lawful | notes.disclosed) - set(notes.taken_down.values())
    for url in (*also, *_usual_pages(docket), *(_other_pages(docket) if everywhere else ())):
        found = {f"Whisper {word}" for word in re.findall(r"hush[a-z]+\d+", read(world.public, url) or "")}
        assert found <= lawful, f"{url} gives away {sorted(found - lawful)}"
