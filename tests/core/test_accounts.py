"""Invitations, passwords, the second factor, and who manages whom."""

import re
from base64 import b32decode
from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest
from django.core import mail
from django.core.exceptions import PermissionDenied
from django.db import connection
from django.test import Client
from django_otp.oath import totp

from audit import access
from core import accounts, jobs
from core.models import Event, Mail, Role, User
from core.views import signing_in
from gnerc.demo.cast import person
from tests import stages
from tests.stages import fresh, signed_in

PASSWORD, NEW_PASSWORD = "a long invented password", "another invented password"
SECOND_STEP, SET_UP = "/en/sign-in/second-step/", "/en/account/second-factor/"
WRONG, TOO_MANY = "or the password is wrong", "Too many attempts"


@pytest.fixture
def administrator(db, clock):
    return person("keeper", "Keeper", Role.ADMINISTRATOR)


def with_password(user):
    user.set_password(PASSWORD)
    user.save()
    return user


def attempt(email, password=PASSWORD, client=None, **more):
    return (client or Client()).post("/en/sign-in/", {"username": email, "password": password}, **more)


def after_password(user, password=PASSWORD):
    client = Client()
    assert attempt(user.email, password, client).url == "/en/desk/"
    return client


def is_in(client):
    return client.get("/en/desk/").status_code == 200


def link_in_last_mail(to):
    jobs.run_due()
    assert mail.outbox[-1].to == [to]
    return re.search(r"http://localhost(/\S+)", mail.outbox[-1].body)[1]


def choose(link, password):
    client = Client()
    form = client.get(link, follow=True).request["PATH_INFO"]
    return client.post(form, {"new_password1": password, "new_password2": password})


def offered_key(client):
    return b32decode(re.search(r'id="secret">(\w+)<', client.get(SET_UP).text)[1])


def code(key):
    return f"{totp(key):06}"


def enrol(client):
    """The authenticator's key, and the recovery codes."""
    key = offered_key(client)
    return key, re.findall(r"<li><code>(\w+)</code>", client.post(SET_UP, {"code": code(key)}).text)


def test_an_invited_person_chooses_a_password_with_a_link_that_works_once(administrator, company):
    invitation = {"name": "Nia", "email": "nia@example.org", "role": "preparer", "licensee": company.licensee.pk}
    signed_in(administrator).post("/en/people/invite/", invitation)
    user, link = User.objects.get(name="Nia"), link_in_last_mail("nia@example.org")
    assert WRONG in attempt(user.email, user.password).text and Mail.objects.get().body == ""
    for weak, words in (
        ("short", "too short"),
        ("123456789012345", "entirely numeric"),
        ("password1234", "too common"),
    ):
        assert words in choose(link, weak).text
    assert choose(link, PASSWORD).url == "/en/sign-in/" and is_in(after_password(user))
    assert "used or has expired" in choose(link, NEW_PASSWORD).text
    assert list(Event.objects.values_list("action", flat=True)) == ["account.invited", "account.password_set"]


def test_a_link_lasts_three_days_and_fits_one_account(company, clock):
    link, other = (
        accounts.password_link(each).removeprefix("http://localhost") for each in (company.preparer, company.signatory)
    )
    crossed = "/".join([*other.split("/")[:-2], *link.split("/")[-2:]])
    assert "used or has expired" in Client().get(crossed).text
    clock("2024-07-04 09:58")
    assert Client().get(link).status_code == 302
    clock("2024-07-04 10:02")
    assert "used or has expired" in Client().get(link).text


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"email": "PREPARER@example.org"}, "already has an account"),
        ({"role": "signatory"}, "belong to a licensee"),
        ({"email": "nobody"}, "valid email"),
    ],
)
def test_a_bad_invitation_says_why(administrator, company, changes, words):
    invitation = {"name": "Nia", "email": "nia@example.org", "role": "auditor"} | changes
    assert words in signed_in(administrator).post("/en/people/invite/", invitation).text
    assert not User.objects.filter(name="Nia").exists()


