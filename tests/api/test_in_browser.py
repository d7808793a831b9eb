"""The token page and the reference page, in Chromium on a narrow screen and a wide one."""

import pytest
from axe_playwright_python.sync_playwright import Axe

from tests.api.client import Program
from tests.journeys.visitor import Visitor


def assert_usable(page):
    assert [violation["id"] for violation in Axe().run(page).response["violations"]] == []
    assert page.evaluate("document.documentElement.scrollWidth <= window.innerWidth")


@pytest.fixture
def page(browser, transactional_db, live_server):
    with browser.new_context(base_url=live_server.url) as context:
        page, refused = context.new_page(), []
        page.on("console", lambda message: "Content Security Policy" in message.text and refused.append(message.text))
        yield page
    assert not refused


def test_a_person_makes_a_token_reads_the_reference_and_revokes_it(page, company):
    preparer = Visitor(page).arrive(company.preparer)
    preparer.menu("Mariam").follow("Make or revoke a token").press("Make the token").sees("This field is required")
    preparer.fill({"Name": "Ledger export", "It may file": True}).press("Make the token").sees("not shown again")
    program = Program(page.locator("#token").inner_text())
    assert program.get("me/")["can_write"]

    preparer.follow("API and open data", page.locator("footer"))
    page.get_by_text("Certify and submit a draft").click()
    preparer.sees("Idempotency-Key", "Licensee signatory")
    page.set_viewport_size({"width": 360, "height": 740})
    assert_usable(page)

    preparer.follow("Make one on your account page").sees("Ledger export", "Reads and writes")
    assert_usable(page)
    preparer.press("Revoke Ledger export").sees("The token is revoked")
    assert program.errors(401, "get", "me/")
