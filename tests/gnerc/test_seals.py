"""`verify` names each change to the rows that corrections, votes, courts and takedowns leave."""

import re
from datetime import date, timedelta
from decimal import Decimal
from importlib import import_module

import pytest
from django.apps import apps
from django.core.management import CommandError
from django.db import connection, transaction
from django.utils import timezone

from core import events, seals
from core.models import Event, Role
from filings.applications import takedowns
from filings.models import Entry
from filings.proceeding import entries, hearings
from gnerc.demo.cast import person
from gnerc.record import broken_seals, verification
from tariffs import courts, determinations, vat, voting
from tests import stages
from tests.gnerc.test_record import behind_the_triggers, verified

CHANGED, GONE, FORGED = "it is not what was recorded", "it was recorded, and is gone", "the log has no record of it"
ALTERATIONS = {
    "UPDATE filings_names SET licensee_name = 'Other'": f"T-2024-001, the names in entry 2: {CHANGED}",
    "UPDATE filings_names SET certified_by = 'Other'": f"T-2024-001, the names in entry 1: {CHANGED}",
    "DELETE FROM filings_names": f"in filings_names: {GONE}",
    "UPDATE filings_entry SET facts = '{}' WHERE kind = 'notice'": f"T-2024-001, entry 2: {CHANGED}",
    "UPDATE filings_entry SET text = 'Other' WHERE kind = 'minutes'": rf"T-2024-001, entry \d+: {CHANGED}",
    "UPDATE filings_entry SET facts = facts - 'reason' WHERE kind = 'minutes_corrected'": rf"entry \d+: {CHANGED}",
    "UPDATE filings_hearing SET minutes = 'Other'": "its minutes are not those last entered",
    "UPDATE filings_takedown SET lines = '[]'": f"T-2024-001, takedown .*: {CHANGED}",
    "UPDATE filings_takedown SET reason = 'Other'": f"T-2024-001, takedown .*: {CHANGED}",
    "DELETE FROM filings_takedown WHERE entry_id IS NOT NULL": f"in filings_takedown: {GONE}",
    "UPDATE filings_restoration SET reason = 'Other'": f"The lifting of takedown .*: {CHANGED}",
    "INSERT INTO filings_restoration (takedown_id, reason, by_id, at) "
    "SELECT id, '', by_id, at FROM filings_takedown WHERE entry_id IS NOT NULL": f"The lifting of takedown .*: {FORGED}",
    "UPDATE audit_edition SET effects = '{}'": rf"edition \d+ of its report: {CHANGED}",
    """UPDATE audit_edition SET names = names || '{"team": []}'""": rf"edition \d+ of its report: {CHANGED}",
    "DELETE FROM audit_edition": f"in audit_edition: {GONE}",
    "UPDATE audit_audit SET issued_parts = '{}'": "the text of its report is not what was sent",
    "UPDATE audit_audit SET session_venue = 'Other'": f"its published report: {CHANGED}",
    "UPDATE audit_signature SET name = 'Other'": f"the signatures on its report: {CHANGED}",
    "UPDATE tariffs_recusal SET stands_aside = false": f"the standing aside of Aside.*: {CHANGED}",
    "UPDATE tariffs_recusal SET reason = 'Other'": f"the standing aside of Aside.*: {CHANGED}",
    "UPDATE tariffs_meeting SET day = day + 1": f"the meeting after ballot 1: {CHANGED}",
    "UPDATE tariffs_ballot SET result = 'carried'": f"the outcome of ballot 1: {CHANGED}",
    "UPDATE tariffs_ballot SET closed_at = now()": f"the outcome of ballot 1: {CHANGED}",
    "UPDATE tariffs_vote SET choice = 'for'": f"a vote in ballot 1: {CHANGED}",
    "UPDATE tariffs_courtorder SET court = 'Other'": rf"D-2024-001, court order \d+: {CHANGED}",
    "DELETE FROM tariffs_courtorder": f"in tariffs_courtorder: {GONE}",
    "UPDATE tariffs_vatrate SET percent = 21": f"The rate of VAT from 2030-01-01: {CHANGED}",
    "UPDATE tariffs_vatrate SET source = 'Other'": f"The rate of VAT from 2030-01-01: {CHANGED}",
    "UPDATE tariffs_vatrate SET reason = 'Other'": f"The withdrawal of the rate of VAT from 2030-01-01: {CHANGED}",
    "DELETE FROM tariffs_vatrate": f"in tariffs_vatrate: {GONE}",
    "UPDATE tariffs_determination SET vat_percent = 21": f"D-2024-001, its rate of VAT: {CHANGED}",
}


