"""A draft's tables: their lines, and editing them one by one."""

from functools import partial
from typing import Any

from django import forms
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from core.forms import GuardedForm
from core.models import User
from core.pages import Link, bound, form_page
from filings.applications import drafts, ledgers, lines, uploads
from filings.forms import column_field
from filings.models import Line, Source, Upload, Version
from filings.views.common import browse, draft_trail, own_draft
from filings.visibility import Screen
from rulebook.ledgers.tables import TABLES, Table

TABLE_FILE: dict[str, Any] = {
    "label": gettext_lazy("File"),
    "help_text": gettext_lazy(
        "A spreadsheet, CSV or JSON, as your program exports it; up to 200 MB and 1,048,576 rows."
    ),
}


def draft_table(request: HttpRequest, pk: int, table: str) -> tuple[User, Version, Table]:
    user, draft = own_draft(request, pk)
    if table not in draft.application.methodology.tables:
        raise Http404
    return user, draft, TABLES[table]


def table_trail(draft: Version, table: str) -> list[Link]:
    own = [Link(_(TABLES[table].label), reverse("draft-table", args=[draft.pk, table]))] if table else []
    return [*draft_trail(draft), *own]


class UploadForm(GuardedForm):
    file = forms.FileField(**TABLE_FILE)


def upload_page(request: HttpRequest, user: User, draft: Version, table: str, **page: Any) -> HttpResponse:
    form = UploadForm(*bound(request), initial={"seen": ledgers.token(draft, table)})

    def receive(**given: Any) -> str:
        replaces: list[int] | None = None
        if table and "add" in request.POST:
            replaces = []
        elif table and "instead" in request.POST:
            drafts.guard(given["seen"], ledgers.token(draft, table))
            replaces = list(
                Source.objects.filter(ledger__version=draft, ledger__table=table).values_list("number", flat=True)
            )
        return uploads.receive(actor=user, version=draft, table=table, replaces=replaces, **given).get_absolute_url()

    return form_page(request, form, receive, trail=draft_trail(draft), submit=_("Upload"), **page)


def table(request: HttpRequest, pk: int, table: str) -> HttpResponse:
    user, draft, declared = draft_table(request, pk, table)
    ledger = draft.ledgers.filter(table=table).first()
    unfinished = draft.uploads.filter(state=Upload.State.READING, is_settled=False) | draft.uploads.waiting()
    context = {
        "draft": draft,
        "table": declared,
        "ledger": ledger,
        "sources": list(ledger.sources.select_related("file").defer("values", "footprint")) if ledger else [],
        "entered": ledger.lines.filter(source=Line.BY_HAND).count() if ledger else 0,
        "unfinished": unfinished.filter(table=table).select_related("file", "job").defer("outcome"),
        "undo": draft.undos.filter(table=table).select_related("file").defer("lines", "sources").first(),
    }
    if ledger and ledger.count:
        context |= browse(request, ledger, Screen())
    return upload_page(
        request,
        user,
        draft,
        table,
        title=_(declared.label),
        intro=_(declared.help),
        template="filings/draft_table.html",
        context=context,
    )


def workbook(request: HttpRequest, pk: int) -> HttpResponse:
    user, draft = own_draft(request, pk)
    intro = _(
        "Upload the filled workbook, a JSON application, or a table of keys and values. Its figures replace the draft's, and so does each of its tables that has lines."
    )
    return upload_page(request, user, draft, "", title=_("Upload the whole application"), intro=intro)


def empty(request: HttpRequest, pk: int, table: str) -> HttpResponse:
    user, draft, declared = draft_table(request, pk, table)

    def clear(seen: str) -> str:
        ledgers.declare_empty(actor=user, version=draft, table=table, seen=seen)
        return draft.get_absolute_url()

    return form_page(
        request,
        GuardedForm(*bound(request), initial={"seen": ledgers.token(draft, table)}),
        clear,
        title=_("Nothing to report") if declared.may_be_empty else _("Remove all lines"),
        trail=table_trail(draft, table),
        intro=_("The table will have no lines. Any that it has now are removed from the draft."),
        submit=_("Confirm"),
        done=_("Saved."),
    )


def line(request: HttpRequest, pk: int, table: str, number: int | None = None) -> HttpResponse:
    user, draft, declared = draft_table(request, pk, table)
    found = Line.objects.filter(ledger__in=draft.ledgers.filter(table=table), number=number or 0)
    # A line that a colleague has just deleted still takes the form, so that what was typed is not lost.
    old = get_object_or_404(found) if number and request.method != "POST" else found.first()
    cells = lines.row_of(old, table, for_parties=True) if old else {}
    form = GuardedForm(*bound(request), initial=cells | {"seen": ledgers.token_of_line(old)})
    deleting = "delete" in request.POST
    if not deleting:
        form.fields.update(
            {column.name: column_field(draft.frame, column, column.required) for column in declared.columns}
        )

    def save(seen: str, **given: Any) -> None:
        filled = {name: value for name, value in given.items() if value not in (None, "") or name in lines.FOR_PARTIES}
        row = None if deleting else filled
        ledgers.save_line(actor=user, version=draft, table=table, row=row, number=number, seen=seen)

    page = partial(
        form_page,
        request,
        form,
        save,
        trail=table_trail(draft, table),
        done=_("The line is deleted.") if deleting else _("Saved."),
    )
    title = _("Row %(number)s") % {"number": old.row_in_file if old else number} if number else _("Add a line")
    return page(title=title, context={"delete": _("Delete the line") if number else ""})
