"""What changes that nobody audited do to the tariffs, on the findings that the public knows."""

from collections.abc import Sequence
from dataclasses import replace

from audit import effects
from audit.matching import Change
from audit.models import Finding
from core.models import Visibility
from filings.applications import lines
from filings.applications.inputs import filed_inputs
from filings.models import Version
from filings.proceeding import amendments
from rulebook import application
from rulebook.application import FIGURES, Row, audited_rows
from rulebook.calculation import Inputs
from rulebook.ledgers.summary import summarise
from rulebook.problems import InvalidInput


def on_tariffs(old: Version, new: Version, changes: Sequence[Change]) -> list[amendments.Change] | None:
    """Each published figure that they move. None if that cannot be calculated, or the versions are not public."""
    if {old.visibility, new.visibility} != {Visibility.PUBLIC}:
        return None
    try:
        on_old, on_new = _published(old), _published(new)
        before, after = (effects.applied(filed_inputs(each), each, on) for each, on in ((old, on_old), (new, on_new)))
        # Among other units the old lines may have no place, so then the whole versions are compared.
        if old.frame == new.frame:
            before = _with_figures(after, before, [each.old or "" for each in changes if each.table == FIGURES])
            summaries = dict(after.summaries)
            for table in summaries.keys() & {each.table for each in changes}:
                own = [each for each in changes if each.table == table]
                were = _rows(old, table, [each.old for each in own if each.old], on_old)
                are = _rows(new, table, [each.new for each in own if each.new], on_new)
                summaries[table] += summarise(new.frame, table, were) - summarise(new.frame, table, are)
            before = replace(before, summaries=summaries)
        return amendments.all_changes(before, after)
    except InvalidInput:
        return None


def _published(version: Version) -> list[application.Finding]:
    found = Finding.objects.filter(
        audit__docket__application=version.application_id, state=Finding.State.APPROVED, visibility=Visibility.PUBLIC
    )
    return effects.flat(effects.for_rulebook(effects.subjects(version, found.values_list("pk", flat=True))).values())


def _with_figures(inputs: Inputs, source: Inputs, keys: Sequence[str]) -> Inputs:
    kept = {key: given for key, given in inputs.figures.items() if key not in keys}
    return replace(inputs, figures=kept | {key: source.figures[key] for key in keys if key in source.figures})


def _rows(version: Version, table: str, references: list[str], findings: Sequence[application.Finding]) -> list[Row]:
    ledger = version.ledgers.filter(table=table).only("version", "table").first()
    filed = lines.rows_of(lines.with_references(ledger, references), table) if ledger else ()
    return audited_rows(table, filed, findings)
