"""Real faults: nothing that was accepted is lost, and nothing is done twice."""

import json
import logging
import os
import signal
import socketserver
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from datetime import timedelta

import pytest
import redis
from django.core.files.base import ContentFile
from django.db import connection, transaction
from django.utils import timezone

from core import broker, jobs, locks, logs, mail
from core.access import Refused
from core.models import Job, Mail
from filings.applications import checks, ledgers, submission
from filings.models import Comment, Docket, Entry
from filings.proceeding import comments
from gnerc.launcher.services import redis_server
from tariffs import determinations, runs
from tariffs.models import Determination, Run
from tests.processes import celery_worker, eventually
from tests.stages import accepted, fresh, heard, new_orleans, signed_in

commits = pytest.mark.usefixtures("transactional_db", "rates")


def at_once(*calls):
    """Each in a thread with a connection of its own. Gives what each returned, or its refusal."""
    barrier = threading.Barrier(len(calls))

    def run(call):
        barrier.wait()
        try:
            return call()
        except Refused as refusal:
            return refusal
        finally:
            connection.close()

    with ThreadPoolExecutor(len(calls)) as pool:
        return list(pool.map(run, calls))


def ready_draft(company):
    draft = fresh(company.draft(new_orleans()))
    answers = {query.id: "Checked." for query in checks.review(draft).unexplained}
    checks.explain(actor=company.preparer, version=draft, answers=answers)
    return draft


def swept(is_done):
    """As beat does, but without waiting for the jobs to look lost."""

    def sweep():
        Job.objects.update(sent_at=timezone.now() - timedelta(hours=1))
        jobs.sweep()
        return is_done()

    eventually(sweep, pause=0.5)


@commits
def test_two_submissions_file_once_and_racing_comments_each_get_a_number(company, commission):
    draft = ready_draft(company)
    at_once(*[lambda: submission.submit(actor=company.signatory, version=draft)] * 2)
    assert list(Entry.objects.values_list("docket__number", "kind")) == [("T-2024-001", "submitted")]
    docket = commission.accept(Docket.objects.get())
    at_once(*[lambda: comments.receive(docket=docket, text="Too dear")] * 8)
    assert list(Comment.objects.values_list("number", flat=True)) == list(range(1, 9))


@commits
def test_two_adoptions_publish_once(company, commission, clock):
    act = commission.draft_act(heard(commission, accepted(company, commission), clock))
    determinations.vote(actor=commission.commissioner, act=act, choice="for")
    outcomes = at_once(*[lambda: determinations.adopt(actor=commission.commissioner, act=act)] * 2)
    assert sorted(map(str, outcomes)) == ["Determination D-2024-001", "It has already been adopted, as D-2024-001."]
    assert Determination.objects.count() == Entry.objects.filter(kind="determination").count() == 1


@commits
def test_a_calculation_whose_worker_is_killed_is_made_once(company, tmp_path):
    draft = ready_draft(company)
    submission.submit(actor=company.signatory, version=draft)
    job = Job.objects.filter(kind=jobs.kind_of(runs.recalculate))
    with transaction.atomic(), celery_worker(tmp_path) as worker:
        locks.hold(f"runs of {Docket.objects.get().pk}")  # So the worker stops in the middle of the job.
        eventually(job.filter(state="running").exists)
        os.killpg(worker.popen.pid, signal.SIGKILL)
    assert not Run.objects.exists()
    with celery_worker(tmp_path):
        swept(job.filter(state="done").exists)
    assert (job.get().attempts, Run.objects.count()) == (2, 1)


@commits
def test_filing_and_commenting_go_on_without_the_broker(company, commission, settings, monkeypatch, tmp_path_factory):
    folder = tmp_path_factory.mktemp("r")
    socket = folder / "s"
    server = redis_server(folder, socket)
    settings.REDIS_URL = f"unix://{socket}"
    monkeypatch.setitem(broker.app.conf, "broker_url", f"redis+socket://{socket}")

    def restart():
        server.stop()
        socket.unlink(missing_ok=True)
        server.start()
        server.wait_until(broker.is_up)

    try:
        restart()
        draft = ready_draft(company)
        assert redis.Redis.from_url(settings.REDIS_URL).dbsize()
        server.stop()
        assert signed_in().get("/healthz").json() == {"database": True, "broker": False}
        submission.submit(actor=company.signatory, version=draft)
        docket = commission.accept(Docket.objects.get())
        signed_in().post(f"{docket.get_absolute_url()}comments/new/", {"text": "Too dear", "email": "k@example.org"})
        assert (Comment.objects.count(), Run.objects.count()) == (1, 0)

        restart()
        assert not redis.Redis.from_url(settings.REDIS_URL).dbsize()
        with celery_worker(folder, REDIS_URL=settings.REDIS_URL):
            swept(lambda: not Job.objects.exclude(state="done").exists())
    finally:
        server.stop()
    assert Run.objects.count() == 1 and Mail.objects.get(to="k@example.org").sent_at


