"""A docket as one zip file, with a manifest of every part's hash."""

import hashlib
import json
import shutil
import zipfile
from collections.abc import Callable, Iterable, Iterator
from typing import IO, Any

from django.contrib.auth.models import AnonymousUser
from django.db.models import QuerySet
from django.utils import timezone

from audit import report_files, showing
from audit.models import Audit
from core import events, exports, files
from core.access import Visitor
from core.models import Role, StoredFile, User
from filings import taken_down, visibility
from filings.applications import public_copies, reconciliation, template
from filings.models import Docket, Entry, Version
from filings.models.applications import Takedown
from filings.proceeding import comments
from tariffs import determinations, runs
from tariffs.workbook import of_run

FORMAT = 1
_NAMES = {"shown_author": "public_author", "shown_text": "public_text", "shown_minutes": "minutes"}

Part = StoredFile | exports.Order | list[dict[str, Any]]
"""A file, one that is still to be made, or records to be written as JSON."""


def parts(docket: Docket, is_whole: bool = False) -> dict[str, Part]:
    """By path, what the public may have or, if `is_whole`, what a case officer may."""
    reader: Visitor = User(role=Role.CASE_OFFICER) if is_whole else AnonymousUser()
    found = dict(_proceeding(docket, reader))
    for version in visibility.versions(reader).filter(application=docket.application).exclude(submitted_at=None):
        found |= {f"version-{version.number}/{path}": part for path, part in _version(version, reader, is_whole)}
    for audit in docket.audits.filter(state=Audit.State.PUBLISHED):
        for ending in ("pdf", "xlsx"):
            kind = showing.UTILITY if is_whole else showing.PUBLIC
            found[f"audit-{audit.pk}/report.{ending}"] = report_files.order(audit, kind, as_pdf=ending == "pdf")
    for act in determinations.published().filter(docket=docket):
        found |= {f"{act.number}/{file.name}": file for file in (act.pdf, act.pdf_ka) if file}
        if act.run:
            found[f"{act.number}/calculation.xlsx"] = of_run.order(act.run, is_whole)
            found[f"{act.number}/graph.json"] = runs.graph_of(act.run.pk).to_json()["nodes"]
    return found


def _proceeding(docket: Docket, reader: Visitor) -> Iterator[tuple[str, Part]]:
    entries = list(visibility.marked_entries(reader).filter(docket=docket))
    yield (
        "entries.json",
        [
            {"number": each.number, "kind": each.kind, "at": each.at}
            | (_said_in(each) if each.is_readable else {"withheld": True})
            for each in entries
        ],
    )
    yield from ((f"entries/{each.number}-{each.file.name}", each.file) for each in entries if each.gives_file)
    columns = ["number", "received_at", "is_late", "state", "reason", "shown_author", "shown_text"]
    columns += ["author", "original"] if visibility.reads_original_comments(reader) else []
    yield "comments.json", _records(visibility.comments(reader).filter(docket=docket), *columns)
    for each in visibility.attachments(reader).filter(comment__docket=docket).select_related("comment"):
        yield f"comments/{each.comment.number}/{each.pk}-{each.file.name}", each.file
    yield "answers.json", comments.answer_table(docket)
    hearings = visibility.hearings(reader).filter(docket=docket)
    yield "hearings.json", _records(hearings, "starts_at", "state", "venue", "agenda", "agenda_ka", "shown_minutes")
    if takedowns := taken_down.of_proceeding(docket):
        yield "taken-down.json", _markers(takedowns)


def _records(found: QuerySet[Any], *columns: str) -> list[dict[str, Any]]:
    names = [_NAMES.get(column, column) for column in columns]
    return [dict(zip(names, row, strict=True)) for row in found.values_list(*columns)]


def _markers(takedowns: Iterable[Takedown]) -> list[dict[str, Any]]:
    return [{"subject": each.subject, "at": each.at} for each in takedowns]


