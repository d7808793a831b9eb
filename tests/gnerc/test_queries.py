"""A longer list costs no more queries, and a cached page is never out of date."""

from datetime import date

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from core import jobs
from filings.applications import documents
from filings.proceeding import comments, steps
from gnerc.demo import samples
from gnerc.demo.cast import Company
from tariffs import determinations
from tests.processes import eventually
from tests.stages import accepted, find, heard, signed_in


def count(client, address):
    assert client.get(address).status_code == 200
    with CaptureQueriesContext(connection) as queries:
        client.get(address)
    return len(queries)


def test_lists_make_a_fixed_number_of_queries(company, commission, rates, clock, settings):
    settings.SESSION_COOKIE_AGE = 365 * 24 * 3600
    docket = accepted(company, commission)
    audit, public, staff = commission.open_audit(docket), signed_in(), signed_in(commission.head)
    paths = [
        "",
        "dockets/",
        "hearings/",
        "determinations/",
        "tariffs/?day=2025-06-01",
        "feed/",
        "hearings/calendar.ics",
    ]
    paths += [f"search/?q={word}" for word in ("invented", "dear", "reasoned")]
    paths += [f"dockets/{docket}/", f"dockets/{docket}/comments/", f"applications/{docket.version_id}/tables/costs/"]
    pages = [(public, f"/en/{path}") for path in paths]
    pages += [(staff, f"/en/audits/{path}") for path in ("", f"{audit.pk}/findings/", f"{audit.pk}/tables/costs/")]

    def grow(number, reference):
        clock("2024-07-01 10:00")
        trader = Company.found(f"Trader {number}", "", f"-{number}")
        waiting, ended = (accepted(trader, commission, samples.import_cap(2024)) for _each in range(2))
        commission.announce_hearing(waiting)
        commission.open_audit(waiting)
        for each in (docket, waiting):
            comments.receive(docket=each, text="Too dear")
        find(commission, audit, reference)
        period = {"valid_from": date(2025, 1, 1), "valid_until": date(2025, 12, 31)}
        ended = heard(commission, ended, clock)
        commission.adopt(determinations.draft(actor=commission.officer, docket=ended, reasoning="Reasoned", **period))
        clock("2024-07-02 10:00")
        for job in jobs.Job.objects.filter(kind=jobs.kind_of(documents.index)):
            jobs.run(job.pk)
        return {address: count(client, address) for client, address in pages}

    assert grow(1, "L134") == grow(2, "L135")


@pytest.mark.usefixtures("transactional_db")
def test_a_cached_page_ends_with_any_change_and_with_its_minute(company, commission, clock):
    docket, public = accepted(company, commission, samples.import_cap(2024)), signed_in()
    address = docket.get_absolute_url()
    eventually(lambda: count(public, address) == 1)  # Other tests may be writing to the same server.
    assert "What you can do" in signed_in(commission.officer).get(address).text
    assert "What you can do" not in public.get(address).text

    clock("2024-07-29 23:59:30")
    assert "Comment on this application" in public.get(address).text
    clock("2024-07-30 00:00:01")
    assert "The comment period is over." in public.get(address).text
    steps.withdraw(actor=company.signatory, docket=docket, reason="Cancelled")
    assert "Application withdrawn" in public.get(address).text
