"""What changes around a docket: people, names, rates and the date."""

from datetime import date
from decimal import Decimal

from django.urls import reverse

from audit import signers
from core import accounts
from core.access import require
from core.models import STAFF_ROLES, Role
from filings import parameters
from tariffs import vat
from tariffs.models import VatRate
from tests.cycles import plain
from tests.simulations.world import in_days, step
from tests.stages import signed_in

ADMINISTRATOR = Role.ADMINISTRATOR


def _change(turn, user, **changes):
    turn.call(
        accounts.change, user=user, **{"name": user.name, "role": user.role, "is_active": user.is_active} | changes
    )


@step(ADMINISTRATOR, Role.SIGNATORY)
def block_person(turn):
    managed = accounts.managed_by(turn.actor).exclude(role=ADMINISTRATOR)
    _change(turn, turn.pick(user for user in turn.world.serving(*Role) if user in managed), is_active=False)


@step(ADMINISTRATOR)
def block_signer(turn):
    _change(turn, turn.pick(signers.awaited().filter(user__is_active=True)).user, is_active=False)


@step(ADMINISTRATOR)
def unblock_person(turn):
    _change(turn, turn.pick(user for user in turn.world.everyone() if not user.is_active), is_active=True)


@step(ADMINISTRATOR)
def change_role(turn):
    user = turn.pick(turn.world.serving(*STAFF_ROLES))
    _change(turn, user, role=turn.pick(role for role in (*STAFF_ROLES, ADMINISTRATOR) if role != user.role))


@step(ADMINISTRATOR)
def rename_everyone(turn):
    require(turn.actor, ADMINISTRATOR)
    for user in turn.world.everyone():
        _change(turn, user, name=f"Person {turn.world.serial()}")


@step(ADMINISTRATOR)
def rename_licensee(turn):
    """It has a page, and no service."""

    def post(actor):
        number, licensee = turn.world.serial(), turn.world.licensee
        names = {"name": f"Networks {number}", "name_ka": f"ქსელები {number}", "identifier": f"ID{number}"}
        client = signed_in(require(actor, ADMINISTRATOR))
        assert client.post(reverse("edit-licensee", args=[licensee.pk]), names).status_code == 302

    turn.call(post)


@step(*vat.KEEPERS)
def enter_vat(turn):
    first_day = date(turn.pick([2020, 2021]), turn.pick([1, 6]), 1)
    turn.call(vat.enter, percent=Decimal(turn.pick([15, 20])), first_day=first_day, source="The Tax Code")


@step(*vat.KEEPERS)
def withdraw_vat(turn):
    turn.call(vat.withdraw, rate=turn.pick(VatRate.objects.all()), reason=turn.reason)


@step(*parameters.EDITORS)
def correct_parameters(turn):
    old, decision = parameters.current().get(), f"Decision 1/{turn.world.serial()}"
    debt_cost = turn.pick([9, 11, 12])
    turn.call(
        parameters.enter,
        methodologies=old.methodologies,
        first_year=old.first_year,
        last_year=old.last_year,
        values=plain.decimals(old.values | {"debt_cost": debt_cost}),
        decision=decision,
        replaces=old,
        is_confirmed=True,
    )
    turn.world.notes.debt_cost[decision] = debt_cost


def _wait(turn, days):
    turn.world.call(turn.world.wait_until, day=in_days(days), hour=turn.pick([9, 15]))


@step(*Role)
def wait_some_days(turn):
    _wait(turn, turn.pick([1, 3, 9]))


@step(*Role)
def wait_a_month(turn):
    _wait(turn, 33)