def eventful_docket(company, commission, clock):
    officer, why = commission.officer, {"reason": "A reason."}
    docket, audit = stages.audited(company, commission)
    stages.report_published(commission, audit, clock)
    docket = stages.heard(commission, docket, clock)
    hearings.correct_minutes(actor=officer, hearing=docket.hearings.get(), minutes="Corrected.", **why)
    takedowns.take_down_minutes(actor=officer, entry=docket.entries.get(kind="minutes"), **why)
    ledger = docket.version.ledgers.get(table="costs")
    lines = takedowns.take_down_lines(actor=officer, ledger=ledger, references=["L135"], **why)
    takedowns.restore(actor=officer, takedown=lines, **why)
    voting.stand_aside(actor=person("aside", "Aside", Role.COMMISSIONER), docket=docket, **why)
    draft, today = commission.draft_act(docket), timezone.localdate()
    voting.vote(actor=commission.commissioner, act=draft, choice="against")
    voting.call_meeting(actor=officer, act=draft, day=today, **why)
    act = commission.adopt(stages.fresh(draft))
    courts.record(
        actor=officer, act=act, kind="suspended", court="City Court", decision="3/1", decided_on=today,
        effective_on=act.valid_from + timedelta(days=30), **why,
    )  # fmt: skip
    rate = vat.enter(actor=officer, percent=Decimal(20), first_day=date(2030, 1, 1), source="The Code")
    vat.withdraw(actor=officer, rate=rate, **why)


@pytest.mark.parametrize("is_from_an_earlier_release", [False, True])
def test_verify_names_each_alteration(
    company, commission, rates, clock, settings, tmp_path, is_from_an_earlier_release
):
    settings.MEDIA_ROOT = tmp_path
    with pytest.MonkeyPatch.context() as patch:
        if is_from_an_earlier_release:
            take, digest_of = seals.take, determinations.digest_of

            def without_vat(act):
                if act.content.pop("vat", None):
                    connection.cursor().execute("SET LOCAL session_replication_role = replica")
                    act.save()
                    connection.cursor().execute("SET LOCAL session_replication_role = origin")
                return digest_of(act)

            patch.setattr(seals, "take", lambda subject: take(subject).clear())
            patch.setattr(determinations, "digest_of", without_vat)
        eventful_docket(company, commission, clock)
    if is_from_an_earlier_release:
        assert not Event.objects.filter(data__has_key="seals").exists()
        import_module("gnerc.migrations.0001_first_seals").seal(apps, None)
    assert verified().startswith("The record is whole.")

    for statement, named in ALTERATIONS.items():
        with behind_the_triggers():
            connection.cursor().execute(statement)
            assert re.search(named, "\n".join(verification.differences())), statement
    with behind_the_triggers(), pytest.raises(CommandError, match=GONE):
        connection.cursor().execute("DELETE FROM tariffs_recusal")
        verified()


def test_a_later_event_does_not_excuse_an_alteration(commission):
    rate = vat.enter(actor=commission.officer, percent=Decimal(20), first_day=date(2030, 1, 1), source="The Code")
    with behind_the_triggers():
        connection.cursor().execute("UPDATE tariffs_vatrate SET source = 'Other'")
        vat.withdraw(actor=commission.officer, rate=rate, reason="Only a bill.")
        assert list(broken_seals.differences()) == [f"The rate of VAT from 2030-01-01: {CHANGED}."]


def test_a_row_that_was_rolled_back_gets_no_seal(company, commission, rates):
    docket = stages.accepted(company, commission)
    with transaction.atomic():
        entries.add(docket, Entry.Kind.NOTICE)
        transaction.set_rollback(True)
    assert "seals" not in events.record(None, "docket.noted", docket).data
    assert list(broken_seals.differences()) == []
