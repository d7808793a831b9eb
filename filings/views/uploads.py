"""What came of an upload, and the questions that it raised."""

from collections.abc import Iterable
from typing import Any
from uuid import UUID

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from core.access import Refused, require
from core.forms import Form
from core.models import LICENSEE_ROLES, User
from core.pages import Link, bound, csv_download, form_page
from filings import visibility
from filings.applications import accounts, uploads
from filings.intake import asset_groups, choices, questions
from filings.intake.cells import listed
from filings.intake.columns import as_exported
from filings.intake.options import Options
from filings.models import Upload
from filings.views.tables import TABLE_FILE, table_trail
from rulebook.ledgers.tables import TABLES
from rulebook.problems import Problem, by_cause

MOST_SHOWN = 5
OF_VALUES = frozenset((choices.UNKNOWN, asset_groups.BOTH_SIDES))
OF_LAYOUT = frozenset((
    "missing_column", "similar_column", "repeated_column", "which_sheet", "ambiguous_number", "ambiguous_date", "subtotal",
))  # fmt: skip
MAYBE_OF_LAYOUT = frozenset(("repeated_id", "id_in_other_source", "blank", "wrong_table"))
"""The file may be at fault, or it may only need explaining."""


def own_upload(request: HttpRequest, pk: UUID) -> tuple[User, Upload]:
    user = require(request.user, *LICENSEE_ROLES)
    own = visibility.versions(user).filter(application__licensee=user.licensee)
    return user, get_object_or_404(
        Upload.objects.select_related("version__application", "file", "job"), pk=pk, version__in=own
    )


def current_upload(request: HttpRequest, pk: UUID) -> tuple[User, Upload]:
    """An old address still leads to the file's latest answers."""
    user, found = own_upload(request, pk)
    return user, uploads.latest(found)


def upload_trail(upload: Upload) -> list[Link]:
    if upload.version.submitted_at:
        return [Link(_("My desk"), reverse("desk")), Link(_("Saved answers"), reverse("saved-answers"))]
    return table_trail(upload.version, upload.table)


def answer_tabs(upload: Upload) -> list[Link]:
    """Whatever went wrong, these lead back to every answer."""
    of_values = (
        Link(accounts.heading(column), reverse("upload-values", args=[upload.pk, column.name]))
        for column in accounts.surveyed_columns(upload)
    )
    return [
        Link(_("Result"), upload.get_absolute_url()),
        Link(_("Sheets and columns"), reverse("mapping", args=[upload.pk])),
        *of_values,
    ]


def answering(user: User, upload: Upload, options: Options) -> Upload:
    """Answers about a submitted application's file hold for later files, and change nothing that was filed."""
    if upload.version.submitted_at:
        return uploads.keep_for_later(actor=user, upload=upload, options=options)
    if uploads.is_gone(upload):
        raise Refused(_("This file is no longer in the application. Upload it again if you need it."))
    return uploads.read_again(actor=user, upload=upload, options=options)


def problems_csv(problems: Iterable[Problem]) -> HttpResponse:
    header = (
        _("Kind"),
        _("Part"),
        _("Sheet"),
        _("Cell"),
        _("Row"),
        _("Column or figure"),
        _("Found"),
        _("Problem"),
        _("Remedy"),
    )
    rows = (
        (
            _("Warning") if p.is_warning else _("Error"),
            p.part,
            p.sheet,
            p.cell,
            p.row,
            p.key,
            p.found,
            p.message,
            p.remedy,
        )
        for p in problems
    )
    return csv_download("problems.csv", [header, *rows])


def _causes(errors: list[Problem]) -> list[dict[str, Any]]:
    """A few cells of one cause are listed each; of many, the first stands for the rest."""
    found = []
    for first, *others in by_cause(errors):
        column = as_exported(first.part).by_name.get(first.key) if first.part in TABLES else None
        table = _(TABLES[first.part].label) if first.part in TABLES else ""
        title = _(column.label) if column else _("Figures") if first.part == "figures" else ""
        are_many = len(others) >= MOST_SHOWN
        more = listed([each.cell or each.row for each in others], 10) if are_many else ""
        found += [
            {"problem": each, "table": table, "title": title, "more": more}
            for each in (first, *([] if are_many else others))
        ]
    return found


