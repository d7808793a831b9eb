"""Full-text search over the public record, in English and Georgian."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from django import forms
from django.contrib.auth.models import AnonymousUser
from django.contrib.postgres.search import SearchQuery
from django.db.models import Q, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _

from core import forms as fields
from core.models import Licensee
from filings import parameters, visibility
from filings.models import Docket, Stage
from filings.models.proceedings import SEARCH_CONFIGURATION

FEW, MANY = 5, 25
_GEORGIAN_ENDING = re.compile("(?<=...)(?:ებ)?(?:ისთვის|იდან|ის|ით|ში|ზე|ად|მა|ი|ს|ა|ე)$")


class FilterForm(fields.Form):
    def __init__(self, data: Any) -> None:
        super().__init__(data)
        everything = [("", _("All"))]
        self.fields.update(
            licensee=forms.ModelChoiceField(
                Licensee.objects, label=_("Licensee"), required=False, empty_label=_("All")
            ),
            methodology=forms.ChoiceField(
                label=_("Methodology"),
                required=False,
                choices=[*everything, *((m.id, _(m.title)) for m in parameters.offered())],
            ),
            stage=forms.ChoiceField(label=_("Stage"), required=False, choices=[*everything, *Stage.choices]),
            year=fields.year(_("Calculation year"), required=False),
        )

    def of_docket(self, path: str = "") -> Q:
        self.is_valid()
        columns = {
            "licensee": "application__licensee",
            "methodology": "application__methodology_id",
            "stage": "stage",
            "year": "application__year",
        }
        return Q(**{path + column: value for name, column in columns.items() if (value := self.cleaned_data.get(name))})


def stems(text: str) -> list[str]:
    """Georgian has no stemmer in PostgreSQL, so a case ending is cut off and the rest matched as a beginning."""
    return [_GEORGIAN_ENDING.sub("", word) for word in re.findall(r"[^\W_]+(?:-[^\W_]+)*", text.lower())[:10]]


def query_of(text: str) -> SearchQuery:
    terms = (f"'{stem}':*" if re.search("[ა-ჿ]", stem) else f"'{stem}'" for stem in stems(text))
    return SearchQuery(" & ".join(terms), search_type="raw", config=SEARCH_CONFIGURATION)


@dataclass(frozen=True)
class Hit:
    title: str
    url: str
    docket: Docket
    text: str


def _excerpt(text: str, words: list[str]) -> str:
    lowered = text.lower()
    start = max(0, min((at for word in words if (at := lowered.find(word[:5])) >= 0), default=0) - 80)
    return (
        ("…" if start else "") + " ".join(text[start : start + 260].split()) + ("…" if len(text) > start + 260 else "")
    )


def _hits(kind: str, query: SearchQuery, form: FilterForm, part: slice) -> Iterator[Hit]:
    """Always as the public sees it, through the same selectors as the pages."""
    public = AnonymousUser()
    if kind == "dockets":
        for docket in visibility.dockets(public).filter(form.of_docket(), search=query)[part]:
            yield Hit(
                docket.heading,
                docket.get_absolute_url(),
                docket,
                docket.version.plain_summary if docket.version and docket.accepted_on else "",
            )
    elif kind == "entries":
        for entry in _newest(visibility.readable_entries(public), query, form)[part]:
            yield Hit(entry.get_kind_display(), entry.get_absolute_url(), entry.docket, entry.body)
    elif kind == "comments":
        for comment in _newest(visibility.comments(public).filter(is_taken_down=False), query, form)[part]:
            yield Hit(
                _("Comment %(number)s") % {"number": comment.number},
                comment.get_absolute_url(),
                comment.docket,
                comment.public_text,
            )
    else:
        yield from list(_files(query, form, part.stop))[part]


def _newest(found: QuerySet[Any], query: SearchQuery, form: FilterForm) -> QuerySet[Any]:
    matching = found.filter(form.of_docket("docket__"), search=query)
    return matching.select_related("docket__application__licensee").order_by("-id")


def _files(query: SearchQuery, form: FilterForm, most: int) -> Iterator[Hit]:
    public, filed = AnonymousUser(), form.of_docket("version__application__docket__")
    for document in (
        visibility.public_documents()
        .filter(filed, file__words__search=query)
        .select_related("file__words", "version__application__docket", "version__application__licensee")
        .order_by("-id")[:most]
    ):
        yield Hit(
            document.file.name,
            reverse("document", args=[document.version_id, document.pk]),
            document.version.application.docket,
            document.file.words.text,
        )
    claims = visibility.redacted_copies(public).select_related(
        "public_copy__words", "version__application__docket", "version__application__licensee"
    )
    for claim in claims.filter(filed, public_copy__words__search=query).order_by("-id")[:most]:
        assert claim.public_copy
        yield Hit(
            claim.subject,
            reverse("redacted-copy", args=[claim.pk]),
            claim.version.application.docket,
            claim.public_copy.words.text,
        )
    for each in (
        visibility.attachments(public)
        .filter(form.of_docket("comment__docket__"), file__words__search=query)
        .select_related("file__words", "comment__docket__application__licensee")
        .order_by("-id")[:most]
    ):
        yield Hit(each.file.name, reverse("attachment", args=[each.pk]), each.comment.docket, each.file.words.text)


def search(request: HttpRequest) -> HttpResponse:
    kinds = {
        "dockets": _("Dockets"),
        "entries": _("Notices and determinations"),
        "comments": _("Comments"),
        "documents": _("Documents"),
    }
    form = FilterForm(request.GET)
    form.fields = {
        "q": forms.CharField(label=_("Words"), required=False, max_length=200, widget=forms.SearchInput),
        "kind": forms.ChoiceField(label=_("Look in"), required=False, choices=[("", _("Everything")), *kinds.items()]),
        "page": forms.IntegerField(required=False, min_value=1, max_value=200, widget=forms.HiddenInput),
        **form.fields,
    }
    form.is_valid()
    text, only, page = form.cleaned_data.get("q", ""), form.cleaned_data.get("kind"), form.cleaned_data.get("page") or 1
    start, size = ((page - 1) * MANY, MANY) if only else (0, FEW)
    groups = []
    for kind in ([only] if only else kinds) if stems(text) else ():
        if found := list(_hits(kind, query_of(text), form, slice(start, start + size + 1))):
            hits = [(hit, _excerpt(hit.text, stems(text))) for hit in found[:size]]
            groups.append(
                {
                    "kind": kind,
                    "label": kinds[kind],
                    "hits": hits,
                    "next_page": (page + 1 if only else 1) if found[size:] else None,
                }
            )
    return render(request, "pages/search.html", {"title": _("Search"), "form": form, "groups": groups, "text": text})
