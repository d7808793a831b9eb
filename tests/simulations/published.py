"""Nothing that was published changes, except by a recorded correction."""

import json
import re
from difflib import unified_diff

from django.urls import reverse

from audit.models import Audit, Finding
from core import events
from filings.models import Entry
from tariffs import determinations
from tariffs.models import Ballot, Vote

_WITHHOLDING = (Entry.Kind.TAKEN_DOWN, Entry.Kind.RESTORED, Entry.Kind.RULING)
_FIGURES_AND_NAMES = "Licensee|Subject|Version|Team|It concerns|Verdict|Filed|Allowed|Ground|Reasoning|Effect"
_LATER_EVENTS = ("replaced_by", "annulled_from", "court_orders")


def _words(page):
    """Without the buttons, and without the box that points to later corrections."""
    main = page.split("<h1", 1)[1].split("</main>")[0]
    main = re.sub(r'<div class="(?:buttons|notice warning)".*?</div>', "", main, flags=re.S)
    return [line.strip() for line in re.sub(r"<[^>]+>", "\n", main).splitlines() if line.strip()]


def _act(page):
    return _words("<h1" + page.split('<dl class="facts"', 1)[1])


def _act_as_data(page):
    return [f"{name}: {value}" for name, value in json.loads(page).items() if name not in _LATER_EVENTS]


def _sent_report(page):
    """Answers, positions and signatures are still being added to it."""
    return re.findall(rf"<dt>(?:{_FIGURES_AND_NAMES})</dt>.*?</dd>|<h2>\d.*?</h2><p.*?</p>", page)


def _documents(world, read):
    """Each with what it says now, and the record of the corrections that may change that."""
    docket = world.docket
    withholding = docket.entries.filter(kind__in=_WITHHOLDING).count()

    def shown(url, extract, corrections=None, client=world.public):
        page = read(client, url)
        return (url, client is world.public), page and extract(page), corrections

    for entry in docket.entries.all():
        yield shown(entry.get_absolute_url(), _words)
    for version in docket.application.versions.exclude(submitted_at=None):
        yield shown(reverse("receipt", args=[version.pk]), _words, client=world.applicant)
        yield shown(f"/api/v1/versions/{version.pk}/tables/costs/lines/", str.splitlines, withholding)
    for audit in docket.audits.exclude(issued_on=None):
        url = reverse("audit-report", args=[audit.pk])
        if audit.state == Audit.State.PUBLISHED:
            yield shown(url, _words, withholding)
            yield shown(f"/api/v1/audits/{audit.pk}/findings/", str.splitlines, withholding)
        else:
            sendings = events.history(audit).filter(action__in=("audit.report_issued", "audit.report_final")).count()
            withdrawn = audit.findings.filter(state=Finding.State.WITHDRAWN).count()
            yield shown(url, _sent_report, (sendings, withdrawn), world.applicant)
    for act in determinations.published():
        yield shown(act.get_absolute_url(), _act)
        yield shown(f"/api/v1/determinations/{act.number}/", _act_as_data)
    for row in Vote.objects.values_list():
        yield ("vote", row[0]), [repr(row)], None
    for row in Ballot.objects.values_list():
        yield ("ballot", row[0]), [repr(row)], None


def check(world, read, earlier):
    """Gives what the next check compares with."""
    now = {key: (said, corrections) for key, said, corrections in _documents(world, read) if said}
    for key, (said, corrections) in earlier.items():
        if key not in now:
            assert key[1] is False and (key[0], True) in now, f"{key} is gone from the record"
        elif now[key][1] == corrections:
            changes = "\n".join(unified_diff(said, now[key][0], lineterm="", n=1))
            assert not changes, f"{key[0]} changed with no correction on the record:\n{changes}"
    return now


def check_votes(world):
    """No vote leaves a ballot that was not closed on the record, and an act has the votes cast on its own text."""
    for vote in Vote.objects.select_related("determination"):
        act = vote.determination
        assert vote.ballot == act.ballot or act.ballots.filter(number=vote.ballot).exists(), "A ballot has no record"
    for act in determinations.published():
        cast = {member: choice for text, member, choice in world.notes.votes if text == act.text}
        printed = [choice for _name, choice in act.content["votes"]]
        assert len(printed) < 2 * printed.count("for") <= 2 * list(cast.values()).count("for"), (printed, cast)
