"""The settings that production insists on, and the headers of every answer."""

import os
import re
import secrets
import subprocess
import sys

import pytest
from django.apps import apps
from django.conf import settings as configured
from django.core.exceptions import ImproperlyConfigured
from django.test import Client

from gnerc.pages import home
from gnerc.production import refuse_unsafe_settings

SECRET = secrets.token_hex(40)
POLICY = {
    "default-src 'none'", "script-src 'self'", "style-src 'self'", "img-src 'self'", "font-src 'self'",
    "connect-src 'self'", "form-action 'self'", "base-uri 'none'", "frame-ancestors 'none'",
}  # fmt: skip


def in_production(tmp_path, *arguments, **changes):
    own = {"GNERC_DATA": str(tmp_path), "GNERC_SECRET_KEY": SECRET, "GNERC_DEMO": "false", "GNERC_OFFICIAL": "true"}
    own |= {"GNERC_BASE_URL": "https://tariffs.invalid", "GNERC_PROXY_COUNT": "1", "DJANGO_ALLOW_ASYNC_UNSAFE": ""}
    environment = os.environ | own | {"DJANGO_SETTINGS_MODULE": "gnerc.settings"} | changes
    return subprocess.run([sys.executable, *arguments], env=environment, capture_output=True, text=True, check=False)


def test_the_deployment_check_is_clean(tmp_path):
    done = in_production(tmp_path, "-m", "gnerc", "check", "--deploy", "--fail-level=DEBUG")
    assert "no issues (0 silenced)" in done.stdout, done.stderr


@pytest.mark.parametrize("module", ["gnerc.wsgi", "gnerc.worker"])
def test_neither_the_site_nor_a_worker_starts_without_a_secret(tmp_path, module):
    done = in_production(tmp_path, "-c", f"import {module}", GNERC_SECRET_KEY="")
    assert done.returncode and "Set GNERC_SECRET_KEY" in done.stderr


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"CONFIGURED_SECRET_KEY": SECRET[:49]}, "at least 50"),
        ({"CONFIGURED_SECRET_KEY": "ab" * 40}, "random"),
        ({"CONFIGURED_SECRET_KEY": f"demo-{SECRET}"}, "comes from a demo"),
        ({"DEMO": True}, "A demo cannot be the official site"),
        ({"BASE_URL": "http://tariffs.invalid"}, "needs TLS"),
        ({"BASE_URL": "tariffs.invalid"}, "whole address"),
        ({"PROXY_COUNT": -1}, "0 or more"),
    ],
    ids=["short", "repetitive", "demo secret", "official demo", "no TLS", "no scheme", "proxies"],
)
def test_unsafe_settings_are_refused(settings, changes, words):
    settings.CONFIGURED_SECRET_KEY, settings.DEMO, settings.OFFICIAL = SECRET, False, True
    refuse_unsafe_settings()
    for name, value in changes.items():
        setattr(settings, name, value)
    with pytest.raises(ImproperlyConfigured, match=words):
        refuse_unsafe_settings()


def test_behind_a_proxy_plain_http_is_redirected_and_cookies_are_secure(tmp_path):
    script = """
import django; django.setup()
from django.test import Client
for scheme in ("http", "https"):
    answer = Client().get("/en/sign-in/", headers={"Host": "tariffs.invalid", "X-Forwarded-Proto": scheme})
    print(answer.status_code, answer.get("Location"), answer.get("Strict-Transport-Security"))
print(answer.cookies["csrftoken"]["secure"], Client().get("/en/sign-in/", headers={"Host": "other.invalid"}).status_code)
"""
    assert in_production(tmp_path, "-c", script).stdout.splitlines() == [
        "301 https://tariffs.invalid/en/sign-in/ None",
        "200 None max-age=31536000; includeSubDomains; preload",
        "True 400",
    ]


def test_there_is_no_django_admin(db):
    assert not apps.is_installed("django.contrib.admin")
    assert {Client().get(path, follow=True).status_code for path in ("/admin/", "/en/admin/")} == {404}


@pytest.mark.parametrize(
    ("path", "status"),
    [("/en/", 200), ("/en/nothing/", 404), ("/en/?q=%00", 400), ("/static/icon.svg", 200), ("/api/v1/me/", 401)],
)
def test_every_answer_has_the_strict_policy(db, path, status):
    response = Client().get(path)
    assert (response.status_code, set(response["Content-Security-Policy"].split("; "))) == (status, POLICY)
    assert (response["X-Content-Type-Options"], response["Referrer-Policy"]) == ("nosniff", "same-origin")


def test_a_fault_shows_nothing_of_itself(db, monkeypatch):
    def fail(*arguments):
        raise RuntimeError("A confidential amount")

    monkeypatch.setattr(home, "render", fail)
    response = Client(raise_request_exception=False).get("/en/")
    assert response.status_code == 500 and "Something went wrong" in response.text
    assert "confidential" not in response.text and "Content-Security-Policy" in response


def test_no_template_has_what_the_policy_would_block():
    blocked = re.compile(
        r"<style|\sstyle=|\son[a-z]+=|<script(?![^>]* src=)|javascript:|(?:src|<link[^>]*href)=\"(?:https?:)?//"
    )
    templates = list((configured.ASSETS / "templates").rglob("*.html"))
    assert templates and [each.name for each in templates if blocked.search(each.read_text())] == []


def test_a_form_from_another_site_is_refused(db):
    response = Client(enforce_csrf_checks=True).post("/en/sign-in/forgotten/", {"email": "reader@example.org"})
    assert response.status_code == 403 and "The form has expired" in response.text


def test_an_oversized_request_is_refused_before_it_is_read(db):
    response = Client().post("/en/sign-in/", CONTENT_LENGTH=str(300 * 2**20))
    assert response.status_code == 413 and "at most 200 MB" in response.text