class QuestionsForm(Form):
    """A field for each warning that has answers. One answer holds for a kind of warning on every sheet."""

    def __init__(self, data: Any, files: Any, warnings: Iterable[Problem], is_whole: bool) -> None:
        super().__init__(data, files)
        self.asked: dict[str, list[Problem]] = {}
        self.others: list[Problem] = []
        for warning in warnings:
            if is_whole and warning.code in questions.OF_ONE_TABLE or not questions.answers_to(warning.code):
                self.others.append(warning)
            else:
                about = warning.found if warning.code in questions.ASKED_OF_EACH else ""
                self.asked.setdefault(f"{warning.code}:{about}", []).append(warning)
        for name, alike in self.asked.items():
            are_many = len({each.sheet for each in alike}) > 1
            self.fields[name] = forms.ChoiceField(
                label=" ".join(
                    dict.fromkeys(f"{each.sheet}: {each.message}" if are_many else each.message for each in alike)
                ),
                help_text=alike[0].remedy,
                required=False,
                choices=[(answer.code, _(answer.label)) for answer in questions.answers_to(alike[0].code)],
                widget=forms.RadioSelect,
            )

    def answered(self, options: Options) -> Options:
        if not any(self.cleaned_data.values()):
            raise Refused(_("Choose an answer first."))
        for name, (warning, *_alike) in self.asked.items():
            for answer in questions.answers_to(warning.code):
                if answer.code == self.cleaned_data[name]:
                    options = answer.given(options, warning)
        return options


def _open_columns(upload: Upload, errors: list[Problem]) -> list[tuple[Link, int]]:
    faulty = {problem.key for problem in errors if problem.code in OF_VALUES}
    charts = (
        accounts.Chart(upload, each, Options(**upload.options))
        for each in accounts.surveyed_columns(upload)
        if each.name in faulty
    )
    return [
        (
            Link(accounts.heading(chart.column), reverse("upload-values", args=[upload.pk, chart.column.name])),
            len(chart.open),
        )
        for chart in charts
        if chart.open
    ]


def upload(request: HttpRequest, pk: UUID) -> HttpResponse:
    user, asked_for = own_upload(request, pk)
    if "csv" in request.GET:
        return problems_csv(Problem(**each) for each in asked_for.outcome.get("problems", ()))
    found = uploads.latest(asked_for)
    if found != asked_for and request.method != "POST":
        return redirect(found)
    problems = [Problem(**each) for each in found.outcome.get("problems", ())]
    errors = [problem for problem in problems if not problem.is_warning]
    form = QuestionsForm(
        *bound(request), warnings=(each for each in problems if each.is_warning), is_whole=not found.table
    )
    open_columns = _open_columns(found, errors)
    faults = [problem for problem in errors if problem.code not in OF_VALUES or not open_columns]
    stored = list(uploads.sources_of(found).defer("values", "footprint"))
    context = {
        "upload": found,
        "tabs": answer_tabs(found),
        "is_gone": uploads.is_gone(found),
        "is_in_table": bool(stored),
        "open_columns": open_columns,
        "causes": _causes(faults),
        "error_count": len(faults),
        "only_asks": bool(found.table) and all(problem.code in OF_LAYOUT for problem in faults),
        "asks_of_layout": any(problem.code in OF_LAYOUT | MAYBE_OF_LAYOUT for problem in faults),
        "sources": stored,
        "overlaps": [
            each
            for ledger in found.version.ledgers.filter(table=found.table).only("warnings", "version")
            for each in ledger.warnings
            if each["code"] in ("overlap", "part_year")
        ],
        "undo": found.version.undos.defer("lines")
        .filter(table=found.table, file=found.file_id, step="uploaded")
        .first(),
    }
    return form_page(
        request,
        form,
        lambda **given: answering(user, found, form.answered(uploads.options_of(found))).get_absolute_url(),
        title=found.file.name,
        trail=upload_trail(found),
        submit=_("Save the answers"),
        template="filings/upload.html",
        context=context,
    )


class CorrectedFileForm(Form):
    file = forms.FileField(**TABLE_FILE)


def corrected(request: HttpRequest, pk: UUID) -> HttpResponse:
    user, found = current_upload(request, pk)

    def receive(file: Any) -> str:
        return uploads.receive(
            actor=user, version=found.version, table=found.table, file=file, instead_of=found
        ).get_absolute_url()

    return form_page(
        request,
        CorrectedFileForm(*bound(request)),
        receive,
        title=_("Upload a corrected file"),
        trail=[*upload_trail(found), Link(found.file.name, found.get_absolute_url())],
        intro=_("It takes the place of %(name)s. The answers that you gave about its layout are used again.")
        % {"name": found.file.name},
        submit=_("Upload"),
    )


@require_POST
def discard(request: HttpRequest, pk: UUID) -> HttpResponse:
    user, found = current_upload(request, pk)
    uploads.discard(actor=user, upload=found)
    return redirect(upload_trail(found)[-1].url)
