"""Taking down what was published by mistake, and restoring it. Nothing that was filed is changed."""

from collections.abc import Callable, Collection
from typing import Any

from django.db import transaction
from django.db.models import Value
from django.utils import translation
from django.utils.translation import gettext as _

from core import events
from core.access import Refused, require
from core.models import Role, StoredFile, User
from filings import taken_down
from filings.models import Attachment, Claim, Comment, Docket, Document, Entry, Ledger, Version
from filings.models.applications import Restoration, Takedown, TakenLine
from filings.models.proceedings import MINUTES_KINDS
from filings.proceeding import entries
from filings.proceeding.transitions import locked
from rulebook.text import plain

ROLES = (Role.CASE_OFFICER, Role.COMMISSIONER)
MOST_LINES = 500


@transaction.atomic
def take_down_document(*, actor: User, document: Document, reason: str) -> Takedown:
    docket = _docket_for(actor, document.version, reason)
    _check_is_up(docket, document.file)
    return _take_down(actor, docket, version=document.version, document=document, file=document.file, reason=reason)


@transaction.atomic
def take_down_copy(*, actor: User, claim: Claim, reason: str) -> Takedown:
    """The redacted copy that the claim has now. One that replaces it later is public."""
    docket = _docket_for(actor, claim.version, reason)
    copy = Claim.objects.get(pk=claim.pk).public_copy
    if copy is None:
        raise Refused(_("This claim has no redacted copy."))
    _check_is_up(docket, copy)
    return _take_down(actor, docket, version=claim.version, claim=claim, file=copy, reason=reason)


@transaction.atomic
def take_down_lines(*, actor: User, ledger: Ledger, references: Collection[str], reason: str) -> Takedown:
    """Some of them may be down already, so that a takedown can be narrowed without showing them in between."""
    docket = _docket_for(actor, ledger.version, reason)
    lines = _described(ledger, set(references))
    if taken_down.standing().filter(version=ledger.version, table=ledger.table, lines=lines).exists():
        raise Refused(_("It has already been taken down."))
    return _take_down(
        actor, docket, version=ledger.version, table=ledger.table, lines=lines, line_count=len(lines), reason=reason
    )


@transaction.atomic
def take_down_minutes(*, actor: User, entry: Entry, reason: str) -> Takedown:
    """One edition, with its attachment, and any other that has the same text."""
    docket = _docket_of_minutes(actor, entry, reason)
    if taken_down.of_minutes(docket, Value(entry.text)).exists():
        raise Refused(_("It has already been taken down."))
    return _take_down(actor, docket, version=docket.version, entry=entry, reason=reason)


@transaction.atomic
def take_down_minutes_file(*, actor: User, entry: Entry, reason: str) -> Takedown:
    docket = _docket_of_minutes(actor, entry, reason)
    if entry.file is None:
        raise Refused(_("This entry has no attachment."))
    _check_is_up(docket, entry.file)
    return _take_down(actor, docket, version=docket.version, entry=entry, file=entry.file, reason=reason)


@transaction.atomic
def take_down_comment(*, actor: User, comment: Comment, reason: str) -> Takedown:
    """With its author's name and its attachments. It still needs an answer, and moderating it does not bring it back."""
    docket = _locked(actor, comment.docket, reason)
    if not Comment.objects.filter(pk=comment.pk).exclude(public_text="").exists():
        raise Refused(_("It is not published, so it cannot be taken down."))
    if taken_down.standing().filter(comment=comment, file=None).exists():
        raise Refused(_("It has already been taken down."))
    return _take_down(actor, docket, version=docket.version, comment=comment, reason=reason)


@transaction.atomic
def take_down_attachment(*, actor: User, attachment: Attachment, reason: str) -> Takedown:
    comment = attachment.comment
    docket = _locked(actor, comment.docket, reason)
    if not Attachment.objects.filter(pk=attachment.pk, is_public=True).exists():
        raise Refused(_("It is not published, so it cannot be taken down."))
    _check_is_up(docket, attachment.file)
    return _take_down(actor, docket, version=docket.version, comment=comment, file=attachment.file, reason=reason)


