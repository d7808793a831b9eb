"""The schema is valid, and generated requests find no server error and no answer that breaks it."""

import os
import re

import pytest
import schemathesis
from django.core import signals
from django.core.handlers.wsgi import WSGIHandler
from django.db import close_old_connections
from django.test import Client
from drf_spectacular.drainage import GENERATOR_STATS
from drf_spectacular.validation import validate_schema
from hypothesis import given, settings
from hypothesis import strategies as st
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi.checks import (
    content_type_conformance,
    response_schema_conformance,
    status_code_conformance,
)

from api import schema
from tariffs import runs
from tests.world import undone

EXAMPLES = int(os.environ.get("API_EXAMPLES", "6"))
CHECKS = [not_a_server_error, status_code_conformance, content_type_conformance, response_schema_conformance]
OPERATIONS = [(method, path) for path, methods in schema.document()["paths"].items() for method in methods]


def test_the_schema_is_valid_and_complete():
    document = Client().get("/api/schema/").json()
    validate_schema(document)
    assert not GENERATOR_STATS
    assert all(each["summary"] for methods in document["paths"].values() for each in methods.values())
    assert '"type": "number"' not in Client().get("/api/schema/").text


def test_the_reference_page_has_every_operation_and_no_broken_link():
    page = Client().get("/en/api/").text
    assert all(f"{method.upper()} {path}<" in page for method, path in OPERATIONS)
    assert set(re.findall(r'href="#([^"]+)"', page)) <= set(re.findall(r'id="([^"]+)"', page))
    assert 'href="/en/api/"' in page.partition("<footer")[2]
    assert not re.search(r'<(script|link)[^>]+"(https?:)?//|<script>|<style| style=', page)


@pytest.fixture(scope="module")
def described():
    """The application is called in this process, on the connection that holds the test's transaction."""
    loaded = schemathesis.openapi.from_dict(schema.document())
    loaded.app = WSGIHandler()
    for signal in (signals.request_started, signals.request_finished):
        signal.disconnect(close_old_connections)
    yield loaded
    for signal in (signals.request_started, signals.request_finished):
        signal.connect(close_old_connections)


def real_arguments(world, path):
    """So that generated queries and bodies get past the search for the object."""
    kind = path.split("/")[3]
    version = world.draft if kind == "drafts" else world.live.version
    ids = {
        "drafts": version, "versions": version, "attachments": world.attachment, "hearings": world.hearing,
        "runs": world.act.run, "uploads": world.draft.uploads.first(), "audits": world.audit,
        "takedowns": world.takedown,
    }  # fmt: skip
    numbers = {"drafts": 1, "versions": 1, "determinations": world.act.number, "audits": world.unsent_finding.number}
    found = {
        "id": str(ids[kind].pk) if kind in ids else None,
        "number": numbers.get(kind, world.flawed.number if "extension" in path else world.live.number),
        "entry_number": world.closed_entry.number,
        "comment_number": world.comment.number,
        "document_id": version.documents.first().pk,
        "claim_id": version.claims.exclude(public_copy=None).get().pk,
        "key": runs.graph_of(world.act.run_id).of_kind("total")[0].key,
        "methodology_id": "ge2019-generation",
        "table": "costs",
        "name": "entries",
        "ending": "jsonl",
    }
    return {name: found[name] for name in re.findall(r"{(\w+)}", path)}


@pytest.mark.parametrize(("method", "path"), OPERATIONS)
def test_generated_requests(world, described, method, path):
    operation, real, statuses = described[path][method], real_arguments(world, path), set()
    caller = "officer" if "takedown" in path else "head" if "audits" in path else "signatory"
    headers = {"Authorization": f"Bearer {world.tokens[caller]}"}
    cases = st.one_of(*(operation.as_strategy(generation_mode=mode) for mode in schemathesis.GenerationMode))

    @settings(max_examples=EXAMPLES)
    @given(cases, st.sampled_from([True, True, False]))
    def call(case, is_real):
        if is_real:
            case.path_parameters = real
        with undone():
            response = case.call(base_url="http://localhost", headers=headers)
        case.validate_response(response, checks=CHECKS)
        statuses.add(response.status_code)

    call()
    assert statuses - {401, 403, 404, 429}
