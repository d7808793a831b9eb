"""The shape that most pages with a form share."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

from django import forms
from django.contrib import messages
from django.core.paginator import Page, Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from core.access import Conflict, Refused
from core.spreadsheets import write_csv

PAGE_SIZE = 50


@dataclass(frozen=True)
class Link:
    label: str
    url: str


@dataclass(frozen=True)
class Task:
    """Something that waits for a person, on their home page."""

    label: str
    about: str
    url: str
    due: date | None = None


def bound(request: HttpRequest) -> tuple[Any, Any]:
    """The first two arguments of a form."""
    return (request.POST, request.FILES) if request.method == "POST" else (None, None)


def form_page(
    request: HttpRequest,
    form: forms.BaseForm,
    act: Callable[..., Any],
    *,
    title: str,
    trail: Sequence[Link],
    submit: str = "",
    intro: str = "",
    done: str = "",
    template: str = "core/form.html",
    context: dict[str, Any] | None = None,
) -> HttpResponse:
    """Show a form; when it is valid, call `act` with its fields. A refusal comes back on the form, with what was typed.

    Afterwards the user goes to the path that `act` returns, or else back to the last link of the trail.
    """
    if form.is_bound and form.is_valid():
        try:
            outcome = act(**form.cleaned_data)
        except Refused as refusal:
            for message in refusal.messages:
                form.add_error(refusal.field if refusal.field in form.fields else None, message)
            if isinstance(refusal, Conflict):
                form.data = request.POST.copy()
                form.data["seen"] = refusal.token
        else:
            if done:
                messages.success(request, done)
            return redirect(outcome if isinstance(outcome, str) else trail[-1].url)
    page = {"form": form, "title": title, "trail": trail, "submit": submit or _("Save"), "intro": intro}
    return render(request, template, page | (context or {}))


def page_of(request: HttpRequest, items: Any, count: int | None = None, size: int = PAGE_SIZE) -> Page[Any]:
    paginator = Paginator(items, size)
    if count is not None:
        paginator.count = count
    return paginator.get_page(request.GET.get("page"))


def csv_download(name: str, rows: Iterable[Iterable[Any]]) -> HttpResponse:
    response = HttpResponse(
        content_type="text/csv; charset=utf-8", headers={"Content-Disposition": f'attachment; filename="{name}"'}
    )
    write_csv(response, rows)
    return response