@contextmanager
def smtp_server(settings):
    """Refuses everyone until `is_open` is set."""

    class Conversation(socketserver.StreamRequestHandler):
        def handle(self):
            self.wfile.write(b"220 ready\r\n" if self.server.is_open else b"554 go away\r\n")
            for line in self.rfile if self.server.is_open else ():
                if line.upper() == b"DATA\r\n":
                    self.wfile.write(b"354 go on\r\n")
                    self.server.letters.append(b"".join(iter(self.rfile.readline, b".\r\n")))
                self.wfile.write(b"221 bye\r\n" if line.upper() == b"QUIT\r\n" else b"250 ok\r\n")

    with socketserver.TCPServer(("127.0.0.1", 0), Conversation) as server:
        server.is_open, server.letters = False, []
        settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
        settings.EMAIL_HOST, settings.EMAIL_PORT = server.server_address
        threading.Thread(target=server.serve_forever).start()
        try:
            yield server
        finally:
            server.shutdown()


def test_refused_mail_is_shown_to_staff_and_sent_once_on_retry(commission, settings, clock):
    with smtp_server(settings) as server:
        mail.queue("k@example.org", "en", "an occasion", lambda: ("Hello\nBcc: other@example.org", "Text"))
        for hour in range(11, 17):
            jobs.run_due()
            clock(f"2024-07-01 {hour}:00")
        job, officer = Job.objects.get(), signed_in(commission.officer)
        assert (job.state, job.attempts) == ("failed", 5)
        page = officer.get("/en/jobs/").text
        assert "k@example.org" in page and "could not be reached" in page
        assert "k@example.org" not in signed_in(commission.auditor).get("/en/jobs/").text

        server.is_open = True
        officer.post(f"/en/jobs/{job.pk}/retry/")
        jobs.run_due()
        mail.deliver(job, **job.arguments)
    [letter] = server.letters
    assert b"Subject: Hello Bcc: other@example.org\r\n" in letter


def test_a_file_that_cannot_be_written_changes_nothing(company, commission, rates, settings, tmp_path):
    draft, working = company.draft(new_orleans()), settings.MEDIA_ROOT
    (tmp_path / "full").touch()
    settings.MEDIA_ROOT = tmp_path / "full" / "files"
    upload = {"file": ContentFile(b"id,item,amount\nA,d.b,1\n", "other.csv"), "seen": ledgers.token(draft, "costs")}
    page = signed_in(company.preparer).post(f"/en/drafts/{draft.pk}/tables/costs/", upload)
    assert "The file could not be saved, so nothing has changed." in page.text
    assert draft.ledgers.get(table="costs").count == len(new_orleans().tables["costs"])

    company.submit(draft)
    jobs.run_due()
    receipt = Job.objects.filter(kind=jobs.kind_of(submission.make_receipt))
    assert receipt.get().state == "queued" and "could not be reached" in receipt.get().error
    settings.MEDIA_ROOT = working
    receipt.update(due_at=timezone.now())
    jobs.run_due()
    assert receipt.get().state == "done"


def test_a_log_line_quotes_no_token_and_no_data(db, caplog):
    token = "0b1f6f1e-7c57-4c6e-9a57-3f1d0c2a9e11"
    signed_in().get(f"/en/comments/receipts/{token}/")
    try:
        int(token)
    except ValueError:
        logging.getLogger("gnerc").exception("A job failed")
    lines = [logs.JsonFormatter().format(record) for record in caplog.records]
    assert [json.loads(line)["message"] for line in lines] == ["GET en/comments/receipts/<uuid:token>/", "A job failed"]
    assert json.loads(lines[1])["error"] == "ValueError" and token not in "".join(lines)