def test_a_signatory_manages_only_their_own_licensees_people(company, rival):
    browser, invitation = signed_in(company.signatory), {"name": "Nia", "email": "nia@example.org"}
    assert "valid choice" in browser.post("/en/people/invite/", invitation | {"role": "commissioner"}).text
    browser.post("/en/people/invite/", invitation | {"role": "preparer", "licensee": rival.licensee.pk})
    assert User.objects.get(name="Nia").licensee == company.licensee
    page = browser.get("/en/people/").text
    assert company.preparer.email in page and rival.preparer.email not in page
    for role, licensee in ((Role.PREPARER, rival.licensee), (Role.COMMISSIONER, None)):
        with pytest.raises(PermissionDenied):
            accounts.invite(actor=company.signatory, email="x@example.org", name="X", role=role, licensee=licensee)


def test_blocking_ends_a_session_but_nobody_changes_their_own_access(company):
    preparer, signatory = after_password(with_password(company.preparer)), signed_in(company.signatory)
    signatory.post(f"/en/people/{company.preparer.pk}/", {"name": "Mariam", "role": "preparer"})
    assert not is_in(preparer) and WRONG in attempt(company.preparer.email).text
    own = signatory.post(
        f"/en/people/{company.signatory.pk}/", {"name": "Giorgi", "role": "preparer", "is_active": "on"}
    )
    assert "your own role" in own.text and fresh(company.signatory).role == Role.SIGNATORY


def test_an_auditor_made_administrator_loses_their_seat(administrator, company, commission, rates):
    audit = commission.open_audit(stages.accepted(company, commission))
    assert access.reads_working_papers(commission.auditor, audit)
    accounts.change(actor=administrator, user=commission.auditor, name="Ana", role=Role.ADMINISTRATOR, is_active=True)
    assert not access.reads_working_papers(fresh(commission.auditor), audit)


def test_a_reset_tells_nobody_who_has_an_account_and_ends_old_sessions(company):
    user = with_password(company.preparer)
    old = after_password(user)
    known, unknown = (
        Client().post("/en/sign-in/forgotten/", {"email": email}, follow=True, headers={"Host": "127.0.0.1"})
        for email in (user.email.upper(), "nobody@example.org")
    )
    assert all("If that address has an account" in each.text for each in (known, unknown)) and Mail.objects.count() == 1
    choose(link_in_last_mail(user.email), NEW_PASSWORD)
    assert not is_in(old) and WRONG in attempt(user.email).text and is_in(after_password(user, NEW_PASSWORD))


def test_nobody_is_flooded_with_reset_links(company):
    for number in range(8):
        Client().post("/en/sign-in/forgotten/", {"email": company.preparer.email}, REMOTE_ADDR=f"192.0.2.{number}")
    assert Mail.objects.count() == 5


def test_changing_a_password_needs_the_old_one_and_ends_other_sessions(company):
    user = with_password(company.preparer)
    here, elsewhere = after_password(user), after_password(user)

    def change(old):
        given = {"old_password": old, "new_password1": NEW_PASSWORD, "new_password2": NEW_PASSWORD}
        return here.post("/en/account/password/", given)

    assert change(PASSWORD).url == "/en/account/" and is_in(here) and not is_in(elsewhere)
    assert all("entered incorrectly" in change("a guess").text for _each in range(10))
    assert TOO_MANY in change(NEW_PASSWORD).text


def test_signing_in_leads_only_to_this_site(company):
    given = {"username": with_password(company.preparer).email, "password": PASSWORD}
    for asked, reached in (("/en/dockets/", "/en/dockets/"), ("//elsewhere.invalid/", "/en/desk/")):
        assert Client().post("/en/sign-in/", given | {"next": asked}).url == reached


def test_ten_failures_close_an_account_for_a_while_however_it_is_spelt(company, clock):
    email = with_password(company.signatory).email
    assert all(attempt(email).status_code == 302 for _each in range(12))
    spellings = [email, email.upper(), email.replace("i", "ı")]
    for number in range(10):
        assert WRONG in attempt(spellings[number % 3], "a guess", REMOTE_ADDR=f"192.0.2.{number}").text
    assert TOO_MANY in attempt(email).text and is_in(after_password(with_password(company.preparer)))
    clock("2024-07-01 10:16")
    assert attempt(email).status_code == 302


def test_fifty_failures_close_an_address_and_not_its_proxy(company, settings):
    settings.PROXY_COUNT = 1
    email, client = with_password(company.preparer).email, Client()
    for number in range(50):
        forged = {"X-Forwarded-For": f"198.51.100.{number}, 192.0.2.1"}
        assert WRONG in attempt(f"guess{number}@example.org", client=client, headers=forged).text
    assert TOO_MANY in attempt(email, headers={"X-Forwarded-For": "192.0.2.1"}).text
    assert attempt(email, headers={"X-Forwarded-For": "192.0.2.2"}).status_code == 302


