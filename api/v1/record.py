"""Filings that rest on the record of determinations and annual reports."""

from collections.abc import Callable
from typing import Any

from django.utils.translation import gettext as _
from rest_framework import serializers

from api import fields
from api.operations import Call, operation
from api.v1 import versions
from api.v1.drafts import Draft, own
from core.models import LICENSEE_ROLES
from cycles.corrections import adjusting, handover
from filings.models import Version
from rulebook.methodologies import METHODOLOGIES

_KINDS: dict[str, tuple[Callable[..., Version], tuple[str, ...]]] = {
    "mid_period": (adjusting.start_mid_period, ("methodology_id",)),
    "purchase_price": (adjusting.start_purchase_price, ("year",)),
    "fuel": (adjusting.start_fuel, ("unit",)),
    "merger": (adjusting.start_merger, ("methodology_id",)),
    "losses": (adjusting.start_reallocation, ()),
}
"""The service that starts each, and the fields that it needs."""


class NewAdjustment(fields.Input):
    kind = serializers.ChoiceField(list(_KINDS))
    methodology = serializers.ChoiceField(
        list(METHODOLOGIES), source="methodology_id", required=False, help_text="For `mid_period` and `merger`."
    )
    year = fields.year("For `purchase_price`: the tariff year.", required=False)
    unit = serializers.CharField(required=False, allow_blank=True, help_text="For `fuel`. Empty if there are no units.")

    def validate(self, given: dict[str, Any]) -> dict[str, Any]:
        needed = _KINDS[given["kind"]][1]
        for name in sorted(given.keys() ^ {"kind", *needed}):
            message = (
                _("This kind of adjustment needs it.")
                if name in needed
                else _("This kind of adjustment does not take it.")
            )
            raise serializers.ValidationError({name.removesuffix("_id"): [message]})
        return given


@operation(Draft, status=201, body=NewAdjustment, roles=LICENSEE_ROLES)
def start_adjustment(call: Call) -> Version:
    """Start an adjustment of a determination.

    The draft is filled in from the record, and is completed and submitted like any other.
    """
    start, needed = _KINDS[call.body["kind"]]
    return versions.in_full(call.user, start(actor=call.user, **{name: call.body[name] for name in needed}).pk)


class Taking(fields.Input):
    with_register = fields.Flag(
        default=False,
        help_text="Have a worker replace the asset register with the last one, audited and rolled forward.",
    )


@operation(Draft, body=Taking, roles=LICENSEE_ROLES)
def take(call: Call, pk: int) -> Version:
    """Put the record's figures into a draft.

    These are the past corrections and approved rates that a draft must agree with. A new draft has them already; take
    them again after uploading a whole application, which replaces every figure.
    """
    handover.take(version=own(call, pk), actor=call.user, **call.body)
    return versions.in_full(call.user, pk)
