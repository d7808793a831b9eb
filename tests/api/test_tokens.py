"""Making and ending tokens, and the rate limits of the API."""

import re

import pytest
from django.core import serializers
from django.core.exceptions import PermissionDenied
from django.test import Client
from django_otp.plugins.otp_totp.models import TOTPDevice

from api import tokens
from api.models import Token
from core import accounts, throttle
from core.models import Counter, Event, Mail, Role
from gnerc.demo.cast import person
from tests.api.client import Program
from tests.stages import signed_in

PAGE = "/en/account/tokens/"
NEW = {"name": "Ledger export", "days": 30}


def is_accepted(program):
    return {200: True, 401: False}[program.client.get("/api/v1/me/").status_code]


def test_a_token_is_shown_once_and_stored_nowhere(company):
    browser = signed_in(company.preparer)
    assert PAGE in browser.get("/en/account/").text
    response = browser.post(PAGE, NEW)
    secret = re.search(r'id="token">([^<]+)<', response.text)[1]
    assert "no-store" in response["Cache-Control"]
    program = Program(secret)
    assert program.get("me/")["licensee"]["id"] == company.licensee.pk
    kept = serializers.serialize("json", [*Token.objects.all(), *Event.objects.all(), *Mail.objects.all()])
    assert secret[6:] not in f"{kept} {browser.get(PAGE).text} {dict(browser.session)}"
    assert Mail.objects.get().to == company.preparer.email
    assert "Last used on 1 July 2024" in browser.get(PAGE).text

    assert (
        "only read" in program.errors(403, "post", "drafts/", {"methodology": "ge2019-import-cap", "year": 2024})[None]
    )
    browser.post(f"{PAGE}{Token.objects.get().pk}/revoke/")
    assert not is_accepted(program) and "Revoked on 1 July 2024" in browser.get(PAGE).text


def test_a_token_ends_with_its_lifetime(company, clock):
    program = Program.of(company.preparer)
    clock("2024-07-31 09:59")
    assert is_accepted(program)
    clock("2024-07-31 10:01")
    assert not is_accepted(program)


@pytest.mark.parametrize("change", ["password", "blocked", "second factor set up", "second factor removed"])
def test_a_token_ends_with_the_credentials_that_made_it(company, change):
    user = company.preparer
    if change == "second factor removed":
        TOTPDevice.objects.create(user=user)
    program = Program.of(user)
    assert is_accepted(program)
    if change == "password":
        user.set_password("another long password")
        user.save()
    elif change == "second factor set up":
        TOTPDevice.objects.create(user=user)
    else:
        accounts.change(
            actor=company.signatory, user=user, name=user.name, role=user.role, is_active=change != "blocked",
            reset_second_factor=change != "blocked",
        )  # fmt: skip
    assert not is_accepted(program)


def test_a_token_has_its_owners_present_role(company):
    program = Program.of(company.signatory)
    keeper = person("keeper", "Keeper", Role.ADMINISTRATOR)
    accounts.change(actor=keeper, user=company.signatory, name="Giorgi", role=Role.PREPARER, is_active=True)
    assert program.get("me/")["role"] == "preparer" and program.errors(403, "post", "drafts/1/submission/")


def test_a_password_alone_makes_no_token(commission, company, settings):
    from_the_demo = Program.of(commission.officer)
    settings.DEMO = False
    assert not is_accepted(from_the_demo)
    assert signed_in(commission.officer).post(PAGE, NEW).url == "/en/account/second-factor/"
    with pytest.raises(PermissionDenied):
        Program.of(commission.officer)
    TOTPDevice.objects.create(user=company.preparer)
    assert signed_in(company.preparer).post(PAGE, NEW).url == "/en/sign-in/second-step/"
    assert Token.objects.count() == 1


def test_a_session_opens_no_operation_and_a_token_no_page(company):
    assert signed_in(company.preparer).get("/api/v1/drafts/").status_code == 401
    assert Program.of(company.preparer).client.get(PAGE).url.startswith("/en/sign-in/")


@pytest.mark.parametrize("header", ["Bearer gnerc_wrong", "Bearer", "Basic YTpi", ""])
def test_a_bad_token_is_not_taken_for_the_public(db, header):
    response = Client().get("/api/v1/dockets/", headers={"Authorization": header})
    assert (response.status_code, response["WWW-Authenticate"]) == (401, "Bearer")


def test_answers_to_a_token_are_not_cached(company):
    own, public = (each.send("get", "dockets/") for each in (Program.of(company.preparer), Program()))
    assert "no-store" in own["Cache-Control"] and "Authorization" in public["Vary"]


def test_the_number_of_tokens_is_limited(company):
    for _each in range(tokens.MOST_IN_USE):
        Program.of(company.preparer)
    assert "Revoke one first" in signed_in(company.preparer).post(PAGE, NEW).text


@pytest.mark.parametrize(
    ("limit", "path", "seconds"),
    [(throttle.API_CALLS, "licensees/", 60), (throttle.API_BULK, "bulk/licensees.csv", 3600)],
    ids=["calls", "bulk"],
)
def test_calls_are_limited_by_account_or_by_address(company, clock, settings, limit, path, seconds):
    settings.PROXY_COUNT = 1
    first, second, behind = Program.of(company.preparer), Program.of(company.preparer), {"X-Forwarded-For": "192.0.2.1"}
    clock("2024-07-01 10:00")
    for program in (first, Program()):
        program.send("get", path, **behind)
    Counter.objects.filter(name__startswith=f"{limit.name}:").update(value=limit.most - 1)
    for last, refused in ((first, second), (Program(), Program())):
        last.send("get", path, **behind)
        assert seconds - 30 < int(refused.send("get", path, status=429, **behind)["Retry-After"]) <= seconds
    Program().send("get", path, **{"X-Forwarded-For": "192.0.2.2"})
    Program.of(company.signatory).send("get", path, **behind)
    clock("2024-07-01 11:00")
    second.send("get", path, **behind)
