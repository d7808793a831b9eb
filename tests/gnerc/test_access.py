"""Every route and method, tried as every kind of visitor against the table of who may use it."""

import os
import re
from contextlib import nullcontext
from http.cookies import SimpleCookie
from urllib.parse import urlsplit

import pytest
from django.db import connection
from django.test import Client
from django.urls import URLResolver, get_resolver, resolve
from django_otp.plugins.otp_totp.models import TOTPDevice

from api import tokens
from api.models import Token
from core.models import Role
from rulebook.calculators import CALCULATORS
from rulebook.ledgers.summary import SEPARATOR
from tariffs import determinations, rows, runs
from tests.gnerc.access_cycles import add_cycles
from tests.gnerc.access_rows import ALL, KEEPERS
from tests.gnerc.access_table import TABLE
from tests.stages import signed_in
from tests.world import SECRET_LINE, built_world, readable, undone, world  # noqa: F401

IN_FULL = bool(os.environ.get("ACCESS_IN_FULL"))
METHODS = ("get", "head", "post", "put", "patch", "delete", "options")
_WRITES = re.compile(r'\s*(?:INSERT INTO|UPDATE|DELETE FROM) "?(\w+)')
_BOOKKEEPING = {"core_counter", "django_session"}


@pytest.fixture(scope="module")
def names(built_world):  # noqa: F811
    """What the table's paths refer to."""
    built = built_world
    live, filed = built.live.version, determinations.filed_run(built.act.run)
    secret_line = filed.version.ledgers.get(table="costs").lines.get(reference=SECRET_LINE)
    claim, draft_claim = (each.claims.exclude(document=None).get() for each in (live, built.draft))
    totals = runs.graph_of(filed.pk).of_kind("total")
    return (
        vars(built)
        | add_cycles(built)
        | {
            "preparers_token": Token.objects.get(user=built.company.preparer).pk,
            "minutes": built.decided.entries.get(kind="minutes"),
            "secret_row": secret_line.number,
            "secret_total": next(
                node.key
                for node in totals
                if tuple(secret_line.group.split(SEPARATOR)) in rows.groups_of(filed, [node], "costs")
            ),
            "open_document": live.documents.first().pk,
            "secret_document": claim.document_id,
            "claim": claim.pk,
            "draft_document": draft_claim.document_id,
            "draft_claim": draft_claim.pk,
            "upload": built.draft.uploads.first().pk,
            "undo": built.draft.undos.get(table="costs").pk,
            "mapping": built.mapping.pk,
            "withheld_attachment": built.withheld_comment.attachments.get().pk,
            "follower": built.live.followers.get().token,
            "paper": built.audit.papers.get().pk,
            "calculator": next(iter(CALCULATORS)),
            "filed_run": filed.pk,
            "flawed_run": built.flawed.version.runs.get().pk,
        }
    )


@pytest.fixture(scope="module")
def send(built_world):  # noqa: F811
    """Sends a request as a visitor, with their session for a page and their token for the API."""
    people, client = built_world.people, Client()
    sessions = {name: signed_in(user).cookies.output(header="", attrs=[]) for name, user in people.items()}
    for token in filter(None, built_world.tokens.values()):
        tokens.presented(token)  # The first use of a day is noted, which is a write.

    def send(visitor, method, path, data):
        written, is_api, token = set(), path.startswith("/api/v1/"), built_world.tokens[visitor]

        def watch(execute, sql, *arguments):
            written.update(found.groups() if (found := _WRITES.match(sql)) else ())
            return execute(sql, *arguments)

        client.cookies = SimpleCookie("" if is_api else sessions[visitor])
        more = {"headers": {"Authorization": f"Bearer {token}"}} if is_api and token else {}
        if method == "post":
            more |= {"data": data} | ({"content_type": "application/json"} if is_api else {})
        with connection.execute_wrapper(watch):
            response = getattr(client, method)(path, **more)
        return response, written - _BOOKKEEPING

    return send


def is_refusal(response):
    return response.status_code in (401, 403, 404, 405) or response.get("Location", "").startswith("/en/sign-in/?")


def routes(patterns, prefix=""):
    for each in patterns:
        if isinstance(each, URLResolver):
            yield from routes(each.url_patterns, prefix + str(each.pattern))
        else:
            yield prefix + str(each.pattern), each.callback


def test_the_table_has_every_route_and_the_world_every_role(world, names):  # noqa: F811
    listed = {resolve(urlsplit(row.path.format(**names)).path).route for row in TABLE}
    assert {route for route, _view in routes(get_resolver().url_patterns)} - listed == set()
    assert world.people.keys() == ALL
    assert {user.role for user in world.people.values() if user} == set(Role.values)


def visitors_for(row, method):
    """HEAD is GET without the body, and a POST that is open to all decides nothing: those take two visitors."""
    allowed = row.methods.get(method, set())
    if IN_FULL or not allowed or not (method == "head" or (method == "post" and allowed == ALL)):
        return ALL
    return {"public", max(allowed)}


@pytest.mark.parametrize("row", TABLE, ids=[row.path for row in TABLE])
def test_each_visitor_gets_what_the_table_says(world, names, send, row):  # noqa: F811
    path, told = row.path.format(**names), set()
    for method in METHODS:
        # Those who know most go first, so that a file which is made for them and kept would reach the others.
        visitors = sorted(
            visitors_for(row, method), key=lambda each: (-sum(each in who for who in KEEPERS.values()), each)
        )
        admitted, allowed = set(), row.methods.get(method, set())
        for visitor in visitors:
            with undone() if method != "get" and allowed else nullcontext():
                response, written = send(visitor, method, path, row.data)
            words = readable(response)
            secrets = {each for each in KEEPERS if each in words}
            assert [each for each in secrets if visitor not in KEEPERS[each]] == [], (method, visitor)
            told |= secrets
            if is_refusal(response):
                assert not written, (method, visitor)
                continue
            admitted.add(visitor)
            assert response.status_code < (400 if method in ("get", "head") else 500), (method, visitor)
            assert not response.streaming or response["Content-Disposition"].startswith("attachment;")
        assert sorted(admitted) == sorted(allowed & set(visitors)), method
    assert not row.tells or row.tells in told


def test_a_password_alone_opens_no_page(world, names):  # noqa: F811
    user = world.commission.commissioner
    TOTPDevice.objects.create(user=user)
    client, reached = signed_in(user), set()
    for path in (row.path.format(**names) for row in TABLE if not row.path.endswith("sign-out/")):
        if {each(path).get("Location") for each in (client.get, client.post)} != {"/en/sign-in/second-step/"}:
            reached.add(path)
    assert reached == {"/healthz", "/en/sign-in/second-step/", "/en/account/second-factor/"}


def test_only_routes_that_take_no_session_skip_the_check_on_forms():
    exempt = {route for route, view in routes(get_resolver().url_patterns) if getattr(view, "csrf_exempt", False)}
    assert {route for route in exempt if not route.startswith("api/v1/")} == {"en/following/<uuid:token>/stop/"}
