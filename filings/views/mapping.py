"""The page on which a licensee says what its own columns and accounts mean."""

import re
from collections.abc import Iterable
from typing import Any
from uuid import UUID

from django import forms
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext as _

from core.access import Refused
from core.forms import Form
from core.pages import Link, bound, form_page
from filings.applications import uploads
from filings.forms import choices_of
from filings.intake.choices import Resolver
from filings.intake.dates import DAY_FIRST, MONTH_FIRST
from filings.intake.formats.encodings import CODE_PAGES
from filings.intake.options import Options
from filings.models import Upload
from filings.views.tables import table_trail
from filings.views.uploads import own_upload
from rulebook.law.asset_classes import TABLE_2019
from rulebook.ledgers.tables import TABLES, Column

_HINTS = {
    "description": "desc|name|დასახელ|აღწერ",
    "name": "desc|name|დასახელ",
    "item": "account|ანგარიშ|მუხლ",
    "class": "class|group|category|კლას",
    "kind": "kind|type|account|სახე",
    "amount": "amount|total|თანხ",
    "cost": "cost|value|ღირებულ",
    "commissioned": "date|თარიღ",
}


class MappingForm(Form):
    def __init__(self, data: Any, files: Any, upload: Upload) -> None:
        self.options, self.outcome, self.frame = Options(**upload.options), upload.outcome, upload.version.frame
        self.table = TABLES.get(upload.table)
        self.titles: list[str] = self.outcome.get("titles", [])
        self.accounts: list[dict[str, Any]] = []
        known = {"sheet": self.outcome.get("sheet"), "header_row": self.outcome.get("header_row")}
        super().__init__(data, files, initial=self.options.to_json() | known)
        self._add_file_questions()
        self.general = list(self.fields)
        if self.table:
            self._add_columns(self.table.columns)
            self._add_accounts()

    def _add_file_questions(self) -> None:
        def choice(label: str, *choices: tuple[str, str]) -> forms.Field:
            return forms.ChoiceField(
                label=label, required=False, choices=[("", _("Work it out from the file")), *choices]
            )

        if self.table and len(self.outcome.get("sheets", ())) > 1:
            self.fields["sheet"] = choice(_("Sheet"), *((name, name) for name in self.outcome["sheets"]))
        if self.titles:
            self.fields["header_row"] = forms.IntegerField(
                label=_("Row with the headers"), required=False, min_value=0, widget=forms.TextInput({"class": "short"})
            )
        self.fields.update(
            decimal_mark=choice(_("Decimal mark"), (".", _("A point: 1,234.56")), (",", _("A comma: 1.234,56"))),
            date_order=choice(
                _("Order in dates"),
                (DAY_FIRST, _("Day first: 31/12/2019")),
                (MONTH_FIRST, _("Month first: 12/31/2019")),
            ),
            code_page=choice(
                _("Code page, if the text looks wrong"), *((name, _(label)) for name, label in CODE_PAGES.items())
            ),
        )
        if self.table:
            self.fields.update(
                number_rows=forms.BooleanField(
                    label=_("The file has no line IDs: use its row numbers"), required=False
                ),
                leave_out_totals=forms.BooleanField(label=_("Leave out rows that are called totals"), required=False),
                leave_out_headings=forms.BooleanField(
                    label=_("Leave out rows with no amount, such as headings"), required=False
                ),
            )

    def _add_columns(self, columns: Iterable[Column]) -> None:
        meaning = {position: name for name, position in self.outcome.get("positions", {}).items()}
        suggested = set()
        for column in columns:
            if column.name in _HINTS and column.name not in meaning.values():
                spare = (
                    i for i, title in enumerate(self.titles) if i not in meaning and title not in self.options.ignored
                )
                if (
                    position := next(
                        (
                            i
                            for i in spare
                            if re.search(_HINTS[column.name], self.titles[i].replace(" ", ""), re.IGNORECASE)
                        ),
                        None,
                    )
                ) is not None:
                    meaning[position] = column.name
                    suggested.add(position)
        choices = [("", _("Not read")), *((c.name, _(c.label) + (" *" if c.required else "")) for c in columns)]
        for position, title in enumerate(self.titles):
            if title:
                hint = _("Suggested") if position in suggested else ""
                self.fields[f"column-{position}"] = forms.ChoiceField(
                    label=title, required=False, choices=choices, initial=meaning.get(position), help_text=hint
                )

    def _add_accounts(self) -> None:
        assert self.table
        unknown = self.outcome.get("unknown", {})
        for name in dict.fromkeys((*unknown, *self.options.values)):
            column, kept = self.table.by_name[name], self.options.values.get(name, {})
            resolver, choices = (
                Resolver(self.frame, column, TABLE_2019 if name == "class" else None),
                choices_of(self.frame, column),
            )
            for text, count, example in [*unknown.get(name, ()), *((text, None, "") for text in kept)]:
                likely = None if text in kept else resolver.suggestion(example or text) or resolver.suggestion(text)
                key = f"value-{len(self.accounts)}"
                self.fields[key] = forms.ChoiceField(
                    label=text, required=False, choices=[("", "—"), *choices], initial=kept.get(text)
                )
                self.accounts.append(
                    {
                        "key": key,
                        "column": name,
                        "text": text,
                        "count": count,
                        "example": example,
                        "likely": likely,
                        "suggestion": dict(choices).get(likely or ""),
                    }
                )
        if any(account["likely"] for account in self.accounts):
            self.fields["take_suggestions"] = forms.BooleanField(
                label=_("Take the suggestion wherever I have chosen nothing"), required=False
            )

    def columns(self) -> list[tuple[forms.BoundField, list[str]]]:
        preview = self.outcome.get("preview", [])
        return [
            (self[f"column-{i}"], [row[i] for row in preview if row[i]][:4])
            for i, title in enumerate(self.titles)
            if title
        ]

    def account_rows(self) -> list[tuple[forms.BoundField, dict[str, Any]]]:
        return [(self[account["key"]], account) for account in self.accounts]

    def general_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self.general]

    def answers(self) -> Options:
        given = self.cleaned_data
        chosen = {title: given[f"column-{position}"] for position, title in enumerate(self.titles) if title}
        names = [name for name in chosen.values() if name]
        if len(set(names)) < len(names):
            raise Refused(_("Two columns have been given the same meaning."))
        # Answers about columns belong to the header that they were given for.
        if given.get("sheet", "") not in ("", self.outcome.get("sheet")) or given.get("header_row") != self.outcome.get(
            "header_row"
        ):
            chosen = {}
        values: dict[str, dict[str, str]] = {}
        for account in self.accounts:
            code = given[account["key"]] or (given.get("take_suggestions") and account["likely"]) or ""
            values.setdefault(account["column"], {})[account["text"]] = code
        general = {name: given[name] for name in self.general if given[name] is not None}
        return Options(
            **general,
            columns={n: t for t, n in chosen.items() if n},
            ignored=[t for t, n in chosen.items() if not n],
            values=values,
        )


def mapping(request: HttpRequest, pk: UUID) -> HttpResponse:
    user, found = own_upload(request, pk)
    form = MappingForm(*bound(request), upload=found)
    return form_page(
        request,
        form,
        lambda **given: uploads.answer(actor=user, upload=found, options=form.answers()).get_absolute_url(),
        title=_("Say how to read your file"),
        trail=[*table_trail(found.version, found.table), Link(found.file.name, found.get_absolute_url())],
        intro=_("What you say about columns and accounts is remembered for your company's next upload."),
        submit=_("Read the file again"),
        template="filings/mapping.html",
    )
