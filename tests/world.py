"""One installation with a docket at each kind of stage, and a marked secret wherever the site keeps one."""

from contextlib import contextmanager
from datetime import date, datetime, timedelta
from decimal import Decimal
from functools import cache
from io import BytesIO
from types import SimpleNamespace
from unittest.mock import patch
from zipfile import ZipFile
from zoneinfo import ZoneInfo

import pytest
import time_machine
from django.core.files.base import ContentFile
from django.db import transaction
from django.utils import timezone, translation

from api import tokens
from audit import findings, information, planning, reports
from audit.models import Audit
from core import files, jobs, pdf
from core.models import Job, Role, Visibility
from filings.applications import documents, drafts, takedowns
from filings.models import Entry, Mapping
from filings.proceeding import comments, entries, following, hearings, steps
from gnerc.demo.cast import Commission, Company, paper, person
from tariffs import determinations, runs
from tariffs.models import Determination
from tests import stages
from tests.stages import body, fresh

OF_PARTIES, OF_LIVE_PARTIES = "SecretOfParties", "SecretOfLiveDocket"
OF_LICENSEE, OF_STAFF = "SecretOfDraft", "SecretOfTeam"
OF_DECIDERS, OF_NOBODY = "SecretOfDeciders", "secret-address"
SECRET_LINE = "L162"
PNG = b"\x89PNG\r\n\x1a\n"


def picture(secret):
    return ContentFile(PNG + secret.encode(), f"{secret}.png")


def readable(response):
    """All the words that a response gives away, whatever its format."""
    content = body(response)
    if content.startswith(b"PK"):
        with ZipFile(BytesIO(content)) as archive:
            content = b"".join(archive.read(name) for name in archive.namelist())
    text = pdf.text_of(content) if content.startswith(b"%PDF") else content.decode(errors="replace")
    return f"{text} {dict(response.headers)}"


def _draft(company, secret):
    """With counterparties, a confidential line, a confidential document that has a redacted copy, and an open spreadsheet."""
    sample = stages.new_orleans([SECRET_LINE])
    next(row for row in sample.tables["costs"] if row["id"] == SECRET_LINE)["description"] = secret
    for row in sample.tables["costs"]:
        row["counterparty"] = row["document"] = secret
    draft, actor = company.draft(sample), company.preparer
    document = documents.attach(actor=actor, version=draft, kind="other", file=picture(secret))
    redacted = paper("redacted.pdf", "What can be shown.")
    documents.claim(actor=actor, version=draft, document=document, reason="Prices.", public_copy=redacted)
    documents.attach(actor=actor, version=draft, kind="other", file=ContentFile(b"year,km\n2023,12\n", "lines.csv"))
    return fresh(draft)


def _find(audit, by, reference, reasoning, file=None):
    ledger = fresh(audit).version.ledgers.get(table="costs")
    case = findings.Case("unreasonable", "11.1.q", reasoning, "The ledger.", file)
    chosen = ledger.lines.filter(reference=reference)
    return findings.on_lines(actor=by, audit=audit, ledger=ledger, chosen=chosen, case=case)


def _decided(world, clock):
    """The New Orleans case with its five findings, of which the first is on the confidential line."""
    commission = world.commission
    world.decided = commission.accept(world.company.submit(_draft(world.company, OF_PARTIES)))
    world.published_audit = audit = commission.open_audit(world.decided)
    for reference, _ground in stages.FINDINGS:
        reasoning = OF_PARTIES if reference == SECRET_LINE else f"Reasoning about {reference}."
        _find(audit, commission.head, reference, reasoning, picture(OF_PARTIES))
    comments.receive(docket=world.decided, text="Too dear.", author="A reader")
    stages.report_published(commission, audit, clock)
    world.act = stages.decided(commission, world.decided, clock)
    # The real PDFs take seconds to render, and are tested with the determinations.
    english, georgian = (files.store(paper("", f"The act in {each}"), each, files.PDF) for each in ("en", "ka"))
    Determination.objects.update(pdf=english, pdf_ka=georgian)
    secret = world.decided.version.claims.exclude(document=None).get().document
    world.takedown = takedowns.take_down_document(actor=commission.officer, document=secret, reason=OF_PARTIES)
    world.decided, world.act = fresh(world.decided), fresh(world.act)


def _live(world):
    """Open for comment, amended once, with a hearing announced and an act in draft."""
    company, commission = world.company, world.commission
    docket = commission.accept(company.submit(_draft(company, OF_LIVE_PARTIES)))
    second = drafts.amend(actor=company.preparer, docket=docket)
    drafts.set_figures(actor=company.preparer, version=second, values={"cpi.2027": Decimal(4)})
    world.live = docket = company.submit(second)
    world.comment = comments.receive(docket=docket, text="Why so much?", email=f"{OF_DECIDERS}@example.org")
    world.withheld_comment = comments.receive(
        docket=docket, text=OF_DECIDERS, author=OF_DECIDERS, attachments=[picture(OF_DECIDERS)]
    )
    comments.moderate(actor=commission.officer, comment=world.withheld_comment, state="withheld", reason="Abuse.")
    illustrated = comments.receive(docket=docket, text="See my bill.", attachments=[picture("bill")])
    world.attachment = illustrated.attachments.get()
    comments.moderate(
        actor=commission.officer, comment=illustrated, state="published", public_attachments=[world.attachment.pk]
    )
    world.topic = comments.save_topic(actor=commission.officer, docket=docket, title="Cost", answer="See.", numbers=[1])
    following.follow(docket, f"{OF_NOBODY}@example.org")
    commission.announce_hearing(docket)
    world.hearing = docket.hearings.get()
    hearings.register(hearing=world.hearing, name=OF_DECIDERS, email="speaker@example.org")
    world.closed_entry = entries.add(
        docket, Entry.Kind.PERIODIC_REPORT, OF_LIVE_PARTIES, visibility=Visibility.PARTIES,
        file=files.store(PNG, OF_LIVE_PARTIES, files.PNG),
    )  # fmt: skip
    _live_audit(world)
    world.live = fresh(docket)
    determinations.draft(actor=commission.officer, docket=docket, reasoning=OF_DECIDERS, refuse=True)


