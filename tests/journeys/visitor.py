"""A person at a browser, who knows only what the pages say."""

import os
import re
import time
from itertools import count
from pathlib import Path

from playwright.sync_api import expect

PASSWORD = "a long invented password"
_shots = count(1)


class Visitor:
    def __init__(self, page):
        self.page = page

    @property
    def main(self):
        """The page's content, once all of it is there: a click returns while the next page is still loading."""
        self.page.wait_for_load_state()
        return self.page.locator("main")

    def arrive(self, user):
        self.page.goto("/en/")
        if user:
            user.set_password(PASSWORD)
            user.save()
            self.menu("Sign in").fill({"E-mail": user.email, "Password": PASSWORD}).press("Sign in")
        return self

    def _arrived(self):
        """With SCREENSHOTS set to a folder, every page is saved there."""
        self.page.wait_for_load_state()
        if folder := os.environ.get("SCREENSHOTS"):
            name = re.sub(r"\W+", "-", self.page.title())[:40]
            self.page.screenshot(path=Path(folder) / f"{next(_shots):03}-{name}.png", full_page=True)
        return self

    def _find(self, role, name, within):
        """Pages are complete when they have loaded, so what is missing is reported at once."""
        place = within if within is not None else self.main
        for found in (place.get_by_role(role, name=name, exact=True), place.get_by_role(role, name=name)):
            if found.count():
                return found.first
        raise AssertionError(f"No {role} {name!r} at {self.page.url}:\n{self.main.inner_text()}")

    def use(self, control):
        control.click()

    def menu(self, name):
        return self.follow(name, self.page.locator("header.site"))

    def follow(self, name, within=None):
        self.use(self._find("link", name, within))
        return self._arrived()

    def press(self, name, within=None):
        self.use(self._find("button", name, within))
        return self._arrived()

    def row(self, words):
        return self.main.locator("tr, li").filter(has_text=words).last

    def field(self, label):
        found = self.main.get_by_label(
            label if isinstance(label, re.Pattern) else re.compile(rf"^\s*{re.escape(label)}")
        )
        assert found.count(), f"No field {label!r} at {self.page.url}:\n{self.main.inner_text()}"
        return found.first

    def fill(self, answers):
        """By label: text, a choice's words, True to tick, or a file's path."""
        for label, answer in answers.items():
            field = self.field(label)
            if answer is True:
                field.check()
            elif isinstance(answer, Path):
                field.set_input_files(answer)
            elif field.evaluate("field => field.tagName") == "SELECT":
                options = field.locator("option").filter(has_text=answer)
                assert options.count(), f"No choice {answer!r} among:\n{field.inner_text()}"
                field.select_option(options.first.get_attribute("value"))
            else:
                field.fill(str(answer))
        return self

    def sees(self, *texts):
        words = " ".join(self.main.inner_text().split())
        for text in texts:
            assert text in words, f"No {text!r} at {self.page.url}:\n{words}"
        return self

    def misses(self, text):
        assert text not in self.page.content()
        return self

    def waits_for(self, text):
        """For a page that follows a worker's progress by itself."""
        expect(self.main).to_contain_text(text)
        return self._arrived()

    def comes_back_for(self, text):
        """For a page that changes when a worker is done, but does not say so."""
        deadline = time.perf_counter() + 120
        while text not in self.main.inner_text() and time.perf_counter() < deadline:
            self.page.wait_for_timeout(300)
            self.page.reload()
        return self._arrived().sees(text)

    def docket(self, number):
        self.menu("Dockets")
        self.use(self.row(number).get_by_role("link").first)
        return self._arrived()

    def download(self, name, within=None):
        with self.page.expect_download() as started:
            self.use(self._find("link", name, within))
        return Path(started.value.path()).read_bytes()
