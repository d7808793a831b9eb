"""Whose address a request counts against, and the limits on the public's forms."""

import re
from pathlib import Path

import pytest
from django.test import Client, RequestFactory

from core import throttle
from filings.models import Follower
from tests import stages


@pytest.mark.parametrize(
    ("proxies", "forwarded", "counted"),
    [
        (0, "198.51.100.7", "192.0.2.200"),
        (1, "198.51.100.7", "198.51.100.7"),
        (1, "203.0.113.9, 198.51.100.7", "198.51.100.7"),
        (2, "203.0.113.9, 198.51.100.7, 192.0.2.100", "198.51.100.7"),
        (2, "198.51.100.7", "192.0.2.200"),
        (1, "", "192.0.2.200"),
        (1, "198.51.100.7:50123", "198.51.100.7"),
        (1, "::ffff:198.51.100.7", "198.51.100.7"),
        (1, "2001:db8:1:2:3:4:5:6", "2001:db8:1:2::/64"),
        (1, "[2001:db8:1:2::9]:50123", "2001:db8:1:2::/64"),
    ],
)
def test_only_what_a_trusted_proxy_saw_counts(settings, proxies, forwarded, counted):
    settings.PROXY_COUNT = proxies
    request = RequestFactory().get("/", REMOTE_ADDR="192.0.2.200", headers={"X-Forwarded-For": forwarded})
    assert throttle.client_address(request) == counted


def test_the_publics_forms_are_limited_for_each_visitor_behind_a_proxy(company, commission, rates, settings, clock):
    settings.PROXY_COUNT = 1
    docket, client = stages.accepted(company, commission), Client()

    def post(form, address, **given):
        return client.post(f"/en/dockets/{docket}/{form}/", given, headers={"X-Forwarded-For": address})

    for number in range(6):
        post("comments/new", "192.0.2.1", text=f"Comment {number}")
    post("comments/new", "192.0.2.2", text="From a neighbour")
    assert list(docket.comments.values_list("state", flat=True)) == ["published"] * 5 + ["held", "published"]
    for _each in range(93):
        throttle.COMMENTS.count("192.0.2.1")
    assert post("comments/new", "192.0.2.1", text="The hundredth").status_code == 302
    refused = post("comments/new", "192.0.2.1", text="Keep these words").text
    assert "Very many comments" in refused and "Keep these words" in refused

    for number in range(31):
        post("follow", "192.0.2.1", email=f"reader{number}@example.org")
    assert Follower.objects.count() == 30
    clock("2024-07-01 11:01")
    assert post("follow", "192.0.2.1", email="late@example.org").status_code == 302


def test_the_manual_states_every_limit():
    manual = (Path(__file__).parents[2] / "docs" / "security.md").read_text()
    periods = {"a minute": 60, "in 15 minutes": 900, "an hour": 3600}
    rows = re.findall(rf"\| (\d+) ({'|'.join(periods)}) \|.*`(\w+)` \|", manual)
    limits = {
        name: (each.most, each.seconds) for name, each in vars(throttle).items() if isinstance(each, throttle.Limit)
    }
    assert {name: (int(most), periods[period]) for most, period, name in rows} == limits
