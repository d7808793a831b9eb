"""Starting an application from the licensee's last one."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from core import jobs
from core.access import Refused
from core.models import Job, User
from filings.applications import drafts, ledgers, lines
from filings.applications.inputs import last_filing
from filings.models import Version
from rulebook.application import Row
from rulebook.figures import Section
from rulebook.ledgers.roll_forward import rolled_forward
from rulebook.ledgers.tables import ASSETS, COSTS, INVESTMENTS
from rulebook.problems import Problem


def start_from_last(*, actor: User, version: Version) -> None:
    """Copy what still has a place: a dated figure keeps its year, so nothing old passes for new."""
    source = last_filing(version)
    if source is None:
        raise Refused(_("You have submitted no application under this methodology yet."), field="from_last")
    with drafts.editing(actor, version) as draft:
        drafts.set_units(draft, source.units, source.deregulated_units, discard=True)
        slots, same_year = draft.frame.slots, source.application.year == draft.application.year
        kept = {
            k: v
            for k, v in source.values.items()
            if k in slots and (same_year or slots[k].figure.section not in (Section.PAST, Section.CARRIED))
        }
        origin = {"text": f"{source.application.docket}", "url": source.get_absolute_url()}
        drafts.put_figures(draft, kept, dict.fromkeys(kept, origin))
        if draft.application.methodology.tables:
            jobs.enqueue(copy_tables, queue=jobs.FILES, by=actor, version_id=draft.pk, source_id=source.pk)


def copy_tables(job: Job, version_id: int, source_id: int) -> None:
    version, source = Version.objects.filter(pk=version_id).first(), Version.objects.get(pk=source_id)
    if version is None or job.requested_by is None:
        return
    tables = {
        each.table: list(lines.rows_of(each.lines.order_by("number"), each.table)) for each in source.ledgers.all()
    }
    shift = version.application.year - source.application.year
    if shift > 0:
        tables[ASSETS], tables[INVESTMENTS] = rolled_forward(
            source.frame, tables[ASSETS], tables[INVESTMENTS], version.frame.base_year
        )
        tables[COSTS] = list(_redated(tables[COSTS], shift))
    message = _("These lines were carried over from %(docket)s, an application for other years.") % {
        "docket": source.application.docket
    }
    remedy = _("Upload the new table, or bring the lines up to date and say that you have.")
    with drafts.editing(job.requested_by, version) as draft:
        for table in tables.keys() - set(draft.ledgers.values_list("table", flat=True)):
            if tables[table] and shift >= 0:
                warning = Problem("carried_over", message, remedy, table, is_warning=True)
                ledgers.replace_rows(draft, table, tables[table], warnings=[warning] if shift else [])
        for claim in source.claims.filter(document=None):
            draft.claims.get_or_create(
                table=claim.table, whole_table=claim.whole_table, document=None, defaults={"reason": claim.reason}
            )


def _redated(costs: list[Row], shift: int) -> Iterator[Row]:
    """A posting's date is not carried into a year in which it was not made."""
    for row in costs:
        undated = {name: value for name, value in row.items() if name != "date"}
        yield undated | {"year": row["year"] + shift} if "year" in row else undated
