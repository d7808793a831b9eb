"""A licensee's answers about its files, kept for each layout so that next year's upload asks nothing."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.utils import timezone

from core.access import require
from core.models import LICENSEE_ROLES, Licensee, User
from filings.applications.outcomes import storable
from filings.intake import layouts
from filings.intake.columns import NOT_KEPT, as_exported
from filings.intake.formats.json_text import sheet_of
from filings.intake.header import SEARCHED_ROWS, titles_in
from filings.intake.opening import Json
from filings.intake.options import Options
from filings.intake.reader import Opener
from filings.intake.sheets import Sheet
from filings.intake.vocabulary import normal
from filings.models import Mapping, Upload, Version
from rulebook.problems import InvalidInput

FOR_ANY_LAYOUT = ("columns", "ignored", "number_rows", "values")


def of(licensee: Licensee | int) -> QuerySet[Mapping]:
    return Mapping.objects.filter(licensee=licensee).order_by("-saved_at", "-pk")


def of_layout(upload: Upload) -> Mapping | None:
    return (
        of(upload.version.application.licensee_id)
        .filter(table=upload.table, layout=upload.outcome.get("layout") or None)
        .first()
    )


def for_any_layout(version: Version, table: str) -> Options:
    mapping = of(version.application.licensee_id).filter(table=table, layout="").first()
    return Options(**mapping.answers) if mapping else Options()


def keep_for_any_layout(version: Version, table: str, options: Options) -> None:
    """Only answers that say nothing but what columns and values mean: a mapping is wrong without what it leaves out."""
    by_number = any(isinstance(wanted, int) for wanted in options.columns.values())
    if not (
        options.leave_out
        or options.years
        or options.multiplier
        or by_number
        or options.columns.keys() & {"debit", "credit", "side"}
    ):
        answers = {name: getattr(options, name) for name in FOR_ANY_LAYOUT}
        of_table: dict[str, Any] = {"licensee": version.application.licensee, "table": table, "layout": ""}
        Mapping.objects.update_or_create(**of_table, defaults={"answers": answers, "saved_at": timezone.now()})


def keep(upload: Upload, layout: str, options: Options) -> None:
    application = upload.version.application
    Mapping.objects.update_or_create(
        licensee=application.licensee,
        table=upload.table,
        layout=layout,
        defaults={
            "answers": storable(layouts.for_later_files(options).to_json()),
            "year": application.year,
            "upload": upload,
            "name": upload.file.name,
            "saved_at": timezone.now(),
        },
    )


def for_year(mapping: Mapping, year: int) -> Options:
    return layouts.moved(Options(**mapping.answers), year - (mapping.year or year))


def forget(*, actor: User, mapping: Mapping) -> None:
    if require(actor, *LICENSEE_ROLES).licensee_id != mapping.licensee_id:
        raise PermissionDenied
    mapping.delete()


def _sheets(table: str, content: bytes, code_page: str, opener: Opener) -> Iterator[Sheet]:
    try:
        opened = opener(content, code_page)
        if isinstance(opened, Json):
            yield sheet_of(table, opened.value.get(table) if isinstance(opened.value, dict) else opened.value)
        else:
            yield from map(opened.load, opened.names)
    except InvalidInput:
        return


def recall(version: Version, table: str, content: bytes, opener: Opener) -> tuple[Options, Mapping | None]:
    """The answers for this file's layout, and where they were kept."""
    for mapping in of(version.application.licensee_id).filter(table=table).exclude(layout=""):
        options = for_year(mapping, version.application.year)
        found = {sheet.name: layouts.layouts_in(sheet) for sheet in _sheets(table, content, options.code_page, opener)}
        if rows := {name: its[mapping.layout] for name, its in found.items() if mapping.layout in its}:
            chosen = [name for name in options.chosen_sheets if name in rows] or (list(rows) if len(rows) == 1 else [])
            header_row = options.header_row and rows[(chosen or list(rows))[0]]
            return replace(options, sheet="", sheets=chosen, header_row=header_row), mapping
    options = for_any_layout(version, table)
    return (
        _as_far_as_they_fit(options, table, list(_sheets(table, content, "", opener))) if options.columns else options
    ), None


def _as_far_as_they_fit(options: Options, table: str, sheets: list[Sheet]) -> Options:
    """Without the columns that this file does not have. The template has all of its own, and needs none."""
    rows = (titles_in(sheet, index) for sheet in sheets for index in range(min(len(sheet.rows), SEARCHED_ROWS)))
    titles = {normal(title) or title for row in rows for title in row if title}
    kept = (column for column in as_exported(table).columns if column.name not in NOT_KEPT)
    if {normal(column.label) for column in kept if column.is_descriptive or column.required} <= titles:
        return replace(options, columns={})

    def is_there(wanted: str | int) -> bool:
        return not titles.isdisjoint((normal(str(wanted)) or wanted, normal(str(wanted).rpartition(" (")[0])))

    return replace(options, columns={name: wanted for name, wanted in options.columns.items() if is_there(wanted)})
