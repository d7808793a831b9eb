"""Tables that were stored before they had sources."""

from decimal import Decimal as D
from importlib import import_module

import pytest
from django.db import connection

from filings.applications import drafts, submission, uploads
from filings.intake.options import Options
from filings.models import Line, Source, Upload, Version
from tests.filings.test_sources import Desk
from tests.stages import fresh, new_orleans

ANSWERS = {"columns": {"item": "Head"}, "values": {"item": {"7110": "d.b"}}}
OUTCOME_THEN = ("problems", "notes", "sheet", "sheets", "preview", "unknown", "header_row", "titles", "positions")


@pytest.fixture
def migrated(company, commission, rates):
    """A filed version, and the draft of its amendment with one line changed and one added, taken back to format 1."""
    first = Desk(company, company.draft(new_orleans()))
    first.upload("ID,Head,Amount\nA,7110,5\nB,7110,60", replaces=None, options=Options(**ANSWERS))
    desk = Desk(company, drafts.amend(actor=company.preparer, docket=commission.accept(company.submit(first.draft))))
    desk.change("A", amount=D(4))
    desk.type("H", 700)
    with connection.cursor() as cursor:
        cursor.execute("SET CONSTRAINTS ALL IMMEDIATE; SET LOCAL session_replication_role = replica")
        Source.objects.all()._raw_delete("default")
        Upload.objects.filter(version=desk.draft).delete()
        Line.objects.update(source=1)
        for upload in Upload.objects.all():
            outcome = {name: upload.outcome[name] for name in OUTCOME_THEN}
            Upload.objects.filter(pk=upload.pk).update(outcome=outcome, options=ANSWERS, answers="given")
        desk.files = [first.ledger.file, first.draft.ledgers.get(table="assets").file, first.draft.documents.get().file]
        cursor.execute("SET LOCAL session_replication_role = origin")
        cursor.execute(import_module("filings.migrations.0005_first_sources").SQL)
    return desk


def test_a_filed_version_keeps_the_files_that_its_hash_covers_and_gains_nothing_to_hash(migrated):
    filed = Version.objects.get(number=1)
    assert {file for _label, file in submission.files_of(filed)} == {*migrated.files}
    assert submission.reconciliation.certified(filed) == []
    assert "read without a reconciliation" in migrated.client.get(f"/en/applications/{filed.pk}/reconciliation/").text


def test_its_answers_open_and_change_and_what_was_done_by_hand_stays(migrated):
    upload = migrated.ledger.sources.get().upload
    assert upload.version == migrated.draft
    assert "7110" in migrated.client.get(f"/en/uploads/{upload.pk}/values/item/").text
    migrated.client.post(
        f"/en/uploads/{upload.pk}/values/item/", {"first": "7000", "last": "7999", "many": "u.g", "settled": "replace"}
    )
    migrated.done(uploads.latest(fresh(upload)))
    assert migrated.lines == {"A": ("d.b", 4), "B": ("u.g", 60), "H": ("i", 700)}
