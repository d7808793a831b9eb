"""Invented people who take each step of a proceeding."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from functools import cache

import time_machine
from django.core.files.base import ContentFile
from django.utils import timezone
from django.utils.html import format_html

from audit import findings, planning, reports
from audit.models import Audit, Finding, Plan
from core import jobs, pdf
from core.models import Licensee, Role, User
from filings.applications import checks, documents, drafts, ledgers, submission, uploads
from filings.models import Docket, Version
from filings.proceeding import comments, hearings, steps
from filings.proceeding.deadlines import Deadlines
from gnerc.demo.samples import Sample
from rulebook.methodologies import METHODOLOGIES
from tariffs import determinations, runs, validity
from tariffs.models import Determination

ANY_TEXT = "An invented document for the demonstration. გამოგონილი დოკუმენტი."


@cache
def _pdf(text: str) -> bytes:
    return pdf.render_html(
        format_html(
            '<html lang="en"><link rel="stylesheet" href="css/fonts.css"><title>{0}</title><p style="font-family: FiraGO">{0}</p>',
            text,
        )
    )


def paper(name: str, text: str) -> ContentFile:
    return ContentFile(_pdf(text), name)


def person(email: str, name: str, role: Role, licensee: Licensee | None = None) -> User:
    user = User(email=f"{email}@example.org", name=f"{name} (invented)", role=role, licensee=licensee)
    user.set_unusable_password()
    user.save()
    return user


@contextmanager
def on(moment: date | datetime) -> Iterator[None]:
    with time_machine.travel((moment if isinstance(moment, datetime) else at_eleven(moment)).timestamp()):
        yield


def calculate() -> None:
    jobs.run_due(jobs.QUICK)


@dataclass
class Company:
    licensee: Licensee
    preparer: User
    signatory: User

    @classmethod
    def found(cls, name: str, name_ka: str, mailbox: str = "") -> "Company":
        number = Licensee.objects.count() + 1
        licensee = Licensee.objects.create(
            name=f"{name} (invented)", name_ka=f"{name_ka} (გამოგონილი)", identifier=f"DEMO{number:05}"
        )
        preparer = person(f"preparer{mailbox}", "Mariam Accountant", Role.PREPARER, licensee)
        return cls(licensee, preparer, person(f"signatory{mailbox}", "Giorgi Director", Role.SIGNATORY, licensee))

    def draft(self, sample: Sample) -> Version:
        """A complete draft, ready for its signatory."""
        actor, methodology = self.preparer, METHODOLOGIES[sample.methodology]
        draft = drafts.start(actor=actor, methodology=methodology, year=sample.year)
        summary = {"summary": sample.summary[0], "summary_ka": sample.summary[1]}
        drafts.set_details(actor=actor, version=draft, seen=None, discard=False, **summary, **sample.details)
        drafts.set_figures(
            actor=actor, version=draft, values={key: Decimal(value) for key, value in sample.figures.items()}
        )
        for table in methodology.tables:
            if not sample.tables.get(table):
                ledgers.declare_empty(actor=actor, version=draft, table=table)
                continue
            upload = uploads.receive(
                actor=actor, version=draft, table=table, file=ContentFile(sample.csv(table), f"{table}.csv")
            )
            assert upload.job_id
            jobs.run(upload.job_id)
            if any(row.get("confidential") for row in sample.tables[table]):
                documents.claim(
                    actor=actor,
                    version=draft,
                    table=table,
                    reason="The contract's terms would show how the network is protected.",
                )
        documents.attach(
            actor=actor, version=draft, kind=methodology.documents[0].code, file=paper("statements.pdf", ANY_TEXT)
        )
        return draft

    def submit(self, draft: Version) -> Docket:
        draft.refresh_from_db()
        answers = {
            query.id: "We have checked the figure against our accounts." for query in checks.review(draft).unexplained
        }
        checks.explain(actor=self.preparer, version=draft, answers=answers)
        submission.submit(actor=self.signatory, version=draft)
        calculate()
        return Docket.objects.get(application=draft.application)


@dataclass
class Commission:
    officer: User
    head: User
    auditor: User
    commissioner: User

    @classmethod
    def appoint(cls) -> "Commission":
        return cls(
            person("officer", "Tamar Officer", Role.CASE_OFFICER),
            person("auditor", "Levan Auditor", Role.AUDITOR),
            person("second-auditor", "Ana Analyst", Role.AUDITOR),
            person("commissioner", "Nino Commissioner", Role.COMMISSIONER),
        )

    def accept(self, docket: Docket) -> Docket:
        steps.accept(actor=self.officer, docket=docket)
        return Docket.objects.get(pk=docket.pk)

    def open_audit(self, docket: Docket) -> Audit:
        today = timezone.localdate()
        audit = planning.arrange(
            actor=self.officer,
            licensee=docket.application.licensee,
            kind=Audit.Kind.PLANNED,
            subject=f"Operating and capital costs of {docket.application.year - 1}",
            starts_on=today,
            ends_on=today + timedelta(days=60),
            head=self.head,
            members=[self.auditor],
            docket=docket,
        )
        for plan in Plan.objects.filter(year=today.year, published_on=None):
            planning.publish_plan(actor=self.officer, plan=plan, decision="An invented decision")
        for member in (self.head, self.auditor):
            planning.declare(actor=member, audit=audit, has_conflict=False)
        return Audit.objects.get(pk=audit.pk)

    def find(
        self,
        audit: Audit,
        words: str,
        verdict: str,
        ground: str,
        reasoning: str,
        percent: int | None = None,
        by: User | None = None,
    ) -> Finding:
        """A finding on the cost lines whose description has these words."""
        assert audit.version
        ledger = audit.version.ledgers.get(table="costs")
        case = findings.Case(verdict, ground, reasoning, "The general ledger and the contracts, inspected on site.")
        treatment = findings.Treatment(percent=Decimal(percent) if percent else None)
        finding = findings.on_lines(
            actor=by or self.head,
            audit=audit,
            ledger=ledger,
            chosen=ledger.lines.filter(caption__icontains=words),
            case=case,
            treatment=treatment,
        )
        calculate()
        return finding

    def send_report(self, audit: Audit) -> None:
        parts = {
            "overview": "The audit covered the base year's operating costs and the asset register.",
            "goals": "To establish which costs are reasonable, under the rule for the regulatory cost audit.",
            "methods": "Large lines were traced to contracts and invoices, and the rest were sampled.",
            "conclusions": "Apart from the findings above, the costs filed are reasonable.",
        }
        reports.write(actor=self.head, audit=audit, parts=parts)
        reports.issue(actor=self.head, audit=audit, days=10)
        calculate()

    def publish_report(self, audit: Audit) -> None:
        """Once the licensee's time for answers is over."""
        reports.finalise(actor=self.head, audit=audit)
        session = at_eleven(timezone.localdate() + timedelta(days=7))
        reports.schedule_session(
            actor=self.officer, audit=audit, session_at=session, venue="The session hall", unit_heads=[self.officer]
        )
        for signer in (self.head, self.auditor, self.officer):
            reports.sign(actor=signer, audit=audit)
        reports.publish(actor=self.officer, audit=audit)
        calculate()

    def announce_hearing(self, docket: Docket, working_days_later: int = 1) -> datetime:
        deadlines = Deadlines(Docket.objects.get(pk=docket.pk))
        starts_at = at_eleven(deadlines.calendar.working_days_after(deadlines.earliest_hearing, working_days_later))
        agenda = "The applicant's request; the audit's report; comments and speakers."
        agenda_ka = "განმცხადებლის მოთხოვნა; აუდიტის ანგარიში; მოსაზრებები და გამომსვლელები."
        hearings.schedule(
            actor=self.officer,
            docket=docket,
            starts_at=starts_at,
            venue="The session hall",
            agenda=agenda,
            agenda_ka=agenda_ka,
        )
        return starts_at

    def hold_hearing(self, docket: Docket) -> None:
        """Once it has begun."""
        steps.close_comments_if_due(docket)
        if numbers := comments.unanswered(docket):
            answer = (
                "The audit took out the costs that consumers should not bear. The rest is needed for a reliable supply."
            )
            comments.save_topic(
                actor=self.officer, docket=docket, title="The size of the increase", answer=answer, numbers=numbers
            )
        hearings.record_minutes(
            actor=self.officer,
            docket=docket,
            minutes="The applicant and the speakers were heard, and the comments were discussed.",
        )

    def draft_act(self, docket: Docket) -> Determination:
        assert docket.version
        years, run = docket.version.frame.years, runs.current(docket)
        return determinations.draft(
            actor=self.officer,
            docket=docket,
            reasoning="The Commission has examined the application, the audit's report and the comments. It sets the tariffs on the costs found reasonable.",
            reasoning_ka="კომისიამ განიხილა განაცხადი, აუდიტის ანგარიში და მოსაზრებები. ტარიფები დგინდება გონივრულად მიჩნეული ხარჯების საფუძველზე.",
            valid_from=validity.earliest(run) if run else date(years[0], 1, 1),
            valid_until=date(years[-1], 12, 31),
        )

    def adopt(self, act: Determination) -> Determination:
        determinations.vote(actor=self.commissioner, act=act, choice="for")
        return determinations.adopt(actor=self.commissioner, act=act)


def at_eleven(day: date) -> datetime:
    return timezone.make_aware(datetime.combine(day, time(11)))
