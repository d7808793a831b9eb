"""Starting a draft, and changing its details and figures."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from decimal import Decimal
from typing import Any

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.utils.translation import gettext as _

from core import events, languages
from core.access import Conflict, Refused, require
from core.models import LICENSEE_ROLES, Licensee, User
from filings import parameters
from filings.applications import lines, sources
from filings.models import Application, Docket, Ledger, Stage, Upload, Version
from filings.visibility import is_applicant
from rulebook.calculation import figure_problems
from rulebook.law.places import COMMON
from rulebook.law.procedures import FilingDate
from rulebook.law.texts import CAPACITY
from rulebook.methodology import Frame, Methodology

DETAILS = ("title", "title_ka", "summary", "summary_ka", "exemption", "tariff_expires_on", "units", "deregulated_units")
AMENDABLE = (Stage.SUBMITTED, Stage.FLAWED, Stage.COMMENTS, Stage.REVIEW)


def create(licensee: Licensee, methodology: Methodology, year: int, period_years: int | None) -> Version:
    if (methodology.adjusts or methodology.id) not in {each.id for each in parameters.offered()}:
        raise Refused(_("This site does not offer that methodology."), field="methodology")
    frame = Frame(methodology, year, period_years or methodology.period[1])
    for problem in frame.problems():
        raise Refused(problem.message, field="year" if problem.key == "calculation_year" else problem.key)
    application = Application.objects.create(
        licensee=licensee, methodology_id=methodology.id, year=year, period_years=frame.period_years
    )
    return Version.objects.create(application=application, number=1)


@transaction.atomic
def start(*, actor: User, methodology: Methodology, year: int, period_years: int | None = None) -> Version:
    licensee = require(actor, *LICENSEE_ROLES).licensee
    assert licensee
    draft = create(licensee, methodology, year, period_years)
    events.record(actor, "application.started", draft.application)
    return draft


def lock(actor: User, application: Application) -> None:
    """One lock covers an application's draft, its amendment and its submission."""
    if not is_applicant(actor, application):
        raise PermissionDenied
    Application.objects.select_for_update(no_key=True).filter(pk=application.pk).first()


@contextmanager
def editing(actor: User, version: Version) -> Iterator[Version]:
    """The draft as it is now, locked. It is saved with a new revision afterwards."""
    with transaction.atomic():
        lock(actor, version.application)
        draft = Version.objects.select_related("application").filter(pk=version.pk, submitted_at=None).first()
        if draft is None:
            raise Refused(_("This draft has been submitted or deleted, so it cannot be changed."))
        yield draft
        draft.revision += 1
        draft.save()


def guard(seen: str | None, token: str, *changes: str) -> None:
    """Refuse once if what the user saw is no longer so. A caller that shows nothing first passes no `seen`."""
    if seen is not None and seen != token:
        message = _(
            "A colleague changed this while you had it open. Nothing of yours is saved yet; send it again to replace their change."
        )
        raise Conflict(message, *changes, token=token)


def details_token(version: Version) -> str:
    return events.digest([getattr(version, name) for name in DETAILS])


def exemptions(methodology: Methodology) -> list[Application.Exemption]:
    """The cases that the 2019 texts free from the 4 July deadline."""
    if methodology.procedure.filing_date is not FilingDate.JULY_4:
        return []
    return [each for each in Application.Exemption if each != each.FIRST_TARIFF or methodology.texts[0] is CAPACITY]


def set_details(
    *, actor: User, version: Version, seen: str | None = None, discard: bool = False, **details: Any
) -> None:
    with editing(actor, version) as draft:
        guard(seen, details_token(draft))
        if details.get("exemption") and details["exemption"] not in exemptions(draft.application.methodology):
            raise Refused(_("That exemption does not apply to this methodology."), field="exemption")
        for name in details.keys() & set(DETAILS) - {"units", "deregulated_units"}:
            setattr(draft, name, details[name])
        set_units(
            draft, details.get("units", draft.units), details.get("deregulated_units", draft.deregulated_units), discard
        )
        for ledger in draft.ledgers.all():
            if stray := stray_units(draft.frame, ledger):
                message = _("Lines of “%(table)s” are assigned to %(units)s. Change those lines first.")
                raise Refused(message % {"table": _(ledger.declared.label), "units": ", ".join(stray)}, field="units")