def _said_in(entry: Entry) -> dict[str, Any]:
    of_a_correction = {name: entry.facts[name] for name in ("corrects", "reason") if name in entry.facts}
    of_a_ruling = {name: entry.facts[name] for name in ("accepted_by", "changes") if "accepted_by" in entry.facts}
    return {"text": entry.text, "text_ka": entry.text_ka, **of_a_correction, **of_a_ruling}


def _version(version: Version, reader: Visitor, is_whole: bool) -> Iterator[tuple[str, Part]]:
    screen, claims = visibility.screen_for(version, is_whole), visibility.claims(reader).filter(version=version)
    yield "application.xlsx", template.order(version, screen)
    for document in version.documents.select_related("file"):
        if document.pk not in screen.documents:
            part = screen.original(document) or public_copies.order(document.file)
            yield f"documents/{document.pk}-{part.name}", part
    if screen.is_party:
        yield from _books(version)
    yield "claims.json", [{"subject": each.subject, "reason": each.reason, "ruling": each.ruling} for each in claims]
    for claim in visibility.redacted_copies(reader).filter(version=version):
        assert claim.public_copy
        yield f"redacted/{claim.pk}-{claim.public_copy.name}", claim.public_copy
    if takedowns := visibility.screen(reader, version).taken_down.takedowns:
        yield "taken-down.json", _markers(takedowns)
    for run in runs.filed_and_latest(reader, version):
        if run:
            yield f"calculation-as-{'allowed' if run.finding_count else 'filed'}.xlsx", of_run.order(run, is_whole)


def _books(version: Version) -> Iterator[tuple[str, Part]]:
    for ledger in version.ledgers.order_by("id"):
        first_with = {each.file: each.number for each in ledger.sources.select_related("file").order_by("-number")}
        for file, number in reversed(first_with.items()):
            if file:
                yield f"uploads/{ledger.table}-{'' if file == ledger.file else f'{number}-'}{file.name}", file
    if certified := reconciliation.certified(version):
        yield "reconciliation.json", certified


def _state(found: dict[str, Part]) -> str:
    def of(part: Part) -> Any:
        if isinstance(part, exports.Order):
            return [part.to_json(), part.state]
        return part.sha256 if isinstance(part, StoredFile) else part

    return events.digest({path: of(part) for path, part in found.items()})


def order(docket: Docket) -> exports.Order:
    arguments = {"docket_id": docket.pk, "state": _state(parts(docket))}
    return exports.Order(write, f"{docket.number}.zip", "application/zip", arguments)


def write(target: IO[bytes], progress: Callable[[float], None], docket_id: int, state: str) -> None:
    docket = Docket.objects.get(pk=docket_id)
    found = parts(docket)
    if _state(found) != state:
        raise exports.Outdated
    pack(target, docket, found, False, progress)


def pack(
    target: IO[bytes],
    docket: Docket,
    found: dict[str, Part],
    is_whole: bool,
    progress: Callable[[float], None] = lambda percent: None,
) -> None:
    listed: list[dict[str, Any]] = []
    with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED) as archive:
        for path, part in found.items():
            if isinstance(part, list):
                archive.writestr(path, content := _json(part))
                listed.append({"path": path, "size": len(content), "sha256": hashlib.sha256(content).hexdigest()})
            else:
                file = exports.made(part) if isinstance(part, exports.Order) else part
                with files.opened(file) as source, archive.open(path, "w", force_zip64=True) as member:
                    shutil.copyfileobj(source, member)
                listed.append({"path": path, "size": file.size, "sha256": file.sha256})
            progress(100 * len(listed) / len(found))
        manifest = {
            "format": FORMAT,
            "docket": docket.number,
            "licensee": str(docket.application.licensee),
            "methodology": docket.application.methodology_id,
            "includes_withheld": is_whole,
            "made_at": timezone.now(),
            "files": listed,
        }
        archive.writestr("manifest.json", _json(manifest))


def _json(value: Any) -> bytes:
    return json.dumps(value, ensure_ascii=False, indent=1, default=str).encode()
