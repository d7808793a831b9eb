"""Replacing, removing and bringing back a table's files, and the answers that a licensee has saved."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from core import files
from core.access import require
from core.forms import Form
from core.models import LICENSEE_ROLES, User
from core.pages import bound, form_page
from filings import visibility
from filings.applications import ledgers, saved_answers, uploads
from filings.models import Source
from filings.views.common import desk_trail, own_draft
from filings.views.tables import TABLE_FILE, draft_table, table_trail
from rulebook.ledgers.tables import TABLES


def _own_source(request: HttpRequest, pk: int, table: str, number: int) -> tuple[User, Source]:
    user, draft, _declared = draft_table(request, pk, table)
    found = Source.objects.filter(ledger__version=draft, ledger__table=table).select_related("file", "ledger__version")
    return user, get_object_or_404(found, number=number)


def _hand_changes(sources: list[Source]) -> str:
    count = sum(len(source.by_hand) for source in sources)
    return (
        _("The changes that were made to its lines by hand go with it (%(count)s in all).") % {"count": count}
        if count
        else ""
    )


class ReplacementForm(Form):
    file = forms.FileField(**TABLE_FILE)


def replace(request: HttpRequest, pk: int, table: str, number: int) -> HttpResponse:
    user, source = _own_source(request, pk, table, number)
    draft, form = source.ledger.version, ReplacementForm(*bound(request))
    together = list(source.ledger.sources.filter(file=source.file_id)) if source.file else [source]
    if len(together) > 1:
        label = _("Replace every sheet that was read from this file: %(names)s") % {
            "names": ", ".join(each.sheet for each in together)
        }
        form.fields["whole"] = forms.BooleanField(label=label, required=False)

    def receive(file: Any, whole: bool = False) -> str:
        numbers = [each.number for each in together] if whole else [number]
        return uploads.receive(actor=user, version=draft, table=table, file=file, replaces=numbers).get_absolute_url()

    intro = _(
        "The new file's lines take the place of this one's. The table's other files, and the lines entered by hand, stay."
    )
    title = _("Replace %(source)s") % {"source": source}
    page: dict[str, Any] = {"title": title, "intro": f"{intro} {_hand_changes([source])}", "submit": _("Upload")}
    return form_page(request, form, receive, trail=table_trail(draft, table), **page)


def remove(request: HttpRequest, pk: int, table: str, number: int) -> HttpResponse:
    _user, draft, _declared = draft_table(request, pk, table)
    if not Source.objects.filter(ledger__version=draft, ledger__table=table, number=number).exists():
        messages.info(request, _("That file is no longer in the table."))
        return redirect(table_trail(draft, table)[-1].url)
    user, source = _own_source(request, pk, table, number)
    intro = _("Its lines leave the table. The table's other files, and the lines entered by hand, stay.")
    return form_page(
        request,
        Form(*bound(request)),
        lambda: ledgers.remove_source(actor=user, source=source),
        title=_("Remove %(source)s?") % {"source": source},
        trail=table_trail(source.ledger.version, table),
        intro=f"{intro} {_hand_changes([source])}",
        submit=_("Remove"),
        done=_("The file's lines are removed."),
    )


@require_POST
def undo(request: HttpRequest, pk: int, undo_id: int) -> HttpResponse:
    user, draft = own_draft(request, pk)
    found = draft.undos.filter(pk=undo_id).only("table", "version").first()
    table = found.table if found else ""
    uploads.undo(actor=user, version=draft, table=table, seen=undo_id)
    messages.success(request, _("It is undone."))
    return redirect(table_trail(draft, table)[-1].url)


def download(request: HttpRequest, pk: int, table: str, number: int) -> HttpResponseBase:
    version = get_object_or_404(visibility.versions(request.user), pk=pk)
    source = get_object_or_404(
        Source.objects.select_related("file"), ledger__version=version, ledger__table=table, number=number
    )
    if source.file is None or not visibility.sees_secrets(request.user, version.application):
        raise Http404
    return files.download(source.file)


def saved(request: HttpRequest) -> HttpResponse:
    user = require(request.user, *LICENSEE_ROLES)
    assert user.licensee
    found = [
        {
            "mapping": each,
            "table": TABLES[each.table],
            "mapped": sum(map(len, each.answers.get("values", {}).values())),
            "left_out": sum(
                bool(reason) for own in each.answers.get("leave_out", {}).values() for reason in own.values()
            ),
        }
        for each in saved_answers.of(user.licensee)
    ]
    return render(
        request, "filings/saved_answers.html", {"title": _("Saved answers"), "trail": desk_trail(), "saved": found}
    )


@require_POST
def forget(request: HttpRequest, mapping_id: int) -> HttpResponse:
    user = require(request.user, *LICENSEE_ROLES)
    assert user.licensee
    saved_answers.forget(actor=user, mapping=get_object_or_404(saved_answers.of(user.licensee), pk=mapping_id))
    messages.success(request, _("The answers are forgotten. What your applications have read stays as it is."))
    return redirect("saved-answers")
