"""WCAG 2.2 AA on every kind of page, in both languages. The pages are found by following the demo's links.

A page that no link leads to, or that needs a state which the demo lacks, must be added to `survey`.
"""

import os
import re
from collections import Counter, deque
from datetime import date, timedelta
from decimal import Decimal
from html import unescape
from pathlib import Path
from urllib.parse import urljoin, urlsplit

import pytest
from axe_playwright_python.sync_playwright import Axe
from django.conf import settings
from django.core.files.base import ContentFile
from django.db import transaction
from django.urls import resolve, reverse
from django.utils import translation
from django_otp.oath import totp
from django_otp.plugins.otp_totp.models import TOTPDevice

from audit.models import Audit
from core import accounts, exports, jobs
from core.models import Role
from cycles.corrections import plans, price_caps, reports
from filings.applications import drafts, uploads
from filings.intake.options import Options
from filings.models import Comment
from gnerc.demo import samples, story
from gnerc.demo.cast import Commission, Company, on
from rulebook.methodologies import METHODOLOGIES
from tariffs.models import Determination
from tests.cycles import plain
from tests.cycles.others import LITHUANIA, lithuanian_operator
from tests.stages import signed_in

WCAG = {"runOnly": ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"], "resultTypes": ["violations"]}
PHONE, DESKTOP = {"width": 360, "height": 740}, {"width": 1280, "height": 900}
PAPER = {"width": 718, "height": 1040}
"""A4 within margins of a centimetre."""
HUBS = {"docket", "audit", "draft", "upload", "upload-values", "cycle", "annual-report"}
"""What these link to depends on their stage, so each one is opened. Of any other route, a reader opens one page."""
READERS = 4
"""How many readers open a route that is not a hub."""
SETTLED = "document.fonts.ready.then(() => new Promise(done => requestAnimationFrame(() => setTimeout(done))))"
LEAVING_OUT = Options(values={"item": {"7420": "n"}}, leave_out={"item": {"1000-6999": "Not a cost"}})
TEMPLATES = settings.ASSETS / "templates"


class Survey:
    """Keeps a page, in both languages, if it shows a template or a widget that no page of its kind has shown."""

    def __init__(self):
        self.pages, self.shown, self.downloads, self.readers = [], set(), set(), Counter()

    def fetch(self, client, url, data=None):
        with transaction.atomic():
            response = client.get(url, follow=True) if data is None else client.post(url, data)
            transaction.set_rollback(True)
        return response

    def look(self, client, url, data=None):
        response = self.fetch(client, url, data)
        if response.streaming or not response.get("Content-Type", "").startswith("text/html"):
            self.downloads.add(route_of(url))
            return ""
        if response.status_code == 302:
            return ""
        html, names = response.content.decode(), [template.name for template in response.templates]
        parts = {(names[0], name, 'id="problems"' in html) for name in names}
        if parts - self.shown:
            self.shown |= parts
            georgian = url.replace("/en/", "/ka/", 1)
            self.pages += [(url, html), (georgian, self.fetch(client, georgian, data).content.decode())]
        return html

    def wander(self, user, *starts):
        client, queue, seen, opened = signed_in(user), deque(starts), set(starts), Counter()
        while queue:
            html = self.look(client, url := queue.popleft())
            if mistakes := mistakes_for(html):
                self.look(client, url, mistakes)
            for href in re.findall(r'<a [^>]*href="([^"#]+)', html):
                link = urljoin(url, unescape(href))
                if link.startswith("/en/") and link not in seen and (route := route_of(link)) not in self.downloads:
                    seen.add(link)
                    opened[route] += 1
                    if opened[route] == 1:
                        self.readers[route] += 1
                    if (route in HUBS and "?" not in link) or (opened[route] == 1 and self.readers[route] <= READERS):
                        queue.append(link)


def route_of(url):
    with translation.override("en"):
        return resolve(urlsplit(url).path).url_name


def mistakes_for(html):
    """Nonsense for each text box of a page's form, and nothing for its other fields."""
    form = re.search(r'<form method="post"(?![^>]*action=).*?</form>', html, re.DOTALL)
    if not form or 'class="field' not in form[0]:
        return None
    hidden = re.findall(r'<input type="hidden" name="([^"]+)" value="([^"]*)"', form[0])
    return dict.fromkeys(re.findall(r'<input type="text" name="([^"]+)"', form[0]), "1,2,3") | dict(hidden)


def amended_during_its_audit(preparer, signatory):
    """An audited line changes. Gives the pages that show it."""
    audit = Audit.objects.filter(licensee=preparer.licensee).latest("pk")
    draft = drafts.amend(actor=preparer, docket=audit.docket)
    sample = samples.distribution(draft.application.year, 3)
    for row in sample.tables["costs"]:
        row["amount"] = Decimal(row["amount"]) + ("Bad debts" in row["description"])
    upload(preparer, draft, sample.csv("costs"))
    Company(preparer.licensee, preparer, signatory).submit(draft)
    return reverse("changes", args=[draft.pk]), reverse("amended-lines", args=[audit.pk])


def between_determinations(people):
    """A report on a plan from before the site, and a Lithuanian operator's prices. Gives a signatory's pages."""
    signatory, officer = people[Role.SIGNATORY], people[Role.CASE_OFFICER]
    plan = {f"{name}.{level}.2021": 2 for name in ("planned_energy", "past_tariff") for level in ("hv", "mv", "lv")}
    of = {"methodology_id": "ge2019-distribution", "year": 2021}
    values = plain.decimals(plan | {"planned_price.2021": 10})
    past = plans.enter(
        actor=officer, licensee=signatory.licensee, calculation_year=2020, decision="48", values=values, **of
    )
    report = reports.start(actor=signatory, **of)

    company = Company(signatory.licensee, people[Role.PREPARER], signatory)
    commission = Commission(officer, people[Role.AUDITOR], people[Role.AUDITOR], people[Role.COMMISSIONER])
    with on(date(2020, 6, 20)):
        docket = commission.accept(company.submit(company.draft(lithuanian_operator(2020))))
        with on(commission.announce_hearing(docket) + timedelta(hours=3)):
            commission.hold_hearing(docket)
            commission.adopt(commission.draft_act(docket))
    tariffs = [("Day", Decimal("0.009"), Decimal(10**9))]
    prices = price_caps.submit(actor=signatory, methodology_id=LITHUANIA, level="", year=2021, tariffs=tariffs)
    return (
        past.get_absolute_url(),
        reverse("report-figures", args=[report.pk]),
        reverse("submit-prices", args=[LITHUANIA]),
        prices.get_absolute_url(),
    )


def upload(user, draft, content, table="costs", **how):
    received = uploads.receive(actor=user, version=draft, table=table, file=ContentFile(content, "books.csv"), **how)
    jobs.run(received.job_id)
    return reverse("upload", args=[received.pk])


@pytest.fixture
def survey(db, clock, monkeypatch):
    people = {user.role: user for user in reversed(story.load())}
    preparer, auditor, survey = people[Role.PREPARER], people[Role.AUDITOR], Survey()
    run = Determination.objects.exclude(adopted_at=None).earliest("pk").run
    off_the_paths = [
        "/en/search/?q=tariff",
        "/en/no-such-page/",
        urlsplit(accounts.password_link(auditor)).path,
        reverse("comment-receipt", args=[Comment.objects.earliest("pk").receipt]),
        reverse("run-line", args=[run.pk, "assets", 2]),
    ]
    draft = drafts.start(actor=preparer, methodology=METHODOLOGIES["ge2019-distribution"], year=2025)
    drafts.set_figures(actor=preparer, version=draft, values={"cpi.2026": Decimal("0.05")})
    own_pages = [
        upload(preparer, draft, b"id,item,amount\nL1,c.a,100\n"),
        upload(preparer, draft, b"id,item,amount\nL1,Wages of fitters,a lot\n"),
        upload(
            preparer,
            draft,
            b"Account,Name,Amount,VAT\n7420,Rent,5,1\n1210,Bank,-5,0\n",
            replaces=[],
            options=LEAVING_OUT,
        ),
        upload(preparer, draft, b"Group,Date in service,Cost\nCars,2005,5\n", "assets"),
        reverse("draft-warnings", args=[draft.pk]),
        reverse("draft", args=[draft.pk]),
    ]
    signatory_s_pages = between_determinations(people)
    changes, amended = amended_during_its_audit(preparer, people[Role.SIGNATORY])

    survey.wander(None, "/en/", *off_the_paths)
    survey.wander(preparer, *own_pages, changes)
    survey.wander(auditor, amended, "/en/desk/")
    survey.wander(people[Role.CASE_OFFICER], "/en/desk/")
    survey.wander(people[Role.SIGNATORY], "/en/desk/", *signatory_s_pages)
    for role in (Role.COMMISSIONER, Role.ADMINISTRATOR):
        survey.wander(people[role], "/en/desk/")
    client = signed_in(auditor)
    survey.look(client, "/en/account/tokens/", {"name": "Ledger export", "days": 90})
    device = TOTPDevice.objects.create(user=auditor, confirmed=False)
    survey.look(client, "/en/account/second-factor/", {"code": f"{totp(device.bin_key):06}"})
    monkeypatch.setattr(exports, "MOST_ROWS_AT_ONCE", -1)
    survey.look(signed_in(preparer), f"/en/applications/{draft.pk}/workbook/")
    return survey


class Inspector:
    """Shows the pages in one tab, so that axe is loaded once."""

    def __init__(self, page):
        self.page = page
        page.route("**/*", self.serve)
        page.goto("http://localhost/")
        page.evaluate(Axe().axe_script)

    def serve(self, route):
        path = urlsplit(route.request.url).path
        if path.startswith(settings.STATIC_URL):
            route.fulfill(path=settings.ASSETS / path.lstrip("/"))
        else:
            route.fulfill(body="", content_type="text/html")

    def excess(self, size, media):
        self.page.set_viewport_size(size)
        self.page.emulate_media(media=media)
        return self.page.evaluate(SETTLED + ".then(() => document.documentElement.scrollWidth - innerWidth)")

    def faults(self, html, screen):
        self.page.set_content(html)
        cut, excess = self.excess(PAPER, "print"), self.excess(PHONE, "screen")
        self.page.set_viewport_size(screen)
        violations = self.page.evaluate(
            f"options => {SETTLED}.then(() => axe.run(options)).then(results => results.violations)", WCAG
        )
        return [
            *([f"prints {cut} px too wide"] if cut > 0 else []),
            *([f"scrolls sideways by {excess} px"] if excess > 0 else []),
            *(f"{each['id']} at {each['nodes'][0]['html'][:150]}" for each in violations),
        ]


@pytest.fixture
def inspector(browser):
    with browser.new_context() as context:
        yield Inspector(context.new_page())


def test_a_faulty_page_is_noticed(inspector):
    html = (
        '<html lang="en"><title>Faulty</title><p style="width: 800px; margin: 0; color: #bbb">Pale and wide</p><input>'
    )
    found = [fault.split()[0] for fault in inspector.faults(html, DESKTOP)]
    assert found == ["prints", "scrolls", "color-contrast", "label"]


def test_georgian_its_capitals_and_the_lari_sign_need_no_font_of_the_reader_s(inspector, db):
    words, page = "ᲢᲐᲠᲘᲤᲘ ტარიფი ₾", inspector.page
    page.set_content(
        signed_in().get("/ka/").text.replace("</main>", f'<p id="sample">{words} <strong>{words}</strong></main>')
    )
    page.evaluate(SETTLED)
    tools = page.context.new_cdp_session(page)
    root = tools.send("DOM.getDocument")["root"]["nodeId"]
    tools.send("CSS.enable")
    sample = tools.send("DOM.querySelector", {"nodeId": root, "selector": "#sample"})
    assert {font["isCustomFont"] for font in tools.send("CSS.getPlatformFontsForNode", sample)["fonts"]} == {True}


def test_every_kind_of_page_meets_wcag_and_fits_a_phone_and_paper(inspector, survey):
    """Axe looks at English on a desktop, and at Georgian, whose words are longer, on a phone."""
    faults = []
    for number, (url, html) in enumerate(survey.pages):
        assert f'<html lang="{url[1:3]}">' in html, url
        faults += [f"{url}: {fault}" for fault in inspector.faults(html, PHONE if url[1:3] == "ka" else DESKTOP)]
        if folder := os.environ.get("SCREENSHOTS"):
            name = re.sub(r"\W+", "-", url)[:60]
            inspector.page.screenshot(path=Path(folder) / f"{number:03}{name}.png", full_page=True)

    kinds = {
        path.relative_to(TEMPLATES).as_posix()
        for path in TEMPLATES.rglob("*.html")
        if re.search(r'extends "(?!pdf/)', path.read_text())
    }
    faults += [f"{kind} was never reached" for kind in sorted(kinds - {kind for kind, _part, _failed in survey.shown})]
    assert not faults, "\n".join(faults)