@transaction.atomic
def restore(*, actor: User, takedown: Takedown, reason: str) -> None:
    docket = _docket_for(actor, takedown.version, reason)
    if not taken_down.standing().filter(pk=takedown.pk).exists():
        raise Refused(_("It has already been restored."))
    Restoration.objects.create(takedown_id=takedown.pk, reason=reason, by=actor)
    _enter(docket, Entry.Kind.RESTORED, takedown, lambda: _("This takedown has been lifted: %(subject)s."))
    events.record(actor, "takedown.restored", takedown, reason_digest=events.digest(reason))


def _docket_for(actor: User, version: Version, reason: str) -> Docket:
    require(actor, *ROLES)
    if not Version.objects.filter(pk=version.pk).exclude(submitted_at=None).exists():
        raise Refused(_("A draft is not public, so nothing can be taken down from it."))
    return _locked(actor, Docket.objects.get(application=version.application_id), reason)


def _docket_of_minutes(actor: User, entry: Entry, reason: str) -> Docket:
    docket = _locked(actor, entry.docket, reason)
    if entry.kind not in MINUTES_KINDS:
        raise Refused(_("This entry is not the minutes of a hearing."))
    return docket


def _locked(actor: User, docket: Docket, reason: str) -> Docket:
    require(actor, *ROLES)
    if not reason.strip():
        raise Refused(_("Give the reason."), field="reason")
    return locked(docket)


def _check_is_up(docket: Docket, file: StoredFile) -> None:
    if taken_down.of_files(docket.application.licensee_id).filter(file__sha256=file.sha256).exists():
        raise Refused(_("It has already been taken down."))


def _described(ledger: Ledger, references: set[str]) -> list[TakenLine]:
    if not 0 < len(references) <= MOST_LINES:
        raise Refused(_("Choose from 1 to %(most)s lines.") % {"most": MOST_LINES}, field="references")
    chosen = list(ledger.lines.filter(reference__in=references).order_by("number"))
    if missing := references - {line.reference for line in chosen}:
        raise Refused(_("The table has no line %(reference)s.") % {"reference": min(missing)}, field="references")
    others = ledger.lines.filter(caption__in={line.caption for line in chosen}).exclude(reference__in=references)
    shared = {"", *others.values_list("caption", flat=True).distinct()}
    return [
        TakenLine(
            reference=line.reference,
            caption=line.caption,
            amount=plain(line.amount),
            is_sole_with_caption=line.caption not in shared,
        )
        for line in chosen
    ]


def _take_down(actor: User, docket: Docket, **what: Any) -> Takedown:
    takedown = Takedown.objects.create(by=actor, **what)
    _enter(
        docket,
        Entry.Kind.TAKEN_DOWN,
        takedown,
        lambda: _("Taken down from the public record: %(subject)s. No total or tariff has changed."),
    )
    events.record(
        actor, "takedown.made", takedown, version=takedown.version_id, reason_digest=events.digest(takedown.reason)
    )
    return takedown


def _enter(docket: Docket, kind: Entry.Kind, takedown: Takedown, message: Callable[[], str]) -> None:
    """The entry has nothing that anyone typed, since a reason easily repeats the secret."""

    def worded(language: str) -> str:
        with translation.override(language):
            return message() % {"subject": takedown.subject}

    entries.add(docket, kind, worded("en"), worded("ka"), **_place(docket, takedown))


def _place(docket: Docket, takedown: Takedown) -> dict[str, Any]:
    if takedown.entry:
        return {"link": ["entry", docket.number, takedown.entry.number]}
    if takedown.comment:
        return {"link": ["comment", docket.number, takedown.comment.number]}
    return {"version": takedown.version.number, "link": ["version", takedown.version_id]}
