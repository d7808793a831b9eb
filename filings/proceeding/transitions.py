"""The one table of a docket's transitions. Each is taken under the docket's row lock and written to the event log."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from core import events, locks
from core.access import Refused, Visitor, has_role
from core.models import LICENSEE_ROLES, Role, User, Visibility
from filings.models import Application, Docket, Stage
from filings.visibility import is_applicant


@dataclass(frozen=True)
class Transition:
    sources: tuple[Stage, ...]
    target: Stage | None
    """None leaves the stage as it is."""
    roles: tuple[Role, ...]
    """Empty for one that only the clock takes."""


_OFFICER, _COMMISSION, _SIGNATORY = (Role.CASE_OFFICER,), (Role.CASE_OFFICER, Role.COMMISSIONER), (Role.SIGNATORY,)
_BEFORE_HEARING = (Stage.COMMENTS, Stage.REVIEW)
_ACCEPTED = (*_BEFORE_HEARING, Stage.HEARD)

TRANSITIONS = {
    "initiate": Transition((Stage.INITIATED,), None, _COMMISSION),
    "submit": Transition((Stage.INITIATED, Stage.SUBMITTED), Stage.SUBMITTED, _SIGNATORY),
    "amend": Transition((Stage.SUBMITTED, *_BEFORE_HEARING), None, _SIGNATORY),
    "notify_flaw": Transition((Stage.SUBMITTED,), Stage.FLAWED, _OFFICER),
    "request_extension": Transition((Stage.FLAWED,), None, LICENSEE_ROLES),
    "answer_extension": Transition((Stage.FLAWED,), None, _OFFICER),
    "correct": Transition((Stage.FLAWED,), Stage.SUBMITTED, _SIGNATORY),
    "leave_unconsidered": Transition((Stage.FLAWED, Stage.INITIATED), Stage.NOT_CONSIDERED, _COMMISSION),
    "accept": Transition((Stage.SUBMITTED,), Stage.COMMENTS, _OFFICER),
    "revoke_acceptance": Transition(_ACCEPTED, Stage.SUBMITTED, _COMMISSION),
    "correct_notice": Transition(tuple(Stage), None, _COMMISSION),
    "reopen_comments": Transition(_ACCEPTED, Stage.COMMENTS, _COMMISSION),
    "extend_comments": Transition((Stage.COMMENTS,), None, _COMMISSION),
    "close_comments": Transition((Stage.COMMENTS,), Stage.REVIEW, ()),
    "schedule_hearing": Transition(_BEFORE_HEARING, None, _OFFICER),
    "cancel_hearing": Transition(_BEFORE_HEARING, None, _OFFICER),
    "hold_hearing": Transition((Stage.REVIEW,), Stage.HEARD, _OFFICER),
    "hold_early_sitting": Transition(_BEFORE_HEARING, None, _OFFICER),
    "schedule_sitting": Transition((Stage.HEARD,), Stage.REVIEW, _OFFICER),
    "correct_minutes": Transition(tuple(Stage), None, _OFFICER),
    "decide": Transition((Stage.HEARD,), Stage.DECIDED, (Role.COMMISSIONER,)),
    "correct_decision": Transition((Stage.DECIDED,), None, (Role.COMMISSIONER,)),
    "reopen": Transition((Stage.DECIDED,), Stage.HEARD, _COMMISSION),
    "report": Transition((Stage.DECIDED,), None, LICENSEE_ROLES),
    "withdraw": Transition((Stage.SUBMITTED, Stage.FLAWED, *_BEFORE_HEARING, Stage.HEARD), Stage.WITHDRAWN, _SIGNATORY),
}


def open_docket(application: Application, stage: Stage) -> Docket:
    year = timezone.localdate().year
    return Docket.objects.create(
        application=application, number=f"T-{year}-{locks.next_number(f'docket {year}'):03}", stage=stage
    )


def is_entitled(name: str, docket: Docket, visitor: Visitor | None) -> bool:
    roles = TRANSITIONS[name].roles
    if visitor is None:
        return not roles
    return has_role(visitor, *roles) and (
        not has_role(visitor, *LICENSEE_ROLES) or is_applicant(visitor, docket.application)
    )


def is_open(name: str, docket: Docket, visitor: Visitor) -> bool:
    return is_entitled(name, docket, visitor) and docket.stage in TRANSITIONS[name].sources


def locked(docket: Docket) -> Docket:
    """The docket as it is now. Inside a transaction, nobody else changes it until that ends."""
    Docket.objects.select_for_update(no_key=True).filter(pk=docket.pk).values("pk").get()
    return Docket.objects.select_related("application__licensee", "version__application").get(pk=docket.pk)


@contextmanager
def taking(name: str, docket: Docket, actor: User | None) -> Iterator[tuple[Docket, dict[str, Any]]]:
    """Gives the locked docket in its new stage, and a place for facts that belong in the event log."""
    transition = TRANSITIONS[name]
    if not is_entitled(name, docket, actor):
        raise PermissionDenied
    with transaction.atomic():
        docket = locked(docket)
        if docket.stage not in transition.sources:
            raise Refused(
                _("This step is not possible at the docket's present stage: %(stage)s.") % {"stage": docket.stage_label}
            )
        facts: dict[str, Any] = {"from": docket.stage}
        docket.stage = transition.target or docket.stage
        yield docket, facts
        docket.search_text = _search_text(docket)
        docket.save()
        events.record(actor, f"docket.{name}", docket, to=docket.stage, **facts)


def _search_text(docket: Docket) -> str:
    licensee, version = docket.application.licensee, docket.version
    words = [docket.number, licensee.name, licensee.name_ka, docket.application.methodology.title]
    if version and (version.visibility == Visibility.PUBLIC or docket.visibility != Visibility.PUBLIC):
        words += [version.title, version.title_ka, version.summary, version.summary_ka]
    return " ".join(words)
