"""People who have no mouse, and a citizen who prints."""

import pytest

from core import pdf
from tests.journeys.visitor import Visitor
from tests.stages import accepted

pytestmark = pytest.mark.usefixtures("transactional_db", "rates")
DOCKET = "T-2024-001"
FOCUS_SHOWS = "field => getComputedStyle(field).outlineStyle != 'none' && field.getBoundingClientRect().left >= 0"


class Typist(Visitor):
    """Reaches each control with Tab, and must see where the focus is."""

    def reach(self, control):
        for _press in range(150):
            if control.evaluate("control => control === document.activeElement"):
                assert control.evaluate(FOCUS_SHOWS)
                return self.page.keyboard
            self.page.keyboard.press("Tab")
        raise AssertionError(f"Tab never reaches {control} at {self.page.url}")

    def use(self, control):
        keyboard = self.reach(control)
        with self.page.expect_navigation():
            keyboard.press("Enter")

    def fill(self, answers):
        for label, answer in answers.items():
            keyboard = self.reach(self.field(label))
            keyboard.press("Space") if answer is True else keyboard.type(answer)
        return self


def test_a_citizen_follows_a_figure_and_comments(visit, company, commission):
    accepted(company, commission)
    citizen = Typist(visit().page)
    citizen.page.keyboard.press("Tab")
    citizen.page.keyboard.press("Enter")
    citizen.page.keyboard.press("Tab")
    assert citizen.main.locator(":focus").count(), "The first link skips the menus."
    citizen.docket(DOCKET).follow("11.071").follow("Comment on this").press("Send the comment")
    assert citizen.main.locator("#problems:focus").count()
    citizen.fill({"Your comment": "Too dear."}).press("Send the comment")
    citizen.docket(DOCKET).follow("Read the comments").sees("Too dear.")


def test_an_accountant_starts_an_application_and_uploads_a_ledger(visit, company, tmp_path):
    (ledger := tmp_path / "costs.csv").write_text("id,item,amount\nA,c.a,1000.50\n")
    preparer = Typist(visit(company.preparer).page).follow("Start an application")
    preparer.fill({"Methodology": "Transmission"}).press("Start").sees("Transmission").follow("Cost ledger")
    with preparer.page.expect_file_chooser() as opened:
        preparer.fill({"File": True})
    opened.value.set_files(ledger)
    preparer.press("Upload").waits_for("The file has been read").follow("See the lines").sees("1,000.50")


def test_a_printed_page_has_its_folded_parts_and_no_menus(visit, company, commission):
    accepted(company, commission)
    citizen = visit(java_script_enabled=False).docket(DOCKET).follow("The application and its documents")
    citizen.main.locator("details[open] summary").first.click()
    folded = citizen.main.locator("details:not([open]) tbody th").first.text_content().strip()
    assert folded not in citizen.main.inner_text()
    printed = " ".join(pdf.text_of(citizen.page.pdf(format="A4")).split())
    assert folded in printed and "Valley Networks" in printed and "not an official site" in printed
    assert "Sign in" not in printed and "Hearings" not in printed
