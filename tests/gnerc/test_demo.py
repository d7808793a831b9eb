"""The demo has a docket at every stage, and a visitor who follows every link never meets one of its secrets."""

import html
import re
from collections import Counter, deque
from urllib.parse import urljoin, urlsplit

from django.urls import resolve

from audit.models import Finding
from core import jobs
from filings.models import Comment, Docket, Document, Line, Stage
from gnerc.demo import story
from gnerc.demo.samples import SECRET
from gnerc.record import verification
from tests.spreadsheets import words_of
from tests.stages import body, signed_in

# These are thousands of pages of one template each; the rest are all read.
SAMPLED = {
    "explanation": 250,
    "run-line": 60,
    "new-comment": 5,
    "blank-workbook": 1,
    "methodology": 3,
    "compare": 20,
    "docket-archive": 3,
}


def crawl(client, *starts):
    waiting, seen, routes = deque(starts), set(starts), Counter()
    while waiting:
        address = waiting.popleft()
        route = resolve(urlsplit(address).path).url_name
        routes[route] += 1
        if routes[route] > SAMPLED.get(route, routes[route]):
            continue
        if (response := client.get(address)).status_code == 202:
            jobs.run_due()
            response = client.get(address)
        assert response.status_code in (200, 302), address
        words = words_of(body(response))
        yield route, address, f"{response.headers} {words}"
        for link in re.findall(r'href="([^"]*)"', words) if "html" in response["Content-Type"] else ():
            target = urljoin(address, html.unescape(link)).partition("#")[0]
            if target.startswith("/en/") and target not in seen:
                seen.add(target)
                waiting.append(target)


def test_the_demo_keeps_its_secrets(db, settings, tmp_path):
    settings.MEDIA_ROOT = tmp_path
    story.load()
    jobs.run_due()
    assert set(Docket.objects.values_list("stage", flat=True)) == set(Stage.values)
    assert Document.objects.filter(file__name__contains=SECRET, claim__isnull=False).exists()
    assert Line.objects.filter(caption__contains=SECRET, confidential=True).exists()
    assert Comment.objects.filter(original__contains=SECRET, state="withheld").exists()
    assert Finding.objects.filter(reasoning__contains=SECRET, visibility="staff").exists()

    pages = list(crawl(signed_in(), "/en/"))
    assert [address for _route, address, words in pages if SECRET in words] == []
    assert {"run-workbook", "version-workbook", "audit-report", "document", "feed", "run-line"} <= {
        route for route, _address, _words in pages
    }
    assert "investment-plan" not in {route for route, _address, _words in pages}
    assert not signed_in().get("/en/search/", {"q": SECRET}).text.count(f"{SECRET}<")
    assert list(verification.differences()) == list(verification.under_todays_rules()) == []
