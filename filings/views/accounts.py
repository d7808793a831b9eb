"""The page on which a licensee says what its accounts, asset groups or cost centres mean."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from io import BytesIO
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.forms import Select
from django.http import FileResponse, Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.urls import reverse
from django.utils.translation import gettext as _

from core import files, languages
from core.access import Refused
from core.models import User
from core.pages import Link, bound, form_page, page_of
from filings.account_forms import AccountFilter, AccountsForm, FilledSheetForm
from filings.applications import account_sheets, accounts, uploads
from filings.applications.accounts import Account, Chart
from filings.intake.meanings import Meaning, Meanings, Range, with_meanings, with_range_for_the_rest
from filings.intake.options import Options
from filings.views.uploads import answer_tabs, answering, current_upload, upload_trail
from rulebook.problems import InvalidInput

PAGE_SIZE = 100
MOST_SHEET_BYTES = 10 * 2**20
MOST_FAULTS = 30
MOST_NAMED = 8


@dataclass(frozen=True)
class Pick:
    part: str
    was: str
    select: Callable[[], str]
    assets: int | None
    words: str
    """A class's name and life, which a narrow list cuts short."""


@dataclass(frozen=True)
class AccountRow:
    number: int
    account: Account
    is_ticked: bool
    picks: list[Pick]
    suggestion: list[str]
    why: str
    is_by_range: bool


def _chart(request: HttpRequest, pk: UUID, name: str) -> tuple[User, Chart]:
    user, upload = current_upload(request, pk)
    column = next((each for each in accounts.surveyed_columns(upload) if each.name == name), None)
    if column is None:
        raise Http404
    return user, Chart(upload, column, uploads.options_of(upload))


def _rows(form: AccountsForm, shown: Iterable[Account]) -> Iterator[AccountRow]:
    chart, picker, sent = form.chart, form.picker, form.sent()
    selects, labels = {part: Select(choices=picker.choices(part)) for part in picker.parts}, picker.labels()
    meanings = Meanings(chart.options, chart.column.name)
    for number, account in enumerate(shown):
        text, was = account.value.text, picker.picked(account.meaning)
        picked, is_ticked = sent.get(text, (was, False))
        picks = [
            Pick(
                part,
                before,
                partial(
                    selects[part].render,
                    f"pick-{number}-{part}",
                    now,
                    {"aria-label": f"{text}: {labels[part]}"},
                    form.renderer,
                ),
                account.value.assets.get(part, 0) if part else None,
                dict(picker.codes[part]).get(before, "") if part else "",
            )
            for part, before, now in zip(picker.parts, was, picked, strict=True)
        ]
        suggestion = chart.suggested.get(text)
        words = accounts.shown(chart.frame, chart.column, chart.taken(account)) if suggestion else []
        why = suggestion.why if suggestion else ""
        yield AccountRow(number, account, is_ticked, picks, words, why, meanings.is_by_range(text))


def _saved(request: HttpRequest, user: User, chart: Chart, options: Options, query: str = "") -> str:
    """Once the last account has its meaning, the result is what the user wants to see."""
    upload = answering(user, chart.upload, options)
    after = Chart(upload, chart.column, options)
    changed = sum(
        one.meaning != other.meaning
        for one, other in zip(
            chart.accounts, accounts.accounts_of(chart.frame, chart.column, chart.values, options), strict=True
        )
    )
    messages.success(request, _("Saved. Meanings changed: %(count)s.") % {"count": changed})
    if costs := chart.costs_left_out(after):
        message = _("These were left out, but look like costs: %(accounts)s. In all: %(count)s, with %(amount)s GEL.")
        amount = languages.number(sum(each.total.amount for each in costs), 2)
        named = ", ".join(each.text for each in costs[:MOST_NAMED])
        messages.warning(request, message % {"accounts": named, "count": len(costs), "amount": amount})
    if not after.open and not upload.version.submitted_at and (chart.open or not changed):
        return upload.get_absolute_url()
    return reverse("upload-values", args=[upload.pk, chart.column.name]) + (f"?{query}" if query else "")


def _ranges(chart: Chart) -> list[tuple[str, list[str]]]:
    name = chart.column.name
    said = {key: Meaning(code) for key, code in chart.options.values.get(name, {}).items()}
    said |= {key: Meaning(reason=reason) for key, reason in chart.options.leave_out.get(name, {}).items() if reason}
    own = {value.text for value in chart.values}
    return [
        (key, accounts.shown(chart.frame, chart.column, each))
        for key, each in sorted(said.items())
        if Range.of(key) and key not in own
    ]


def values(request: HttpRequest, pk: UUID, name: str) -> HttpResponseBase:
    user, chart = _chart(request, pk, name)
    if "xlsx" in request.GET:
        account_sheets.write(target := BytesIO(), chart)
        target.seek(0)
        return FileResponse(target, as_attachment=True, filename=f"mapping-{name}.xlsx", content_type=files.XLSX)
    narrowing = AccountFilter(request.GET)
    matching = narrowing.apply(chart.accounts)
    form, page = (
        AccountsForm(*bound(request), chart=chart, matching=matching),
        page_of(request, matching, size=PAGE_SIZE),
    )

    def save(**given: Any) -> str:
        options = form.answers(with_suggestions="suggestions" in request.POST)
        if forgotten := request.POST.get("forget"):
            options = with_meanings(options, name, {forgotten: Meaning()})
        return _saved(request, user, chart, options, request.GET.urlencode())

    context = {
        "upload": chart.upload,
        "tabs": answer_tabs(chart.upload),
        "chart": chart,
        "heading": accounts.heading(chart.column),
        "share": f"{chart.share_settled:f}",
        "filter": narrowing,
        "page": page,
        "rows": list(_rows(form, page)),
        "pick_labels": form.picker.labels().values(),
        "suggestion_count": sum(each.value.text in chart.suggested for each in matching),
        "ranges": _ranges(chart),
    }
    title, trail = chart.upload.file.name, upload_trail(chart.upload)
    return form_page(request, form, save, title=title, trail=trail, template="filings/accounts.html", context=context)


def filled_sheet(request: HttpRequest, pk: UUID, name: str) -> HttpResponse:
    user, chart = _chart(request, pk, name)

    def read(file: Any) -> str:
        if file.size > MOST_SHEET_BYTES:
            raise Refused(_("The file is larger than %(most)s MB.") % {"most": MOST_SHEET_BYTES // 2**20}, field="file")
        try:
            said = account_sheets.read(file.read(), chart)
        except InvalidInput as error:
            raise Refused(*map(str, error.problems[:MOST_FAULTS]), _("Nothing has changed.")) from None
        now, options = chart.meanings, chart.options
        ranges = [key for key in said if key not in now and Range.of(key)]
        for key in ranges:
            options = with_range_for_the_rest(options, name, key, said[key], now)
        exact = {key: each for key, each in said.items() if key not in ranges}
        return _saved(request, user, chart, with_meanings(options, name, exact))

    back = Link(accounts.heading(chart.column), reverse("upload-values", args=[chart.upload.pk, name]))
    intro = _(
        "A row that you left as it was, or blank, keeps the meaning that it has. You can add rows for ranges, such as 1000-6999."
    )
    return form_page(
        request,
        FilledSheetForm(*bound(request)),
        read,
        title=_("Upload the filled table"),
        trail=[*upload_trail(chart.upload), back],
        intro=intro,
        submit=_("Upload"),
    )