def test_guesses_sent_at_once_are_limited_too(transactional_db, company, monkeypatch):
    for _each in range(9):
        attempt(company.preparer.email, "a guess")
    start, real = Barrier(4), signing_in.SignInForm.clean

    def together(form):
        start.wait(30)
        return real(form)

    def guess(number):
        try:
            return WRONG in attempt(company.preparer.email, f"guess {number}").text
        finally:
            connection.close()

    monkeypatch.setattr(signing_in.SignInForm, "clean", together)
    with ThreadPoolExecutor(4) as pool:
        assert sum(pool.map(guess, range(4))) == 1


@pytest.mark.parametrize("role", Role.values)
def test_a_second_factor_is_compulsory_for_the_commission_outside_the_demo(company, settings, role):
    of_licensee = role in ("preparer", "signatory")
    browser = signed_in(person("someone", "Someone", role, company.licensee if of_licensee else None))
    assert is_in(browser)
    settings.DEMO = False
    assert browser.get("/en/desk/").get("Location") == (None if of_licensee else SET_UP)


def test_the_second_step(commission, settings, clock):
    settings.DEMO = False
    user = with_password(commission.officer)
    first = after_password(user)
    key, _codes = enrol(first)
    assert is_in(first)

    clock("2024-07-01 11:00")
    browser = after_password(user)
    before = browser.cookies["sessionid"].value
    assert browser.get("/en/dockets/?year=2024").url == SECOND_STEP
    assert browser.get(SET_UP, follow=True).request["PATH_INFO"] == SECOND_STEP
    right = code(key)
    assert browser.post(SECOND_STEP, {"code": f"{right[:3]} {right[3:]}"}).url == "/en/dockets/?year=2024"
    assert is_in(browser) and browser.cookies["sessionid"].value != before
    assert "The code is wrong" in after_password(user).post(SECOND_STEP, {"code": right}).text


def test_wrong_codes_slow_further_ones(company, clock):
    user = with_password(company.preparer)
    key, _codes = enrol(after_password(user))
    browser = after_password(user)
    for minute in range(1, 8):
        clock(f"2024-07-01 11:0{minute}")
        browser.post(SECOND_STEP, {"code": f"{(int(code(key)) + 1) % 10**6:06}"})
    clock("2024-07-01 11:07:40")
    assert "too soon" in browser.post(SECOND_STEP, {"code": code(key)}).text
    clock("2024-07-01 11:10")
    assert browser.post(SECOND_STEP, {"code": code(key)}).status_code == 302


def test_a_recovery_code_works_once_and_a_new_password_is_no_way_round(company):
    user = with_password(company.preparer)
    _key, codes = enrol(after_password(user))
    choose(accounts.password_link(fresh(user)).removeprefix("http://localhost"), NEW_PASSWORD)
    browser = after_password(user, NEW_PASSWORD)
    assert len(set(codes)) == 8 and not is_in(browser)
    browser.post(SECOND_STEP, {"code": codes[0].upper()})
    assert is_in(browser)
    assert "The code is wrong" in after_password(user, NEW_PASSWORD).post(SECOND_STEP, {"code": codes[0]}).text


def test_a_key_shown_to_one_session_is_never_the_one_that_another_sets_up(company):
    user = with_password(company.preparer)
    other, owner = after_password(user), after_password(user)
    glimpsed = offered_key(other)
    key, codes = enrol(owner)
    assert codes and key != glimpsed and not is_in(other)
    assert other.post(SET_UP, {"code": code(glimpsed)}).status_code == 302 and not is_in(other)


def test_removing_a_lost_second_factor_signs_the_lost_phone_out(administrator, commission, settings):
    user = with_password(commission.officer)
    phone = after_password(user)
    enrol(phone)
    given = {"name": user.name, "role": user.role, "is_active": "on", "reset_second_factor": "on"}
    signed_in(administrator).post(f"/en/people/{user.pk}/", given)
    settings.DEMO = False
    assert phone.get(SET_UP).url.startswith("/en/sign-in/?")
    choose(link_in_last_mail(user.email), NEW_PASSWORD)
    browser = after_password(user, NEW_PASSWORD)
    assert not is_in(browser) and enrol(browser)[1] and is_in(browser)
