"""The record cannot be changed, and `verify` names what was changed behind the database's back."""

import hashlib
import json
import zipfile
from contextlib import contextmanager
from io import BytesIO, StringIO

import pytest
from django.core.files.storage import default_storage
from django.core.management import CommandError, call_command
from django.db import IntegrityError, connection, transaction

from core import jobs
from core.access import Refused
from core.models import Event, Job, Role, StoredFile
from cycles.models import Statement
from filings import erasure
from filings.models import Entry, Line, Version
from filings.proceeding import comments, following, hearings
from gnerc.demo.cast import person
from gnerc.record import verification
from rulebook import worksheet
from tariffs import runs
from tariffs.models import Determination, Run, Tariff, Vote
from tests.cycles import plain
from tests.spreadsheets import words_of
from tests.stages import accepted, audited, body, decided, new_orleans, report_published, signed_in


@pytest.fixture
def act(company, commission, rates, clock, settings, tmp_path):
    settings.MEDIA_ROOT = tmp_path / "files"
    docket, audit = audited(company, commission, new_orleans(secret=["L135"]))
    comments.receive(docket=docket, text="Too dear")
    hidden = comments.receive(docket=docket, text="An insult")
    comments.moderate(actor=commission.officer, comment=hidden, state="withheld", reason="Abuse")
    report_published(commission, audit, clock)
    return decided(commission, docket, clock)


def verified():
    call_command("verify", stdout=(out := StringIO()))
    return out.getvalue()


@contextmanager
def behind_the_triggers():
    with transaction.atomic():
        connection.cursor().execute("SET LOCAL session_replication_role = replica")
        yield
        transaction.set_rollback(True)
    runs.inputs_of.cache_clear()


def test_postgresql_refuses_to_change_the_record(act):
    connection.check_constraints()
    changes = {
        Version: {"title": "Other"},
        Line: {"caption": "Other"},
        Run: {"rules_version": "0"},
        Determination: {"reasoning": "Other"},
        Vote: {"choice": "against"},
        Entry: {"text": "Other"},
        Event: {"action": "other"},
        StoredFile: {"size": 0},
    }
    for model, change in changes.items():
        table = model._meta.db_table
        [(column, value)] = change.items()
        for statement in (
            f"UPDATE {table} SET {column} = '{value}'",
            f"DELETE FROM {table}",
            f"TRUNCATE {table} CASCADE",
        ):
            with pytest.raises(IntegrityError, match="The record cannot be changed"), transaction.atomic():
                connection.cursor().execute("SET CONSTRAINTS ALL DEFERRED")
                connection.cursor().execute(statement)


def test_verify_names_each_kind_of_damage(act):
    assert verified().startswith("The record is whole.")
    graph = Run.objects.get(pk=act.run_id).graph
    next(node for node in graph["nodes"] if node["key"] == "tariff.lv")["value"] = "4.941"
    third = Event.objects.all()[2].pk
    damage = {
        f"Event {third}: its content": lambda: Event.objects.filter(pk=third).update(action="other"),
        f"Event {third + 1}: the event before it": lambda: Event.objects.filter(pk=third).delete(),
        "T-2024-001, version 1": lambda: Line.objects.filter(reference="L134").update(number=999),
        f"Run {act.run_id}": lambda: Run.objects.filter(pk=act.run_id).update(finding_ids=[]),
        "tariff.lv is stored as 4.941, but its formula gives 4.94": lambda: Run.objects.update(graph=graph),
        "D-2024-001: it is not what was adopted": lambda: Determination.objects.update(reasoning="Other"),
        "The register of Valley": lambda: Tariff.objects.filter(key="tariff.lv").delete(),
    }
    for named, do in damage.items():
        with behind_the_triggers(), pytest.raises(CommandError, match=named):
            do()
            verified()

    costs, assets = (StoredFile.objects.get(name=f"{name}.csv") for name in ("costs", "assets"))
    with default_storage.open(costs.path, "ab") as file:
        file.write(b"\n")
    default_storage.delete(assets.path)
    with pytest.raises(CommandError) as raised:
        verified()
    assert "(costs.csv): its content does not match" in str(raised.value)
    assert "(assets.csv): it is missing" in str(raised.value)


