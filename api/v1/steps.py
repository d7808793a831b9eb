"""What a licensee does in a docket once it has filed."""

from rest_framework import serializers

from api import fields
from api.operations import Call, operation
from api.v1 import dockets, versions
from api.v1.drafts import Draft
from core.models import LICENSEE_ROLES, Role
from filings.applications import drafts
from filings.models import Docket, Version
from filings.proceeding import periodic, steps
from filings.views.common import docket_for, visible_docket


@operation(Draft, roles=LICENSEE_ROLES)
def amend(call: Call, number: str) -> Version:
    """Start the next version, to amend the application or to correct a flaw.

    It is a copy of the last one. If there is a draft already, that is returned.
    """
    return versions.in_full(call.user, drafts.amend(actor=call.user, docket=visible_docket(call.request, number)).pk)


@operation(dockets.DocketInFull, body=fields.Reason, roles=LICENSEE_ROLES)
def request_extension(call: Call, number: str) -> Docket:
    """Ask for more time to correct a flaw."""
    user, docket = docket_for(call.request, number, "request_extension")
    steps.request_extension(actor=user, docket=docket, **call.body)
    return dockets.in_full(call, number)


@operation(dockets.DocketInFull, body=fields.Reason, roles=[Role.SIGNATORY])
def withdraw(call: Call, number: str) -> Docket:
    """Withdraw the application.

    This closes the docket for good. The reason is shown on the docket.
    """
    user, docket = docket_for(call.request, number, "withdraw")
    steps.withdraw(actor=user, docket=docket, **call.body)
    return dockets.in_full(call, number)


class PeriodicTables(fields.Input):
    period = serializers.CharField(max_length=20, help_text="Such as `2025 Q1` or `2025`.")
    file = serializers.FileField()


@operation(dockets.DocketInFull, body=PeriodicTables, roles=LICENSEE_ROLES)
def send_tables(call: Call, number: str) -> Docket:
    """Send the quarterly or yearly tables that the Lithuanian methodologies require."""
    user, docket = docket_for(call.request, number, "report")
    periodic.send(actor=user, docket=docket, **call.body)
    return dockets.in_full(call, number)
