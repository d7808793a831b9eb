"""The live workbook of a stored run, for one kind of reader."""

from collections.abc import Callable
from typing import IO

from django.utils.translation import gettext as _

from core import exports, files, languages
from filings import visibility
from tariffs import rows, runs
from tariffs.models import Run
from tariffs.workbook import live


def order(run: Run, is_party: bool) -> exports.Order:
    name = f"{run.version.application.docket}-{'allowed' if run.finding_count else 'filed'}-{str(run.pk)[:8]}.xlsx"
    state = visibility.screen_for(run.version, is_party).state()
    return exports.Order(write, name, files.XLSX, {"run_id": str(run.pk), "is_party": is_party}, state)


def write(target: IO[bytes], progress: Callable[[float], None], run_id: str, is_party: bool) -> None:
    run = Run.objects.defer("graph", "inputs").get(pk=run_id)
    version, screen = run.version, visibility.screen_for(run.version, is_party)
    stored = {ledger.table: ledger for ledger in version.ledgers.all()}
    ledgers = {
        table: live.Ledger(
            rows.all_rows(run, stored[table], screen), is_partial=bool(screen.hidden_count(stored[table]))
        )
        for table in version.application.methodology.tables
    }
    subject = _("%(licensee)s, docket %(docket)s, version %(version)s. %(kind)s, calculated on %(day)s.") % {
        "licensee": version.application.licensee,
        "docket": version.application.docket,
        "version": version.number,
        "kind": run,
        "day": languages.day(run.created_at),
    }
    everything = max(1, sum(ledger.count for ledger in stored.values()))
    live.write(
        target,
        runs.inputs_of(run.pk),
        runs.graph_of(run.pk),
        ledgers,
        subject,
        lambda done: progress(90 * done / everything),
        run.rules_version,
    )