def set_units(draft: Version, units: Sequence[str], deregulated: Sequence[str], discard: bool) -> None:
    frame = replace(draft.frame, units=tuple(units), deregulated_units=tuple(deregulated))
    for problem in frame.problems():
        raise Refused(f"{problem.message} {problem.remedy}", field="units")
    orphans = [key for key in draft.figures if key not in frame.slots]
    if orphans and not discard:
        message = _(
            "Some saved figures would have no place with these units (%(count)s in all). Tick the box to discard them."
        )
        raise Refused(message % {"count": len(orphans)}, field="discard")
    draft.units, draft.deregulated_units = list(units), list(deregulated)
    put_figures(draft, dict.fromkeys(orphans))


def stray_units(frame: Frame, ledger: Ledger) -> list[str]:
    return sorted({facet["unit"] for facet in ledger.facets} - {COMMON, *frame.cost_places})


def figures_token(version: Version, keys: Iterable[str]) -> str:
    return events.digest({key: version.figures.get(key) for key in keys})


def set_figures(
    *, actor: User, version: Version, values: Mapping[str, Decimal | None], seen: str | None = None
) -> None:
    """Set these figures, or clear them with None. Others stay as they are."""
    with editing(actor, version) as draft:
        frame, saved = draft.frame, draft.values
        given = {key: value for key, value in values.items() if value is not None}
        for key in values:
            if key not in frame.slots or frame.slots[key].figure.set_by_commission:
                raise Refused(_("“%(key)s” is not a figure that this application gives.") % {"key": key})
        for problem in figure_problems(frame, given):
            raise Refused(f"{problem.message} {problem.remedy}", field=problem.key)
        differing = [key for key, value in values.items() if saved.get(key) != value]
        theirs = [f"{frame.slots[key].title}: {languages.number(saved[key])}." for key in differing if key in saved]
        guard(
            seen,
            figures_token(draft, values),
            *([_("Saved now: %(figures)s") % {"figures": " ".join(theirs[:20])}] if theirs else []),
        )
        put_figures(draft, values)


def put_figures(draft: Version, values: Mapping[str, Decimal | None], origins: Mapping[str, Any] | None = None) -> None:
    """A figure keeps its origin only as long as it keeps its value."""
    saved = draft.values
    for key, value in values.items():
        if value != saved.get(key):
            draft.origins.pop(key, None)
            draft.figures.pop(key, None)
            if value is not None:
                draft.figures[key] = f"{value:f}"
            if origins and key in origins:
                draft.origins[key] = origins[key]


@transaction.atomic
def amend(*, actor: User, docket: Docket) -> Version:
    """The draft of the next version: a copy of the last one, with its claims to be ruled on again."""
    lock(actor, docket.application)
    docket = Docket.objects.get(pk=docket.pk)
    if draft := docket.application.versions.filter(submitted_at=None).first():
        return draft
    if docket.stage not in AMENDABLE or not docket.version:
        raise Refused(_("An application can be amended until its hearing has been held."))
    last = docket.version
    kept = {name: getattr(last, name) for name in (*DETAILS, "figures", "origins", "explanations", "statements")}
    draft = Version.objects.create(application=docket.application, number=last.number + 1, **kept)
    uploads: dict[Any, Upload] = {}
    for ledger in last.ledgers.all():
        copy = draft.ledgers.create(
            **{
                name: getattr(ledger, name)
                for name in ("table", "file", "sheet", "sums", "facets", "warnings", "notes")
            }
        )
        lines.copy_all(ledger, copy)
        sources.copy_all(ledger, copy, uploads)
    documents = {old.pk: draft.documents.create(kind=old.kind, file_id=old.file_id) for old in last.documents.all()}
    for claim in last.claims.all():
        draft.claims.create(
            document=documents[claim.document_id] if claim.document_id else None,
            **{name: getattr(claim, name) for name in ("table", "whole_table", "reason", "public_copy")},
        )
    events.record(actor, "application.amendment_started", docket.application, version=draft.number)
    return draft


@transaction.atomic
def delete(*, actor: User, version: Version) -> None:
    with editing(actor, version) as draft:
        application = draft.application
        if draft.number == 1 and hasattr(application, "docket"):
            raise Refused(_("The Commission has asked for this application, so its draft cannot be deleted."))
    for ledger in draft.ledgers.all():
        lines.delete_all(ledger)
    events.record(actor, "application.draft_deleted", application, version=draft.number)
    (application if draft.number == 1 else draft).delete()