def test_a_change_of_the_rules_is_reported_apart_from_damage(act, monkeypatch):
    original = verification.evaluate

    def with_dearer_debt(inputs):
        dearer = {**inputs.figures, "debt_cost": worksheet.Given(inputs.parameters[0].values["debt_cost"] + 5)}
        return original(type(inputs)(inputs.frame, dearer, inputs.summaries, inputs.parameters))

    monkeypatch.setattr(verification, "evaluate", with_dearer_debt)
    said = verified()
    assert "Today's rules give other results" in said and "tariff.lv was 4.940 and would be" in said
    assert "The record is whole." in said


def everything_stored():
    with connection.cursor() as cursor:
        return " ".join(
            row[0].lower()
            for table in connection.introspection.table_names()
            for row in cursor.cursor.execute(f"SELECT t::text FROM {table} t")
        )


def test_contact_details_are_erased_and_the_record_stays_whole(company, commission, rates, settings, tmp_path):
    settings.MEDIA_ROOT = tmp_path
    docket, admin = accepted(company, commission), person("admin", "Eka", Role.ADMINISTRATOR)
    comments.receive(docket=docket, text="Too dear", author="Keti", email="Keti@example.org")
    following.follow(docket, "keti@example.org")
    commission.announce_hearing(docket)
    hearings.register(hearing=docket.hearings.get(), name="Keti", email="keti@example.org")
    jobs.run_due(jobs.QUICK)
    for address in ("keti@example.org", company.signatory.email):
        assert address in everything_stored()
        assert signed_in(admin).post("/en/people/erase/", {"email": address}).status_code == 302
        assert address not in everything_stored()
    assert "Too dear" in signed_in().get(f"{docket.get_absolute_url()}comments/").text
    assert "The record is whole." in verified()
    with pytest.raises(Refused, match="does not hold"):
        erasure.erase(actor=admin, email="keti@example.org")


def test_a_docket_is_one_archive_with_a_manifest(act, tmp_path):
    address = f"{act.docket.get_absolute_url()}archive/"
    jobs.run_due()
    assert signed_in().get(address).status_code == 202
    jobs.run_due()
    public = body(signed_in().get(address))
    archive = zipfile.ZipFile(BytesIO(public))
    listed = {each["path"]: each["sha256"] for each in json.loads(archive.read("manifest.json"))["files"]}
    assert listed == {
        name: hashlib.sha256(archive.read(name)).hexdigest() for name in archive.namelist() if name != "manifest.json"
    }
    assert {"entries.json", "version-1/application.xlsx", "D-2024-001/D-2024-001-ka.pdf"} <= listed.keys()

    call_command("archive", act.docket.number, tmp_path / "whole.zip", "--whole")
    open_words, all_words = words_of(public), words_of((tmp_path / "whole.zip").read_bytes())
    assert "Too dear" in open_words and "Uncollectible accounts" in open_words
    for secret in ("Load dispatching", "An insult"):
        assert secret in all_words and secret not in open_words


def test_verify_covers_accepted_annual_reports(company, commission, clock, settings, tmp_path):
    settings.MEDIA_ROOT = tmp_path
    plain.enter_rates(commission.officer)
    cycle = plain.Cycle(company, commission, clock)
    cycle.determine(plain.distributor(2020))
    cycle.report(2021, plain.as_planned(2021))
    assert "The record is whole." in verified()
    with behind_the_triggers(), pytest.raises(CommandError, match="it is not what was published"):
        Statement.objects.update(figures={})
        verified()


def test_an_archive_that_is_outdated_before_it_is_made_is_ordered_again(company, commission, rates):
    docket, public = accepted(company, commission), signed_in()
    address = f"{docket.get_absolute_url()}archive/"
    assert public.get(address).status_code == 202
    commission.announce_hearing(docket)
    jobs.run_due()
    assert not Job.objects.filter(state=Job.State.FAILED).exists()
    assert public.get(address).status_code == 202
    jobs.run_due()
    assert body(public.get(address)).startswith(b"PK")
