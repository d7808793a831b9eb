"""An accountant brings figures over from a spreadsheet."""

import re

import pytest
from axe_playwright_python.sync_playwright import Axe

from filings.applications import drafts
from rulebook.methodologies import METHODOLOGIES
from tests.journeys.test_accessibility import PHONE, WCAG
from tests.stages import fresh

pytestmark = pytest.mark.usefixtures("transactional_db", "rates")


def box(visitor, key):
    return visitor.main.locator(f'[name="{key}"]')


def paste_into(visitor, key, text):
    visitor.page.evaluate("text => navigator.clipboard.writeText(text)", text)
    with visitor.page.expect_navigation():
        box(visitor, key).press("Control+V")
    return visitor._arrived()


def is_sound(visitor):
    faults = [each["id"] for each in Axe().run(visitor.page, options=WCAG).response["violations"]]
    assert faults == []
    return visitor.page.evaluate("document.documentElement.scrollWidth <= innerWidth")


def test_figures_are_pasted_grown_and_then_saved(visit, company):
    draft = drafts.start(actor=company.preparer, methodology=METHODOLOGIES["ge2019-distribution"], year=2024)
    preparer = visit(company.preparer, permissions=["clipboard-read", "clipboard-write"])
    preparer.page.goto(draft.get_absolute_url())
    preparer.follow("Energy and losses", preparer.main.locator("#parts"))
    box(preparer, "loss_rate.lv").fill("3,5")

    paste_into(preparer, "energy.hv.2025", "1,000,000\r\n2,000,000\r\n500,000\r\n").sees("fits either way round")
    assert is_sound(preparer)
    preparer.fill({"Each column is a year": True}).press("Fill the boxes").sees("Not saved yet", "Boxes filled: 3.")
    preparer.main.get_by_text("Repeat a year").click()
    preparer.fill({"Which figure": "Forecast energy", "Growth a year": "10"}).press("Fill the later years")
    assert box(preparer, "energy.lv.2027").input_value() == "605,000.00"
    assert preparer.main.get_by_label(re.compile("Not saved")).count() == 10
    assert is_sound(preparer) and fresh(draft).figures == {}

    with preparer.page.expect_navigation():
        preparer.page.keyboard.press("Enter")
    preparer.sees("Saved.")
    saved = fresh(draft).figures
    assert (saved["energy.mv.2026"], saved["loss_rate.lv"], len(saved)) == ("2200000.00", "3.5", 10)

    preparer.page.set_viewport_size(PHONE)
    preparer.page.goto(f"/ka/drafts/{draft.pk}/figures/energy/")
    preparer.main.locator("summary").last.click()
    box(preparer, "growth-percent").fill("2")
    assert is_sound(paste_into(preparer, "inflow.hv.2026", "2025\t2026\n250.000\t7\n"))
    assert box(preparer, "paste-text").input_value() == "2025\t2026\n250.000\t7\n"
    assert is_sound(paste_into(preparer, "inflow.hv.2026", "2025\t2026\n250 000\t7\n"))
    assert box(preparer, "inflow.hv.2025").input_value().split() == ["250", "000"]


def test_a_block_is_pasted_without_javascript(visit, company):
    draft = drafts.start(actor=company.preparer, methodology=METHODOLOGIES["ge2019-distribution"], year=2024)
    preparer = visit(company.preparer, java_script_enabled=False)
    preparer.page.goto(f"/en/drafts/{draft.pk}/figures/purchases/")
    preparer.main.get_by_text("Paste from a spreadsheet").click()
    preparer.field("Copied cells").fill("\t2025\t2026\nCost of energy\t40 000 000\t41 000 000\n")
    preparer.press("Fill the boxes").sees("Boxes filled: 2.").press("Save").sees("Saved.")
    assert fresh(draft).figures == {"energy_cost.2025": "40000000", "energy_cost.2026": "41000000"}