def _live_audit(world):
    """The initial report has been sent with one finding; two more have not been."""
    commission, today = world.commission, timezone.localdate()
    audit = commission.open_audit(world.live)
    planning.arrange(
        actor=commission.officer, audit=audit, licensee=audit.licensee, kind=audit.kind, subject=audit.subject,
        starts_on=audit.starts_on, ends_on=audit.ends_on, head=commission.head, docket=world.live,
        members=[commission.auditor, world.people["outside"]], firm="An invented firm",
    )  # fmt: skip
    planning.declare(actor=world.people["outside"], audit=audit, has_conflict=False)
    world.sent_finding = _find(audit, commission.head, "L175", OF_LIVE_PARTIES, picture(OF_LIVE_PARTIES))
    commission.send_report(audit)
    world.sent_run = runs.current(fresh(world.live))
    reports.answer(actor=world.company.preparer, finding=fresh(world.sent_finding), text=OF_LIVE_PARTIES)
    world.unsent_finding = _find(audit, commission.head, "L176", OF_STAFF, picture(OF_STAFF))
    world.proposed_finding = _find(audit, commission.auditor, "L191", OF_STAFF)
    reports.write(actor=commission.head, audit=audit, parts=fresh(audit).parts | {"conclusions": OF_STAFF})
    world.request = information.ask(
        actor=commission.head, audit=audit, text=OF_LIVE_PARTIES, costs="capital", year=2023,
        due_on=today + timedelta(days=9),
    )  # fmt: skip
    information.send_unasked(
        actor=world.company.preparer, audit=audit, text=OF_LIVE_PARTIES, attachments=[picture(OF_LIVE_PARTIES)]
    )
    jobs.run_due(jobs.QUICK)
    world.audit, world.unsent_run = fresh(audit), runs.current(fresh(world.live))


def _not_public(world):
    company, commission = world.company, world.commission
    flawed = _draft(company, OF_PARTIES)
    drafts.set_details(actor=company.preparer, version=flawed, title=OF_PARTIES)
    world.flawed = company.submit(flawed)
    steps.notify_flaw(actor=commission.officer, docket=world.flawed, text=OF_PARTIES, days=5)
    world.draft = _draft(company, OF_LICENSEE)
    drafts.set_details(actor=company.preparer, version=world.draft, title=OF_LICENSEE)
    world.mapping = Mapping.objects.create(licensee=company.licensee, table="costs", layout="other", name=OF_LICENSEE)
    world.requested_audit = planning.ask_for_audit(actor=company.signatory, subject=OF_PARTIES)
    world.planned_audit = planning.arrange(
        actor=commission.officer, licensee=company.licensee, kind=Audit.Kind.PLANNED, subject=OF_STAFF,
        starts_on=date(2025, 3, 3), ends_on=date(2025, 4, 1), head=commission.head, members=[commission.auditor],
    )  # fmt: skip


def _build(clock):
    commission, company = Commission.appoint(), Company.found("Valley Networks", "ველის ქსელები")
    rival = Company.found("Coast Distribution", "სანაპიროს განაწილება", "-coast")
    people = {
        "public": None,
        "preparer": company.preparer,
        "signatory": company.signatory,
        "rival": rival.signatory,
        "officer": commission.officer,
        "head": commission.head,
        "member": commission.auditor,
        "auditor": person("third-auditor", "Off The Team", Role.AUDITOR),
        "outside": person("outside", "Engaged Outsider", Role.OUTSIDE_AUDITOR),
        "unengaged": person("unengaged", "Unengaged Outsider", Role.OUTSIDE_AUDITOR),
        "commissioner": commission.commissioner,
        "administrator": person("administrator", "Site Keeper", Role.ADMINISTRATOR),
    }
    world = SimpleNamespace(commission=commission, company=company, rival=rival, people=people)
    world.rates = stages.enter_rates(commission.officer)
    _decided(world, clock)
    _live(world)
    _not_public(world)
    world.tokens = {
        name: user and tokens.make(actor=user, name="A program", days=30, can_write=True)
        for name, user in people.items()
    }
    world.job = Job.objects.earliest("created_at")
    return world


def instant(text):
    moment = datetime.fromisoformat(str(text) if ":" in str(text) else f"{text} 12:00")
    return moment.replace(tzinfo=ZoneInfo("Asia/Tbilisi")).timestamp()


@contextmanager
def undone():
    with transaction.atomic():
        yield
        transaction.set_rollback(True)


@pytest.fixture(scope="module")
def built_world(django_db_setup, django_db_blocker):
    """Built once for a module, in a transaction that is never committed."""
    with django_db_blocker.unblock(), time_machine.travel(instant("2024-07-01 10:00")) as traveller, undone():
        translation.activate("en")
        # What a test makes is undone after it, so without this the same PDF would be rendered for each reader.
        with patch.object(pdf, "render_html", cache(pdf.render_html)):
            yield _build(lambda text: traveller.move_to(instant(text)))


@pytest.fixture
def world(built_world, db):
    return built_world
