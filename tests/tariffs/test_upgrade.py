from django.core.management import call_command

from core import jobs
from tariffs import runs
from tariffs.models import Run
from tests.cycles import plain
from tests.cycles.steps import without_years


def test_open_dockets_are_calculated_again_under_new_rules(determined, monkeypatch):
    docket = determined.submit(without_years(determined, determined.draft(plain.distributor(2023)), 2021, 2022))
    monkeypatch.setattr(runs, "RULES_VERSION", "next")
    assert runs.current(docket) is None
    call_command("prepare")
    jobs.run_due(jobs.QUICK)
    assert list(Run.objects.filter(rules_version="next")) == [runs.current(docket)]
